import { days, hasOffset, nanos, offsetSeconds, scanMoment, scanTimeOfDay, secondOfDay } from './moment';
import { fail, SPAN_BYTES, spanLength, spanStart } from './spans';
import { UNUSUAL, usualDate, usualTimestamp } from './usual';

/** A time of day other than midnight fails, since it would be lost. */
export function parseDates(spans: usize, count: i32, values: usize): i32 {
  let failures = 0;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES, values += 4) {
    const start = spanStart(spans);
    const length = spanLength(spans);
    const usual = inline.always(usualDate(start, length));
    store<i32>(values, <i32>usual);
    if (usual != UNUSUAL) continue;
    const isDate = length >= 0 && scanMoment(start, length) && (secondOfDay | nanos) == 0;
    store<i32>(values, isDate ? days : 0);
    if (!isDate && length >= 0) failures += fail(spans);
  }
  return failures;
}

/** Stores `seconds` and the scanned fraction in 64 bits of the unit, unless a digit would be lost or they overflow. */
function storeTicks(target: usize, seconds: i64, inNanos: bool): bool {
  const perSecond: i64 = inNanos ? 1_000_000_000 : 1_000_000;
  const fraction = inNanos ? nanos : nanos / 1000;
  const ticks = seconds * perSecond + fraction;
  store<i64>(target, ticks);
  const limit: i64 = inNanos ? 9_223_372_037 : 9_223_372_036_855;
  return abs(seconds) <= limit && (ticks ^ seconds) >= 0 && (inNanos || fraction * 1000 == nanos);
}

/**
 * An offset is applied if `zoned`, and otherwise fails. Text with no offset is read as UTC. Unless `local` is 0, it
 * gets a byte for each row, set for such text, so that the host can move it to another zone.
 */
export function parseTimestamps(
  spans: usize,
  count: i32,
  values: usize,
  inNanos: bool,
  zoned: bool,
  local: usize,
): i32 {
  let failures = 0;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES, values += 8) {
    const start = spanStart(spans);
    const length = spanLength(spans);
    const usual = inline.always(usualTimestamp(start, length));
    if (usual != UNUSUAL) {
      store<i64>(values, usual * (inNanos ? 1_000_000_000 : 1_000_000));
      if (local != 0) store<bool>(local + row, true);
      continue;
    }
    const fits =
      length >= 0 &&
      scanMoment(start, length) &&
      (zoned || !hasOffset) &&
      inline.always(storeTicks(values, <i64>days * 86_400 + secondOfDay - offsetSeconds, inNanos));
    if (local != 0) store<bool>(local + row, fits && !hasOffset);
    if (fits) continue;
    store<i64>(values, 0);
    if (length >= 0) failures += fail(spans);
  }
  return failures;
}

export function parseTimes(spans: usize, count: i32, values: usize, inNanos: bool): i32 {
  let failures = 0;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES, values += 8) {
    const length = spanLength(spans);
    if (length >= 0 && scanTimeOfDay(spanStart(spans), length) && storeTicks(values, secondOfDay, inNanos)) continue;
    store<i64>(values, 0);
    if (length >= 0) failures += fail(spans);
  }
  return failures;
}
