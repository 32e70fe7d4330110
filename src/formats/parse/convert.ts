// Converts a column of texts into Arrow buffers, inside a kernel.
import { bitmapBytes } from '../../columns/bitmap.js';
import { toFloat16 } from '../../columns/float16.js';
import { RowraceError } from '../../errors.js';
import { byteWidth, type DataType, isInteger } from '../../schema/types.js';
import { parseDatetimes } from './datetimes.js';
import { respellFloatWords } from './float-words.js';
import type { KernelColumn } from './kernel-column.js';
import type { ParseSettings } from './options.js';
import { failedRows, lengthSlot, type Spans, toggleFailed } from './spans.js';

const FLOAT16_INFINITY = 0x7c00;

export interface Converted {
  column: KernelColumn;
  /** The rows whose text does not fit the type, in order. They are null in `column`; `spanText` still reads them. */
  failed: number[];
}

function parseHalfFloats(spans: Spans, values: number): number {
  const { kernel, address, count } = spans;
  const doubles = kernel.alloc(count * 8);
  let failures = kernel.exports.parseFloats(address, count, doubles, 8);
  const halves = new Uint16Array(kernel.bytes.buffer, values, count);
  for (let row = 0; row < count; row++) {
    const value = kernel.float64s[doubles / 8 + row];
    halves[row] = toFloat16(value);
    const overflows = (halves[row] & 0x7fff) === FLOAT16_INFINITY && Number.isFinite(value);
    if (!overflows || kernel.int32s[lengthSlot(spans, row)] < 0) continue;
    toggleFailed(spans, row);
    failures++;
  }
  return failures;
}

function parseFixedWidth(spans: Spans, values: number, type: DataType, settings: ParseSettings): number {
  const { address, count } = spans;
  const { exports } = spans.kernel;
  if (isInteger(type)) return exports.parseIntegers(address, count, values, byteWidth(type), type.kind[0] === 'i');
  switch (type.kind) {
    case 'boolean':
      return exports.parseBooleans(address, count, values);
    case 'float16':
    case 'float32':
    case 'float64':
      respellFloatWords(spans, settings);
      if (type.kind === 'float16') return parseHalfFloats(spans, values);
      return exports.parseFloats(address, count, values, byteWidth(type));
    case 'decimal':
      return exports.parseDecimals(address, count, values, type.precision, type.scale, settings.roundDecimals === true);
    case 'date':
    case 'timestamp':
      return parseDatetimes(spans, values, type, settings);
    case 'time':
      return exports.parseTimes(address, count, values, type.unit === 'ns');
    case 'uuid':
      return exports.parseUuids(address, count, values);
    case 'fixedBinary':
      return exports.parseFixedBinaries(address, count, values, type.size);
    case 'null':
      return exports.parseFixedBinaries(address, count, values, -1);
    default:
      throw new RowraceError('UNSUPPORTED', `a nested column (${type.kind}) cannot be read from plain text`);
  }
}

function isText(type: DataType): boolean {
  return type.kind === 'string' || type.kind === 'binary';
}

function checkText({ kernel, address, count }: Spans, type: DataType, isUtf8: boolean): number {
  return type.kind === 'string' && !isUtf8 ? kernel.exports.checkUtf8(address, count) : 0;
}

function gatherText({ kernel, address, count }: Spans, column: KernelColumn): void {
  column.offsets = kernel.alloc((count + 1) * 4);
  column.valueBytes = kernel.exports.measureStrings(address, count, column.offsets) >>> 0;
  column.values = kernel.alloc(column.valueBytes);
  kernel.exports.gatherStrings(address, count, column.values);
}

/**
 * Converts to any flat type. The buffers are allocated in the kernel, for `copyColumns` to take out.
 * `isUtf8` promises that every text is valid UTF-8, as when a whole block has been checked at once.
 */
export function convertSpans(spans: Spans, type: DataType, settings: ParseSettings, isUtf8 = false): Converted {
  const { kernel, address, count: length } = spans;
  const validity = kernel.alloc(bitmapBytes(length));
  const column = { type, length, nullCount: 0, validity, values: 0, valueBytes: 0, offsets: 0, children: [] };
  let failures: number;
  if (isText(type)) {
    failures = checkText(spans, type, isUtf8);
    gatherText(spans, column);
  } else {
    column.valueBytes = type.kind === 'boolean' ? bitmapBytes(length) : length * byteWidth(type);
    column.values = kernel.alloc(column.valueBytes);
    failures = parseFixedWidth(spans, column.values, type, settings);
  }
  column.nullCount = kernel.exports.packValidity(address, length, validity);
  return { column, failed: failures > 0 ? failedRows(spans) : [] };
}

/** The rows that `convertSpans` would list as failed, for a column that is not wanted. */
export function checkSpans(spans: Spans, type: DataType, settings: ParseSettings, isUtf8 = false): number[] {
  if (!isText(type)) return convertSpans(spans, type, settings).failed;
  return checkText(spans, type, isUtf8) > 0 ? failedRows(spans) : [];
}
