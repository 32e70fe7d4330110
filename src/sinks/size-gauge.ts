// Keeps files under maxBytesPerFile. What rows take on disk is known only once they are encoded and compressed, so a
// file is filled in steps: each takes part of the room that is left, going by what the step before it took.
import type { Batch, Column } from '../columns/batch.js';
import { byteWidth } from '../schema/types.js';

export interface Size {
  columnBytes: number;
  fileBytes: number;
}

const STEP_SHARE = 0.8;
const FULL_SHARE = 0.85;
/** What the very first step allows for: JSON spells a name beside each small number. */
const ASSUMED_GROWTH = 8;
/** A step counts on no more compression than this, since its rows may be unlike those before. */
const MIN_GROWTH = 0.25;
/** How much worse than the last file the next may compress, when that cannot be watched. */
const SAFETY = 1.06;

/** What the files of one write teach about the next. Growth is bytes on disk for each byte of columns. */
export class SizeGauge {
  readonly #limit: number;
  /** A stream codec holds bytes back until its file ends, so only whole files show their growth. */
  readonly #lags: boolean;
  #growth?: number;
  #footerBytes = 0;

  constructor(limit: number, lags: boolean) {
    this.#limit = limit;
    this.#lags = lags;
  }

  /** Whether it should be shown a trial file before the first real one. */
  get needsTrial(): boolean {
    return this.#lags && this.#growth === undefined;
  }

  /** The bytes of columns that a file may take in its next step: 0 when it is full. */
  nextStep({ columnBytes, fileBytes }: Size): number {
    const growth = this.#growth ?? ASSUMED_GROWTH;
    const used = this.#lags ? Math.max(fileBytes, columnBytes * growth) : fileBytes + this.#footerBytes;
    return used >= FULL_SHARE * this.#limit ? 0 : (STEP_SHARE * (this.#limit - used)) / growth;
  }

  recordStep(from: Size, to: Size): void {
    if (this.#lags || to.columnBytes === from.columnBytes) return;
    this.#growth = Math.max(MIN_GROWTH, (to.fileBytes - from.fileBytes) / (to.columnBytes - from.columnBytes));
  }

  recordFile({ columnBytes, fileBytes }: Size, footerBytes: number): void {
    // A limit that the footer alone nears cannot be kept, and is no reason to write a file for each row.
    this.#footerBytes = Math.min(footerBytes, this.#limit / 2);
    if (this.#lags && columnBytes > 0) this.#growth = (SAFETY * fileBytes) / columnBytes;
  }
}

/** The bytes of columns in rows `start` up to `end`. */
export function rangeBytes(columns: Column[], start: number, end: number): number {
  let bytes = 0;
  for (const { type, offsets, children } of columns) {
    if (!offsets) bytes += (byteWidth(type) || 1) * (end - start) + rangeBytes(children, start, end);
    else if (children.length === 0) bytes += 4 * (end - start) + offsets[end] - offsets[start];
    else bytes += 4 * (end - start) + rangeBytes(children, offsets[start], offsets[end]);
  }
  return bytes;
}

/** Where the longest run of rows from `start` ends that takes at most `bytes`. */
export function endWithin({ columns, rows }: Batch, start: number, bytes: number): number {
  let fits = start;
  for (let beyond = rows + 1; fits + 1 < beyond; ) {
    const middle = (fits + beyond) >>> 1;
    if (rangeBytes(columns, start, middle) <= bytes) fits = middle;
    else beyond = middle;
  }
  return fits;
}
