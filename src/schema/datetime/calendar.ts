// Days since 1970-01-01 in the proleptic Gregorian calendar, where year 0 is 1 BC.
// Years are counted from March inside these functions, which puts the leap day last.
import { UTC, type Zone } from './zones.js';

export interface CivilDate {
  year: number;
  /** From 1. */
  month: number;
  day: number;
}

export const SECONDS_PER_DAY = 86_400;
const MICROS_PER_DAY = 86_400_000_000n;
const DAYS_PER_400_YEARS = 146_097;
const DAYS_PER_4_YEARS = 1461;
/** The days from 0000-03-01 of each calendar to 1970-01-01. */
const GREGORIAN_EPOCH = 719_468;
const JULIAN_EPOCH = 719_470;
/** 1582-10-15, which followed 1582-10-04 in the hybrid calendar. */
export const FIRST_GREGORIAN_DAY = -141_427;
/** 1900-01-01T00:00:00Z. Java's two calendars agree on every zone from here on. */
export const FIRST_SHARED_MICROS = -2_208_988_800_000_000n;

/** Division that rounds down, so that the remainder is never negative. */
export function floorDivide(value: bigint, divisor: bigint): bigint {
  const quotient = value / divisor;
  return quotient * divisor > value ? quotient - 1n : quotient;
}

export function daysInMonth(year: number, month: number): number {
  return daysFromCivil(year + Math.floor(month / 12), (month % 12) + 1, 1) - daysFromCivil(year, month, 1);
}

/** A day past the end of its month runs on into the next. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const years = month <= 2 ? year - 1 : year;
  const skippedLeapDays = Math.floor(years / 100) - Math.floor(years / 400);
  return julianDayCount(year, month, day) - skippedLeapDays - GREGORIAN_EPOCH;
}

export function civilFromDays(days: number): CivilDate {
  const count = days + GREGORIAN_EPOCH;
  const centuries = Math.floor((4 * count + 3) / DAYS_PER_400_YEARS);
  return julianDate(count + centuries - Math.floor(centuries / 4));
}

function julianDayCount(year: number, month: number, day: number): number {
  const years = month <= 2 ? year - 1 : year;
  return Math.floor((years * DAYS_PER_4_YEARS) / 4) + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
}

function julianDate(count: number): CivilDate {
  const years = Math.floor((4 * count + 3) / DAYS_PER_4_YEARS);
  const dayOfYear = count - Math.floor((years * DAYS_PER_4_YEARS) / 4);
  const months = Math.floor((5 * dayOfYear + 2) / 153);
  const day = dayOfYear - Math.floor((153 * months + 2) / 5) + 1;
  return months < 10 ? { year: years, month: months + 3, day } : { year: years + 1, month: months - 9, day };
}

/** The day that has the date which `days` has in the hybrid Julian calendar of Spark 2, Hive and ORC. */
export function julianToGregorianDays(days: number): number {
  if (days >= FIRST_GREGORIAN_DAY) return days;
  const { year, month, day } = julianDate(days + JULIAN_EPOCH);
  return daysFromCivil(year, month, day);
}

/** The instant that shows in `zone` the wall-clock time which `micros` shows there in the hybrid calendar. */
export function julianToGregorianMicros(micros: bigint, zone: Zone = UTC): bigint {
  if (micros >= FIRST_SHARED_MICROS) return micros;
  const hybrid = micros + legacyOffsetMicros(zone);
  const days = Number(floorDivide(hybrid, MICROS_PER_DAY));
  const local = hybrid + BigInt(julianToGregorianDays(days) - days) * MICROS_PER_DAY;
  return local - BigInt(zone.offsetOfLocal(Number(floorDivide(local, 1_000_000n)))) * 1_000_000n;
}

/** Before 1900, java.util.TimeZone gives a zone's present standard offset rather than its local mean time. */
function legacyOffsetMicros(zone: Zone): bigint {
  const offsetIn = (month: number): number => zone.offsetAt(daysFromCivil(2037, month, 1) * SECONDS_PER_DAY);
  return BigInt(Math.min(offsetIn(1), offsetIn(7))) * 1_000_000n;
}
