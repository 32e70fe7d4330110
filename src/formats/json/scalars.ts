// Converts the spans of a flat column, with what is peculiar to JSON: base64, and timestamps as numbers.
import { bitmapBytes, setBit } from '../../columns/bitmap.js';
import { BIGINT, byteWidth, type DataType } from '../../schema/types.js';
import { type Converted, convertSpans } from '../parse/convert.js';
import type { KernelColumn } from '../parse/kernel-column.js';
import { copySpans, failedRows, lengthSlot, NULL_LENGTH, SPAN_BYTES, type Spans } from '../parse/spans.js';
import type { JsonReadOptions } from './read-options.js';
import type { Scan } from './scan.js';

/** A multiple of 8, so that each slice's validity starts on a byte. */
const SLICE_VALUES = 1 << 20;

/** A copy in which the values that are marked as failed are null. */
function withoutFailed(spans: Spans, failed: number[]): Spans {
  const copy = copySpans(spans);
  for (const row of failed) copy.kernel.int32s[lengthSlot(copy, row)] = NULL_LENGTH;
  return copy;
}

function decodeBase64({ kernel }: Scan, spans: Spans): number[] {
  let bytes = 0;
  for (let row = 0; row < spans.count; row++) bytes += Math.max(0, kernel.int32s[lengthSlot(spans, row)]);
  return kernel.exports.decodeBase64(spans.address, spans.count, kernel.alloc(bytes)) > 0 ? failedRows(spans) : [];
}

/** Fills in the `rows` of a TIMESTAMP column that are whole numbers, as seconds since 1970. Gives the others. */
function readEpochSeconds(spans: Spans, rows: number[], column: KernelColumn, perSecond: bigint): number[] {
  const { kernel } = spans;
  const numbers = { kernel, address: kernel.alloc(rows.length * SPAN_BYTES), count: rows.length };
  rows.forEach((row, index) => {
    const [from, to] = [lengthSlot(spans, row), lengthSlot(numbers, index)];
    kernel.int32s[to - 1] = kernel.int32s[from - 1];
    kernel.int32s[to] = -2 - kernel.int32s[from];
  });
  const { values } = convertSpans(numbers, BIGINT, {}).column;
  const seconds = new BigInt64Array(kernel.bytes.buffer, values, rows.length);
  const ticks = new BigInt64Array(kernel.bytes.buffer, column.values, column.length);
  const validity = kernel.bytes.subarray(column.validity);
  return rows.filter((row, index) => {
    const value = seconds[index] * perSecond;
    ticks[row] = value;
    if (kernel.int32s[lengthSlot(numbers, index)] < 0 || ticks[row] !== value) return true;
    setBit(validity, row);
    column.nullCount--;
    return false;
  });
}

function convertAtOnce(
  scan: Scan,
  spans: Spans,
  misfits: number[],
  type: DataType,
  options: JsonReadOptions,
  columnHasMisfits = misfits.length > 0,
): Converted {
  const isBinary = type.kind === 'binary' || type.kind === 'fixedBinary';
  if (!columnHasMisfits && !isBinary) return convertSpans(spans, type, options, scan.isUtf8);
  const fitting = withoutFailed(spans, misfits);
  const notBase64 = isBinary ? decodeBase64(scan, fitting) : [];
  const { column, failed } = convertSpans(fitting, type, options, scan.isUtf8);
  const isInstant = type.kind === 'timestamp' && type.utc;
  const left = isInstant
    ? readEpochSeconds(spans, misfits, column, type.unit === 'ns' ? 10n ** 9n : 10n ** 6n)
    : misfits;
  // When a conversion fails it lists every marked row, those that were not base64 included.
  return { column, failed: left.concat(failed.length > 0 ? failed : notBase64) };
}

/** Only one huge array has this many values. They leave the kernel a slice at a time, so as not to be held twice. */
function convertInSlices(
  scan: Scan,
  { kernel, address, count: length }: Spans,
  misfits: number[],
  type: DataType,
  options: JsonReadOptions,
): Converted {
  const width = byteWidth(type);
  const copiedValues = new Uint8Array(length * width);
  const validity = kernel.alloc(bitmapBytes(length));
  const { top } = kernel;
  const hasMisfits = misfits.length > 0;
  const failed: number[] = [];
  let nullCount = 0;
  for (let first = 0; first < length; first += SLICE_VALUES) {
    const count = Math.min(SLICE_VALUES, length - first);
    const slice = { kernel, address: address + first * SPAN_BYTES, count };
    const part = convertAtOnce(scan, slice, hasMisfits ? failedRows(slice) : [], type, options, hasMisfits);
    const { column } = part;
    copiedValues.set(kernel.bytes.subarray(column.values, column.values + column.valueBytes), first * width);
    kernel.bytes.copyWithin(validity + first / 8, column.validity, column.validity + bitmapBytes(count));
    nullCount += column.nullCount;
    for (const row of part.failed) failed.push(first + row);
    kernel.top = top;
  }
  const inKernel = { values: 0, valueBytes: 0, offsets: 0, children: [] };
  return { column: { type, length, nullCount, validity, copiedValues, ...inKernel }, failed };
}

/**
 * `misfits` are the rows that the kernel marked for their kind. `spans` still holds the text of each failed row,
 * and those come in no order.
 */
export function convertScalars(
  scan: Scan,
  spans: Spans,
  misfits: number[],
  type: DataType,
  options: JsonReadOptions,
): Converted {
  const convert = spans.count > SLICE_VALUES && byteWidth(type) > 0 ? convertInSlices : convertAtOnce;
  return convert(scan, spans, misfits, type, options);
}
