import { MINUS, POINT } from '../ascii';
import { E8, putPadded, putUnsigned, ZEROS } from './digits';
import { putByte, putBytes } from './output';

/** Digits are printed here first, after enough zeros to pad any value to any scale. */
const SCRATCH = memory.data(128, 16);
const PADDING: usize = 48;
const POWERS_OF_TEN = memory.data<u32>([1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000]);

/** Prints a number of 128 bits, by long division in 32-bit steps. */
function putWide(out: usize, high: u64, low: u64): usize {
  if (high == 0) return putUnsigned(out, low);
  const upper = ((high % E8) << 32) | (low >> 32);
  const lower = ((upper % E8) << 32) | (low & 0xffffffff);
  return putPadded(putWide(out, high / E8, ((upper / E8) << 32) | (lower / E8)), <u32>(lower % E8), 8);
}

/** Plain digits, with exactly `scale` of them (at most 38) after the point. */
export function putDecimal(out: usize, value: usize, scale: usize): usize {
  let low = load<u64>(value);
  let high = load<u64>(value, 8);
  if (<i64>high < 0) {
    out = putByte(out, MINUS);
    high = ~high + <u64>(low == 0);
    low = 0 - low;
  }
  if (scale == 0) return putWide(out, high, low);
  if (high == 0 && scale <= 8) {
    const one = load<u32>(POWERS_OF_TEN + (scale << 2));
    const whole = low / one;
    out = putByte(inline.always(putUnsigned(out, whole)), POINT);
    return inline.always(putPadded(out, <u32>(low - whole * one), <u32>scale));
  }
  for (let at = SCRATCH; at < SCRATCH + PADDING; at += 16) v128.store(at, i64x2.splat(ZEROS));
  const point = putWide(SCRATCH + PADDING, high, low) - scale;
  const start = min(SCRATCH + PADDING, point - 1);
  return putBytes(putByte(putBytes(out, start, point - start), POINT), point, scale);
}
