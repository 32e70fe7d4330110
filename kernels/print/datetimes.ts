// ISO 8601, as `src/schema/datetime/iso.ts` prints it.
import { COLON, LETTER_T, LETTER_Z, MINUS, PLUS, POINT } from '../ascii';
import { putPadded, putUnsigned, splitPairs, ZEROS } from './digits';
import { putByte } from './output';

export const SECONDS_PER_DAY: i64 = 86_400;
const DAYS_PER_400_YEARS: u64 = 146_097;
/** Counting from a 1 March this many years before year 0 keeps every 32-bit date positive. */
const YEARS_BEFORE: i32 = 6_000_000;
const DAYS_BEFORE_1970: i64 = 719_468 + <i64>(YEARS_BEFORE / 400) * DAYS_PER_400_YEARS;

/** The word `infinity`, first letter lowest. */
const INFINITY: u64 = 0x7974696e69666e69;

export function putInfinity(out: usize, isNegative: bool): usize {
  if (isNegative) out = putByte(out, MINUS);
  store<u64>(out, INFINITY);
  return out + 8;
}

export function floorDivide(value: i64, divisor: i64): i64 {
  const sign = value >> 63;
  return <i64>(<u64>(value ^ sign) / <u64>divisor) ^ sign;
}

/** The whole seconds in some ticks. A division by a constant is several times faster than one by a variable. */
export function secondsOf(ticks: i64, nanosPerTick: i32): i64 {
  if (nanosPerTick == 1) return inline.always(floorDivide(ticks, 1_000_000_000));
  return inline.always(floorDivide(ticks, 1_000_000));
}

export function nanosOf(ticks: i64, nanosPerTick: i32, seconds: i64): u32 {
  return <u32>(ticks * nanosPerTick - seconds * 1_000_000_000);
}

/** The year in the high 32 bits, then the month and the day in 16 each, by the method of Neri and Schneider. */
export function civilDate(days: i64): i64 {
  const quarters = <u64>(days + DAYS_BEFORE_1970) * 4 + 3;
  const century = quarters / DAYS_PER_400_YEARS;
  const ofCentury = <u32>(quarters - century * DAYS_PER_400_YEARS) | 3;
  const years = ofCentury / 1461;
  const sinceMarch = (ofCentury - years * 1461) >> 2;
  const monthAndDay = sinceMarch * 2141 + 197_913;
  const isNextYear = <u32>(sinceMarch >= 306);
  const year = <i32>(<u32>century * 100 + years + isNextYear) - YEARS_BEFORE;
  const month = (monthAndDay >> 16) - isNextYear * 12;
  return ((<i64>year) << 32) | (month << 16) | ((monthAndDay & 0xffff) / 2141 + 1);
}

/** The digits before the last four of a year, with the sign that a year outside 0 to 9999 takes. */
function putYearPrefix(out: usize, year: i32): usize {
  out = putByte(out, year < 0 ? MINUS : PLUS);
  return abs(year) > 9999 ? putUnsigned(out, abs(year) / 10_000) : out;
}

export function putDate(out: usize, days: i64): usize {
  const date = inline.always(civilDate(days));
  let year = <u32>(date >> 32);
  if (year > 9999) {
    out = putYearPrefix(out, year);
    year = abs(<i32>year) % 10_000;
  }
  const century = year / 100;
  const yearPairs = century | ((year - century * 100) << 16);
  const digits = inline.always(splitPairs(((<u64>rotl(<u32>date, 16)) << 32) | yearPairs)) | ZEROS;
  store<u32>(out, <u32>digits);
  store<u8>(out, MINUS, 4);
  store<u16>(out, <u16>(digits >> 32), 5);
  store<u8>(out, MINUS, 7);
  store<u16>(out, <u16>(digits >> 48), 8);
  return out + 10;
}

/** `03:04:05`, for less than 100 hours. */
function putClock(out: usize, seconds: u32): usize {
  const minutes = seconds / 60;
  const hours = minutes / 60;
  const pairs = <u64>hours | ((<u64>(minutes - hours * 60)) << 16) | ((<u64>(seconds - minutes * 60)) << 32);
  const digits = inline.always(splitPairs(pairs));
  const spread = (digits & 0xffff) | ((digits & 0xffff0000) << 8) | ((digits & 0xffff00000000) << 16);
  store<u64>(out, spread | ZEROS | ((<u64>COLON) << 16) | ((<u64>COLON) << 40));
  return out + 8;
}

export function putNanos(out: usize, nanos: u32): usize {
  return putPadded(putPadded(out, nanos / 10, 8), nanos % 10, 1);
}

/** Three, six or nine digits: the fewest that lose nothing. */
function putFraction(out: usize, nanos: u32): usize {
  store<u32>(out, ((<u32>ZEROS) << 8) | POINT);
  if (nanos == 0) return out + 4;
  return putNanos(out + 1, nanos) - 3 * (<usize>(nanos % 1000 == 0) + <usize>(nanos % 1_000_000 == 0));
}

export function putTime(out: usize, ticks: u64, nanosPerTick: i32): usize {
  const seconds = ticks / <u64>(1_000_000_000 / nanosPerTick);
  // No time of day has 100 hours, but a file may hold anything.
  if (seconds >= 360_000) out = putUnsigned(out, seconds / 360_000);
  out = putClock(out, <u32>(seconds % 360_000));
  const nanos = nanosOf(ticks, nanosPerTick, seconds);
  return nanos == 0 ? out : putFraction(out, nanos);
}

/** The wall-clock time at `offset` seconds east of UTC. */
export function putWallClock(out: usize, ticks: i64, nanosPerTick: i32, offset: i32): usize {
  const seconds = inline.always(secondsOf(ticks, nanosPerTick));
  const days = inline.always(floorDivide(seconds + offset, SECONDS_PER_DAY));
  out = putByte(putDate(out, days), LETTER_T);
  out = inline.always(putClock(out, <u32>(seconds + offset - days * SECONDS_PER_DAY)));
  return inline.always(putFraction(out, nanosOf(ticks, nanosPerTick, seconds)));
}

export function putOffset(out: usize, offset: i32): usize {
  if (offset == 0) return putByte(out, LETTER_Z);
  return putClock(putByte(out, offset < 0 ? MINUS : PLUS), abs(offset)) - (offset % 60 == 0 ? 3 : 0);
}
