// Arrow's objects to ours. They are told by their shape, so any copy or version of apache-arrow will do, and none is
// loaded. The data is always copied: the caller keeps theirs.
import { isUtf8 } from 'node:buffer';
import type * as Arrow from 'apache-arrow';
import { locate, RowraceError } from '../../errors.js';
import { byteWidth, childFields, type DataType, type Field } from '../../schema/types.js';
import type { Batch, Column } from '../batch.js';
import { bitmapBytes, copyBits, countBits, getBit } from '../bitmap.js';
import { concatColumns, nullColumn, takeColumn } from '../reshape.js';
import { ArrowType, type ArrowTypeShape, fieldsOfArrow } from './types.js';

type Data = Arrow.Data & { variadicBuffers?: readonly Uint8Array[] };

const MILLIS_PER_DAY = 86_400_000n;
const MICROS_PER_TICK = [1_000_000n, 1000n];
const VIEW_BYTES = 16;
const INLINE_VIEW_BYTES = 12;

export function isArrowSchema(value: unknown): value is Arrow.Schema {
  const { fields, metadata } = (value ?? {}) as Arrow.Schema;
  return Array.isArray(fields) && metadata instanceof Map;
}

export function isRecordBatch(value: unknown): value is Arrow.RecordBatch {
  const batch = value as Arrow.RecordBatch | null;
  return typeof batch?.getChildAt === 'function' && Array.isArray(batch.data?.children) && isArrowSchema(batch.schema);
}

export function isArrowTable(value: unknown): value is Arrow.Table {
  const table = value as Arrow.Table | null;
  return typeof table?.getChildAt === 'function' && Array.isArray(table.batches) && isArrowSchema(table.schema);
}

export function fromArrow({ schema, data }: Arrow.RecordBatch): Batch {
  const fields = fieldsOfArrow(schema);
  const columns = fields.map(({ name, type }, position) => {
    try {
      return columnOfData(data.children[position], type, data.length);
    } catch (error) {
      throw locate(error, { column: name });
    }
  });
  // Arrow does not enforce NOT NULL, and its builders leave it set by default.
  const honest = fields.map((field, position) => allowNulls(field, columns[position]));
  return { fields: honest.some((field, i) => field !== fields[i]) ? honest : fields, columns, rows: data.length };
}

function allowNulls(field: Field, column: Column): Field {
  const { type } = column;
  return type === field.type && (field.nullable || column.nullCount === 0)
    ? field
    : { ...field, type, nullable: field.nullable || column.nullCount > 0 };
}

function damaged(what: string): RowraceError {
  return new RowraceError('BAD_VALUE', `the Arrow data is damaged: ${what}`);
}

function bytesOf(view: ArrayBufferView | undefined, needed: number): Uint8Array {
  if (needed === 0) return new Uint8Array(0);
  if (!view || view.byteLength < needed) throw damaged('a buffer is shorter than its values need');
  return new Uint8Array(view.buffer, view.byteOffset, needed);
}

/** A sliced Data keeps its whole bitmaps, and says where it starts in them. */
function bitsOf(bitmap: ArrayBufferView, offset: number, length: number): Uint8Array {
  const source = bytesOf(bitmap, length === 0 ? 0 : bitmapBytes(offset + length));
  const bits = new Uint8Array(bitmapBytes(length));
  copyBits(source, offset, bits, 0, length);
  return bits;
}

/** The first `length` values of `data`. */
function columnOfData(data: Data | undefined, type: DataType, length: number): Column {
  if (length === 0 || type.kind === 'null') return nullColumn(type, length);
  if (!data || data.length < length) throw damaged('a column is shorter than its batch');
  const bits = data.nullBitmap?.length && data.nullCount > 0 ? bitsOf(data.nullBitmap, data.offset, length) : null;
  const nullCount = bits ? length - countBits(bits, length) : 0;
  const validity = nullCount > 0 ? bits : null;
  const column: Column = { type, length, nullCount, validity, values: new Uint8Array(0), offsets: null, children: [] };
  if (data.typeId === ArrowType.Dictionary) return decodeDictionary(data, column);
  switch (type.kind) {
    case 'boolean':
      return { ...column, values: bitsOf(data.values, data.offset, length) };
    case 'string':
    case 'binary':
      return withBytes(data, column);
    case 'array':
    case 'map':
      return withElements(data, column);
    case 'struct':
      return withChildren(
        column,
        type.fields.map((member, position) => columnOfData(data.children[position], member.type, length)),
      );
    default:
      return { ...column, values: fixedValues(data, column) };
  }
}

