import { byteWidth, childFields, type DataType } from '../schema/types.js';
import type { Column } from './batch.js';
import { getBit, packBits } from './bitmap.js';
import { bufferOf } from './buffers.js';
import { fromFloat16, toFloat16 } from './float16.js';

/**
 * One value as it is stored. A `number` for integers up to 32 bits, floats, and a date's days; a `bigint` for 64-bit
 * integers, a decimal's unscaled value, and a time or timestamp in its unit; bytes for binaries and UUIDs.
 */
export type Scalar = boolean | number | bigint | string | Uint8Array;

/** A scalar, a null, an array's elements, a struct's members in order, or a map's `[key, value]` pairs. */
export type StoredValue = Scalar | null | StoredValue[];

export function isNull(column: Column, index: number): boolean {
  return column.nullCount > 0 && (column.validity === null || !getBit(column.validity, index));
}

/** Reads a column value by value. It is for statistics, keys and slow paths: hot loops use the buffers. */
export function valueReader(column: Column): (index: number) => StoredValue {
  const read = presentValueReader(column);
  return column.nullCount === 0 ? read : (index) => (isNull(column, index) ? null : read(index));
}

/** Every value of a column, in the form that `columnOf` takes. */
export function columnValues(column: Column): StoredValue[] {
  const read = valueReader(column);
  return Array.from({ length: column.length }, (_, index) => read(index));
}

const NUMBER_ARRAYS = {
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  float16: Uint16Array,
  float32: Float32Array,
  float64: Float64Array,
  date: Int32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  time: BigInt64Array,
  timestamp: BigInt64Array,
};

type NumberKind = keyof typeof NUMBER_ARRAYS;

/** The values of an integer, float, date, time or timestamp column as a typed array. FLOAT16 gives its bits. */
export function numbersOf(column: Column): { [index: number]: number | bigint; length: number } {
  const { buffer, byteOffset } = column.values;
  return new NUMBER_ARRAYS[column.type.kind as NumberKind](buffer as ArrayBuffer, byteOffset, column.length);
}

function presentValueReader(column: Column): (index: number) => StoredValue {
  const { type, values, length } = column;
  const offsets = column.offsets as Int32Array;
  switch (type.kind) {
    case 'null':
      return () => null;
    case 'boolean':
      return (i) => getBit(values, i);
    case 'string': {
      const text = bufferOf(values);
      return (i) => text.toString('utf8', offsets[i], offsets[i + 1]);
    }
    case 'binary':
      return (i) => new Uint8Array(values.subarray(offsets[i], offsets[i + 1]));
    case 'uuid':
    case 'fixedBinary': {
      const width = byteWidth(type);
      return (i) => new Uint8Array(values.subarray(i * width, (i + 1) * width));
    }
    case 'decimal': {
      const words = new BigInt64Array(values.buffer, values.byteOffset, length * 2);
      return (i) => (words[2 * i + 1] << 64n) | BigInt.asUintN(64, words[2 * i]);
    }
    case 'struct': {
      const members = column.children.map(valueReader);
      return (i) => members.map((member) => member(i));
    }
    case 'array':
    case 'map': {
      const [first, second] = column.children.map(valueReader);
      const item = second ? (j: number): StoredValue => [first(j), second(j)] : first;
      return (i) => Array.from({ length: offsets[i + 1] - offsets[i] }, (_, j) => item(offsets[i] + j));
    }
    default: {
      const numbers = numbersOf(column);
      return type.kind === 'float16' ? (i) => fromFloat16(numbers[i] as number) : (i) => numbers[i];
    }
  }
}

/** Builds a column from values that are known to fit `type`. */
export function columnOf(type: DataType, items: readonly StoredValue[]): Column {
  const { length } = items;
  let nullCount = 0;
  for (const item of items) if (item === null) nullCount++;
  const validity = nullCount > 0 && type.kind !== 'null' ? packBits(length, (i) => items[i] !== null) : null;
  const values = new Uint8Array(length * byteWidth(type));
  const column: Column = { type, length, nullCount, validity, values, offsets: null, children: [] };
  fillValues(column, items);
  return column;
}

function fillValues(column: Column, items: readonly StoredValue[]): void {
  const { type, length } = column;
  const forEachPresent = <Item>(visit: (item: Item, index: number) => void): void => {
    for (let i = 0; i < length; i++) if (items[i] !== null) visit(items[i] as Item, i);
  };
  switch (type.kind) {
    case 'null':
      return;
    case 'boolean':
      column.values = packBits(length, (i) => items[i] === true);
      return;
    case 'string':
      Object.assign(column, encodeStrings(items as (string | null)[]));
      return;
    case 'binary': {
      const offsets = offsetsOf<Uint8Array>(items, (item) => item.length);
      column.offsets = offsets;
      column.values = new Uint8Array(offsets[length]);
      forEachPresent<Uint8Array>((item, i) => column.values.set(item, offsets[i]));
      return;
    }
    case 'uuid':
    case 'fixedBinary':
      forEachPresent<Uint8Array>((item, i) => column.values.set(item, i * item.length));
      return;
    case 'decimal': {
      const words = new BigInt64Array(column.values.buffer);
      forEachPresent<bigint>((item, i) => {
        words[2 * i] = item;
        words[2 * i + 1] = item >> 64n;
      });
      return;
    }
    case 'struct':
      column.children = membersOf(type, items);
      return;
    case 'array':
    case 'map': {
      column.offsets = offsetsOf<StoredValue[]>(items, (item) => item.length);
      const elements = items.flatMap((item) => (item as StoredValue[] | null) ?? []);
      column.children = type.kind === 'array' ? [columnOf(type.element.type, elements)] : membersOf(type, elements);
      return;
    }
    default: {
      const numbers = numbersOf(column);
      forEachPresent<number | bigint>((item, i) => {
        numbers[i] = type.kind === 'float16' ? toFloat16(item as number) : item;
      });
    }
  }
}

/** More characters than this are not joined into one string. */
const MAX_JOINED_LENGTH = 1 << 24;

/** A call into Buffer costs more than a short string does, so ASCII is written all at once. */
function encodeStrings(items: readonly (string | null)[]): Pick<Column, 'values' | 'offsets'> {
  const characters = offsetsOf<string>(items, (item) => item.length);
  const joined = characters[items.length] >>> 0 <= MAX_JOINED_LENGTH ? items.join('') : undefined;
  const isAscii = joined !== undefined && Buffer.byteLength(joined) === joined.length;
  const offsets = isAscii ? characters : offsetsOf<string>(items, (item) => Buffer.byteLength(item));
  const values = new Uint8Array(offsets[items.length]);
  const text = Buffer.from(values.buffer);
  if (isAscii) text.write(joined, 'latin1');
  else for (let i = 0; i < items.length; i++) text.write(items[i] ?? '', offsets[i]);
  return { values, offsets };
}

function membersOf(type: DataType, tuples: readonly StoredValue[]): Column[] {
  return childFields(type).map((member, position) =>
    columnOf(
      member.type,
      tuples.map((tuple) => (tuple === null ? null : (tuple as StoredValue[])[position])),
    ),
  );
}

function offsetsOf<Item>(items: readonly StoredValue[], sizeOf: (item: Item) => number): Int32Array {
  const offsets = new Int32Array(items.length + 1);
  for (let i = 0; i < items.length; i++) {
    offsets[i + 1] = offsets[i] + (items[i] === null ? 0 : sizeOf(items[i] as Item));
  }
  return offsets;
}
