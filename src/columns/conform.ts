// Changes columns to another type or schema. A value that would not come through exactly is an error.
import { isUtf8 } from 'node:buffer';
import { locate, RowraceError } from '../errors.js';
import { formatType } from '../schema/ddl.js';
import {
  byteWidth,
  childFields,
  type DataType,
  type Field,
  integerRange,
  isFloat,
  isInteger,
  isNested,
  sameType,
} from '../schema/types.js';
import type { Batch, Column } from './batch.js';
import { nullColumn } from './reshape.js';
import { columnOf, columnValues, isNull, type Scalar } from './scalar.js';

/** Gives undefined for a value that the new type cannot hold exactly. */
type Conversion = (value: Scalar) => Scalar | undefined;

const NANOSECONDS = { date: 86_400_000_000_000n, us: 1000n, ns: 1n };

/** Finds fields by exact name, or else ignoring letter case, as Spark does. Gives -1 for a missing one. */
export function fieldFinder(fields: Field[], wanted: Field[] = []): (name: string) => number {
  const exact = new Map(fields.map(({ name }, position) => [name, position]));
  const claimed = new Set(wanted.map(({ name }) => name));
  const folded = new Map<string, number>();
  fields.forEach(({ name }, position) => {
    if (!claimed.has(name)) folded.set(name.toLowerCase(), position);
  });
  return (name) => exact.get(name) ?? folded.get(name.toLowerCase()) ?? -1;
}

/** Selects `fields` from a batch by name. Missing columns are null, and NOT NULL is enforced. */
export function conformBatch(batch: Batch, fields: Field[]): Batch {
  if (batch.fields === fields) return batch;
  return { ...batch, fields, columns: conformMembers(batch.fields, batch.columns, fields, batch.rows, undefined) };
}

function conformMembers(from: Field[], columns: Column[], to: Field[], length: number, parent?: Column): Column[] {
  const inPlace = from.length === to.length && from.every(({ name }, position) => name === to[position].name);
  const find = inPlace ? undefined : fieldFinder(from, to);
  return to.map(({ name, type, nullable }, position) => {
    try {
      const source = columns[find ? find(name) : position];
      const column = source ? conformColumn(source, type) : nullColumn(type, length);
      if (!nullable) refuseNulls(column, parent);
      return column;
    } catch (error) {
      throw locate(error, { column: name });
    }
  });
}

function refuseNulls(column: Column, parent: Column | undefined): void {
  for (let row = 0; column.nullCount > 0 && row < column.length; row++) {
    if (isNull(column, row) && !(parent && isNull(parent, row))) {
      throw new RowraceError(
        'BAD_VALUE',
        'a value is null, but the column is NOT NULL; leave NOT NULL out of .schema()',
      );
    }
  }
}

export function conformColumn(column: Column, type: DataType): Column {
  const from = column.type;
  if (from === type) return column;
  if (from.kind === 'null') return nullColumn(type, column.length);
  if (isNested(type) && from.kind === type.kind) {
    const members = childFields(type);
    const children =
      type.kind === 'struct'
        ? conformMembers(childFields(from), column.children, members, column.length, column)
        : column.children.map((child, position) => conformColumn(child, members[position].type));
    return { ...column, type, children };
  }
  if (sameType(from, type) || (from.kind === 'string' && type.kind === 'binary')) return { ...column, type };
  if (from.kind === 'int32' && (type.kind === 'int64' || type.kind === 'float64')) return widenInts(column, type);
  const convert = conversion(from, type);
  const change = `${formatType(from)} to ${formatType(type)}`;
  if (!convert) {
    throw new RowraceError('SCHEMA_MISMATCH', `cannot change ${change}; give it as ${formatType(from)} in .schema()`);
  }
  const values = columnValues(column).map((value) => {
    const converted = value === null ? null : convert(value as Scalar);
    if (converted !== undefined) return converted;
    throw new RowraceError('BAD_VALUE', `changing ${change} would alter a value; give a wider type in .schema()`);
  });
  return columnOf(type, values);
}

function widenInts(column: Column, type: DataType): Column {
  const ints = new Int32Array(column.values.buffer, column.values.byteOffset, column.length);
  if (type.kind === 'float64') return { ...column, type, values: new Uint8Array(new Float64Array(ints).buffer) };
  const words = new Int32Array(column.length * 2);
  for (let i = 0; i < ints.length; i++) {
    words[2 * i] = ints[i];
    words[2 * i + 1] = ints[i] >> 31;
  }
  return { ...column, type, values: new Uint8Array(words.buffer) };
}

function conversion(from: DataType, to: DataType): Conversion | undefined {
  const isExact = (type: DataType): boolean => isInteger(type) || type.kind === 'decimal';
  const step = (type: DataType): bigint => 10n ** BigInt(38 - (type.kind === 'decimal' ? type.scale : 0));
  if (isExact(from) && isExact(to)) return rescaling(step(from), step(to), to);
  if ((isInteger(from) || isFloat(from)) && (to.kind === 'float32' || to.kind === 'float64')) {
    return (value) => {
      const number = to.kind === 'float32' ? Math.fround(Number(value)) : Number(value);
      const exact = typeof value === 'bigint' ? BigInt(number) === value : Object.is(number, value);
      return exact ? number : undefined;
    };
  }
  if (from.kind === 'date' && to.kind === 'timestamp') return rescaling(NANOSECONDS.date, NANOSECONDS[to.unit], to);
  if ((from.kind === 'timestamp' || from.kind === 'time') && to.kind === from.kind) {
    return rescaling(NANOSECONDS[from.unit], NANOSECONDS[to.unit], to);
  }
  if (from.kind !== 'binary' && from.kind !== 'fixedBinary' && from.kind !== 'uuid') return undefined;
  if (to.kind === 'binary') return (value) => value;
  if (to.kind === 'fixedBinary' || to.kind === 'uuid') {
    return (value) => ((value as Uint8Array).length === byteWidth(to) ? value : undefined);
  }
  if (to.kind !== 'string' || from.kind === 'uuid') return undefined;
  return (value) => (isUtf8(value as Uint8Array) ? Buffer.from(value as Uint8Array).toString() : undefined);
}

/** Changes a count of steps of one size to a count of steps of another. */
function rescaling(fromStep: bigint, toStep: bigint, to: DataType): Conversion {
  const limit = to.kind === 'decimal' ? 10n ** BigInt(to.precision) - 1n : undefined;
  const [min, max] = limit ? [-limit, limit] : integerRange(isInteger(to) ? to.kind : 'int64');
  return (value) => {
    const amount = BigInt(value as number | bigint) * fromStep;
    const count = amount / toStep;
    if (amount % toStep !== 0n || count < min || count > max) return undefined;
    return byteWidth(to) <= 4 ? Number(count) : count;
  };
}
