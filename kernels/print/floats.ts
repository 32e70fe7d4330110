// Floats as Java and Spark print them: plain from 0.001 up to 10^7, otherwise as in 1.5E-7, and always with a point.
import { LETTER_E, MINUS, POINT, ZERO } from '../ascii';
import { E8, eightDigits, putShort, putSigned, putUnsigned, ZEROS } from './digits';
import { nextText, putByte, putBytes, putText } from './output';
import { shortestDigits, shortestPower } from './shortest';

/** Digits are printed here first, with zeros on both sides. */
const SCRATCH = memory.data(80, 16);
const DIGITS = SCRATCH + 16;

function putDigits(out: usize, digits: u64, power: i32): usize {
  let end = putUnsigned(DIGITS, digits);
  store<u64>(DIGITS - 8, ZEROS);
  store<u64>(end, ZEROS);
  const magnitude = power + <i32>(end - DIGITS) - 1;
  while (load<u8>(end - 1) == ZERO) end--;
  const isPlain = magnitude >= -3 && magnitude < 7;
  const point = DIGITS + 1 + <usize>(magnitude * <i32>isPlain);
  const start = min(DIGITS, point - 1);
  out = putByte(putBytes(out, start, point - start), POINT);
  out = putBytes(out, point, max(end, point + 1) - point);
  return isPlain ? out : putSigned(putByte(out, LETTER_E), magnitude);
}

/** Prints a float of either size from its bits without the sign. */
function putMagnitude(out: usize, bits: u64, fractionBits: i32, bias: i32): usize {
  if (bits == 0) return putByte(putByte(putByte(out, ZERO), POINT), ZERO);
  const one = (<u64>1) << (<u64>fractionBits);
  const fraction = bits & (one - 1);
  const biased = <i32>(bits >> <u64>fractionBits);
  const exponent = max(1, biased) - bias - fractionBits;
  const digits = shortestDigits(biased == 0 ? fraction : one | fraction, exponent, fraction == 0 && biased > 1);
  return putDigits(out, digits, shortestPower);
}

function putWord(out: usize, value: f64, words: usize): usize {
  if (value > 0) return putText(out, nextText(words));
  return putText(out, value < 0 ? nextText(nextText(words)) : words);
}

export function putDouble(out: usize, value: f64, words: usize): usize {
  const magnitude = abs(value);
  if (!(magnitude <= f64.MAX_VALUE)) return putWord(out, value, words);
  store<u8>(out, MINUS);
  out += <usize>(reinterpret<u64>(value) >> 63);

  // Most doubles were once short decimals. No two of up to 15 digits give the same double, so a match is the shortest.
  const scaled = nearest(magnitude * E8);
  if (magnitude >= 0.001 && magnitude < 1e7 && scaled / E8 == magnitude) {
    const whole = <i32>magnitude;
    const fraction = inline.always(eightDigits(<u32>(<i64>scaled - <i64>whole * E8)));
    out = putByte(inline.always(putShort(out, whole)), POINT);
    store<u64>(out, fraction | ZEROS);
    return out + 8 - <usize>(clz(fraction | 1) >> 3);
  }
  return putMagnitude(out, reinterpret<u64>(magnitude), 52, 1023);
}

export function putFloat(out: usize, value: f32, words: usize): usize {
  if (!(abs(value) <= f32.MAX_VALUE)) return putWord(out, value, words);
  store<u8>(out, MINUS);
  return putMagnitude(out + (reinterpret<u32>(value) >> 31), reinterpret<u32>(abs(value)), 23, 127);
}
