// What the texts of a column say about its type. The bits mirror `Seen` in src/formats/parse/evidence.ts.
import { MINUS, PLUS, POINT, ZERO } from '../ascii';
import { survivesAsDouble } from './binary-float';
import { booleanWord } from './booleans';
import { nonFinite } from './floats';
import { complete, days, hasOffset, hasTime, nanos, scanMoment } from './moment';
import {
  digitsEnd,
  digitsStart,
  exponent,
  lastPlace,
  mantissa,
  negative,
  scanNumber,
  significantDigits,
  whole,
} from './number';
import { mostAfter, mostBefore, skipShortNumbers } from './short-numbers';
import { dropBlanks, isDigit, SPAN_BYTES, skipBlanks, spanLength, spanStart } from './spans';
import { UNUSUAL, usualDate, usualTimestamp } from './usual';

const INT = 1;
const BIGINT = 2;
const HUGE_INTEGER = 4;
export const FRACTION = 8;
const NON_FINITE = 16;
const LOOSE_NON_FINITE = 32;
const BEYOND_DOUBLE = 64;
const BOOLEAN = 128;
const DATE = 256;
const LOCAL_TIMESTAMP = 512;
const ZONED_TIMESTAMP = 1024;
const NANOS = 2048;
const BEYOND_NANOS = 4096;
const TEXT = 8192;

const NUMBERS = BOOLEAN - 1;
const MOMENTS = TEXT - DATE;
/** The days on either side of 1970 that 64 bits of nanoseconds cover in every zone. */
const NANOS_DAYS = 106_749;
const RETRY_BYTES: usize = 16 * SPAN_BYTES;

let integerDigits = 0;
let scale = 0;

function classifyScanned(start: usize, padded: bool): i32 {
  // A leading zero, or a plus before a whole number, marks a code that a number would not give back.
  if (load<u8>(digitsStart) == ZERO && digitsStart + 1 < digitsEnd && isDigit(load<u8>(digitsStart, 1))) return TEXT;
  if (whole && load<u8>(start) == PLUS) return TEXT;
  if (mantissa != 0) integerDigits = max(integerDigits, significantDigits() + lastPlace);
  scale = max(scale, -lastPlace);
  const isShort = mantissa < 1_000_000_000_000_000 && abs(exponent) < 290;
  const precision = isShort || survivesAsDouble() ? 0 : BEYOND_DOUBLE;
  if (!whole || padded) return FRACTION | precision;
  if (exponent > 0 || mantissa > <u64>i64.MAX_VALUE + <u64>negative) return HUGE_INTEGER | precision;
  return (mantissa > <u64>i32.MAX_VALUE + <u64>negative ? BIGINT : INT) | precision;
}

function classifyMoment(): i32 {
  const range = abs(days) > NANOS_DAYS ? BEYOND_NANOS : 0;
  if (!hasTime) return DATE | range;
  return (hasOffset ? ZONED_TIMESTAMP : LOCAL_TIMESTAMP) | (nanos % 1000 != 0 ? NANOS : 0) | range;
}

function classifyText(start: usize, length: i32): i32 {
  if (booleanWord(start, length) != 0) return BOOLEAN;
  const from = skipBlanks(start, start + length);
  const to = dropBlanks(from, start + length);
  if (scanNumber(from, to)) return classifyScanned(from, <i32>(to - from) != length);
  if (scanMoment(start, length) && complete) return classifyMoment();
  if (nonFinite(from, to) == 0) return TEXT;
  const word = load<u32>(from + <usize>(load<u8>(from) <= MINUS)) & 0xffffff;
  return word == 0x4e614e || word == 0x666e49 ? NON_FINITE : LOOSE_NON_FINITE;
}

