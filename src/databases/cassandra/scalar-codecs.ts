// Cassandra's scalars. They are written as the protocol's own bytes, which the driver passes on untouched.
import { isIP } from 'node:net';
import type { types } from 'cassandra-driver';
import { bufferOf } from '../../columns/buffers.js';
import type { Scalar, StoredValue } from '../../columns/scalar.js';
import { quote, RowraceError } from '../../errors.js';
import { formatType } from '../../schema/ddl.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  byteWidth,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  INT,
  isInteger,
  STRING,
  TIMESTAMP,
} from '../../schema/types.js';
import { decimalBytes, decimalTextOf, floatBytes, integerBytes, varintBytes } from '../common/java-bytes.js';
import type { TimestampMode } from '../common/options.js';
import { millisOf, scalarOfMillis, type Temporal, textOfScalar, textParser } from '../common/scalars.js';
import { driver } from './connection.js';

/** A date is sent as its days since 1970 plus this. */
const DAY_ZERO = 2 ** 31;
const UUID: DataType = { kind: 'uuid' };

/** Converts between one CQL type and stored values of `type`. Neither way is given a null. */
export interface Codec {
  type: DataType;
  encode(value: never): Buffer;
  decode(value: never): StoredValue;
}

function fitted<Value>(value: Value | undefined, text: string, type: DataType | string): Value {
  if (value !== undefined) return value;
  const reason =
    typeof type === 'string'
      ? `is not a valid ${type}; mend it with mapRows`
      : `does not fit ${formatType(type)}; give a wider type, or STRING, in .schema()`;
  throw new RowraceError('BAD_VALUE', `${quote(text)} ${reason}`);
}

function same<Value>(value: Value): Value {
  return value;
}

function integerCodec(type: DataType): Codec {
  const width = byteWidth(type);
  return { type, encode: (value: number | bigint) => integerBytes(value, width), decode: same };
}

/** For the types that the driver reads from text, and prints as text. */
function textualCodec(name: string, parse: (text: string) => Buffer | undefined): Codec {
  function encode(text: string): Buffer {
    try {
      return fitted(parse(text), text, name);
    } catch {
      return fitted<Buffer>(undefined, text, name);
    }
  }
  return { type: STRING, encode, decode: String };
}

/** `0.05` for `5E-2`. A large exponent is kept. */
function plainDigits(text: string): string {
  const [unscaled, exponent] = text.split('E');
  return Math.abs(Number(exponent)) > 1000 ? text : textOfScalar(BigInt(unscaled), decimalOf(38, -Number(exponent)));
}

/** A `decimal` or a `varint` has any number of digits, so it goes straight to the type that is wanted. */
function bigNumberCodec(name: string, wanted: DataType | undefined): Codec {
  const isUsable = wanted && (wanted.kind === 'decimal' || wanted.kind === 'string' || isInteger(wanted));
  const type = isUsable ? wanted : decimalOf(38, name === 'varint' ? 0 : 18);
  const parse = textParser(type);
  return {
    type,
    encode(value: Scalar) {
      if (name === 'decimal' && type.kind === 'decimal') return decimalBytes(value as bigint, type.scale);
      const text = textOfScalar(value, type);
      const [, whole, fraction = ''] =
        (name === 'varint' ? /^(-?\d+)(?:\.0*)?$/ : /^(-?\d+)(?:\.(\d*))?$/).exec(text) ?? [];
      const unscaled = BigInt(fitted(whole, text, name) + fraction);
      return name === 'varint' ? varintBytes(unscaled) : decimalBytes(unscaled, fraction.length);
    },
    decode(value: bigint | types.BigDecimal) {
      const text = typeof value === 'bigint' ? String(value) : decimalTextOf(driver().types.BigDecimal.toBuffer(value));
      if (type.kind === 'string') return name === 'varint' ? text : plainDigits(text);
      return parse(text) ?? fitted<Scalar>(undefined, name === 'varint' ? text : plainDigits(text), type);
    },
  };
}

function timestampCodec(wanted: DataType | undefined, mode: TimestampMode): Codec {
  const type = (wanted?.kind === 'timestamp' ? wanted : TIMESTAMP) as Temporal;
  return {
    type,
    encode: (value: bigint) => integerBytes(millisOf(value, type, mode), 8),
    decode(value: Date) {
      const millis = value.getTime();
      return fitted(Number.isNaN(millis) ? undefined : scalarOfMillis(BigInt(millis), type), `${millis} ms`, type);
    },
  };
}

function textCodec(wanted: DataType | undefined): Codec {
  if (wanted?.kind !== 'timestamp' && wanted?.kind !== 'uuid' && wanted?.kind !== 'date') {
    return { type: STRING, encode: (text: string) => Buffer.from(text), decode: same };
  }
  const parse = textParser(wanted);
  return {
    type: wanted,
    encode: (value: Scalar) => Buffer.from(textOfScalar(value, wanted)),
    decode: (text: string) => fitted(parse(text), text, wanted),
  };
}

/** The codec's type is `wanted` where the CQL type can be read straight into that, and otherwise its own. */
export function scalarCodec(name: string, wanted: DataType | undefined, mode: TimestampMode): Codec | undefined {
  const { Duration, InetAddress, Uuid } = driver().types;
  switch (name) {
    case 'boolean':
      return { type: BOOLEAN, encode: (value: boolean) => Buffer.of(Number(value)), decode: same };
    case 'tinyint':
      return integerCodec({ kind: 'int8' });
    case 'smallint':
      return integerCodec({ kind: 'int16' });
    case 'int':
      return integerCodec(INT);
    case 'bigint':
    case 'counter':
      return integerCodec(BIGINT);
    case 'float':
      return {
        type: wanted?.kind === 'float16' ? wanted : { kind: 'float32' },
        encode: (value: number) => floatBytes(value, 4),
        decode: same,
      };
    case 'double':
      return { type: DOUBLE, encode: (value: number) => floatBytes(value, 8), decode: same };
    case 'decimal':
    case 'varint':
      return bigNumberCodec(name, wanted);
    case 'text':
    case 'ascii':
      return textCodec(wanted);
    case 'blob':
      return { type: BINARY, encode: bufferOf, decode: same };
    case 'uuid':
    case 'timeuuid':
      if (wanted?.kind === 'string') return textualCodec(name, (text) => Uuid.fromString(text).getBuffer());
      return { type: UUID, encode: bufferOf, decode: (value: types.Uuid) => value.getBuffer() };
    case 'date':
      return {
        type: DATE,
        encode: (days: number) => integerBytes((days + DAY_ZERO) | 0, 4),
        decode: (date: types.LocalDate) => date.toBuffer().readUInt32BE() - DAY_ZERO,
      };
    case 'time':
      return {
        ...integerCodec({ kind: 'time', unit: 'ns' }),
        decode: (time: types.LocalTime) => time.toBuffer().readBigInt64BE(),
      };
    case 'timestamp':
      return timestampCodec(wanted, mode);
    case 'inet':
      return textualCodec(name, (text) => (isIP(text) ? InetAddress.fromString(text).getBuffer() : undefined));
    case 'duration':
      return textualCodec(name, (text) => Duration.fromString(text).toBuffer());
    default:
      return undefined;
  }
}
