// Stored values as BSON. Documents are Maps, which keep their order and give no key a special meaning.
import type { Scalar, StoredValue } from '../../columns/scalar.js';
import { quote, RowraceError } from '../../errors.js';
import { type DataType, isFloat, isInteger } from '../../schema/types.js';
import { millisOf, type Temporal, textOfScalar } from '../common/scalars.js';
import type { Encoder } from '../common/tuples.js';
import { parseExtendedJson, uuidBinary } from './bson.js';
import { driver } from './connection.js';
import type { WriteOptions } from './source.js';

type Settings = Pick<WriteOptions, 'timestampMode' | 'ignoreNullValues' | 'convertJson'>;

export const OBJECT_ID = /^[\da-f]{24}$/;

function badValue(text: string, reason: string): RowraceError {
  return new RowraceError('BAD_VALUE', `${quote(text)} ${reason}`);
}

function decimalEncoder(type: DataType): Encoder<unknown> {
  const { Decimal128 } = driver();
  return (value) => {
    const text = textOfScalar(value as bigint, type);
    try {
      return Decimal128.fromString(text);
    } catch {
      throw badValue(text, "has more than Decimal128's 34 digits; make the column a STRING with mapRows");
    }
  };
}

function dateEncoder(type: Temporal, { timestampMode }: Settings): Encoder<unknown> {
  return (value) => {
    const date = new Date(Number(millisOf(value as Scalar, type, timestampMode)));
    if (!Number.isNaN(date.getTime())) return date;
    throw badValue(
      textOfScalar(value as Scalar, type),
      'is too far from 1970 for the driver; leave it out with .where()',
    );
  };
}

function stringEncoder({ convertJson }: Settings): Encoder<unknown> {
  if (convertJson === 'false') return (value) => value;
  return (value) => {
    try {
      return convertJson === 'any' || /^\s*[[{]/.test(value as string) ? parseExtendedJson(value as string) : value;
    } catch {
      return value;
    }
  };
}

export function objectIdEncoder(): Encoder<unknown> {
  const { ObjectId } = driver();
  return (value) => {
    if (typeof value === 'string' && OBJECT_ID.test(value.toLowerCase())) return ObjectId.createFromHexString(value);
    throw badValue(String(value), 'is not the 24 hex digits of an ObjectId; check option objectIdFields');
  };
}

export function documentOf(names: string[], values: unknown[], { ignoreNullValues }: Settings): Map<string, unknown> {
  const document = new Map<string, unknown>();
  for (let k = 0; k < names.length; k++) if (values[k] !== null || !ignoreNullValues) document.set(names[k], values[k]);
  return document;
}

export function checkKeys(names: string[]): string[] {
  const seen = new Set<string>();
  const bad = names.find((name) => name.includes('\0') || seen.size === seen.add(name).size);
  if (bad === undefined) return names;
  throw badValue(bad, 'is repeated or has a NUL, so it cannot be a key of a document; rename it');
}

function orNull(type: DataType, settings: Settings): Encoder<unknown> {
  const encode = encoderOf(type, settings);
  return (value) => (value === null ? null : encode(value));
}

export function encoderOf(type: DataType, settings: Settings): Encoder<unknown> {
  const { Binary, Double, Int32, Long } = driver();
  if (type.kind === 'decimal' || type.kind === 'uint64') return decimalEncoder(type);
  if (type.kind === 'int64' || type.kind === 'uint32') return (value) => Long.fromBigInt(BigInt(value as bigint));
  if (isInteger(type)) return (value) => new Int32(value as number);
  if (isFloat(type)) return (value) => new Double(value as number);
  if (type.kind === 'time' || (type.kind === 'timestamp' && settings.timestampMode === 'text')) {
    return (value) => textOfScalar(value as bigint, type);
  }
  switch (type.kind) {
    case 'string':
      return stringEncoder(settings);
    case 'date':
    case 'timestamp':
      return dateEncoder(type as Temporal, settings);
    case 'uuid':
      return (value) => uuidBinary(value as Uint8Array);
    case 'binary':
    case 'fixedBinary':
      return (value) => new Binary(value as Uint8Array);
    case 'array': {
      const element = orNull(type.element.type, settings);
      const isKept = (item: StoredValue): boolean => item !== null || !settings.ignoreNullValues;
      return (items) => (items as StoredValue[]).filter(isKept).map(element);
    }
    case 'struct': {
      const names = checkKeys(type.fields.map(({ name }) => name));
      const members = type.fields.map((member) => orNull(member.type, settings));
      return (tuple) => {
        const values = members.map((encode, k) => encode((tuple as StoredValue[])[k]));
        return documentOf(names, values, settings);
      };
    }
    case 'map': {
      if (['array', 'map', 'struct'].includes(type.key.type.kind)) {
        throw new RowraceError(
          'UNSUPPORTED',
          "a document's keys cannot be nested values; make the MAP an ARRAY of STRUCT",
        );
      }
      const encode = orNull(type.value.type, settings);
      return (entries) => {
        const keys = (entries as Scalar[][]).map(([key]) => textOfScalar(key, type.key.type));
        const values = (entries as StoredValue[][]).map(([, value]) => encode(value));
        return documentOf(checkKeys(keys), values, settings);
      };
    }
    default:
      return (value) => value;
  }
}
