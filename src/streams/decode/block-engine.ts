// What every pass of a BlockReader shares. Text is read and cut on the calling thread, and worked on by any.
import { expectWork, Job } from '../../backpressure/job.js';
import type { Batch } from '../../columns/batch.js';
import type { Block, BlockReader, Decoded, DecodeRequest, Format, Inferred, TextStart } from '../../formats/format.js';
import type { Field } from '../../schema/types.js';
import type { RunContext } from '../contract.js';
import type { DecodeOptions } from '../options.js';
import type { BlockMethods, BlockOutcome, BlockTask, Decoding, Drafted } from './block-job.js';
import { BLOCK_BYTES, BlockBuffers, ChunkLender } from './buffers.js';
import { type Notes, type RawInput, textBytes } from './bytes.js';
import { BlockCutter, blockBytesFor } from './cutter.js';
import { runPass, type Step } from './pass.js';
import { RangeDivider } from './ranges.js';

/** An input whose header has been read. */
export interface OpenText {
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

interface Opening {
  schema?: Field[];
  width?: number;
  notes?: Notes;
}

type Work<Result> = (block: Block) => Promise<BlockOutcome<Result>>;

export function everyColumn(fields: Field[]): DecodeRequest {
  return { fields, selected: [...fields.keys()], inferred: true };
}

export function selectedFields({ fields, selected }: DecodeRequest): Field[] {
  return selected.map((position) => fields[position]);
}

function parcelOf<Task extends BlockTask>(task: Task): { value: Task; buffers: ArrayBuffer[] } {
  return { value: task, buffers: [task.block.bytes.buffer as ArrayBuffer] };
}

export class BlockEngine {
  readonly reader: BlockReader;
  readonly buffers = new BlockBuffers();
  readonly #format: Format;
  readonly #options: DecodeOptions;
  readonly #notes: Notes;
  readonly #context: RunContext;
  readonly #jobs = new Map<DecodeRequest | undefined, Job<BlockMethods>>();
  readonly #ahead: number;

  constructor(format: Format, reader: BlockReader, options: DecodeOptions, notes: Notes, context: RunContext) {
    this.reader = reader;
    this.#format = format;
    this.#options = options;
    this.#notes = notes;
    this.#context = context;
    const affordable = Math.floor(context.memoryLimit / (12 * BLOCK_BYTES));
    this.#ahead = Math.max(2, Math.min(2 * context.threads + 2, affordable));
  }

  expectWork(bytes: number): void {
    expectWork(this.#context, bytes);
  }

  /** `schema` is the user's. `width` is the number of columns, where that is known before the text is. */
  async open(input: RawInput, { schema, width = 0, notes = this.#notes }: Opening = {}): Promise<OpenText> {
    const reader = this.reader;
    const lender = new ChunkLender(this.buffers);
    const chunks = textBytes(input, this.#options, notes, lender, this.#format.declaredEncoding);
    const { range, size = 0 } = input;
    const cutter = new BlockCutter(
      range ? chunks : (reader.prepare?.(chunks) ?? chunks),
      this.buffers,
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
        this.announce({ ...start, fields: [] }, input.path, notes);
        const blockBytes = blockBytesFor(start.width ?? width);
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

  pass<Result>(text: OpenText, work: Work<Result>): AsyncGenerator<Step<Result>> {
    return runPass({ ...text, buffers: this.buffers, work });
  }

  /** Examines the first `share` of each block. */
  inferring({ layout }: OpenText, share = 1): Work<{ evidence: unknown }> {
    const [job, method] = [this.#job(), share < 1 ? ('sample' as const) : ('infer' as const)];
    return (block) => job.run(method, parcelOf({ block, layout, share }), block.bytes.length * share);
  }

  /** Each thread is sent `decoding` once. */
  decoding({ layout }: OpenText, decoding: Decoding): Work<Decoded> {
    const job = this.#job(decoding);
    return (block) => job.run('decode', parcelOf({ block, layout }), block.bytes.length);
  }

  /** For a `decoding` that serves few blocks, and so is sent with each. */
  decodingOnce({ layout }: OpenText, decoding: Decoding): Work<Decoded> {
    return (block) => this.#job().run('decode', parcelOf({ block, layout, decoding }), block.bytes.length);
  }

  drafting({ layout }: OpenText, decoding: Decoding): Work<Drafted> {
    const job = this.#job(decoding);
    return (block) => job.run('draft', parcelOf({ block, layout }), block.bytes.length);
  }

  merge(earlier: unknown, later: unknown): unknown {
    return earlier === undefined ? later : this.reader.merge(earlier, later);
  }

  announce({ fields, warnings = [], detected }: Inferred, path: string | undefined, notes = this.#notes): Field[] {
    for (const warning of warnings) notes.warn({ path, ...warning });
    notes.detected(detected);
    return fields;
  }

  /** Gives the block back, and makes a whole batch of what was decoded from it. */
  finish({ block, result, linesBefore }: Step<Decoded>, fields: Field[], path: string | undefined): Batch {
    this.buffers.giveBack(block.bytes);
    for (const warning of result.warnings ?? []) this.#notes.warn({ path, ...warning });
    const malformed = result.batch.malformed?.map((record) => ({ path, ...record, line: record.line + linesBefore }));
    return { ...result.batch, fields, malformed };
  }

  async close(): Promise<void> {
    await Promise.all([...this.#jobs.values()].map((job) => job.close()));
    this.buffers.free();
  }

  #job(decoding?: Decoding): Job<BlockMethods> {
    const module = new URL('./block-job.js', import.meta.url);
    const setup = { reader: this.#format.reader, options: this.#options, decoding };
    const job = this.#jobs.get(decoding?.request) ?? new Job(module, setup, this.#context);
    this.#jobs.set(decoding?.request, job);
    return job;
  }
}
