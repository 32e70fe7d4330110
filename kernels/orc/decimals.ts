// A decimal is a zigzag varint of up to 128 bits, with its own scale in a second stream.
import { i32At } from '../columns/values';
import { moveTo, writeVarint } from './bits';

const CUT_SHORT: i32 = 1;
const DOES_NOT_FIT: i32 = 2;

/** The magnitude being worked on. */
let low: u64 = 0;
let high: u64 = 0;

function timesTen(): bool {
  if (high > u64.MAX_VALUE / 10 - 1) return false;
  high = high * 10 + (((low >> 32) * 10 + (((low & 0xffffffff) * 10) >> 32)) >> 32);
  low *= 10;
  return true;
}

/** Whether nothing remained. */
function divideByTen(): bool {
  const middle = ((high % 10) << 32) | (low >> 32);
  const bottom = ((middle % 10) << 32) | (low & 0xffffffff);
  high /= 10;
  low = ((middle / 10) << 32) | (bottom / 10);
  return bottom % 10 == 0;
}

/** Whether the magnitude could be multiplied by 10^`digits` exactly. */
function rescale(digits: i64): bool {
  if ((low | high) == 0) return true;
  for (; digits > 0; digits--) if (!timesTen()) return false;
  for (; digits < 0; digits++) if (!divideByTen()) return false;
  return true;
}

/** Gives 0, CUT_SHORT or DOES_NOT_FIT. `scales` are of 32 bits. */
export function decodeDecimals(
  at: usize,
  end: usize,
  scales: usize,
  count: i32,
  precision: i32,
  scale: i32,
  out: usize,
): i32 {
  low = 1;
  high = 0;
  rescale(precision);
  const limitLow = low;
  const limitHigh = high;
  for (let i = 0; i < count; i++, out += 16) {
    let lo: u64 = 0;
    let hi: u64 = 0;
    for (let shift: u64 = 0, byte: u64 = 128; byte >= 128; shift += 7) {
      if (at >= end) return CUT_SHORT;
      byte = load<u8>(at++);
      if (shift < 64) lo |= (byte & 127) << shift;
      if (shift < 63) continue;
      if (shift == 126 && byte > 3) return DOES_NOT_FIT;
      hi |= shift == 63 ? (byte & 127) >> 1 : (byte & 127) << (shift - 64);
    }
    const negative = lo & 1;
    lo = ((lo >> 1) | (hi << 63)) + negative;
    hi = (hi >> 1) + (negative & u64(lo == 0));
    if (i32At(scales, i) != scale) {
      low = lo;
      high = hi;
      if (!rescale(i64(scale) - i32At(scales, i))) return DOES_NOT_FIT;
      lo = low;
      hi = high;
    }
    if (hi > limitHigh || (hi == limitHigh && lo >= limitLow)) return DOES_NOT_FIT;
    store<u64>(out, (lo ^ -negative) + negative);
    store<u64>(out, (hi ^ -negative) + (negative & u64(lo == 0)), 8);
  }
  moveTo(at);
  return 0;
}

/** Gives the end of the output, which takes at most 19 bytes for each value. */
export function encodeDecimals(values: usize, count: i32, out: usize): usize {
  for (const end = values + (usize(count) << 4); values < end; values += 16) {
    const sign = u64(load<i64>(values, 8) >> 63);
    let lo = (load<u64>(values) << 1) ^ sign;
    let hi = ((load<u64>(values, 8) << 1) | (load<u64>(values) >> 63)) ^ sign;
    for (; hi != 0; hi >>= 7) {
      store<u8>(out++, u8(lo | 128));
      lo = (lo >> 7) | (hi << 57);
    }
    out = inline.always(writeVarint(out, lo));
  }
  return out;
}

function isLess(a: usize, b: usize): bool {
  return load<i64>(a, 8) == load<i64>(b, 8) ? load<u64>(a) < load<u64>(b) : load<i64>(a, 8) < load<i64>(b, 8);
}

/** Stores the least of at least one value at `result`, and the greatest 16 bytes on. */
export function boundDecimals(values: usize, count: i32, result: usize): void {
  let least = values;
  let greatest = values;
  for (let at = values; at < values + (usize(count) << 4); at += 16) {
    if (inline.always(isLess(at, least))) least = at;
    if (inline.always(isLess(greatest, at))) greatest = at;
  }
  v128.store(result, v128.load(least));
  v128.store(result + 16, v128.load(greatest));
}
