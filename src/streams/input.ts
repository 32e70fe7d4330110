// The writable side of a stage: what may be written to it, and how that becomes the items of its queue.
import { ByteQueue } from '../backpressure/queue.js';
import { fromArrow, isArrowTable, isRecordBatch } from '../columns/arrow/from-arrow.js';
import { fieldsOfArrow } from '../columns/arrow/types.js';
import type { Batch, Widening } from '../columns/batch.js';
import { batchBytes, objectBytes } from '../columns/buffers.js';
import { emptyBatch } from '../columns/reshape.js';
import { RowraceError } from '../errors.js';
import { RowBatcher } from '../rows/from-rows.js';
import type { Field } from '../schema/types.js';

const QUEUE_BYTES = 1 << 20;
/** What a batch weighs beyond its data, so that empty ones cannot pile up. */
const BATCH_OVERHEAD_BYTES = 4096;
/** How long rows wait for more before they go on as a small batch. */
const IDLE_MS = 100;

export interface Intake<Item> {
  objectMode: boolean;
  queue: ByteQueue<Item>;
  /** Gives a promise when the writer must wait. */
  add(chunk: unknown): Promise<void> | undefined;
  end(): Promise<void> | void;
}

/** A batch on its way from one of our stages straight to the next, which spares both the Arrow objects. */
export class Handoff {
  readonly batch: Batch;

  constructor(batch: Batch) {
    this.batch = batch;
  }
}

/** What a RecordBatch that we gave out cannot say itself. */
export const widenings = new WeakMap<object, Widening>();

export function batchWeight(batch: Batch): number {
  return batchBytes(batch) + objectBytes(batch.columns) + BATCH_OVERHEAD_BYTES;
}

/** Takes bytes. A write completes only once its chunk has been used, so nothing is copied or kept. */
export function byteIntake(): Intake<Uint8Array> {
  const queue = new ByteQueue<Uint8Array>(0);
  return {
    objectMode: false,
    queue,
    add: (chunk) => ((chunk as Uint8Array).length > 0 ? queue.put(chunk as Uint8Array, 1) : undefined),
    end: () => queue.end(),
  };
}

/** Takes nothing: the writable side of a source. */
export function noIntake(): Intake<never> {
  const add = (): never => {
    throw new RowraceError('BAD_USAGE', 'a source reads its own input; to read a stream of bytes, use .decode()');
  };
  return { objectMode: true, queue: new ByteQueue(0), add, end() {} };
}

/** Takes Arrow batches and tables, and plain objects, which are typed by `schema` or else by their values. */
export class BatchIntake implements Intake<Batch> {
  readonly objectMode = true;
  readonly queue = new ByteQueue<Batch>(QUEUE_BYTES);
  readonly schema: Field[] | undefined;
  #rows: RowBatcher | undefined;
  #idle: NodeJS.Timeout | undefined;
  /** Set while a batch that the timer sent has filled the queue. */
  #waiting: Promise<void> | undefined;
  #isEmpty = true;

  constructor(schema?: Field[]) {
    this.schema = schema;
  }

  add(chunk: unknown): Promise<void> | undefined {
    if (chunk instanceof Handoff) return this.#addBatch(chunk.batch);
    if (isRecordBatch(chunk)) return this.#addBatch({ ...fromArrow(chunk), widening: widenings.get(chunk) });
    if (isArrowTable(chunk)) return this.#addTable(chunk.batches, fieldsOfArrow(chunk.schema));
    if (typeof chunk === 'string' || chunk instanceof Uint8Array) {
      const reason = 'this stage takes batches or row objects, not text or bytes';
      throw new RowraceError('BAD_USAGE', `${reason}; put read.format(…).decode() before it`);
    }
    this.#rows ??= new RowBatcher(this.schema);
    this.#rows.add(chunk);
    if (this.#rows.full) return this.#flushRows();
    this.#idle ??= setTimeout(() => this.#flushIdleRows(), IDLE_MS);
    return this.#waiting;
  }

  end(): void {
    this.#flushRows();
    if (this.#isEmpty) this.#put(emptyBatch(this.schema ?? []));
    this.queue.end();
  }

  #flushIdleRows(): void {
    try {
      this.#waiting = this.#flushRows()?.then(() => (this.#waiting = undefined));
    } catch (error) {
      this.queue.fail(error);
    }
  }

  async #addTable(batches: unknown[], fields: Field[]): Promise<void> {
    if (batches.length === 0) await this.#addBatch(emptyBatch(fields));
    for (const batch of batches) if (!this.queue.closed) await this.add(batch);
  }

  #addBatch(batch: Batch): Promise<void> | undefined {
    this.#flushRows();
    return this.#put(batch);
  }

  #flushRows(): Promise<void> | undefined {
    clearTimeout(this.#idle);
    this.#idle = undefined;
    return this.#rows?.pending ? this.#put(this.#rows.flush()) : undefined;
  }

  #put(batch: Batch): Promise<void> | undefined {
    this.#isEmpty = false;
    return this.queue.put(batch, batchWeight(batch));
  }
}
