import { mapAhead } from '../../backpressure/ordered.js';
import type { Batch } from '../../columns/batch.js';
import type { Block, BlockReader, DecodeRequest, Format } from '../../formats/format.js';
import type { Field } from '../../schema/types.js';
import type { RunContext } from '../contract.js';
import type { Draft } from '../draft.js';
import type { DecodeOptions } from '../options.js';
import { BlockEngine, everyColumn, type OpenText, selectedFields } from './block-engine.js';
import type { Decoding } from './block-job.js';
import { BLOCK_BYTES } from './buffers.js';
import { type Notes, type RawInput, totalSize } from './bytes.js';
import type { Decoder, Guard } from './decoder.js';
import { Drafter } from './drafter.js';
import type { TextRange } from './ranges.js';
import { decodeWidening } from './widening.js';

const SMALL_FILES_AT_ONCE = 8;
const EMPTY_BLOCK: Block = { bytes: new Uint8Array(0), final: true };

/** Reads with a BlockReader: a file in two passes or as a draft, and a pipe in one that may widen. */
export class BlockDecoder implements Decoder {
  evidence: unknown;
  readonly #engine: BlockEngine;
  readonly #samplingRatio: number;
  /** The ranges of the large files that `infer` has read whole. */
  readonly #ranges = new Map<string | undefined, TextRange[]>();
  #drafter: Drafter | undefined;

  constructor(format: Format, reader: BlockReader, options: DecodeOptions, notes: Notes, context: RunContext) {
    this.#engine = new BlockEngine(format, reader, options, notes, context);
    this.#samplingRatio = options.samplingRatio ?? 1;
  }

  async infer(inputs: RawInput[], guard: Guard): Promise<Field[]> {
    const [engine, totalBytes] = [this.#engine, totalSize(inputs)];
    if (engine.reader.infersFromRecords) engine.expectWork(totalBytes);
    const atOnce = totalBytes < inputs.length * BLOCK_BYTES ? SMALL_FILES_AT_ONCE : 1;
    const evidenceOf = (input: RawInput): Promise<unknown> =>
      this.#gatherEvidence(input).catch((error) => guard(error, input.path));
    for await (const evidence of mapAhead(inputs, atOnce, evidenceOf)) {
      if (evidence !== undefined) this.evidence = engine.merge(this.evidence, evidence);
    }
    if (this.evidence === undefined) return [];
    return engine.announce(engine.reader.conclude(this.evidence), inputs.length === 1 ? inputs[0].path : undefined);
  }

  async guess(inputs: RawInput[], draft: Draft): Promise<Field[] | undefined> {
    this.#drafter = await Drafter.open(this.#engine, inputs, draft);
    return this.#drafter?.fields;
  }

  read(input: RawInput, request?: DecodeRequest): AsyncIterable<Batch> {
    return request && this.#drafter ? this.#drafter.read(input, request) : this.#read(input, request);
  }

  async ranges(input: RawInput, fields: Field[]): Promise<TextRange[] | undefined> {
    if (this.#ranges.has(input.path)) return this.#ranges.get(input.path);
    const [engine, text] = [this.#engine, await this.#open(input, fields)];
    try {
      if (!text.divider) return undefined;
      const decoding = { request: { fields, selected: [], inferred: true }, evidence: this.evidence };
      for await (const { block, result } of engine.pass(text, engine.decodingOnce(text, decoding))) {
        text.divider.add(result);
        engine.buffers.giveBack(block.bytes);
      }
      return text.divider.ranges;
    } finally {
      await text.close();
    }
  }

  close(): Promise<void> {
    return this.#engine.close();
  }

  /** With no evidence, `fields` are the user's. */
  #open(input: RawInput, fields: Field[] | undefined): Promise<OpenText> {
    this.#engine.expectWork(input.size ?? 0);
    return this.#engine.open(input, {
      schema: this.evidence === undefined ? fields : undefined,
      width: fields?.length,
    });
  }

  async *#read(input: RawInput, request: DecodeRequest | undefined): AsyncGenerator<Batch> {
    const [engine, text] = [this.#engine, await this.#open(input, request?.fields)];
    try {
      if (request) yield* this.#decode(text, { request, evidence: this.evidence });
      else if (engine.reader.infersFromRecords) yield* decodeWidening(engine, text);
      else {
        const { evidence } = engine.reader.infer(EMPTY_BLOCK, text.layout);
        const fields = engine.announce(engine.reader.conclude(evidence), text.path);
        yield* this.#decode(text, { request: everyColumn(fields), evidence });
      }
    } finally {
      await text.close();
    }
  }

  async #gatherEvidence(input: RawInput): Promise<unknown> {
    const engine = this.#engine;
    const text = await engine.open(input);
    try {
      if (!engine.reader.infersFromRecords) return engine.reader.infer(EMPTY_BLOCK, text.layout).evidence;
      let evidence: unknown;
      for await (const { block, result } of engine.pass(text, engine.inferring(text, this.#samplingRatio))) {
        evidence = engine.merge(evidence, result.evidence);
        text.divider?.add(result);
        engine.buffers.giveBack(block.bytes);
      }
      if (text.divider && this.#samplingRatio === 1) this.#ranges.set(input.path, text.divider.ranges);
      return evidence;
    } finally {
      await text.close();
    }
  }

  async *#decode(text: OpenText, decoding: Decoding): AsyncGenerator<Batch> {
    const [engine, fields] = [this.#engine, selectedFields(decoding.request)];
    for await (const step of engine.pass(text, engine.decoding(text, decoding)))
      yield engine.finish(step, fields, text.path);
  }
}
