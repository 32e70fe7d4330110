import { POINT, ZERO } from '../ascii';
import {
  digitsEnd,
  exponent,
  firstSignificant,
  lastPlace,
  MANTISSA_DIGITS,
  mantissa,
  multiplyHigh,
  negative,
  powerOfTen,
  scanNumber,
  significantDigits,
  truncated,
} from './number';
import { dropBlanks, fail, SPAN_BYTES, skipBlanks, spanLength, spanStart } from './spans';

let low: u64 = 0;
let high: u64 = 0;

function multiplyAdd(factor: u64, addend: u64): void {
  const product = low * factor;
  high = high * factor + multiplyHigh(low, factor) + <u64>(product + addend < product);
  low = product + addend;
}

/** Scales the scanned number digit by digit. Digits past the scale round half up if `round`, or else must be zeros. */
function scaleDigits(precision: i32, scale: i32, round: bool): bool {
  low = 0;
  high = 0;
  if (mantissa == 0) return true;
  const kept = significantDigits() + lastPlace + scale;
  if (kept > precision) return false;
  let taken = 0;
  let nines = 0;
  for (let at = firstSignificant(); at < digitsEnd; at++) {
    if (load<u8>(at) == POINT) continue;
    const digit = load<u8>(at) - ZERO;
    if (taken < kept) {
      multiplyAdd(10, digit);
      nines += <i32>(digit == 9);
      taken++;
    } else if (round) {
      if (kept < 0 || digit < 5) return true;
      multiplyAdd(1, 1);
      return nines < precision;
    } else if (digit != 0) return false;
  }
  for (; taken < kept; taken++) multiplyAdd(10, 0);
  return true;
}

function readDecimal(start: usize, end: usize, precision: i32, scale: i32, round: bool): bool {
  if (!scanNumber(start, end) && !scanNumber(skipBlanks(start, end), dropBlanks(start, end))) return false;
  const shift = exponent + scale;
  const room = min(precision, MANTISSA_DIGITS) - shift;
  if (truncated || shift < 0 || room < 0 || mantissa >= powerOfTen(room)) return scaleDigits(precision, scale, round);
  low = mantissa * powerOfTen(shift);
  high = 0;
  return true;
}

export function parseDecimals(spans: usize, count: i32, values: usize, precision: i32, scale: i32, round: bool): i32 {
  let failures = 0;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES, values += 16) {
    const start = spanStart(spans);
    const length = spanLength(spans);
    if (length >= 0 && readDecimal(start, start + length, precision, scale, round)) {
      store<u64>(values, negative ? 0 - low : low);
      store<u64>(values, negative ? ~high + <u64>(low == 0) : high, 8);
      continue;
    }
    v128.store(values, i64x2.splat(0));
    if (length >= 0) failures += fail(spans);
  }
  return failures;
}
