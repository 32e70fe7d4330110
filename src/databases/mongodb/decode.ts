// Documents as values of a schema.
import type { Binary, Document, Double, Int32, Long } from 'mongodb';
import { bufferOf } from '../../columns/buffers.js';
import type { StoredValue } from '../../columns/scalar.js';
import { quote, RowraceError } from '../../errors.js';
import { formatType } from '../../schema/ddl.js';
import { type DataType, type Field, isFloat, isInteger, TIMESTAMP } from '../../schema/types.js';
import { fitBytes, integerFitter, scalarOfMillis, type Temporal, textOfScalar, textParser } from '../common/scalars.js';
import { type BsonType, bsonTypeOf, extendedJson } from './bson.js';

/** Gives undefined for a value that does not fit. */
type Conversion = (value: never) => StoredValue | undefined;

/** Throws a BAD_VALUE for a value that does not fit. */
type Decoder = (value: unknown) => StoredValue;

function bytesOf(binary: Binary): Uint8Array {
  return binary.buffer.subarray(0, binary.length());
}

function instantOf(date: Date, type: Temporal): StoredValue | undefined {
  return Number.isNaN(date.getTime()) ? undefined : scalarOfMillis(BigInt(date.getTime()), type);
}

const AS_STRING: Partial<Record<BsonType, Conversion>> = {
  ...Object.fromEntries(['string', 'objectId', 'bool', 'int', 'long', 'decimal'].map((type) => [type, String])),
  ...Object.fromEntries(['array', 'object', 'other'].map((type) => [type, extendedJson])),
  double: ({ value }: Double) => textOfScalar(value, { kind: 'float64' }),
  uuid: (value: Binary) => textOfScalar(bytesOf(value), { kind: 'uuid' }),
  binData: (value: Binary) => bufferOf(bytesOf(value)).toString('base64'),
  date: (value: Date) => {
    const ticks = instantOf(value, TIMESTAMP as Temporal);
    return ticks === undefined ? undefined : textOfScalar(ticks as bigint, TIMESTAMP);
  },
};

/** The BSON types that a scalar type can be read from, and how. */
export function scalarConversions(type: DataType): Partial<Record<BsonType, Conversion>> {
  const parse = textParser(type);
  const ofDigits = (value: object): StoredValue | undefined => parse(String(value));
  if (isInteger(type)) {
    const narrow = integerFitter(type.kind);
    return {
      int: ({ value }: Int32) => (type.kind === 'int32' ? value : narrow(BigInt(value))),
      long: (value: Long) => narrow(value.toBigInt()),
      double: ({ value }: Double) => (Number.isInteger(value) ? narrow(BigInt(value)) : undefined),
      decimal: ofDigits,
    };
  }
  if (isFloat(type)) {
    const number = ({ value }: Double | Int32): number | undefined =>
      type.kind === 'float64' || Number.isFinite(Math.fround(value)) || !Number.isFinite(value) ? value : undefined;
    const long = (value: Long): number | undefined =>
      BigInt(value.toNumber()) === value.toBigInt() ? value.toNumber() : undefined;
    return { int: number, double: number, long, decimal: ofDigits };
  }
  switch (type.kind) {
    case 'string':
      return AS_STRING;
    case 'boolean':
      return { bool: (value: boolean) => value };
    case 'decimal':
      return { int: ofDigits, long: ofDigits, double: ofDigits, decimal: ofDigits };
    case 'date':
    case 'timestamp':
      return { date: (value: Date) => instantOf(value, type as Temporal), string: parse };
    case 'time':
      return { string: parse };
    case 'uuid':
      return { uuid: bytesOf, string: parse };
    case 'binary':
    case 'fixedBinary': {
      const bytes = (value: Binary): Uint8Array | undefined => fitBytes(bytesOf(value), type);
      return { binData: bytes, uuid: bytes };
    }
    default:
      return {};
  }
}

export function memberOf(document: Document, name: string): unknown {
  return Object.hasOwn(document, name) ? document[name] : undefined;
}

/** Refuses a key that inference did not see, since its value would be lost. */
export function keyChecker(fields: Field[], prefix = ''): (document: Document) => void {
  const known = new Set(fields.map(({ name }) => name));
  return (document) => {
    for (const key in document) {
      if (known.has(key)) continue;
      const reason = 'this key was not in the documents that the types were inferred from';
      throw new RowraceError('BAD_VALUE', `${reason}; unset option sampleSize, or give .schema()`, {
        column: prefix + key,
      });
    }
  };
}

function conversionsOf(type: DataType, column: string, isInferred: boolean): Partial<Record<BsonType, Conversion>> {
  if (type.kind === 'array') {
    const element = decoderOf(type.element, isInferred, column);
    return { array: (items: unknown[]) => items.map(element) };
  }
  if (type.kind === 'map') {
    const [parseKey, decode] = [textParser(type.key.type), decoderOf(type.value, isInferred, column)];
    const object = (document: Document): StoredValue | undefined => {
      const entries = Object.entries(document).map(([key, value]) => [parseKey(key), decode(value)]);
      return entries.some(([key]) => key === undefined) ? undefined : (entries as StoredValue);
    };
    return { object };
  }
  if (type.kind !== 'struct') return scalarConversions(type);
  const members = type.fields.map((member) => decoderOf(member, isInferred, `${column}.${member.name}`));
  const checkKeys = isInferred ? keyChecker(type.fields, `${column}.`) : undefined;
  const object = (document: Document): StoredValue => {
    checkKeys?.(document);
    return members.map((decode, k) => decode(memberOf(document, type.fields[k].name)));
  };
  return { object };
}

export function decoderOf({ name, type }: Field, isInferred: boolean, column = name): Decoder {
  const conversions = conversionsOf(type, column, isInferred);
  return (value) => {
    const bsonType = bsonTypeOf(value);
    const decoded = bsonType === 'null' ? null : conversions[bsonType]?.(value as never);
    if (decoded !== undefined) return decoded;
    const reason = `the ${bsonType} ${quote(bsonType === 'string' ? (value as string) : extendedJson(value))}`;
    const advice = 'give another type in .schema(), or choose option mode=permissive';
    throw new RowraceError('BAD_VALUE', `${reason} does not fit ${formatType(type)}; ${advice}`, { column });
  };
}
