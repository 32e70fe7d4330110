import { isDate } from 'node:util/types';
import { fromFloat16, toFloat16 } from '../columns/float16.js';
import type { Scalar } from '../columns/scalar.js';
import { quote } from '../errors.js';
import { epochNanos } from '../rows/dates.js';
import { parseUuid } from '../rows/uuid.js';
import { floorDivide } from '../schema/datetime/calendar.js';
import { INFINITE_DAYS, INFINITE_MICROS, infinitySign } from '../schema/datetime/infinity.js';
import { formatTime, parseTime, parseWallClock } from '../schema/datetime/iso.js';
import { byteWidth, type DataType, type FloatKind, integerRange, isFloat, isInteger } from '../schema/types.js';
import type { Literal } from './expression.js';

/** Where a literal lies among the values of a type: on `floor` when `exact`, else just above it; or beyond them all. */
export type Placement = { floor: Scalar; exact: boolean } | 'below' | 'above';

export const NANOS_PER_DAY = 86_400_000_000_000n;
export const NANOS_PER_TICK = { us: 1000n, ns: 1n };

const NUMBER_TEXT = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const NON_FINITE_TEXT = /^(?:nan|([+-]?)(inf(?:inity)?))$/i;
/** No integer or decimal type holds this many digits. */
const TOO_MANY_DIGITS = 40;

const FLOATS: Record<FloatKind, { round(value: number): number; max: number }> = {
  float16: { round: (value) => fromFloat16(toFloat16(value)), max: 65_504 },
  float32: { round: Math.fround, max: (2 - 2 ** -23) * 2 ** 127 },
  float64: { round: Number, max: Number.MAX_VALUE },
};

/** The literal for a value bound to `?`, or undefined when there is none. */
export function literalOf(value: unknown): Literal | undefined {
  if (value === null) return { kind: 'null' };
  if (typeof value === 'boolean') return { kind: 'boolean', value };
  if (typeof value === 'string') return { kind: 'string', text: value };
  if (typeof value === 'bigint' || typeof value === 'number') {
    return { kind: 'number', text: String(Number.isInteger(value) ? BigInt(value) : value) };
  }
  if (value instanceof Uint8Array) return { kind: 'bytes', bytes: new Uint8Array(value) };
  return isDate(value) && !Number.isNaN(value.getTime()) ? { kind: 'instant', nanos: epochNanos(value) } : undefined;
}

/** The nanoseconds since 1970 of a date or timestamp. Text that names no zone is in UTC. */
export function parseInstant(text: string): bigint | undefined {
  const clock = parseWallClock(text);
  if (!clock) return undefined;
  const local = clock.days * 86_400 + clock.seconds;
  return BigInt(local - (clock.zone?.offsetOfLocal(local) ?? 0)) * 1_000_000_000n + BigInt(clock.nanos);
}

export function describeLiteral(literal: Literal): string {
  switch (literal.kind) {
    case 'null':
      return 'NULL';
    case 'boolean':
      return String(literal.value);
    case 'number':
      return `the number ${literal.text.slice(0, 80)}`;
    case 'string':
      return `the string ${quote(literal.text)}`;
    case 'bytes':
      return `${literal.bytes.length} bytes`;
    case 'instant':
      return 'a date or timestamp';
    case 'time':
      return `the time ${formatTime(literal.nanos, 'ns')}`;
  }
}

