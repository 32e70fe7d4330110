import { Job, stayIfTooWide } from '../backpressure/job.js';
import { quietly } from '../backpressure/ordered.js';
import { ByteQueue } from '../backpressure/queue.js';
import { fromUtf8 } from '../codecs/charset.js';
import { codecExtension } from '../codecs/names.js';
import { compress, type Framing } from '../codecs/streams.js';
import type { Batch } from '../columns/batch.js';
import { batchBuffers, batchBytes, buffersOf, freeBatch, freeBuffers, objectBytes } from '../columns/buffers.js';
import { sliceBatch } from '../columns/reshape.js';
import { RowraceError } from '../errors.js';
import type { FileAssembler, Format, Writer, WriterModule } from '../formats/format.js';
import type { OptionValues } from '../options/table.js';
import { type Field, sameFields } from '../schema/types.js';
import type { RunContext } from './contract.js';
import type { EncodeMethods, EncodeSetup } from './encode-job.js';
import type { EncodeOptions } from './options.js';

/** The share of `memoryLimit` for the group being gathered and the one that each thread encodes. */
const GROUPS_SHARE = 0.6;
const MAX_GROUP_BYTES = 512 << 20;
/** A slice has buffers of its own for each column, so a wider batch rather starts the next group than fills this one. */
const MAX_SLICED_COLUMNS = 256;
/** A wider group costs about as much again in objects and metadata, so half as many are encoded at once. */
const MAX_NARROW_COLUMNS = 1024;

export interface EncodingRequest {
  format: Format;
  options: OptionValues;
  fields: Field[];
  /** For lz4 and snappy text. The default is the standard one. */
  framing?: Framing;
  /** Whether the bytes go after those of an existing file. */
  appending?: boolean;
}

/** Where the bytes of a file go. Calls never overlap. */
export interface ByteOutput {
  write(chunks: Uint8Array[]): Promise<void>;
  /** Whether the chunks are still in use after `write` has resolved. If not, they are freed. */
  keepsChunks?: boolean;
}

async function createWriter({ writer, fields, options, context }: EncodeSetup): Promise<Writer> {
  const module: WriterModule = await import(writer);
  return module.createWriter(fields, options, context);
}

/**
 * Turns batches into the bytes of one file: gathers them into groups, encodes those in parallel, and writes them in
 * order. Nothing is written before the first group or `close`. Calls must not overlap; the last is `close` or `abort`.
 */
export class FileEncoder {
  /** The rows that it has been given. */
  rows = 0;
  /** The bytes that have been written. */
  bytes = 0;
  /** The bytes of columns that wait for their group to fill. */
  gatheredBytes = 0;
  /** The end of a part file's name. */
  readonly extension: string;
  readonly #context: RunContext;
  readonly #assembler: FileAssembler;
  readonly #output: ByteOutput;
  #setup: EncodeSetup;
  #writer: Writer;
  #job: Job<EncodeMethods>;
  #gathered: Batch[] = [];
  #gatheredRows = 0;
  #gatheredObjectBytes = 0;
  /** Each resolves when its group, and so every earlier one, has been written. */
  #inFlight: Promise<void>[] = [];
  #filter: TextFilter | undefined;
  #begun = false;
  #aborted = false;

