// The syntax of dates and times, as Spark's casts read them: `[+-]yyyy[-m[-d[(T| )h[:m[:s[.fraction]]][zone]]]]`.
// The scanners leave their findings in this module's variables.
import { COLON, LETTER_T, MINUS, PLUS, POINT, SPACE, ZERO } from '../ascii';
import { nonDigits, powerOfTen } from './number';
import { dropBlanks, isDigit, skipBlanks } from './spans';

const MONTH_DAYS = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);
/** Whole 400-year cycles, enough to make every year of seven digits positive. */
const SHIFT_CYCLES = 25_000;

export let days = 0;
export let secondOfDay = 0;
export let nanos = 0;
export let hasTime = false;
export let hasOffset = false;
export let offsetSeconds = 0;
/** Whether there was a four-digit year, a month and a day, and minutes with any hour: what inference asks for. */
export let complete = false;

let at: usize = 0;
let end: usize = 0;

function take(byte: u32): bool {
  if (at >= end || load<u8>(at) != byte) return false;
  at++;
  return true;
}

/** Reads from `fewest` to `most` digits, or gives -1. */
function digits(fewest: usize, most: usize): i32 {
  const start = at;
  const limit = min(end, at + most);
  let value = 0;
  for (; at < limit && isDigit(load<u8>(at)); at++) value = value * 10 + (load<u8>(at) - ZERO);
  return at - start < fewest ? -1 : value;
}

function setDate(year: i32, month: i32, day: i32): bool {
  if (<u32>(month - 1) >= 12) return false;
  if (<u32>(day - 1) >= <u32>load<u8>(MONTH_DAYS + month)) {
    if (month != 2 || day != 29 || year % 4 != 0 || (year % 100 == 0 && year % 400 != 0)) return false;
  }
  // Years that start in March have their leap day last.
  const early = <i32>(month <= 2);
  const years = <u32>(year - early + SHIFT_CYCLES * 400);
  const dayOfYear = <u32>(153 * (month - 3 + early * 12) + 2) / 5 + day - 1;
  const leapDays = years / 4 - years / 100 + years / 400;
  const total = <i64>years * 365 + leapDays + dayOfYear - <i64>SHIFT_CYCLES * 146_097 - 719_468;
  days = <i32>total;
  return total == days;
}

function setTime(hour: i32, minute: i32, second: i32): bool {
  secondOfDay = hour * 3600 + minute * 60 + second;
  return <u32>hour < 24 && <u32>minute < 60 && <u32>second < 60;
}

/** For eight bytes `dd?dd?dd` with the given marks, the three numbers in bytes 0, 3 and 6. Otherwise -1. */
function threePairs(address: usize, template: u64): i64 {
  const values = load<u64>(address) ^ template;
  if ((inline.always(nonDigits(values)) | (values & 0x0000ff0000ff0000)) != 0) return -1;
  return (values * 10 + (values >> 8)) & 0x00ff0000ff0000ff;
}

/** Reads the ten bytes `yyyy-mm-dd`. */
function scanPlainDate(start: usize): bool {
  const pairs = inline.always(threePairs(start + 2, 0x30302d30302d3030));
  const thousands = load<u8>(start) - ZERO;
  const hundreds = load<u8>(start, 1) - ZERO;
  if (pairs < 0 || thousands > 9 || hundreds > 9) return false;
  const year = <i32>(thousands * 1000 + hundreds * 100) + <i32>(pairs & 0xff);
  return inline.always(setDate(year, <i32>(pairs >> 24) & 0xff, <i32>(pairs >> 48)));
}

/** Reads the eight bytes `hh:mm:ss`. */
function scanPlainTime(start: usize): bool {
  const pairs = inline.always(threePairs(start, 0x30303a30303a3030));
  return pairs >= 0 && inline.always(setTime(<i32>pairs & 0xff, <i32>(pairs >> 24) & 0xff, <i32>(pairs >> 48)));
}

function scanDate(): bool {
  const start = at;
  const isNegative = take(MINUS);
  if (!isNegative) take(PLUS);
  const year = digits(4, 7);
  complete = at - start == 4;
  const month = take(MINUS) ? digits(1, 2) : 1;
  const hasDay = take(MINUS);
  if (!hasDay) complete = false;
  const day = hasDay ? digits(1, 2) : 1;
  return year >= 0 && (hasDay || at == end) && setDate(isNegative ? -year : year, month, day);
}

function scanFraction(): void {
  const start = at;
  nanos = digits(0, 9);
  nanos *= <i32>powerOfTen(9 - <i32>(at - start));
  while (at < end && load<u8>(at) == ZERO) at++;
}

function scanTime(): bool {
  if (at + 8 <= end && scanPlainTime(at)) at += 8;
  else {
    const hour = digits(1, 2);
    const hasMinute = take(COLON);
    if (!hasMinute) complete = false;
    const minute = hasMinute ? digits(1, 2) : 0;
    if (!take(COLON)) return setTime(hour, minute, 0);
    if (!setTime(hour, minute, digits(1, 2))) return false;
  }
  if (take(POINT)) scanFraction();
  return true;
}

/** Reads `Z`, or `[UTC|GMT|UT][+-h[[:]mm[[:]ss]]]`, to the end. */
function scanOffset(): bool {
  hasOffset = true;
  at = skipBlanks(at, end);
  if (take(0x5a)) return at == end;
  const name = load<u32>(at) & 0xffffff;
  if (at + 3 <= end && (name == 0x435455 || name == 0x544d47)) at += 3;
  else if (at + 2 <= end && (name & 0xffff) == 0x5455) at += 2;
  if (at == end) return true;
  const isNegative = take(MINUS);
  if (!isNegative && !take(PLUS)) return false;
  const hours = digits(1, 2);
  const minutes = at == end ? 0 : digits(take(COLON) ? 1 : 2, 2);
  const seconds = at == end ? 0 : digits(take(COLON) ? 1 : 2, 2);
  const total = hours * 3600 + minutes * 60 + seconds;
  offsetSeconds = isNegative ? -total : total;
  return at == end && hours >= 0 && <u32>minutes < 60 && <u32>seconds < 60 && total <= 18 * 3600;
}

function begin(start: usize, stop: usize): void {
  at = skipBlanks(start, stop);
  end = dropBlanks(at, stop);
  secondOfDay = 0;
}

function scanAnyMoment(start: usize, stop: usize): bool {
  begin(start, stop);
  if (at + 10 <= end && scanPlainDate(at)) at += 10;
  else if (!scanDate()) return false;
  hasTime = at < end;
  if (!hasTime) return true;
  return (take(SPACE) || take(LETTER_T)) && scanTime() && (at == end || scanOffset());
}

/** Whether the whole text is a date, with or without a time and an offset. */
export function scanMoment(start: usize, length: i32): bool {
  nanos = 0;
  offsetSeconds = 0;
  hasOffset = false;
  complete = true;
  return inline.always(scanAnyMoment(start, start + length));
}

/** Whether the whole text is `h:m[:s[.fraction]]`. */
export function scanTimeOfDay(start: usize, length: i32): bool {
  nanos = 0;
  complete = true;
  begin(start, start + length);
  return scanTime() && complete && at == end;
}
