import { EQUALS, MINUS } from '../ascii';
import { putByte } from './output';

/** The base64 digit of the lowest six bits: A to Z, a to z, 0 to 9, + and /. */
function base64Digit(bits: u32): u32 {
  const value = bits & 63;
  const letter = value + select(0x41, 0x61 - 26, value < 26);
  const other = select(value + 0x30 - 52, 0x2b + (value - 62) * 4, value < 62);
  return select(letter, other, value < 52);
}

export function putBase64(out: usize, start: usize, length: usize): usize {
  for (let left = <i32>length; left > 0; left -= 3, start += 3, out += 4) {
    const group = bswap(load<u32>(start)) & ((<u32>-1) << (32 - 8 * min(left, 3)));
    store<u8>(out, inline.always(base64Digit(group >> 26)));
    store<u8>(out, inline.always(base64Digit(group >> 20)), 1);
    store<u8>(out, left > 1 ? inline.always(base64Digit(group >> 14)) : EQUALS, 2);
    store<u8>(out, left > 2 ? inline.always(base64Digit(group >> 8)) : EQUALS, 3);
  }
  return out;
}

/** Prints the lowest `count` hexadecimal digits, with `ten` as the letter for ten. */
export function putHex(out: usize, value: u32, count: i32, ten: u32): usize {
  for (let shift = count * 4 - 4; shift >= 0; shift -= 4) {
    const digit = (value >> shift) & 15;
    out = putByte(out, digit + select(0x30, ten - 10, digit < 10));
  }
  return out;
}

export function putUuid(out: usize, start: usize): usize {
  for (let at: usize = 0; at < 16; at += 2) {
    if (at >= 4 && at <= 10) out = putByte(out, MINUS);
    out = putHex(out, bswap(load<u16>(start + at)), 4, 0x61);
  }
  return out;
}
