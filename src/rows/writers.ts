// JavaScript values as the bytes of fixed-width types.
import { isDate } from 'node:util/types';
import { fromFloat16, toFloat16 } from '../columns/float16.js';
import { formatDate, parseDate, parseTime, parseTimestamp } from '../schema/datetime/iso.js';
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

const WORD = 2 ** 32;
const MILLIS_PER_DAY = 86_400_000;
const DATES_KEPT = 1 << 13;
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
      return (value, view, at) => typeof value === 'string' && writeBigInt(parseTime(value, type.unit), view, at);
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

/** Writes a safe integer in 64 bits. */
function writeLong(value: number, view: DataView, at: number): true {
  view.setInt32(at, value, true);
  view.setInt32(at + 4, Math.floor(value / WORD), true);
  return true;
}

function writeBigInt(value: bigint | undefined, view: DataView, at: number): boolean {
  if (value !== undefined) view.setBigInt64(at, value, true);
  return value !== undefined;
}

function integerWriter(kind: IntegerKind, declared: boolean): Writer {
  const width = byteWidth({ kind });
  const [min, max] = integerRange(kind);
  const [low, high] = [Number(min), Number(max)];
  return (value, view, at) => {
    let number = value as number;
    if (typeof value === 'bigint') {
      if (value < min || value > max) return false;
      if (width === 8) return writeBigInt(value, view, at);
      if (!declared) return false;
      number = Number(value);
    }
    // A number past 2^53 may already have lost digits.
    if (!Number.isSafeInteger(number) || number < low || number > high) return false;
    if (width === 8) writeLong(number, view, at);
    else if (width === 4) view.setInt32(at, number, true);
    else if (width === 2) view.setInt16(at, number, true);
    else view.setInt8(at, number);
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
    if (Math.abs(small) < limit) return writeLong(small, view, at) && writeLong(small < 0 ? -1 : 0, view, at + 8);
    const unscaled = declared || PLAIN_DECIMAL.test(text) ? parseDecimal(text, precision, scale) : undefined;
    return unscaled !== undefined && writeBigInt(unscaled, view, at) && writeBigInt(unscaled >> 64n, view, at + 8);
  };
}

/** The days of texts in their usual form, which repeat. */
const knownDates = new Map<string, number>();

function daysOfText(text: string, declared: boolean): number | undefined {
  const known = knownDates.get(text);
  if (known !== undefined) return known;
  const days = parseDate(text);
  if (days === undefined || formatDate(days) !== text) return declared ? days : undefined;
  if (knownDates.size === DATES_KEPT) knownDates.clear();
  knownDates.set(text, days);
  return days;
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
      return declared && writeBigInt(parseTimestamp(value, unit, utc ? UTC : undefined), view, at);
    }
    if (!(value instanceof Date || isDate(value))) return false;
    const extraTicks = nanosPastMillisecond(value) / nanosPerTick;
    const wholeTicks = value.getTime() * (1_000_000 / nanosPerTick);
    if (!Number.isInteger(extraTicks) || Number.isNaN(wholeTicks)) return false;
    if (Math.abs(wholeTicks) < 2 ** 52) return writeLong(wholeTicks + extraTicks, view, at);
    const ticks = epochNanos(value) / BigInt(nanosPerTick);
    return BigInt.asIntN(64, ticks) === ticks && writeBigInt(ticks, view, at);
  };
}
