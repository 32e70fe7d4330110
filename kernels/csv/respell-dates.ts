// Rewrites dates as people write them, such as `31/01/2024 9:30 PM`, in ISO 8601.
import { COLON, COMMA, LETTER_T, MINUS, POINT, SLASH, SPACE, ZERO } from '../ascii';
import { isDigit, SPAN_BYTES, setSpan, spanLength, spanStart } from '../parse/spans';
import { at, begin, copyDigits, copyRest, end, out, peek, put, skip, take } from './cursor';

// The order of a day and a month that are both numbers and come before the year. With 0, no such date is taken.
export const DAY_FIRST = 1;
const MONTH_FIRST = 2;

const NAME_CHARS = 10;
const MONTH_NAMES: string =
  'january   february  march     april     may       june      july      august    september october   november  december  ';

let digitCount = 0;

/** Reads up to four digits, and counts them in `digitCount`. */
function takeNumber(): i32 {
  let value = 0;
  for (digitCount = 0; digitCount < 4 && isDigit(peek()); digitCount++) {
    value = value * 10 + <i32>(peek() - ZERO);
    skip(1);
  }
  return value;
}

/** Reads a month's English name, or three or more of its first letters. Gives 0 when there is none. */
function takeMonthName(): i32 {
  let length = 0;
  while (length < NAME_CHARS && at + length < end && <u32>((load<u8>(at + length) | 0x20) - 0x61) < 26) length++;
  for (let month = 0; month < 12 && length >= 3; month++) {
    const name = changetype<usize>(MONTH_NAMES) + month * NAME_CHARS * 2;
    let same = 0;
    while (same < length && load<u16>(name + same * 2) == (load<u8>(at + same) | 0x20)) same++;
    if (same < length) continue;
    skip(length);
    return month + 1;
  }
  return 0;
}

function putPair(value: i32): void {
  put(ZERO + value / 10);
  put(ZERO + (value % 10));
}

function putDate(year: i32, month: i32, day: i32): bool {
  putPair(year / 100);
  putPair(year % 100);
  put(MINUS);
  putPair(month);
  put(MINUS);
  putPair(day);
  return month < 100 && day < 100;
}

/** Reads the year that ends a date. */
function finishDate(month: i32, day: i32): bool {
  const year = takeNumber();
  return digitCount == 4 && putDate(year, month, day);
}

export function respellDate(order: i32): bool {
  const leadingMonth = takeMonthName();
  if (leadingMonth > 0) {
    if (!take(SPACE)) return false;
    const day = takeNumber();
    take(COMMA);
    return take(SPACE) && finishDate(leadingMonth, day);
  }
  const first = takeNumber();
  const startsWithYear = digitCount == 4;
  const mark = peek();
  if (digitCount == 0 || (mark != SLASH && mark != POINT && mark != MINUS && mark != SPACE)) return false;
  skip(1);
  const namedMonth = takeMonthName();
  const second = namedMonth > 0 ? namedMonth : takeNumber();
  if (!take(mark) || (mark == SPACE && namedMonth == 0)) return false;
  if (startsWithYear) return putDate(first, second, takeNumber());
  if (namedMonth > 0 || order == DAY_FIRST) return finishDate(second, first);
  return order == MONTH_FIRST && finishDate(first, second);
}

/** Copies a time of day, moving one with AM or PM to the 24-hour clock. The parser checks the rest. */
function respellTime(): bool {
  take(COMMA);
  if (!take(SPACE) && !take(LETTER_T)) return false;
  let hour = takeNumber();
  if (digitCount == 0 || digitCount > 2) return false;
  const half = load<u16>(end - 2) | 0x2020;
  const hasHalf = half == 0x6d61 || half == 0x6d70;
  if (hasHalf && (hour == 0 || hour > 12)) return false;
  if (hasHalf) hour = (hour % 12) + (half == 0x6d70 ? 12 : 0);
  put(SPACE);
  putPair(hour);
  while (peek() == COLON || peek() == POINT) {
    put(peek());
    skip(1);
    copyDigits();
  }
  if (!hasHalf) copyRest();
  take(SPACE);
  return !hasHalf || at + 2 == end;
}

/** Fills the spans at `respelt`, whose texts go to `text` and grow by up to 8 bytes. Other texts stay as they are. */
export function respellDates(spans: usize, count: i32, respelt: usize, text: usize, order: i32): void {
  for (let row = 0; row < count; row++, spans += SPAN_BYTES, respelt += SPAN_BYTES) {
    const length = spanLength(spans);
    setSpan(respelt, spanStart(spans), length);
    if (length <= 0) continue;
    begin(spanStart(spans), length, text);
    if (!respellDate(order) || (at < end && !respellTime())) continue;
    setSpan(respelt, text, <i32>(out - text));
    text = out;
  }
}
