// Scalars in the forms that stores have for them: text, and milliseconds. A value that does not fit is undefined.

import { bufferOf } from '../../columns/buffers.js';
import type { Scalar } from '../../columns/scalar.js';
import { quote, RowraceError } from '../../errors.js';
import { scalarText } from '../../rows/text.js';
import { parseUuid } from '../../rows/uuid.js';
import { formatTimestamp, parseDate, parseTime, parseTimestamp } from '../../schema/datetime/iso.js';
import { UTC } from '../../schema/datetime/zones.js';
import { parseDecimal } from '../../schema/decimal.js';
import { byteWidth, type DataType, type IntegerKind, integerRange, isFloat, isInteger } from '../../schema/types.js';
import type { TimestampMode } from './options.js';

const MILLIS_PER_DAY = 86_400_000n;
const TICKS_PER_MILLI = { us: 1000n, ns: 1_000_000n };

export type Temporal = { kind: 'date' } | Extract<DataType, { kind: 'timestamp' }>;

/** Fits whole numbers to an integer type. */
export function integerFitter(kind: IntegerKind): (value: bigint) => Scalar | undefined {
  const [min, max] = integerRange(kind);
  const isWide = byteWidth({ kind }) === 8;
  return (value) => (value < min || value > max ? undefined : isWide ? value : Number(value));
}

export function fitBytes(bytes: Uint8Array, type: DataType): Uint8Array | undefined {
  return type.kind === 'binary' || bytes.length === byteWidth(type) ? bytes : undefined;
}

/** Text with every digit, which `textParser` reads back. Bytes are base64. */
export function textOfScalar(value: Scalar, type: DataType): string {
  if (type.kind === 'timestamp') return formatTimestamp(value as bigint, type.unit, type.utc ? UTC : undefined);
  if (type.kind === 'binary' || type.kind === 'fixedBinary') return bufferOf(value as Uint8Array).toString('base64');
  return scalarText(value, type);
}

/** The parser of a type that every database spells alike, or undefined for any other type. */
export function standardTextParser(type: DataType): ((text: string) => Scalar | undefined) | undefined {
  if (isInteger(type)) {
    const narrow = integerFitter(type.kind);
    return (text) => {
      const value = parseDecimal(text, 20, 0);
      return value === undefined ? undefined : narrow(value);
    };
  }
  switch (type.kind) {
    case 'string':
      return (text) => text;
    case 'decimal':
      return (text) => parseDecimal(text, type.precision, type.scale);
    case 'date':
      return parseDate;
    case 'time':
      return (text) => parseTime(text, type.unit);
    case 'timestamp':
      return (text) => parseTimestamp(text, type.unit, type.utc ? UTC : undefined);
    case 'uuid':
      return parseUuid;
    default:
      return undefined;
  }
}

export function textParser(type: DataType): (text: string) => Scalar | undefined {
  if (isFloat(type))
    return (text) => (/^(NaN|-?Infinity|-?\d+(\.\d+)?(e[+-]?\d+)?)$/i.test(text) ? Number(text) : undefined);
  const standard = standardTextParser(type);
  if (standard) return standard;
  switch (type.kind) {
    case 'boolean':
      return (text) => (text === 'true' || text === 'false' ? text === 'true' : undefined);
    case 'binary':
    case 'fixedBinary':
      return (text) => (/^[\w+/-]*=*$/.test(text) ? fitBytes(Buffer.from(text, 'base64'), type) : undefined);
    default:
      return () => undefined;
  }
}

/** Milliseconds since 1970. A date is its midnight, and a time with no zone is taken as UTC. */
export function millisOf(value: Scalar, type: Temporal, mode: TimestampMode): bigint {
  if (type.kind === 'date') return BigInt(value as number) * MILLIS_PER_DAY;
  const step = TICKS_PER_MILLI[type.unit];
  const rest = (((value as bigint) % step) + step) % step;
  if (rest === 0n || mode === 'truncate') return ((value as bigint) - rest) / step;
  const reason = `${quote(textOfScalar(value, type))} is finer than the store's milliseconds`;
  const advice =
    'keep every digit in a text column with option timestampMode=text, or use option timestampMode=truncate';
  throw new RowraceError('BAD_VALUE', `${reason}; ${advice}`);
}

export function scalarOfMillis(millis: bigint, type: Temporal): Scalar | undefined {
  if (type.kind === 'date') {
    const days = millis / MILLIS_PER_DAY;
    return days * MILLIS_PER_DAY === millis && BigInt.asIntN(32, days) === days ? Number(days) : undefined;
  }
  const ticks = millis * TICKS_PER_MILLI[type.unit];
  return BigInt.asIntN(64, ticks) === ticks ? ticks : undefined;
}
