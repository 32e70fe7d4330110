// Every function here gives new buffers and leaves its arguments as they are.
import { RowraceError } from '../errors.js';
import { byteWidth, childFields, type DataType, type Field } from '../schema/types.js';
import type { Batch, Column } from './batch.js';
import { bitmapBytes, copyBits, countBits, getBit, packBits } from './bitmap.js';
import { dataViewOf } from './buffers.js';
import { columnOf, type StoredValue } from './scalar.js';

const MAX_OFFSET = 2 ** 31 - 1;

/** Rows `start` up to `end` of a column. */
export interface ColumnRange {
  column: Column;
  start: number;
  end: number;
}

function hasOffsets({ kind }: DataType): boolean {
  return kind === 'string' || kind === 'binary' || kind === 'array' || kind === 'map';
}

export function nullColumn(type: DataType, length: number): Column {
  return {
    type,
    length,
    nullCount: length,
    validity: length > 0 && type.kind !== 'null' ? new Uint8Array(bitmapBytes(length)) : null,
    values: new Uint8Array(type.kind === 'boolean' ? bitmapBytes(length) : length * byteWidth(type)),
    offsets: hasOffsets(type) ? new Int32Array(length + 1) : null,
    children: childFields(type).map((child) => nullColumn(child.type, type.kind === 'struct' ? length : 0)),
  };
}

export function constantColumn(type: DataType, value: StoredValue, length: number): Column {
  return value === null ? nullColumn(type, length) : takeColumn(columnOf(type, [value]), new Int32Array(length));
}

export function emptyBatch(fields: Field[]): Batch {
  return { fields, columns: fields.map(({ type }) => nullColumn(type, 0)), rows: 0 };
}

function withValidity(type: DataType, length: number, validity: Uint8Array | null): Column {
  const nullCount = validity === null ? 0 : length - countBits(validity, length);
  const values = new Uint8Array(0);
  return { type, length, nullCount, validity: nullCount > 0 ? validity : null, values, offsets: null, children: [] };
}

function checkOffset(total: number): void {
  if (total > MAX_OFFSET) throw new RowraceError('LIMIT_EXCEEDED', 'one column of one batch would pass 2 GiB');
}

/** The rows of `ranges`, one after another. */
export function joinRanges(type: DataType, ranges: ColumnRange[]): Column {
  const length = ranges.reduce((sum, { start, end }) => sum + end - start, 0);
  if (type.kind === 'null') return nullColumn(type, length);
  const hasNulls = ranges.some(({ column }) => column.nullCount > 0);
  const result = withValidity(type, length, hasNulls ? joinBits(ranges, length, 'validity') : null);
  let inner = ranges;
  if (hasOffsets(type)) {
    result.offsets = joinOffsets(ranges, length);
    inner = ranges.map(({ column, start, end }) => {
      const offsets = column.offsets as Int32Array;
      return { column, start: offsets[start], end: offsets[end] };
    });
  }
  if (type.kind === 'boolean') result.values = joinBits(ranges, length, 'values');
  else if (type.kind === 'string' || type.kind === 'binary') result.values = joinBytes(inner, 1);
  else if (byteWidth(type) > 0) result.values = joinBytes(ranges, byteWidth(type));
  result.children = childFields(type).map((child, position) =>
    joinRanges(
      child.type,
      inner.map(({ column, start, end }) => ({ column: column.children[position], start, end })),
    ),
  );
  return result;
}

function joinBits(ranges: ColumnRange[], length: number, buffer: 'validity' | 'values'): Uint8Array {
  const bits = new Uint8Array(bitmapBytes(length));
  let at = 0;
  for (const { column, start, end } of ranges) {
    copyBits(column[buffer], start, bits, at, end - start);
    at += end - start;
  }
  return bits;
}

function joinBytes(ranges: ColumnRange[], width: number): Uint8Array {
  const bytes = new Uint8Array(ranges.reduce((sum, { start, end }) => sum + end - start, 0) * width);
  let at = 0;
  for (const { column, start, end } of ranges) {
    bytes.set(column.values.subarray(start * width, end * width), at);
    at += (end - start) * width;
  }
  return bytes;
}

function joinOffsets(ranges: ColumnRange[], length: number): Int32Array {
  const joined = new Int32Array(length + 1);
  let row = 0;
  for (const { column, start, end } of ranges) {
    const offsets = column.offsets as Int32Array;
    const shift = joined[row] - offsets[start];
    checkOffset(offsets[end] + shift);
    for (let i = start + 1; i <= end; i++) joined[++row] = offsets[i] + shift;
  }
  return joined;
}