function withChildren(column: Column, children: Column[]): Column {
  const declared = childFields(column.type);
  const members = declared.map((member, position) => {
    const child = children[position];
    const onlyUnderNulls = column.type.kind === 'struct' && child.nullCount <= column.nullCount;
    return allowNulls(member, onlyUnderNulls ? { ...child, nullCount: 0 } : child);
  });
  if (members.every((member, position) => member === declared[position])) return { ...column, children };
  const [first, second] = members;
  if (column.type.kind === 'array') return { ...column, children, type: { kind: 'array', element: first } };
  if (column.type.kind === 'struct') return { ...column, children, type: { kind: 'struct', fields: members } };
  if (first.nullable) throw new RowraceError('BAD_VALUE', 'a key of a map is null');
  return { ...column, children, type: { kind: 'map', key: first, value: second } };
}

function isPresent({ validity }: Column, row: number): boolean {
  return validity === null || getBit(validity, row);
}

function fixedValues(data: Data, column: Column): Uint8Array {
  const { type, length } = column;
  const { typeId, unit = 0, bitWidth = 64 } = data.type as ArrowTypeShape;
  const width = byteWidth(type);
  if (typeId === ArrowType.Decimal && bitWidth !== 128) return resizeDecimals(data, column, bitWidth / 8);
  const isCoarse = (typeId === ArrowType.Time || typeId === ArrowType.Timestamp) && unit < 2;
  if (!isCoarse && !(typeId === ArrowType.Date && unit === 1)) return bytesOf(data.values, length * width).slice();

  const source = bytesOf(data.values, (length * bitWidth) / 8).slice().buffer;
  const ticks = bitWidth === 32 ? new Int32Array(source) : new BigInt64Array(source);
  const target = isCoarse ? new BigInt64Array(length) : new Int32Array(length);
  for (let row = 0; row < length; row++) {
    if (!isPresent(column, row)) continue;
    const tick = BigInt(ticks[row]);
    target[row] = isCoarse ? tick * MICROS_PER_TICK[unit] : Number(tick / MILLIS_PER_DAY);
    const back = isCoarse ? BigInt(target[row]) / MICROS_PER_TICK[unit] : BigInt(target[row]) * MILLIS_PER_DAY;
    if (back === tick) continue;
    const reason = isCoarse ? 'is too far from 1970 to count in microseconds' : 'has a time of day; use a timestamp';
    throw new RowraceError('BAD_VALUE', `the value ${tick} ${reason}`);
  }
  return new Uint8Array(target.buffer);
}

function resizeDecimals(data: Data, { length }: Column, width: number): Uint8Array {
  const source = bytesOf(data.values, length * width);
  const target = new Uint8Array(length * 16);
  for (let row = 0; row < length; row++) {
    if (source[(row + 1) * width - 1] >= 0x80) target.fill(0xff, row * 16, row * 16 + 16);
    target.set(source.subarray(row * width, row * width + Math.min(width, 16)), row * 16);
  }
  return target;
}

/** Where each value starts, and then where the last one ends. */
function startsOf(data: Data, length: number, available: number): Int32Array {
  const { listSize } = data.type as ArrowTypeShape;
  const given = data.valueOffsets as Int32Array | BigInt64Array | undefined;
  if (listSize === undefined && !(given && given.length > length)) throw damaged('offsets are missing');
  const starts = new Int32Array(length + 1);
  for (let row = 0, previous = 0; row <= length; row++) {
    const start = listSize === undefined ? Number(given?.[row]) : row * listSize;
    if (start < previous || start > available) throw damaged('an offset is out of range');
    if (start >= 2 ** 31) throw new RowraceError('LIMIT_EXCEEDED', 'a column holds 2 GiB or more; use smaller batches');
    starts[row] = previous = start;
  }
  return starts;
}

/** Our offsets for `starts`: from 0, and with every null empty. */
function offsetsOf(starts: Int32Array, column: Column): Int32Array {
  const offsets = new Int32Array(starts.length);
  for (let row = 0; row < column.length; row++) {
    offsets[row + 1] = offsets[row] + (isPresent(column, row) ? starts[row + 1] - starts[row] : 0);
  }
  return offsets;
}

