import { MINUS, PLUS } from '../ascii';
import { DOUBLE_FRACTION_BITS, FLOAT_FRACTION_BITS, infinityBits, roundScanned } from './binary-float';
import { exponent, mantissa, negative, scanNumber } from './number';
import { dropBlanks, fail, SPAN_BYTES, skipBlanks, spanLength, spanStart } from './spans';
import { exactPower, storeUsualDouble } from './usual';

/** NaN or an infinity for `NaN`, `[+-]Inf` and `[+-]Infinity` in any letter case, and otherwise 0. */
export function nonFinite(at: usize, end: usize): f64 {
  if (at + 3 > end) return 0;
  const sign: u32 = load<u8>(at);
  const signed = sign == MINUS || sign == PLUS;
  const length = end - at - <usize>signed;
  const word = load<u64>(at + <usize>signed) | 0x2020202020202020;
  if (length == 3 && (word & 0xffffff) == 0x6e616e) return f64.NaN;
  if (length == 3 ? (word & 0xffffff) != 0x666e69 : length != 8 || word != 0x7974696e69666e69) return 0;
  return sign == MINUS ? f64.NEGATIVE_INFINITY : f64.POSITIVE_INFINITY;
}

/** Stores the scanned number, unless it is too large for the type. */
function storeScanned<T>(target: usize): bool {
  if (sizeof<T>() == 8 && mantissa < 1 << 53 && <u32>(exponent + 22) <= 44) {
    // Both operands are exact, so one operation rounds correctly.
    const power = exactPower(abs(exponent));
    const value = exponent < 0 ? <f64>(<i64>mantissa) / power : <f64>(<i64>mantissa) * power;
    store<f64>(target, negative ? -value : value);
    return true;
  }
  const fractionBits = sizeof<T>() == 8 ? DOUBLE_FRACTION_BITS : FLOAT_FRACTION_BITS;
  const bits = roundScanned(fractionBits);
  if (sizeof<T>() == 8) store<u64>(target, bits | ((<u64>negative) << 63));
  else store<u32>(target, <u32>bits | ((<u32>negative) << 31));
  return bits != infinityBits(fractionBits);
}

/** Java's other forms: blanks around the number, the suffixes `d` and `f`, and the words. */
function storeUnusual<T>(start: usize, end: usize, target: usize): bool {
  start = skipBlanks(start, end);
  end = dropBlanks(start, end);
  if (start == end) return false;
  const word = nonFinite(start, end);
  store<T>(target, <T>word);
  if (word != 0) return true;
  const suffix = load<u8>(end - 1) | 0x20;
  return scanNumber(start, end - <usize>(suffix == 0x64 || suffix == 0x66)) && storeScanned<T>(target);
}

function parseAs<T>(spans: usize, count: i32, values: usize): i32 {
  let failures = 0;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES, values += sizeof<T>()) {
    const start = spanStart(spans);
    const length = spanLength(spans);
    if (sizeof<T>() == 8 && length > 0 && inline.always(storeUsualDouble(start, length, values))) continue;
    if (length < 0) store<T>(values, 0);
    else if (scanNumber(start, start + length)) {
      if (!storeScanned<T>(values)) failures += fail(spans);
    } else if (!storeUnusual<T>(start, start + length, values)) failures += fail(spans);
  }
  return failures;
}

export function parseFloats(spans: usize, count: i32, values: usize, width: i32): i32 {
  return width == 8 ? parseAs<f64>(spans, count, values) : parseAs<f32>(spans, count, values);
}
