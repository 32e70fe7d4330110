import type { Batch } from '../../../columns/batch.js';
import { RowraceError } from '../../../errors.js';
import { copyColumns, type KernelColumn } from '../../../formats/parse/kernel-column.js';
import type { Field } from '../../../schema/types.js';
import { Kernel } from '../../../wasm/kernel.js';
import { misfit } from '../values.js';
import { readCells } from './binary-columns.js';
import type { PostgresKernel } from './kernel.js';

const BUFFER_BYTES = 1 << 20;
const MAX_ROWS = 30_000;
/** A type byte and a length. */
const HEADER_BYTES = 5;
const COPY_DONE = 0x63;

interface Listener {
  onBatch(batch: Batch): void;
  /** Tells of a value that does not fit its column. The rows from its batch on are dropped. */
  onMisfit(error: RowraceError): void;
  /** Takes a whole message that is not a row. */
  onMessage(message: Buffer): void;
}

/**
 * Takes the bytes that the server sends during a binary COPY, cut anywhere. They are copied once, into the kernel,
 * which walks the messages and converts the rows a column at a time.
 */
export class CopyDecoder {
  readonly #kernel: PostgresKernel = Kernel.acquire('postgres');
  readonly #fields: Field[];
  readonly #listener: Listener;
  readonly #capacity: number;
  readonly #cells: number;
  // The buffer is the kernel's last allocation, so it can grow in place: start <= indexed <= end <= limit.
  readonly #start: number;
  #indexed: number;
  #end: number;
  #limit: number;
  #rows = 0;
  #dropping = false;

  constructor(fields: Field[], maxRows: number | undefined, listener: Listener) {
    this.#fields = fields;
    this.#listener = listener;
    this.#capacity = Math.min(maxRows || MAX_ROWS, Math.ceil(BUFFER_BYTES / (4 * fields.length + HEADER_BYTES)));
    this.#cells = this.#kernel.alloc(fields.length * this.#capacity * 4);
    this.#start = this.#indexed = this.#end = this.#kernel.alloc(BUFFER_BYTES);
    this.#limit = this.#start + BUFFER_BYTES;
  }

  push(chunk: Uint8Array): void {
    if (this.#end + chunk.length > this.#limit) this.#makeRoom(chunk.length);
    this.#kernel.bytes.set(chunk, this.#end);
    this.#end += chunk.length;
    const { exports } = this.#kernel;
    for (;;) {
      const width = this.#fields.length;
      const stop = exports.indexRows(this.#indexed, this.#end, width, this.#cells, this.#capacity, this.#rows);
      if (stop === 0) {
        throw new RowraceError('DATABASE_ERROR', 'the server sent a damaged row; try option readMode=cursor');
      }
      this.#indexed = stop;
      this.#rows = exports.rowsIndexed();
      if (this.#rows === this.#capacity) this.flush();
      else if (!this.#passMessage()) return;
    }
  }

  #passMessage(): boolean {
    const available = this.#end - this.#indexed;
    if (available < HEADER_BYTES) return false;
    const { bytes } = this.#kernel;
    const at = this.#indexed;
    const size = 1 + ((bytes[at + 1] << 24) | (bytes[at + 2] << 16) | (bytes[at + 3] << 8) | bytes[at + 4]);
    if (size > available) return false;
    const message = Buffer.from(bytes.subarray(at, at + size));
    this.#indexed += size;
    if (message[0] === COPY_DONE) this.flush();
    this.#listener.onMessage(message);
    return true;
  }

  #makeRoom(size: number): void {
    this.flush();
    const kernel = this.#kernel;
    if (this.#indexed > this.#start) kernel.bytes.copyWithin(this.#start, this.#indexed, this.#end);
    this.#end -= this.#indexed - this.#start;
    this.#indexed = this.#start;
    const room = Math.max(BUFFER_BYTES, this.#end - this.#start + size);
    kernel.top = this.#start;
    this.#limit = kernel.alloc(room) + room;
  }

  /** Hands over the whole rows that have arrived. */
  flush(): void {
    const rows = this.#rows;
    this.#rows = 0;
    if (rows === 0 || this.#dropping) return;
    const kernel = this.#kernel;
    const fields = this.#fields;
    const { top } = kernel;
    const columns = fields.map(({ type }, i) => readCells(kernel, this.#cells + i * this.#capacity * 4, rows, type));
    kernel.top = top;
    this.#dropping = columns.includes(undefined);
    if (this.#dropping) this.#listener.onMisfit(misfit(fields[columns.indexOf(undefined)]));
    else this.#listener.onBatch({ fields, columns: copyColumns(kernel, columns as KernelColumn[]), rows });
  }

  /** The start of a message that has not all arrived. */
  remainder(): Buffer {
    return Buffer.from(this.#kernel.bytes.subarray(this.#indexed, this.#end));
  }

  release(): void {
    this.#kernel.release();
  }
}
