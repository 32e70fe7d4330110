import { inspect } from 'node:util';
import { printable, quote } from '../errors.js';
import { formatType } from '../schema/ddl.js';
import { type DataType, isFloat, isInteger } from '../schema/types.js';

const TAKES: Partial<Record<DataType['kind'], string>> = {
  null: 'only null',
  boolean: 'true or false',
  string: 'a string',
  binary: 'a Uint8Array',
  fixedBinary: 'a Uint8Array of that length',
  uuid: 'a string of 32 hex digits and 4 dashes',
  decimal: 'a string or number with no more digits than it holds',
  date: "a string such as '2024-01-31', or a Date at midnight UTC",
  time: "a string such as '12:30:00'",
  timestamp: 'a Date or an ISO 8601 string',
  array: 'an array',
  map: 'a Map or an object',
  struct: 'an object',
};

export function describeValue(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  const text = inspect(value, { depth: 0, breakLength: Number.POSITIVE_INFINITY, maxArrayLength: 5 });
  return printable(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}

/** Why a value cannot go into a column of a `declared` type, or into any inferred one. */
export function misfitReason(value: unknown, declared?: DataType): string {
  const shown = describeValue(value);
  if (typeof value === 'string' && /\p{Surrogate}/u.test(value)) {
    return `${shown} has half a surrogate pair, which UTF-8 cannot hold; mend it with toWellFormed()`;
  }
  if (declared) {
    let takes = TAKES[declared.kind];
    if (isFloat(declared)) takes = 'a number in its range';
    if (isInteger(declared)) takes = 'a whole number in its range, as a bigint past 2^53';
    return `${shown} does not fit ${formatType(declared)}, which takes ${takes}; change the value or the schema`;
  }
  if (typeof value === 'bigint') return `${shown} does not fit BIGINT; make it DECIMAL(38,0) in a schema, or a string`;
  return `no column can hold ${shown}; give a primitive, a valid Date, a Uint8Array, an array, a Map or a plain object`;
}
