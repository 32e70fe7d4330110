import { expectWork, Job } from '../../backpressure/job.js';
import type { Parcel } from '../../backpressure/messages.js';
import { mapAhead } from '../../backpressure/ordered.js';
import type { Batch, Widening } from '../../columns/batch.js';
import type { Block, BlockReader, Decoded, DecodeRequest, Format, Inferred, TextStart } from '../../formats/format.js';
import { type Field, sameFields } from '../../schema/types.js';
import type { RunContext } from '../contract.js';
import { type Draft, WITHDRAWN } from '../draft.js';
import type { DecodeOptions } from '../options.js';
import type { BlockMethods, BlockOutcome, BlockSetup, BlockTask, Decoding, Drafted } from './block-job.js';
import { BLOCK_BYTES, BlockBuffers, ChunkLender } from './buffers.js';
import { type Notes, type RawInput, textBytes } from './bytes.js';
import { BlockCutter, blockBytesFor } from './cutter.js';
import type { Decoder, Guard } from './decoder.js';
import { GuessCheck, tailContradicts, WORTH_GUESSING_BYTES } from './guess.js';
import { runPass, type Step, stepsOf } from './pass.js';
import { RangeDivider, type TextRange } from './ranges.js';
import { findWidening } from './widening.js';

const SMALL_FILES_AT_ONCE = 8;
const EMPTY_BLOCK: Block = { bytes: new Uint8Array(0), final: true };
const NO_NOTES: Notes = { warn() {}, detected() {} };

/** An input whose header has been read. */
interface OpenText {
  path?: string;
  layout: unknown;
  linesBefore: number;
  blocks: AsyncIterable<Block>;
  /** How many blocks may be worked on at once. */
  ahead: number;
  /** There for a large file that can be read in parts. */
  divider?: RangeDivider;
  close(): Promise<void>;
}

function parcelOf<Task extends BlockTask>(task: Task): Parcel<Task> {
  return { value: task, buffers: [task.block.bytes.buffer as ArrayBuffer] };
}

function totalSize(inputs: RawInput[]): number {
  return inputs.reduce((sum, { size = 0 }) => sum + size, 0);
}

function selectedFields({ fields, selected }: DecodeRequest): Field[] {
  return selected.map((position) => fields[position]);
}

function everyColumn(fields: Field[]): DecodeRequest {
  return { fields, selected: [...fields.keys()], inferred: true };
}

/** Runs a BlockReader: reads and cuts on the calling thread, and infers and decodes on any. */
export class BlockDecoder implements Decoder {
  evidence: unknown;
  readonly #format: Format;
  readonly #reader: BlockReader;
  readonly #setup: BlockSetup;
  readonly #options: DecodeOptions;
  readonly #notes: Notes;
  readonly #context: RunContext;
  readonly #buffers = new BlockBuffers();
  readonly #jobs = new Map<DecodeRequest | undefined, Job<BlockMethods>>();
  readonly #ahead: number;
  /** The ranges of the large files that `infer` has read whole. */
  readonly #ranges = new Map<string | undefined, TextRange[]>();
  #check: GuessCheck | undefined;

  constructor(format: Format, reader: BlockReader, options: DecodeOptions, notes: Notes, context: RunContext) {
    this.#format = format;
    this.#reader = reader;
    this.#setup = { reader: format.reader as string, options: options as never };
    this.#options = options;
    this.#notes = notes;
    this.#context = context;
    const affordable = Math.floor(context.memoryLimit / (12 * BLOCK_BYTES));
    this.#ahead = Math.max(2, Math.min(2 * context.threads + 2, affordable));
  }