  private constructor(
    request: EncodingRequest,
    setup: EncodeSetup,
    writer: Writer,
    output: ByteOutput,
    context: RunContext,
  ) {
    const { format, framing, appending } = request;
    const { compression = 'none', encoding } = (format.text ? request.options : {}) as EncodeOptions;
    this.#context = context;
    this.#setup = setup;
    this.#writer = writer;
    this.#job = this.#createJob();
    this.#assembler = writer.assemble();
    this.extension =
      (writer.extension ?? format.extensions[0]) + (compression === 'none' ? '' : codecExtension(compression));
    const counted = async (chunks: Uint8Array[]): Promise<void> => {
      for (const { length } of chunks) this.bytes += length;
      await output.write(chunks);
    };
    if (compression !== 'none' || encoding !== undefined) {
      this.#filter = new TextFilter(counted, (chunks) => {
        const encoded = encoding === undefined ? chunks : fromUtf8(chunks, encoding, appending);
        return compression === 'none' ? encoded : compress(compression, encoded, framing);
      });
    }
    this.#output = this.#filter ?? { write: counted, keepsChunks: output.keepsChunks };
  }

  /** Refuses a schema that the format cannot write. */
  static async open(request: EncodingRequest, output: ByteOutput, context: RunContext): Promise<FileEncoder> {
    const { format, fields, options, appending = false } = request;
    if (!format.writer) throw new RowraceError('UNSUPPORTED', `the format ${format.name} can only be read`);
    stayIfTooWide(context, fields.length);
    const groupBytesLimit = Math.min(MAX_GROUP_BYTES, (context.memoryLimit * GROUPS_SHARE) / (context.threads + 1));
    const setup = { writer: format.writer, fields, options, context: { appending, groupBytesLimit } };
    const writer = await createWriter(setup);
    if (appending && !writer.appendable) {
      const advice = "write a directory with .save(), or replace the file with .mode('overwrite')";
      throw new RowraceError('UNSUPPORTED', `rows cannot be added to this kind of ${format.name} file; ${advice}`);
    }
    return new FileEncoder(request, setup, writer, output, context);
  }

  /** Whether batches of `fields` may follow in the same file. */
  canContinueWith(fields: Field[]): boolean {
    return this.#writer.canContinueWith?.(fields) ?? false;
  }

  /** Takes the batch over. Resolves when there is room for another. */
  async write(batch: Batch): Promise<void> {
    if (!sameFields(batch.fields, this.#setup.fields)) await this.#continueWith(batch.fields);
    const limits = this.#writer.group;
    const rowBytes = batchBytes(batch) / batch.rows;
    if (limits && batch.columns.length > MAX_SLICED_COLUMNS) await this.#makeRoomFor(batch, limits.bytes);
    this.rows += batch.rows;
    for (let start = 0; start < batch.rows; ) {
      const byRows = limits ? limits.rows - this.#gatheredRows : batch.rows;
      const byBytes = limits ? Math.floor((limits.bytes - this.gatheredBytes) / rowBytes) : batch.rows;
      const count = Math.max(this.#gatheredRows > 0 ? 0 : 1, Math.min(batch.rows - start, byRows, byBytes));
      const isWhole = count === batch.rows;
      if (count > 0) this.#gathered.push(isWhole ? batch : sliceBatch(batch, start, start + count));
      this.#gatheredRows += count;
      this.gatheredBytes += count * rowBytes;
      start += count;
      if (start === batch.rows && !isWhole) freeBatch(batch);
      if (!limits || start < batch.rows || count === byRows) await this.#submit();
    }
  }

  /** Encodes and writes all that it has been given, though that leaves a small group. */
  async flush(): Promise<void> {
    await this.#submit();
    await this.#drain(0);
  }

  /** Writes the rest of the file. */
  async close(): Promise<void> {
    await this.flush();
    await this.#output.write([...this.#beginning(), ...this.#assembler.end()]);
    await this.#filter?.end();
    await this.#job.close();
  }

  /** Stops, and waits until nothing more will be written. It does not throw. */
  async abort(): Promise<void> {
    this.#aborted = true;
    this.#gathered = [];
    await Promise.allSettled([this.#job.close(), this.#filter?.cancel(), ...this.#inFlight]);
  }

  async #makeRoomFor(batch: Batch, groupBytes: number): Promise<void> {
    const objects = objectBytes(batch.columns);
    const isFull = this.gatheredBytes + batchBytes(batch) > groupBytes;
    if (isFull || this.#gatheredObjectBytes + objects > this.#setup.context.groupBytesLimit) await this.#submit();
    this.#gatheredObjectBytes += objects;
  }

  #createJob(): Job<EncodeMethods> {
    return new Job(new URL('./encode-job.js', import.meta.url), this.#setup, this.#context);
  }

  async #continueWith(fields: Field[]): Promise<void> {
    await this.flush();
    await this.#job.close();
    this.#setup = { ...this.#setup, fields };
    this.#writer = await createWriter(this.#setup);
    this.#job = this.#createJob();
  }

  #beginning(): Uint8Array[] {
    const chunks = this.#begun ? [] : this.#assembler.begin();
    this.#begun = true;
    return chunks;
  }

  async #submit(): Promise<void> {
    if (this.#gatheredRows === 0) return;
    const { threads } = this.#context;
    const groupsAtOnce = this.#setup.fields.length > MAX_NARROW_COLUMNS ? Math.ceil(threads / 2) : threads;
    await this.#drain(this.#writer.group ? groupsAtOnce - 1 : 2 * threads);
    const batches = this.#gathered.splice(0).map(({ columns, rows }) => ({ fields: [], columns, rows }));
    const parcel = { value: batches, buffers: [...new Set(batches.flatMap(batchBuffers))] };
    const encoded = quietly(this.#job.run('encode', parcel, this.gatheredBytes));
    this.#gatheredRows = 0;
    this.#gatheredObjectBytes = 0;
    this.gatheredBytes = 0;
    const writeInTurn = async (previous: Promise<void> | undefined): Promise<void> => {
      await previous;
      const group = await encoded;
      if (this.#aborted) return;
      await this.#output.write([...this.#beginning(), ...this.#assembler.add(group)]);
      if (!this.#output.keepsChunks) freeBuffers(buffersOf(group.chunks));
    };
    this.#inFlight.push(quietly(writeInTurn(this.#inFlight.at(-1))));
  }

  async #drain(allowed: number): Promise<void> {
    while (this.#inFlight.length > allowed) {
      await this.#inFlight[0];
      this.#inFlight.shift();
    }
  }
}

/** Puts a character set and a codec between the encoder of a text and its output. */
class TextFilter implements ByteOutput {
  readonly keepsChunks = true;
  readonly #queue = new ByteQueue<Uint8Array>(1 << 20);
  readonly #pumped: Promise<void>;

  constructor(write: ByteOutput['write'], filter: (chunks: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>) {
    const pump = async (): Promise<void> => {
      for await (const chunk of filter(this.#queue)) await write([chunk]);
    };
    this.#pumped = quietly(pump().finally(() => this.#queue.cancel()));
  }

  async write(chunks: Uint8Array[]): Promise<void> {
    for (const chunk of chunks) await this.#queue.put(chunk, chunk.length);
    if (this.#queue.closed) await this.#pumped;
  }

  end(): Promise<void> {
    this.#queue.end();
    return this.#pumped;
  }

  cancel(): Promise<void> {
    this.#queue.cancel(new Error('the file was abandoned'));
    return this.#pumped;
  }
}