function withBytes(data: Data, column: Column): Column {
  const isView = data.typeId === ArrowType.BinaryView || data.typeId === ArrowType.Utf8View;
  const { values, offsets } = isView ? gatherViews(data, column) : gatherSpans(data, column);
  const startsInsideCharacter = (offset: number): boolean => (values[offset] & 0xc0) === 0x80;
  if (column.type.kind === 'string' && (!isUtf8(values) || offsets.some(startsInsideCharacter))) {
    throw new RowraceError('BAD_VALUE', 'a string is not valid UTF-8; give the column as binary');
  }
  return { ...column, values, offsets };
}

function gatherSpans(data: Data, column: Column): { values: Uint8Array; offsets: Int32Array } {
  const { length } = column;
  const source = bytesOf(data.values, data.values?.byteLength ?? 0);
  const starts = startsOf(data, length, source.length);
  const offsets = offsetsOf(starts, column);
  if (offsets[length] === starts[length] - starts[0])
    return { values: source.slice(starts[0], starts[length]), offsets };
  const values = new Uint8Array(offsets[length]);
  for (let row = 0; row < length; row++) {
    if (isPresent(column, row)) values.set(source.subarray(starts[row], starts[row + 1]), offsets[row]);
  }
  return { values, offsets };
}

/** A view is a 32-bit size, then either the bytes or a 4-byte prefix, a buffer's number and an offset in it. */
function gatherViews(data: Data, column: Column): { values: Uint8Array; offsets: Int32Array } {
  const views = bytesOf(data.values, column.length * VIEW_BYTES).slice();
  const words = new Int32Array(views.buffer);
  const offsets = new Int32Array(column.length + 1);
  const spans = Array.from({ length: column.length }, (_, row) => {
    const [size, , buffer, start] = isPresent(column, row) ? words.subarray(row * 4, row * 4 + 4) : [0];
    const span =
      size <= INLINE_VIEW_BYTES
        ? views.subarray(row * VIEW_BYTES + 4, row * VIEW_BYTES + 4 + size)
        : data.variadicBuffers?.[buffer]?.subarray(start, start + size);
    offsets[row + 1] = offsets[row] + size;
    if (span?.length !== size || offsets[row + 1] < 0) throw damaged('a view is out of range');
    return span;
  });
  const values = new Uint8Array(offsets[column.length]);
  for (const [row, span] of spans.entries()) values.set(span, offsets[row]);
  return { values, offsets };
}

function withElements(data: Data, column: Column): Column {
  const { type, length } = column;
  const [entries] = data.children as Data[];
  const starts = startsOf(data, length, entries?.length ?? 0);
  const offsets = offsetsOf(starts, column);
  const [first, count] = [starts[0], starts[length] - starts[0]];
  const window = count > 0 ? entries.slice(first, count) : undefined;
  let children = childFields(type).map((member, position) =>
    columnOfData(type.kind === 'map' ? window?.children[position] : window, member.type, count),
  );
  if (offsets[length] !== count) {
    const kept = new Int32Array(offsets[length]);
    for (let row = 0; row < length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) kept[at] = starts[row] - first + at - offsets[row];
    }
    children = children.map((child) => takeColumn(child, kept));
  }
  return withChildren({ ...column, offsets }, children);
}

/** Each dictionary, followed by a null. Many batches share one, and it is only ever read. */
const dictionaries = new WeakMap<object, Column>();

function decodeDictionary(data: Data, column: Column): Column {
  const { type, length } = column;
  const vector = data.dictionary ?? { data: [] };
  let entries = dictionaries.get(vector);
  if (!entries) {
    const parts = vector.data.map((part) => columnOfData(part, type, part.length));
    entries = concatColumns([...parts, nullColumn(type, 1)]);
    dictionaries.set(vector, entries);
  }
  const nullEntry = entries.length - 1;
  const rows = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    const index = isPresent(column, row) ? Number(data.values[row]) : undefined;
    if (index !== undefined && !(index >= 0 && index < nullEntry)) throw damaged('a dictionary index is out of range');
    rows[row] = index ?? nullEntry;
  }
  return takeColumn(entries, rows);
}