  async infer(inputs: RawInput[], guard: Guard): Promise<Field[]> {
    const totalBytes = totalSize(inputs);
    if (this.#reader.infersFromRecords) expectWork(this.#context, totalBytes);
    const atOnce = totalBytes < inputs.length * BLOCK_BYTES ? SMALL_FILES_AT_ONCE : 1;
    const evidenceOf = (input: RawInput): Promise<unknown> =>
      this.#gatherEvidence(input).catch((error) => guard(error, input.path));
    for await (const evidence of mapAhead(inputs, atOnce, evidenceOf)) {
      if (evidence !== undefined) this.evidence = this.#merge(this.evidence, evidence);
    }
    if (this.evidence === undefined) return [];
    return this.#announce(this.#reader.conclude(this.evidence), inputs.length === 1 ? inputs[0].path : undefined);
  }

  async guess(inputs: RawInput[], draft: Draft): Promise<Field[] | undefined> {
    const [reader, first, last] = [this.#reader, inputs[0], inputs[inputs.length - 1]];
    if (!reader.decodeGuessed || !reader.infersFromRecords || totalSize(inputs) < WORTH_GUESSING_BYTES)
      return undefined;
    expectWork(this.#context, totalSize(inputs));
    const { evidence, layout } = await this.#sample(first);
    const guess = { evidence, fields: reader.conclude(evidence).fields };
    if (tailContradicts(reader, guess, last, last === first ? layout : (await this.#sample(last)).layout))
      return undefined;
    const path = inputs.length === 1 ? first.path : undefined;
    this.#check = new GuessCheck(reader, guess, draft, inputs.length, (all) => this.#announce(all, path));
    this.evidence = evidence;
    draft.open();
    return guess.fields;
  }

  async *read(input: RawInput, request?: DecodeRequest): AsyncGenerator<Batch> {
    const check = this.#check?.begin();
    expectWork(this.#context, input.size ?? 0);
    const text = await this.#open(input, this.evidence === undefined ? request?.fields : undefined);
    try {
      if (request && check) check(yield* this.#decodeDraft(text, { request, evidence: this.evidence }));
      else if (request) yield* this.#decode(text, { request, evidence: this.evidence });
      else if (this.#reader.infersFromRecords) yield* this.#decodeInferring(text);
      else {
        const { evidence } = this.#reader.infer(EMPTY_BLOCK, text.layout);
        const fields = this.#announce(this.#reader.conclude(evidence), text.path);
        yield* this.#decode(text, { request: everyColumn(fields), evidence });
      }
    } finally {
      await text.close();
    }
  }

  async ranges(input: RawInput, fields: Field[]): Promise<TextRange[] | undefined> {
    if (this.#ranges.has(input.path)) return this.#ranges.get(input.path);
    expectWork(this.#context, input.size ?? 0);
    const text = await this.#open(input, this.evidence === undefined ? fields : undefined);
    try {
      if (!text.divider) return undefined;
      const decoding = { request: { fields, selected: [], inferred: true }, evidence: this.evidence };
      const work = (block: Block): Promise<BlockOutcome<Decoded>> =>
        this.#job().run('decode', parcelOf({ block, layout: text.layout, decoding }), block.bytes.length);
      for await (const { block, result } of this.#pass(text, work)) {
        text.divider.add(result);
        this.#buffers.giveBack(block.bytes);
      }
      return text.divider.ranges;
    } finally {
      await text.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#jobs.values()].map((job) => job.close()));
    this.#buffers.free();
  }

  #job(decoding?: Decoding): Job<BlockMethods> {
    const module = new URL('./block-job.js', import.meta.url);
    const job = this.#jobs.get(decoding?.request) ?? new Job(module, { ...this.#setup, decoding }, this.#context);
    this.#jobs.set(decoding?.request, job);
    return job;
  }

  #merge(earlier: unknown, later: unknown): unknown {
    return earlier === undefined ? later : this.#reader.merge(earlier, later);
  }

  #announce({ fields, warnings = [], detected }: Inferred, path: string | undefined, notes = this.#notes): Field[] {
    for (const warning of warnings) notes.warn({ path, ...warning });
    notes.detected(detected);
    return fields;
  }

  async #open(input: RawInput, schema: Field[] | undefined, notes = this.#notes): Promise<OpenText> {
    const reader = this.#reader;
    const lender = new ChunkLender(this.#buffers);
    const chunks = textBytes(input, this.#options, notes, lender, this.#format.declaredEncoding);
    const { range, size = 0 } = input;
    const cutter = new BlockCutter(
      range ? chunks : (reader.prepare?.(chunks) ?? chunks),
      this.#buffers,
      lender,
      input.size,
    );
    try {
      for (;;) {
        const head = await cutter.gather();
        const start: TextStart<unknown> | undefined = range
          ? { layout: range.layout, lines: range.linesBefore, consumed: 0 }
          : reader.start(head, schema, input.path);
        if (!start && head.final) throw new TypeError("a reader's start() must accept a final block");
        if (!start) continue;
        const { layout, lines, consumed } = start;
        this.#announce({ ...start, fields: [] }, input.path, notes);
        const blockBytes = blockBytesFor(start.width ?? schema?.length ?? 0);
        const ahead = Math.max(2, Math.round((this.#ahead * BLOCK_BYTES) / blockBytes));
        const blocks = cutter.blocks(consumed, blockBytes, (bytes) => reader.cut(bytes, layout));
        const { maxPartitionBytes } = this.#options;
        const isDivisible = size > maxPartitionBytes && (start.verbatim ?? !reader.prepare);
        const divider = isDivisible ? new RangeDivider(maxPartitionBytes, start, layout) : undefined;
        return { path: input.path, layout, linesBefore: lines, blocks, ahead, divider, close: () => cutter.close() };
      }
    } catch (error) {
      await cutter.close();
      throw error;
    }
  }

  #pass<Result>(text: OpenText, work: (block: Block) => Promise<BlockOutcome<Result>>): AsyncGenerator<Step<Result>> {
    return runPass({ ...text, buffers: this.#buffers, work });
  }

  #inferencePass(text: OpenText, share = 1): AsyncGenerator<Step<{ evidence: unknown }>> {
    const [job, { layout }] = [this.#job(), text];
    return this.#pass(text, (block) =>
      job.run(share < 1 ? 'sample' : 'infer', parcelOf({ block, layout, share }), block.bytes.length * share),
    );
  }

  async #gatherEvidence(input: RawInput): Promise<unknown> {
    const text = await this.#open(input, undefined);
    try {
      if (!this.#reader.infersFromRecords) return this.#reader.infer(EMPTY_BLOCK, text.layout).evidence;
      let evidence: unknown;
      const { samplingRatio = 1 } = this.#options;
      for await (const { block, result } of this.#inferencePass(text, samplingRatio)) {
        evidence = this.#merge(evidence, result.evidence);
        text.divider?.add(result);
        this.#buffers.giveBack(block.bytes);
      }
      if (text.divider && samplingRatio === 1) this.#ranges.set(input.path, text.divider.ranges);
      return evidence;
    } finally {
      await text.close();
    }
  }

  /** The evidence of the first block. The workers are still starting, so it is gathered here. */
  async #sample(input: RawInput): Promise<{ evidence: unknown; layout: unknown }> {
    const { blocks, layout, close } = await this.#open(input, undefined, NO_NOTES);
    try {
      const { value: block } = await blocks[Symbol.asyncIterator]().next();
      return { evidence: this.#reader.infer(block, layout).evidence, layout };
    } finally {
      await close();
    }
  }

  /** Gives the evidence of the whole text once it has yielded its rows. */
  async *#decodeDraft(text: OpenText, decoding: Decoding): AsyncGenerator<Batch, unknown> {
    const [job, { layout }] = [this.#job(decoding), text];
    const fields = selectedFields(decoding.request);
    const work = (block: Block): Promise<BlockOutcome<Drafted>> =>
      job.run('draft', parcelOf({ block, layout }), block.bytes.length);
    let evidence: unknown;
    for await (const step of this.#pass(text, work)) {
      if (!step.result.holds) throw WITHDRAWN;
      evidence = this.#merge(evidence, step.result.evidence);
      yield this.#finish(step, fields, text.path);
    }
    return evidence;
  }

  async *#decode(text: OpenText, decoding: Decoding): AsyncGenerator<Batch> {
    const [job, { layout }] = [this.#job(decoding), text];
    const fields = selectedFields(decoding.request);
    const work = (block: Block): Promise<BlockOutcome<Decoded>> =>
      job.run('decode', parcelOf({ block, layout }), block.bytes.length);
    for await (const step of this.#pass(text, work)) yield this.#finish(step, fields, text.path);
  }

  /** Each block is decoded by the schema that fits it and every block before it. */
  async *#decodeInferring(text: OpenText): AsyncGenerator<Batch> {
    const { layout, path } = text;
    const decode = (block: Block, decoding: Decoding): Promise<BlockOutcome<Decoded>> =>
      this.#job().run('decode', parcelOf({ block, layout, decoding }), block.bytes.length);
    const decoded = mapAhead(this.#typeBlocks(text), Math.ceil(text.ahead / 2), async (typed) => ({
      ...typed,
      outcome: await decode(typed.step.block, typed.decoding),
    }));
    for await (const { step, decoding, widening, outcome } of decoded) {
      let consumed = 0;
      for await (const part of stepsOf(outcome, step.linesBefore, (rest) => decode(rest, decoding))) {
        yield { ...this.#finish(part, decoding.request.fields, path), widening: consumed === 0 ? widening : undefined };
        consumed += part.result.consumed;
      }
      if (consumed !== step.result.consumed) throw new TypeError("a reader's infer() and decode() disagree");
    }
  }

  async *#typeBlocks(text: OpenText): AsyncGenerator<TypedBlock> {
    let known: { evidence: unknown; fields: Field[] } | undefined;
    for await (const step of this.#inferencePass(text)) {
      const { block, result, linesBefore } = step;
      if (result.consumed === 0 && (known || !block.final)) {
        this.#buffers.giveBack(block.bytes);
        continue;
      }
      const evidence = this.#merge(known?.evidence, result.evidence);
      const inferred = this.#reader.conclude(evidence);
      const unchanged = known && sameFields(known.fields, inferred.fields) ? known.fields : undefined;
      const fields = unchanged ?? this.#announce(inferred, text.path);
      let widening: Widening | undefined;
      if (known && !unchanged) {
        const { column, line } = findWidening(this.#reader, block, text.layout, known, fields);
        widening = { column, line: linesBefore + line, path: text.path };
      }
      known = { evidence, fields };
      yield { step, decoding: { request: everyColumn(fields), evidence }, widening };
    }
  }

  #finish({ block, result, linesBefore }: Step<Decoded>, fields: Field[], path: string | undefined): Batch {
    this.#buffers.giveBack(block.bytes);
    for (const warning of result.warnings ?? []) this.#notes.warn({ path, ...warning });
    const malformed = result.batch.malformed?.map((record) => ({ path, ...record, line: record.line + linesBefore }));
    return { ...result.batch, fields, malformed };
  }
}

interface TypedBlock {
  step: Step<unknown>;
  decoding: Decoding;
  widening?: Widening;
}
