// The types of JavaScript values, for rows that come with no schema.
import { isDate, isMap, isSet, isTypedArray } from 'node:util/types';
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  byteWidth,
  type DataType,
  DOUBLE,
  decimalOf,
  INT,
  isFloat,
  isInteger,
  MAX_DECIMAL_PRECISION,
  mapOf,
  NULL,
  STRING,
  structOf,
  TIMESTAMP,
} from '../schema/types.js';

type ValueKind = 'boolean' | 'number' | 'bigint' | 'string' | 'bytes' | 'date' | 'array' | 'map' | 'object';

export const MAX_NESTING = 100;

/** The types that a kind of value may get, narrowest first. The members of nested ones are found as values arrive. */
const TYPES: Record<ValueKind, DataType[]> = {
  boolean: [BOOLEAN],
  number: [INT, BIGINT, DOUBLE],
  bigint: [BIGINT],
  string: [STRING],
  bytes: [BINARY],
  date: [TIMESTAMP, { kind: 'timestamp', unit: 'ns', utc: true }],
  array: [arrayOf(NULL)],
  map: [mapOf(NULL, NULL)],
  object: [structOf([])],
};

const KINDS: Partial<Record<DataType['kind'], ValueKind>> = {
  boolean: 'boolean',
  int64: 'bigint',
  uint64: 'bigint',
  binary: 'bytes',
  fixedBinary: 'bytes',
  timestamp: 'date',
  array: 'array',
  map: 'map',
  struct: 'object',
};

/** Undefined for what no column can hold: a function, an invalid Date, an object whose state is hidden. */
export function kindOfValue(value: unknown): ValueKind | undefined {
  const kind = typeof value;
  if (kind === 'boolean' || kind === 'number' || kind === 'bigint' || kind === 'string') return kind;
  if (kind !== 'object' || value === null) return undefined;
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return 'object';
  if (value instanceof Uint8Array) return 'bytes';
  if (Array.isArray(value) || isTypedArray(value) || isSet(value)) return 'array';
  if (isDate(value)) return Number.isNaN(value.getTime()) ? undefined : 'date';
  if (isMap(value)) return 'map';
  const isForeignPlain = Object.getPrototypeOf(prototype) === null;
  return isForeignPlain || Object.keys(value as object).length > 0 ? 'object' : undefined;
}

function kindOfType(type: DataType): ValueKind {
  return KINDS[type.kind] ?? (isInteger(type) || isFloat(type) ? 'number' : 'string');
}

/** The types to try, in order, for a column's first value. `inherited` is the type it had before a mapping. */
export function firstTypes(value: unknown, inherited?: DataType): DataType[] {
  const kind = kindOfValue(value);
  if (kind === undefined) return [];
  if (!inherited || kindOfType(inherited) !== kind) return TYPES[kind];
  return [inherited, ...stretched(inherited, value), ...TYPES[kind]];
}

/** The types to try, in order, for a column of `type` that has met a value it cannot hold. */
export function widerTypes(type: DataType, value: unknown, inherited?: DataType): DataType[] {
  const kind = kindOfValue(value);
  if (kind === undefined || (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value)) return [];
  const types = [...stretched(type, value), STRING];
  if (isFloat(type)) return [DOUBLE, ...types];
  if (!isInteger(type)) return types;
  // `row.price ?? 0` may give its number first.
  if (inherited?.kind === 'decimal' && kind === 'string') return [inherited, ...types];
  return [...(byteWidth(type) < 4 ? [INT] : []), BIGINT, DOUBLE, ...types];
}

/** The same sort of type, with room for more digits. */
function stretched(type: DataType, value: unknown): DataType[] {
  if (type.kind === 'timestamp' || type.kind === 'time') return [{ ...type, unit: 'ns' }];
  if (type.kind === 'fixedBinary') return [BINARY];
  if (type.kind !== 'decimal' || typeof value === 'object') return [];
  const scale = Math.max(type.scale, String(value).split('.')[1]?.length ?? 0);
  return scale > MAX_DECIMAL_PRECISION ? [] : [decimalOf(MAX_DECIMAL_PRECISION, scale)];
}

/** What a value becomes in a column of mixed kinds: its JSON, without the quotes if that is a string. */
export function mixedText(value: unknown, depth = 0): string | undefined {
  const kind = kindOfValue(value);
  if (kind === undefined || depth > MAX_NESTING) return undefined;
  if (kind === 'date') return (value as Date).toISOString();
  if (kind === 'bytes') return Buffer.from(value as Uint8Array).toString('base64');
  if (typeof value !== 'object') return String(value);
  const entries = kind === 'object' ? Object.entries(value as object) : [...(value as Map<unknown, unknown>).entries()];
  const parts: string[] = [];
  for (const [key, member] of entries) {
    const text = member === null || member === undefined ? 'null' : mixedText(member, depth + 1);
    if (text === undefined) return undefined;
    const quoted = /string|date|bytes/.test(kindOfValue(member) ?? '') || /^(?:NaN|-?Infinity)$/.test(text);
    const label = kind === 'array' ? '' : `${JSON.stringify(mixedText(key, depth + 1))}:`;
    parts.push(label + (quoted ? JSON.stringify(text) : text));
  }
  return kind === 'array' ? `[${parts.join(',')}]` : `{${parts.join(',')}}`;
}
