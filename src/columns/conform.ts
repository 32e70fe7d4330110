// Changes columns to another type or schema. A value that would not come through exactly is an error.
import { isUtf8 } from 'node:buffer';
import { locate, RowraceError } from '../errors.js';
import { formatType } from '../schema/ddl.js';
import {
  BINARY,
  byteWidth,
  childFields,
  type DataType,
  type Field,
  isNested,
  STRING,
  sameType,
} from '../schema/types.js';
import type { Batch, Column } from './batch.js';
import { type ColumnConversion, numberConversion } from './numbers.js';
import { nullColumn } from './reshape.js';
import { columnOf, columnValues, isNull } from './scalar.js';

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

function conformElements(elements: Column, { type, nullable }: Field): Column {
  if (!nullable) refuseNulls(elements);
  return conformColumn(elements, type);
}

function refuseNulls(column: Column, parent?: Column): void {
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
        : column.children.map((child, position) => conformElements(child, members[position]));
    return { ...column, type, children };
  }
  if (sameType(from, type) || (from.kind === 'string' && type.kind === 'binary')) return { ...column, type };
  const convert = numberConversion(from, type) ?? bytesConversion(from, type);
  const change = `${formatType(from)} to ${formatType(type)}`;
  if (!convert) {
    throw new RowraceError('SCHEMA_MISMATCH', `cannot change ${change}; give it as ${formatType(from)} in .schema()`);
  }
  const converted = convert(column);
  if (converted) return converted;
  throw new RowraceError('BAD_VALUE', `changing ${change} would alter a value; give a wider type in .schema()`);
}

function bytesConversion(from: DataType, to: DataType): ColumnConversion | undefined {
  if (from.kind !== 'binary' && from.kind !== 'fixedBinary' && from.kind !== 'uuid') return undefined;
  if (to.kind === 'binary') return asBinary;
  if (to.kind === 'string' && from.kind !== 'uuid') return (column) => asString(asBinary(column));
  if (to.kind !== 'fixedBinary' && to.kind !== 'uuid') return undefined;
  return (column) => {
    const values = columnValues(column);
    const fit = values.every((value) => value === null || (value as Uint8Array).length === byteWidth(to));
    return fit ? columnOf(to, values) : undefined;
  };
}

function asBinary(column: Column): Column {
  return column.offsets ? column : columnOf(BINARY, columnValues(column));
}

function asString(column: Column): Column | undefined {
  const { values } = column;
  const startsInsideCharacter = (offset: number): boolean => offset < values.length && (values[offset] & 0xc0) === 0x80;
  return isUtf8(values) && !column.offsets?.some(startsInsideCharacter) ? { ...column, type: STRING } : undefined;
}