/** Undefined when the literal cannot be compared with the type. A string is read as the type's own text. */
export function place(literal: Literal, type: DataType): Placement | undefined {
  const text = literal.kind === 'string' ? literal.text : undefined;
  const digits = literal.kind === 'number' ? literal.text : (text?.trim() ?? '');
  if (isFloat(type)) return placeFloat(digits, type.kind);
  if (isInteger(type)) return within(placeScaled(digits, 0), integerRange(type.kind), byteWidth(type) < 8);
  switch (type.kind) {
    case 'decimal': {
      const max = 10n ** BigInt(type.precision) - 1n;
      return within(placeScaled(digits, type.scale), [-max, max], false);
    }
    case 'date':
    case 'timestamp': {
      const sign = infinitySign(text ?? '');
      if (sign !== 0) return exactly(type.kind === 'date' ? sign * INFINITE_DAYS : BigInt(sign) * INFINITE_MICROS);
      const nanos = literal.kind === 'instant' ? literal.nanos : parseInstant(text ?? '');
      return type.kind === 'timestamp'
        ? within(placeTicks(nanos, NANOS_PER_TICK[type.unit]), integerRange('int64'), false)
        : within(placeTicks(nanos, NANOS_PER_DAY), integerRange('int32'), true);
    }
    case 'time': {
      const nanos = literal.kind === 'time' ? literal.nanos : parseTime(text ?? '', 'ns');
      return placeTicks(nanos, NANOS_PER_TICK[type.unit]);
    }
    case 'boolean':
      if (literal.kind === 'boolean') return exactly(literal.value);
      return /^(?:true|false)$/i.test(digits) ? exactly(digits.toLowerCase() === 'true') : undefined;
    case 'string':
      // Half a surrogate pair has no UTF-8, so it has no place in the order of strings.
      return text === undefined || /\p{Surrogate}/u.test(text) ? undefined : exactly(text);
    case 'binary':
    case 'fixedBinary':
    case 'uuid': {
      let bytes = literal.kind === 'bytes' ? literal.bytes : undefined;
      if (text !== undefined) bytes = type.kind === 'uuid' ? parseUuid(text) : new TextEncoder().encode(text);
      return bytes && (type.kind === 'binary' || bytes.length === byteWidth(type)) ? exactly(bytes) : undefined;
    }
    default:
      return undefined;
  }
}

function exactly(floor: Scalar): Placement {
  return { floor, exact: true };
}

function within(placement: Placement | undefined, [min, max]: bigint[], asNumber: boolean): Placement | undefined {
  if (typeof placement !== 'object') return placement;
  const floor = placement.floor as bigint;
  if (floor < min) return 'below';
  return floor > max ? 'above' : { floor: asNumber ? Number(floor) : floor, exact: placement.exact };
}

function placeTicks(nanos: bigint | undefined, tick: bigint): Placement | undefined {
  return nanos === undefined ? undefined : { floor: floorDivide(nanos, tick), exact: nanos % tick === 0n };
}

function parseNonFinite(text: string): number | undefined {
  const match = NON_FINITE_TEXT.exec(text);
  return match ? Number(match[2] ? `${match[1]}Infinity` : 'NaN') : undefined;
}

/** Places a number among the multiples of 10^-scale. */
function placeScaled(text: string, scale: number): Placement | undefined {
  const nonFinite = parseNonFinite(text);
  if (nonFinite !== undefined) return nonFinite < 0 ? 'below' : 'above';
  const match = NUMBER_TEXT.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const digits = (whole + fraction).replace(/^0+/, '');
  if (digits === '') return exactly(0n);
  const kept = Math.max(0, digits.length - fraction.length + Number(exponent) + scale);
  if (kept >= TOO_MANY_DIGITS) return sign === '-' ? 'below' : 'above';
  const magnitude = BigInt(digits.slice(0, kept).padEnd(kept, '0'));
  const exact = !/[1-9]/.test(digits.slice(kept));
  return { floor: sign === '-' ? -magnitude - (exact ? 0n : 1n) : magnitude, exact };
}

/** A number means the nearest float, as it does when it is read from a file: `0.1` finds the 0.1 of a FLOAT. */
function placeFloat(text: string, kind: FloatKind): Placement | undefined {
  const nonFinite = parseNonFinite(text);
  if (nonFinite !== undefined) return exactly(nonFinite);
  if (!NUMBER_TEXT.test(text)) return undefined;
  const value = FLOATS[kind].round(Number(text));
  return Number.isFinite(value) ? exactly(value) : { floor: value < 0 ? value : FLOATS[kind].max, exact: false };
}
