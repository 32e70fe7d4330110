// What lies between a stored date or timestamp and its text.
import type { TimeUnit } from '../types.js';
import { daysFromCivil, daysInMonth, floorDivide, SECONDS_PER_DAY } from './calendar.js';
import type { Zone } from './zones.js';

/** A date and a time of day. */
export interface WallClock {
  days: number;
  /** Since midnight. */
  seconds: number;
  /** Within the second. */
  nanos: number;
  /** The zone that the text named, or that it is to be printed in. */
  zone?: Zone;
  /** When printing, the offset of `zone` at this time. */
  offset?: number;
}

const TICKS_PER_SECOND = { us: 1_000_000n, ns: 1_000_000_000n };
const NANOS_PER_TICK = { us: 1000, ns: 1 };

/** The days of a date, or undefined when there is no such date or a DATE cannot hold it. */
export function validDays(year: number, month: number, day: number): number | undefined {
  if (month < 1 || month > 12 || day < 1 || (day > 28 && day > daysInMonth(year, month))) return undefined;
  const days = daysFromCivil(year, month, day);
  return (days | 0) === days ? days : undefined;
}

/** What a clock in `zone` shows at a timestamp. With no zone, the timestamp is itself a wall-clock time. */
export function wallClockOf(value: bigint, unit: TimeUnit, zone?: Zone): WallClock {
  const whole = floorDivide(value, TICKS_PER_SECOND[unit]);
  const offset = zone?.offsetAt(Number(whole));
  const local = Number(whole) + (offset ?? 0);
  const days = Math.floor(local / SECONDS_PER_DAY);
  const nanos = Number(value - whole * TICKS_PER_SECOND[unit]) * NANOS_PER_TICK[unit];
  return { days, seconds: local - days * SECONDS_PER_DAY, nanos, zone, offset };
}

/**
 * The stored value of a wall-clock time: a TIMESTAMP when `zone` is given, which applies unless the clock has its own,
 * and otherwise a TIMESTAMP_NTZ. Undefined when that would lose a digit or a zone, or does not fit 64 bits.
 */
export function timestampOf(clock: WallClock, unit: TimeUnit, zone?: Zone): bigint | undefined {
  if ((clock.zone && !zone) || clock.nanos % NANOS_PER_TICK[unit] !== 0) return undefined;
  const local = clock.days * SECONDS_PER_DAY + clock.seconds;
  const seconds = local - ((clock.zone ?? zone)?.offsetOfLocal(local) ?? 0);
  const value = BigInt(seconds) * TICKS_PER_SECOND[unit] + BigInt(clock.nanos / NANOS_PER_TICK[unit]);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}
