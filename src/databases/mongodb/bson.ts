// What the driver's values are, in MongoDB's own terms.
import type { Binary } from 'mongodb';
import { driver } from './connection.js';

const UUID_SUBTYPE = 4;

/** The names are those of `$type`, but for `uuid`, which is a kind of `binData`, and `other`. */
export type BsonType =
  | 'null'
  | 'bool'
  | 'int'
  | 'long'
  | 'double'
  | 'decimal'
  | 'string'
  | 'objectId'
  | 'date'
  | 'binData'
  | 'uuid'
  | 'array'
  | 'object'
  | 'other';

const CLASSES: Record<string, BsonType> = {
  Int32: 'int',
  Long: 'long',
  Double: 'double',
  Decimal128: 'decimal',
  ObjectId: 'objectId',
};

/** For values that were read with `EXACT_VALUES`. */
export function bsonTypeOf(value: unknown): BsonType {
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'bool';
  if (value === null || value === undefined) return 'null';
  if (Object.getPrototypeOf(value) === Object.prototype) return 'object';
  if (Array.isArray(value)) return 'array';
  if (value instanceof Date) return 'date';
  const { _bsontype: name, sub_type: subtype } = value as Binary;
  if (name !== 'Binary') return CLASSES[name] ?? 'other';
  return subtype === UUID_SUBTYPE && (value as Binary).length() === 16 ? 'uuid' : 'binData';
}

export function uuidBinary(bytes: Uint8Array): Binary {
  return new (driver().Binary)(bytes, UUID_SUBTYPE);
}

/** Extended JSON, with numbers as plain digits. The driver's relaxed form would round 64-bit integers. */
export function extendedJson(value: unknown): string {
  const canonical = driver().BSON.EJSON.stringify(value, { relaxed: false });
  const stringOrNumber = /\{"\$number(?:Int|Long|Double)":"(-?\d[^"]*)"\}|"(?:[^"\\]+|\\.)*"/g;
  return canonical.replace(stringOrNumber, (match, digits) => digits ?? match);
}

/** Throws for text that is not Extended JSON. */
export function parseExtendedJson(text: string): unknown {
  const stringOrNumber = /"(?:[^"\\]+|\\.)*(?:"|$)|-?\d[\d.eE+-]*/gs;
  const exact = text.replace(stringOrNumber, (match) => {
    if (!/^-?\d{16,}$/.test(match)) return match;
    return `{"${BigInt.asIntN(64, BigInt(match)) === BigInt(match) ? '$numberLong' : '$numberDecimal'}":"${match}"}`;
  });
  return driver().BSON.EJSON.parse(exact, { relaxed: false });
}
