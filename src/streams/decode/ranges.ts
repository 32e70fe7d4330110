// Cuts a text into ranges that other processes can read, at the borders that a pass over it has found.
import { RowraceError } from '../../errors.js';
import type { BlockProgress } from '../../formats/format.js';

/** Whole records of a file that is plain UTF-8. Plain JSON. */
export interface TextRange {
  start: number;
  end: number;
  linesBefore: number;
  /** What the start of the file says about its records. */
  layout?: unknown;
}

/** Gathers runs of whole records, in their order, into ranges of at least `bytes`. The last may be shorter. */
export class RangeDivider {
  readonly ranges: TextRange[];
  readonly #bytes: number;
  #lines: number;

  constructor(bytes: number, { consumed, lines }: BlockProgress, layout?: unknown) {
    this.ranges = [{ start: consumed, end: consumed, linesBefore: lines, layout }];
    this.#bytes = bytes;
    this.#lines = lines;
  }

  add({ consumed, lines }: BlockProgress): void {
    const last = this.ranges[this.ranges.length - 1];
    if (consumed === 0 || last.end - last.start < this.#bytes) last.end += consumed;
    else this.ranges.push({ ...last, start: last.end, end: last.end + consumed, linesBefore: this.#lines });
    this.#lines += lines;
  }
}

/** An error whose line counts from the start of the input, given one whose line counts from `linesBefore`. */
export function afterLines(error: unknown, linesBefore: number): unknown {
  if (!(error instanceof RowraceError) || error.line === undefined || linesBefore === 0) return error;
  return new RowraceError(error.code, error.reason, { ...error, line: error.line + linesBefore, cause: error.cause });
}
