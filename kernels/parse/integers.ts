import { ZERO } from '../ascii';
import { digitsEnd, eightDigits, exponent, mantissa, negative, nonDigits, scanNumber, whole } from './number';
import { parseShortIntegers } from './short-numbers';
import { fail, SPAN_BYTES, spanLength, spanStart } from './spans';

/** How many values are parsed one by one after a pair that is not short. */
const RUN = 16;

let integer: u64 = 0;

/** Reads `[+-]digits` from -`lowest` to `highest` into `integer`. */
function readInteger(start: usize, end: usize, lowest: u64, highest: u64): bool {
  if (!scanNumber(start, end) || !whole || exponent > 1) return false;
  let magnitude = mantissa;
  if (exponent == 1) {
    const last = <u64>(load<u8>(digitsEnd - 1) - ZERO);
    if (magnitude > (u64.MAX_VALUE - last) / 10) return false;
    magnitude = magnitude * 10 + last;
  }
  integer = negative ? 0 - magnitude : magnitude;
  return magnitude <= (negative ? lowest : highest);
}

function parseAs<T>(spans: usize, count: i32, values: usize, signed: bool): i32 {
  const highest = u64.MAX_VALUE >> <u64>(64 - sizeof<T>() * 8 + <usize>signed);
  const lowest: u64 = signed ? highest + 1 : 0;
  let failures = 0;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES, values += sizeof<T>()) {
    const start = spanStart(spans);
    const length = spanLength(spans);
    if (<u32>(length - 1) < 8) {
      const digits = (load<u64>(start) ^ 0x3030303030303030) << (<u64>(64 - length * 8));
      const value = inline.always(eightDigits(digits));
      if (inline.always(nonDigits(digits)) == 0 && value <= highest) {
        store<T>(values, <T>value);
        continue;
      }
    }
    store<T>(values, 0);
    if (length < 0) continue;
    if (readInteger(start, start + length, lowest, highest)) store<T>(values, <T>integer);
    else failures += fail(spans);
  }
  return failures;
}

function parseEach(spans: usize, count: i32, values: usize, width: i32, signed: bool): i32 {
  if (width == 8) return parseAs<u64>(spans, count, values, signed);
  if (width == 4) return parseAs<u32>(spans, count, values, signed);
  return width == 2 ? parseAs<u16>(spans, count, values, signed) : parseAs<u8>(spans, count, values, signed);
}

export function parseIntegers(spans: usize, count: i32, values: usize, width: i32, signed: bool): i32 {
  if (!signed || width < 4) return parseEach(spans, count, values, width, signed);
  const end = spans + <usize>count * SPAN_BYTES;
  let failures = 0;
  for (let row = 0; row < count; row += RUN) {
    const stop = parseShortIntegers(spans + <usize>row * SPAN_BYTES, end, values + row * width, width);
    row = <i32>((stop - spans) / SPAN_BYTES);
    failures += parseEach(stop, min(RUN, count - row), values + row * width, width, signed);
  }
  return failures;
}