/** Settles the commonest numbers, of up to 15 bytes, without computing them. Gives 0 for any other text. */
function classifyShortNumber(start: usize, length: i32): i32 {
  const sign = <i32>(load<u8>(start) == MINUS);
  start += sign;
  length -= sign;
  if (<u32>(length - 1) >= 15) return 0;
  const text = v128.load(start);
  const others = i8x16.bitmask(i8x16.gt_u(i8x16.sub(text, i8x16.splat(0x30)), i8x16.splat(9))) & ((1 << length) - 1);
  const before = ctz(others | (1 << length));
  const leadingZero = <i32>(load<u8>(start) == ZERO);
  if ((leadingZero & <i32>(before > 1)) != 0) return 0;
  if (others == 0) {
    // Only ten digits leave it open whether the number fits in 32 bits.
    if (length == 10) return 0;
    integerDigits = max(integerDigits, length - leadingZero);
    return length < 10 ? INT : BIGINT;
  }
  if (others != 1 << before || load<u8>(start + before) != POINT || length == 1) return 0;
  integerDigits = max(integerDigits, before - leadingZero);
  scale = max(scale, length - before - 1);
  return FRACTION;
}

/** Moves over nulls and the usual spelling of one `kind`, in a loop that does nothing else. */
function skipUsual(spans: usize, end: usize, kind: i32): usize {
  for (; spans < end; spans += SPAN_BYTES) {
    const start = spanStart(spans);
    const length = spanLength(spans);
    if (length < 0) continue;
    if (kind == BOOLEAN && inline.always(booleanWord(start, length)) == 0) break;
    if (kind == DATE && inline.always(usualDate(start, length)) == UNUSUAL) break;
    if (kind == LOCAL_TIMESTAMP && inline.always(usualTimestamp(start, length)) == UNUSUAL) break;
  }
  return spans;
}

/** Moves over texts that add nothing to the kinds `seen` so far, as most do. */
function skipKnown(spans: usize, end: usize, seen: i32): usize {
  if (seen & NUMBERS) {
    // After a long number, another is likely, so the pairs are tried again only now and then.
    if ((seen & (INT | BIGINT | FRACTION)) == 0 || (end - spans) % RETRY_BYTES != 0) return spans;
    spans = skipShortNumbers(spans, end, (seen & FRACTION) != 0);
    integerDigits = max(integerDigits, mostBefore);
    scale = max(scale, mostAfter);
    return spans;
  }
  if (seen & BOOLEAN) return inline.always(skipUsual(spans, end, BOOLEAN));
  if (seen & LOCAL_TIMESTAMP) return inline.always(skipUsual(spans, end, LOCAL_TIMESTAMP));
  return seen & DATE ? inline.always(skipUsual(spans, end, DATE)) : spans;
}

/**
 * Stores three i32s at `result`: the bits seen, and the most digits before and after a point. It stops at the first
 * text that leaves only STRING, and gives that row, or else `count`.
 */
export function classifySpans(spans: usize, count: i32, allowed: i32, result: usize): i32 {
  integerDigits = 0;
  scale = 0;
  let seen = 0;
  const end = spans + <usize>count * SPAN_BYTES;
  let span = spans;
  for (; span < end; span = inline.always(skipKnown(span + SPAN_BYTES, end, seen))) {
    const length = spanLength(span);
    if (length < 0) continue;
    let kind = seen & NUMBERS ? inline.always(classifyShortNumber(spanStart(span), length)) : 0;
    if (kind == 0) kind = classifyText(spanStart(span), length);
    if ((kind & ~seen) == 0) continue;
    seen |= kind;
    const families = <i32>((seen & NUMBERS) != 0) + <i32>((seen & BOOLEAN) != 0) + <i32>((seen & MOMENTS) != 0);
    if (families > 1 || (seen & (TEXT | ~allowed)) != 0) {
      seen = TEXT;
      break;
    }
  }
  store<i32>(result, seen);
  store<i32>(result, integerDigits, 4);
  store<i32>(result, scale, 8);
  return <i32>((span - spans) / SPAN_BYTES);
}
