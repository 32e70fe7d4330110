// Integers, eight digits at a time in one 64-bit word whose lowest byte is the first digit.
import { MINUS } from '../ascii';

export const ZEROS: u64 = 0x3030303030303030;
export const E8: u32 = 100_000_000;
const E16: u64 = 10_000_000_000_000_000;

/** Splits four 16-bit numbers below 100 into their digits. 103 / 2^10 is a tenth. */
export function splitPairs(pairs: u64): u64 {
  const tens = ((pairs * 103) >> 10) & 0x000f000f000f000f;
  return ((pairs - tens * 10) << 8) | tens;
}

/** The digits of a number below 10^8, as values from 0 to 9. 10486 / 2^20 is a hundredth. */
export function eightDigits(value: u32): u64 {
  const high = value / 10_000;
  const halves = <u64>high | ((<u64>(value - high * 10_000)) << 32);
  const hundreds = ((halves * 10_486) >> 20) & 0x0000007f0000007f;
  return inline.always(splitPairs(((halves - hundreds * 100) << 16) | hundreds));
}

/** Prints a number below 10^8 in exactly `width` digits, from 1 to 8. */
export function putPadded(out: usize, value: u32, width: u32): usize {
  store<u64>(out, (inline.always(eightDigits(value)) | ZEROS) >> <u64>(64 - width * 8));
  return out + width;
}

/** Prints a number below 10^8. */
export function putShort(out: usize, value: u32): usize {
  const digits = inline.always(eightDigits(value));
  const skippedBits = ctz(digits | ((<u64>1) << 56)) & 56;
  store<u64>(out, (digits | ZEROS) >> skippedBits);
  return out + 8 - <usize>(skippedBits >> 3);
}

export function putUnsigned(out: usize, value: u64): usize {
  if (value < E8) return inline.always(putShort(out, <u32>value));
  const high = value / E8;
  out = value < E16 ? putShort(out, <u32>high) : putPadded(putShort(out, <u32>(high / E8)), <u32>(high % E8), 8);
  return putPadded(out, <u32>(value - high * E8), 8);
}

export function putSigned(out: usize, value: i64): usize {
  store<u8>(out, MINUS);
  const sign = value >> 63;
  return putUnsigned(out - <usize>sign, <u64>((value ^ sign) - sign));
}
