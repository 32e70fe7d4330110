// The host's side of kernels/parse. A span is two i32s in a kernel's memory: the address of a value's text and its
// length, which is -1 for a null. A failed conversion turns the length n into -2 - n.
import type { Column } from '../../columns/batch.js';
import { isNull } from '../../columns/scalar.js';
import type { Kernel } from '../../wasm/kernel.js';

export const SPAN_BYTES = 8;
export const NULL_LENGTH = -1;

/** What `kernels/parse/index.ts` exports. Addresses, counts and flags are all numbers. */
export interface ParseExports {
  parseBooleans(spans: number, count: number, values: number): number;
  parseIntegers(spans: number, count: number, values: number, width: number, signed: boolean): number;
  parseFloats(spans: number, count: number, values: number, width: number): number;
  parseDecimals(spans: number, count: number, values: number, precision: number, scale: number, round: boolean): number;
  parseDates(spans: number, count: number, values: number): number;
  parseTimes(spans: number, count: number, values: number, inNanos: boolean): number;
  parseTimestamps(
    spans: number,
    count: number,
    values: number,
    inNanos: boolean,
    zoned: boolean,
    local: number,
  ): number;
  parseUuids(spans: number, count: number, values: number): number;
  parseFixedBinaries(spans: number, count: number, values: number, width: number): number;
  checkUtf8(spans: number, count: number): number;
  measureStrings(spans: number, count: number, offsets: number): number;
  gatherStrings(spans: number, count: number, values: number): void;
  packValidity(spans: number, count: number, validity: number): number;
  replaceWord(spans: number, count: number, word: number, wordLength: number, start: number, length: number): void;
  classifySpans(spans: number, count: number, allowed: number, result: number): number;
}

/** The texts of one column, in a kernel's memory. */
export interface Spans {
  kernel: Kernel<ParseExports>;
  /** The address of the first span, a multiple of 4. */
  address: number;
  count: number;
}

/** The position in `kernel.int32s` of a span's length. Its address comes just before. */
export function lengthSlot({ address }: Spans, row: number): number {
  return (address >>> 2) + row * 2 + 1;
}

export function copySpans({ kernel, address, count }: Spans): Spans {
  const copy = { kernel, address: kernel.alloc(count * SPAN_BYTES), count };
  kernel.bytes.copyWithin(copy.address, address, address + count * SPAN_BYTES);
  return copy;
}

/** The text of a value, failed or not. */
export function spanText(spans: Spans, row: number): string | null {
  const { int32s, bytes } = spans.kernel;
  const slot = lengthSlot(spans, row);
  const length = int32s[slot];
  if (length === NULL_LENGTH) return null;
  return Buffer.from(bytes.buffer, int32s[slot - 1], length < 0 ? -2 - length : length).toString();
}

/** Marks a value as failed, or takes that mark back. It leaves a null as it is. */
export function toggleFailed(spans: Spans, row: number): void {
  const slot = lengthSlot(spans, row);
  spans.kernel.int32s[slot] = -2 - spans.kernel.int32s[slot];
}

export function failedRows(spans: Spans): number[] {
  const rows: number[] = [];
  const { int32s } = spans.kernel;
  for (let row = 0; row < spans.count; row++) if (int32s[lengthSlot(spans, row)] < NULL_LENGTH) rows.push(row);
  return rows;
}

/** Makes each value whose text is `word` read as `replacement`. */
export function replaceWord({ kernel, address, count }: Spans, word: string, replacement: string | null): void {
  const from = Buffer.from(word);
  const to = Buffer.from(replacement ?? '');
  const length = replacement === null ? NULL_LENGTH : to.length;
  kernel.exports.replaceWord(address, count, kernel.put(from), from.length, kernel.put(to), length);
}

/** Copies a STRING or BINARY column into a kernel. */
export function putSpans(kernel: Kernel<ParseExports>, column: Column): Spans {
  const text = kernel.put(column.values);
  const spans = { kernel, address: kernel.alloc(column.length * SPAN_BYTES), count: column.length };
  const offsets = column.offsets as Int32Array;
  const { int32s } = kernel;
  for (let row = 0; row < column.length; row++) {
    const slot = lengthSlot(spans, row);
    int32s[slot - 1] = text + offsets[row];
    int32s[slot] = isNull(column, row) ? NULL_LENGTH : offsets[row + 1] - offsets[row];
  }
  return spans;
}
