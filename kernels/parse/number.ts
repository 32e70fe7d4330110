// The syntax of numbers. `scanNumber` leaves its findings in this module's variables.
import { MINUS, PLUS, POINT, ZERO } from '../ascii';
import { isDigit } from './spans';

/** The digits that always fit in a u64. */
export const MANTISSA_DIGITS = 19;
const MAX_EXPONENT = 1_000_000_000;

// biome-ignore format: a table
const POWERS_OF_TEN = memory.data<u64>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000, 100000000000, 1000000000000,
  10000000000000, 100000000000000, 1000000000000000, 10000000000000000, 100000000000000000, 1000000000000000000,
  10000000000000000000,
]);

export let negative = false;
/** The value is `mantissa` × 10^`exponent`, or a little more when `truncated`. */
export let mantissa: u64 = 0;
export let exponent = 0;
export let truncated = false;
/** The digits and the point, without the sign and the exponent. */
export let digitsStart: usize = 0;
export let digitsEnd: usize = 0;
/** The power of ten of the last digit that was written. */
export let lastPlace = 0;
/** Whether there was neither a point nor an exponent. */
export let whole = false;

export function powerOfTen(power: i32): u64 {
  return load<u64>(POWERS_OF_TEN + ((<usize>power) << 3));
}

/** Sets the high bit of each byte that is not 0 to 9, in text from which '0' has been removed by xor. */
export function nonDigits(values: u64): u64 {
  return (((values & 0x7f7f7f7f7f7f7f7f) + 0x7676767676767676) | values) & 0x8080808080808080;
}

/** The number that eight digit values spell, the first in the lowest byte. */
export function eightDigits(values: u64): u64 {
  const pairs = ((values * 2561) >> 8) & 0x00ff00ff00ff00ff;
  const fours = ((pairs * 6553601) >> 16) & 0x0000ffff0000ffff;
  return (fours * 42949672960001) >> 32;
}

/** Appends a run of digits to `mantissa`, which may wrap, and gives its end. */
function appendDigits(at: usize, end: usize): usize {
  let count = 8;
  while (count == 8) {
    const values = load<u64>(at) ^ 0x3030303030303030;
    count = min(<i32>(ctz(inline.always(nonDigits(values))) >> 3), <i32>(end - at));
    if (count == 0) break;
    mantissa = mantissa * powerOfTen(count) + inline.always(eightDigits(values << (<u64>(64 - count * 8))));
    at += count;
  }
  return at;
}

/** The first digit that is not zero, or `digitsEnd`. */
export function firstSignificant(): usize {
  let at = digitsStart;
  while (at < digitsEnd && <u32>load<u8>(at) <= ZERO) at++;
  return at;
}

function keepLeadingDigits(): void {
  mantissa = 0;
  let kept = 0;
  for (let at = firstSignificant(); at < digitsEnd; at++) {
    const byte: u32 = load<u8>(at);
    if (byte == POINT) continue;
    if (kept++ < MANTISSA_DIGITS) mantissa = mantissa * 10 + (byte - ZERO);
    else {
      exponent++;
      if (byte != ZERO) truncated = true;
    }
  }
}

function scanExponent(at: usize, end: usize): bool {
  if ((load<u8>(at++) | 0x20) != 0x65 || at == end) return false;
  const sign: u32 = load<u8>(at);
  if (sign == MINUS || sign == PLUS) at++;
  if (at == end) return false;
  let power: i64 = 0;
  for (; at < end; at++) {
    if (!isDigit(load<u8>(at))) return false;
    power = min<i64>(power * 10 + (load<u8>(at) - ZERO), MAX_EXPONENT);
  }
  lastPlace += <i32>(sign == MINUS ? -power : power);
  return true;
}

/** Whether the whole text is `[+-]digits[.digits][e[+-]digits]`, with a digit on either side of the point. */
export function scanNumber(at: usize, end: usize): bool {
  if (at >= end) return false;
  const sign: u32 = load<u8>(at);
  negative = sign == MINUS;
  at += <usize>(sign == MINUS) | <usize>(sign == PLUS);
  digitsStart = at;
  mantissa = 0;
  lastPlace = 0;
  truncated = false;
  at = inline.always(appendDigits(at, end));
  let digits = <i32>(at - digitsStart);
  whole = at == end;
  if (at < end && load<u8>(at) == POINT) {
    const fraction = at + 1;
    at = inline.always(appendDigits(fraction, end));
    lastPlace = <i32>(fraction - at);
    digits -= lastPlace;
  }
  digitsEnd = at;
  if (digits == 0 || (at < end && !scanExponent(at, end))) return false;
  exponent = lastPlace;
  if (digits > MANTISSA_DIGITS) keepLeadingDigits();
  return true;
}

/** The digits of the scanned number from the first that is not zero. */
export function significantDigits(): i32 {
  let count = 0;
  for (let at = firstSignificant(); at < digitsEnd; at++) count += <i32>(load<u8>(at) != POINT);
  return count;
}

/** The high half of a 128-bit product. */
export function multiplyHigh(a: u64, b: u64): u64 {
  const low = (a & 0xffffffff) * (b & 0xffffffff);
  const middle = (a >> 32) * (b & 0xffffffff) + (low >> 32);
  const other = (a & 0xffffffff) * (b >> 32) + (middle & 0xffffffff);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32);
}