export function sliceColumn(column: Column, start: number, end: number): Column {
  return joinRanges(column.type, [{ column, start, end }]);
}

/** Joins one or more columns of one type. */
export function concatColumns(columns: Column[]): Column {
  return joinRanges(
    columns[0].type,
    columns.map((column) => ({ column, start: 0, end: column.length })),
  );
}

/** The values at `rows`, in that order. A row may repeat. */
export function takeColumn(column: Column, rows: Int32Array): Column {
  const { type, validity, values, offsets } = column;
  const { length } = rows;
  if (type.kind === 'null') return nullColumn(type, length);
  const takeBits = (bits: Uint8Array): Uint8Array => packBits(length, (i) => getBit(bits, rows[i]));
  const result = withValidity(type, length, validity && takeBits(validity));
  if (offsets) {
    result.offsets = takeOffsets(offsets, rows);
    if (column.children.length === 0) result.values = takeSpans(values, offsets, rows, result.offsets);
    else {
      const elements = elementRows(offsets, rows, result.offsets);
      result.children = column.children.map((child) => takeColumn(child, elements));
    }
  } else if (type.kind === 'struct') result.children = column.children.map((child) => takeColumn(child, rows));
  else result.values = type.kind === 'boolean' ? takeBits(values) : takeFixed(values, byteWidth(type), rows);
  return result;
}

function takeFixed(values: Uint8Array, width: number, rows: Int32Array): Uint8Array {
  const taken = new Uint8Array(rows.length * width);
  if (width % 4 !== 0 || values.byteOffset % 4 !== 0) {
    for (let i = 0, at = 0; i < rows.length; i++) {
      for (let from = rows[i] * width, end = from + width; from < end; ) taken[at++] = values[from++];
    }
    return taken;
  }
  const source = new Int32Array(values.buffer, values.byteOffset, values.length >>> 2);
  const target = new Int32Array(taken.buffer);
  const words = width >>> 2;
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let from = rows[i] * words, end = from + words; from < end; ) target[at++] = source[from++];
  }
  return taken;
}

function takeOffsets(offsets: Int32Array, rows: Int32Array): Int32Array {
  const taken = new Int32Array(rows.length + 1);
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    total += offsets[rows[i] + 1] - offsets[rows[i]];
    taken[i + 1] = total;
  }
  checkOffset(total);
  return taken;
}

/** Below this length, copying word by word is quicker than making a view to copy from. */
const SHORT_SPAN_BYTES = 128;

function takeSpans(values: Uint8Array, offsets: Int32Array, rows: Int32Array, positions: Int32Array): Uint8Array {
  const taken = new Uint8Array(positions[rows.length]);
  const source = dataViewOf(values);
  const target = new DataView(taken.buffer);
  for (let i = 0; i < rows.length; i++) {
    let from = offsets[rows[i]];
    const end = offsets[rows[i] + 1];
    let at = positions[i];
    if (end - from > SHORT_SPAN_BYTES) taken.set(values.subarray(from, end), at);
    else {
      for (; from + 4 <= end; from += 4, at += 4) target.setInt32(at, source.getInt32(from, true), true);
      while (from < end) taken[at++] = values[from++];
    }
  }
  return taken;
}

function elementRows(offsets: Int32Array, rows: Int32Array, positions: Int32Array): Int32Array {
  const elements = new Int32Array(positions[rows.length]);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let element = offsets[rows[i]]; element < offsets[rows[i] + 1]; element++) elements[at++] = element;
  }
  return elements;
}

export function takeBatch({ fields, columns }: Batch, rows: Int32Array): Batch {
  return { fields, columns: columns.map((column) => takeColumn(column, rows)), rows: rows.length };
}

export function sliceBatch({ fields, columns }: Batch, start: number, end: number): Batch {
  return { fields, columns: columns.map((column) => sliceColumn(column, start, end)), rows: end - start };
}

/** Joins one or more batches of one schema. */
export function concatBatches(batches: Batch[]): Batch {
  const { fields } = batches[0];
  return {
    fields,
    columns: fields.map((_, position) => concatColumns(batches.map(({ columns }) => columns[position]))),
    rows: batches.reduce((sum, { rows }) => sum + rows, 0),
  };
}
