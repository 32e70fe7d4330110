import type { Column } from '../../columns/batch.js';
import { Kernel } from '../../wasm/kernel.js';
import { encodeKeys, int32sAt, type KeyKernel } from './keys.js';

/** As in kernels/keys/table.ts. */
const ENTRY_HEADER_BYTES = 12;

/** Numbers distinct rows from 0, in the order in which they first appear. `release` must follow. */
export class KeyTable {
  count = 0;
  readonly #kernel: KeyKernel = Kernel.acquire('keys');
  /** Random, so that no input is slow every time. */
  readonly #seed = Math.floor(Math.random() * 2 ** 31);
  // The kernel's memory holds the entries, room for more, the slots, and then the keys of one batch.
  readonly #start = this.#kernel.alloc(0);
  #end = this.#start;
  #slots = 0;
  #slotCount = 0;

  constructor() {
    this.#grow(0, 0);
  }

  get bytes(): number {
    return this.#end - this.#start + 4 * this.#slotCount;
  }

  /** The number of each row, with new numbers for new rows. */
  add(columns: Column[], rows: number): Int32Array {
    const ids = this.#identify(columns, rows, true);
    for (let row = 0; row < rows; row++) if (ids[row] === this.count) this.count++;
    return ids;
  }

  /** The number of each row, or -1. */
  find(columns: Column[], rows: number): Int32Array {
    return this.#identify(columns, rows, false);
  }

  release(): void {
    this.#kernel.release();
  }

  #identify(columns: Column[], rows: number, adding: boolean): Int32Array {
    const kernel = this.#kernel;
    const top = kernel.top;
    const bounds = encodeKeys(kernel, columns, rows);
    const most = kernel.int32s[(bounds >>> 2) + rows] - kernel.int32s[bounds >>> 2] + rows * ENTRY_HEADER_BYTES;
    if (adding && (this.#end + most > this.#slots || 2 * (this.count + rows) > this.#slotCount)) {
      this.#grow(most, rows);
      return this.#identify(columns, rows, adding);
    }
    const ids = kernel.alloc(4 * rows);
    const mask = this.#slotCount - 1;
    const end = adding ? this.#end : 0;
    const newEnd = kernel.exports.identifyKeys(bounds, rows, ids, this.#slots, mask, this.#seed, end, this.count);
    if (adding) this.#end = newEnd;
    kernel.top = top;
    return int32sAt(kernel, ids, rows);
  }

  #grow(moreBytes: number, moreRows: number): void {
    const kernel = this.#kernel;
    kernel.top = this.#start;
    kernel.alloc(Math.ceil(1.5 * (this.#end - this.#start + moreBytes)));
    this.#slotCount = 2 ** Math.ceil(Math.log2(2 * (this.count + moreRows + 1)));
    this.#slots = kernel.allocZeroed(4 * this.#slotCount);
    kernel.exports.indexEntries(this.#start, this.#end, this.#slots, this.#slotCount - 1);
  }
}

/** The rows at which the numbers from `firstId` on first appear. */
export function firstRows(ids: Int32Array, firstId: number, count: number): Int32Array {
  const rows = new Int32Array(count - firstId);
  for (let row = 0, found = 0; found < rows.length; row++) if (ids[row] === firstId + found) rows[found++] = row;
  return rows;
}
