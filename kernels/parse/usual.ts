// The usual spellings of numbers, dates and timestamps, read with SIMD and no branch that depends on their digits.
// Each reader refuses what it is not sure of, and leaves it to the full syntax of number.ts and moment.ts.
// Vectors are loaded from tables, since V8 rebuilds a constant on each use.
import { MINUS, POINT } from '../ascii';

export const UNUSUAL: i64 = i64.MIN_VALUE;

const LANES = memory.data<i8>([-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1], 16);
export const ZEROS = memory.data<u64>([0x3030303030303030, 0x3030303030303030], 16);
export const NINES = memory.data<u64>([0x0909090909090909, 0x0909090909090909], 16);
/** Multiplies two digits in a 16-bit lane, the first in the low byte, so that the high byte is their number. */
const JOIN_DIGITS = memory.data<u16>([2561, 2561, 2561, 2561, 2561, 2561, 2561, 2561], 16);
const JOIN_PAIRS = memory.data<i16>([100, 1, 100, 1, 100, 1, 100, 1], 16);
const JOIN_FOURS = memory.data<i16>([10000, 1, 10000, 1, 0, 0, 0, 0], 16);

// biome-ignore format: a table
const EXACT_POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);

/** A power of ten that a double holds exactly: up to 22. */
export function exactPower(power: i32): f64 {
  return load<f64>(EXACT_POWERS + ((<usize>power) << 3));
}

function pairsOf(digits: v128): v128 {
  return i16x8.shr_u(i16x8.mul(digits, v128.load(JOIN_DIGITS)), 8);
}

/** The numbers that the two halves of a vector of digit values spell, in its first two 32-bit lanes. */
export function joinDigits(digits: v128): v128 {
  const fours = i32x4.dot_i16x8_s(inline.always(pairsOf(digits)), v128.load(JOIN_PAIRS));
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), v128.load(JOIN_FOURS));
}

/** Stores `[-]digits[.digits]` of up to 15 bytes after the sign, correctly rounded, or gives false. */
export function storeUsualDouble(start: usize, length: i32, target: usize): bool {
  const sign = <i32>(load<u8>(start) == MINUS);
  start += sign;
  length -= sign;
  const values = v128.xor(v128.load(start), v128.load(ZEROS));
  const past = 1 << length;
  const others = ~i8x16.bitmask(i8x16.le_u(values, v128.load(NINES))) & (past - 1);
  const point = ctz(others | past);
  const hasPoint = <i32>(point < length) & <i32>(load<u8>(start + point) == POINT);
  const digits = length - hasPoint;
  if (<u32>length > 15 || digits == 0 || others != hasPoint << point) return false;
  // Move the digits to the last lanes, closing the gap that the point leaves.
  const sources = i8x16.add(v128.load(LANES), i8x16.splat(<i8>digits));
  const aligned = i8x16.swizzle(values, i8x16.sub(sources, i8x16.ge_s(sources, i8x16.splat(<i8>point))));
  const eights = i64x2.extract_lane(inline.always(joinDigits(aligned)), 0);
  const mantissa = (eights & 0xffffffff) * 100_000_000 + (eights >> 32);
  // Both operands are exact, so one operation rounds correctly.
  const value = <f64>mantissa / inline.always(exactPower(digits - point));
  store<u64>(target, reinterpret<u64>(value) | ((<u64>sign) << 63));
  return true;
}

// A moment is read as the eight pairs of digits: century, year, month, day, hour, minute, second, and 0.
// Its years are those from 1700 to 2199, all of which fit in 64 bits of nanoseconds.
const LOWEST_PAIRS = memory.data<u16>([17, 0, 1, 1, 0, 0, 0, 0], 16);
const PAIR_RANGES = memory.data<u16>([4, 99, 11, 30, 23, 59, 59, 0], 16);
const PAIR_WEIGHTS = memory.data<i16>([100, 1, 0, 1, 3600, 60, 1, 0], 16);
const DATE_DIGITS = memory.data<i8>([0, 1, 2, 3, 5, 6, 8, 9, -1, -1, -1, -1, -1, -1, -1, -1], 16);
/** Counted from the eleventh byte. */
const TIME_DIGITS = memory.data<i8>([-1, -1, -1, -1, -1, -1, -1, -1, 1, 2, 4, 5, 7, 8, -1, -1], 16);
/** The 29th of February is left to the full syntax. */
const MONTH_DAYS = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);
const DAYS_SINCE_MARCH = memory.data<u16>([0, 306, 337, 0, 31, 61, 92, 122, 153, 184, 214, 245, 275]);

function pickDigits(start: usize, positions: usize): v128 {
  return i8x16.swizzle(v128.xor(v128.load(start), v128.load(ZEROS)), v128.load(positions));
}

/** The days from 1970 to a date, or with `hasTime` the seconds to a timestamp. */
function usualMoment(start: usize, hasTime: bool): i64 {
  let digits = inline.always(pickDigits(start, DATE_DIGITS));
  let wrongMarks = (load<u32>(start, 4) & 0xff0000ff) ^ 0x2d00002d;
  if (hasTime) {
    digits = v128.or(digits, inline.always(pickDigits(start + 10, TIME_DIGITS)));
    wrongMarks |= (load<u32>(start, 13) & 0xff0000ff) ^ 0x3a00003a;
    wrongMarks |= <u32>(load<u8>(start, 10) != 0x20) & <u32>(load<u8>(start, 10) != 0x54);
  }
  const pairs = inline.always(pairsOf(digits));
  const excess = v128.or(
    i8x16.sub_sat_u(digits, v128.load(NINES)),
    i16x8.sub_sat_u(i16x8.sub(pairs, v128.load(LOWEST_PAIRS)), v128.load(PAIR_RANGES)),
  );
  if (wrongMarks != 0 || v128.any_true(excess)) return UNUSUAL;
  const month = <u32>i16x8.extract_lane_u(pairs, 2);
  const parts = i32x4.dot_i16x8_s(pairs, v128.load(PAIR_WEIGHTS));
  const day = <u32>i32x4.extract_lane(parts, 1);
  if (day > <u32>load<u8>(MONTH_DAYS + month)) return UNUSUAL;
  // Years that start in March have their leap day last.
  const years = <u32>i32x4.extract_lane(parts, 0) - <u32>(month <= 2);
  const centuries = (years * 5243) >> 19;
  const days = ((years * 1461) >> 2) - centuries + (centuries >> 2) + load<u16>(DAYS_SINCE_MARCH + month * 2) + day;
  const since1970 = <i64>days - 719_469;
  return hasTime ? since1970 * 86_400 + i32x4.extract_lane(parts, 2) + i32x4.extract_lane(parts, 3) : since1970;
}

/** The days from 1970 to `yyyy-mm-dd`. */
export function usualDate(start: usize, length: i32): i64 {
  return length == 10 ? inline.always(usualMoment(start, false)) : UNUSUAL;
}

/** The seconds from 1970 to `yyyy-mm-dd hh:mm:ss`, which may have a `T` for the space. */
export function usualTimestamp(start: usize, length: i32): i64 {
  return length == 19 ? inline.always(usualMoment(start, true)) : UNUSUAL;
}
