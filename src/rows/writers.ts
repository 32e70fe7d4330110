// JavaScript values as the bytes of fixed-width types.
import { isDate } from 'node:util/types';
import { fromFloat16, toFloat16 } from '../columns/float16.js';
import { writeBigInt, writeSafeInteger } from '../columns/numbers.js';
import { formatDate, parseDate, parseTime, parseTimestamp } from '../schema/datetime/iso.js';
import { validDays } from '../schema/datetime/wall-clock.js';
import { UTC } from '../schema/datetime/zones.js';
import { parseDecimal } from '../schema/decimal.js';
import {
  byteWidth,
  type DataType,
  type FloatKind,
  type IntegerKind,
  integerRange,
  isFloat,
  isInteger,
  type TimeUnit,
} from '../schema/types.js';
import { epochNanos, nanosPastMillisecond } from './dates.js';
import { unscaledOfUsualText } from './decimals.js';
import { parseUuid } from './uuid.js';

/** Writes a value at a position, or gives false and writes nothing when it does not fit. */
export type Writer = (value: unknown, view: DataView, at: number) => boolean;

const MILLIS_PER_DAY = 86_400_000;
const PLAIN_DECIMAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

export function writerOf(type: DataType, declared: boolean): Writer {
  if (isInteger(type)) return integerWriter(type.kind, declared);
  if (isFloat(type)) return floatWriter(type.kind, declared);
  switch (type.kind) {
    case 'boolean':
      return (value, view, at) => {
        if (value === true) view.setUint8(at, 1);
        return typeof value === 'boolean';
      };
    case 'decimal':
      return decimalWriter(type.precision, type.scale, declared);
    case 'date':
      return dateWriter(declared);
    case 'timestamp':
      return timestampWriter(type.unit, type.utc, declared);
    case 'time':
      return (value, view, at) => typeof value === 'string' && writeTicks(parseTime(value, type.unit), view, at);
    case 'uuid':
    case 'fixedBinary':
      return (value, view, at) => {
        const bytes = type.kind === 'uuid' && typeof value === 'string' ? parseUuid(value) : value;
        if (!(bytes instanceof Uint8Array) || bytes.length !== byteWidth(type)) return false;
        new Uint8Array(view.buffer).set(bytes, at);
        return true;
      };
    default:
      return () => false;
  }
}

function writeTicks(ticks: bigint | undefined, view: DataView, at: number): boolean {
  if (ticks !== undefined) writeBigInt(view, at, 8, ticks);
  return ticks !== undefined;
}

function integerWriter(kind: IntegerKind, declared: boolean): Writer {
  const width = byteWidth({ kind });
  const [min, max] = integerRange(kind);
  const [low, high] = [Number(min), Number(max)];
  return (value, view, at) => {
    if (typeof value === 'bigint') {
      if (value < min || value > max || (width < 8 && !declared)) return false;
      writeBigInt(view, at, width, value);
      return true;
    }
    const number = value as number;
    // A number past 2^53 may already have lost digits.
    if (!Number.isSafeInteger(number) || number < low || number > high) return false;
    writeSafeInteger(view, at, width, number);
    return true;
  };
}

function floatWriter(kind: FloatKind, declared: boolean): Writer {
  return (value, view, at) => {
    const number = typeof value === 'bigint' ? Number(value) : value;
    if (typeof number !== 'number') return false;
    let stored = number;
    if (kind !== 'float64') stored = kind === 'float32' ? Math.fround(number) : fromFloat16(toFloat16(number));
    if (typeof value === 'bigint' && (!Number.isFinite(stored) || BigInt(stored) !== value)) return false;
    if (!Object.is(stored, number) && !(declared && Number.isFinite(stored))) return false;
    if (kind === 'float64') view.setFloat64(at, stored, true);
    else if (kind === 'float32') view.setFloat32(at, stored, true);
    else view.setUint16(at, toFloat16(stored), true);
    return true;
  };
}

function decimalWriter(precision: number, scale: number, declared: boolean): Writer {
  const limit = 10 ** Math.min(precision, 15);
  return (value, view, at) => {
    if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint') return false;
    const text = String(value);
    const small = unscaledOfUsualText(text, scale);
    if (Math.abs(small) < limit) {
      writeSafeInteger(view, at, 16, small);
      return true;
    }
    const unscaled = declared || PLAIN_DECIMAL.test(text) ? parseDecimal(text, precision, scale) : undefined;
    if (unscaled !== undefined) writeBigInt(view, at, 16, unscaled);
    return unscaled !== undefined;
  };
}

/** NaN unless all are digits. */
function digitsAt(text: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    number = digit >= 0 && digit <= 9 ? number * 10 + digit : Number.NaN;
  }
  return number;
}

function daysOfText(text: string, declared: boolean): number | undefined {
  if (text.length === 10 && text[4] === '-' && text[7] === '-') {
    const days = validDays(digitsAt(text, 0, 4), digitsAt(text, 5, 7), digitsAt(text, 8, 10));
    if (days !== undefined) return days;
  }
  const days = parseDate(text);
  return days !== undefined && (declared || formatDate(days) === text) ? days : undefined;
}

function dateWriter(declared: boolean): Writer {
  return (value, view, at) => {
    let days: number | undefined;
    if (typeof value === 'string') days = daysOfText(value, declared);
    else if (declared && isDate(value) && nanosPastMillisecond(value) === 0) days = value.getTime() / MILLIS_PER_DAY;
    if (!Number.isInteger(days)) return false;
    view.setInt32(at, days as number, true);
    return true;
  };
}

function timestampWriter(unit: TimeUnit, utc: boolean, declared: boolean): Writer {
  const nanosPerTick = unit === 'us' ? 1000 : 1;
  return (value, view, at) => {
    if (typeof value === 'string') {
      return declared && writeTicks(parseTimestamp(value, unit, utc ? UTC : undefined), view, at);
    }
    if (!(value instanceof Date || isDate(value))) return false;
    const extraTicks = nanosPastMillisecond(value) / nanosPerTick;
    const wholeTicks = value.getTime() * (1_000_000 / nanosPerTick);
    if (!Number.isInteger(extraTicks) || Number.isNaN(wholeTicks)) return false;
    if (Math.abs(wholeTicks) < 2 ** 52) {
      writeSafeInteger(view, at, 8, wholeTicks + extraTicks);
      return true;
    }
    const ticks = epochNanos(value) / BigInt(nanosPerTick);
    return BigInt.asIntN(64, ticks) === ticks && writeTicks(ticks, view, at);
  };
}
