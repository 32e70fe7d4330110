// A timestamp is seconds from an epoch, and nanoseconds shifted left by three bits. Where those bits are n > 0,
// n + 1 trailing zeros were taken off. Before 1970, a time with a whole millisecond in its fraction has its seconds
// rounded up, as Java did by accident. That leaves no way to write the last such second but with negative nanoseconds.
import { i64At, setI64At } from './bits';

const NANOS: i64 = 1_000_000_000;
const MILLISECOND: i64 = 1_000_000;
const POWERS: usize = memory.data<i64>([1, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000]);

/** Rewrites both in place: to seconds from 1970 as doubles, and a fraction that is not negative. False if damaged. */
export function decodeTimestamps(seconds: usize, nanos: usize, count: i32, epoch: f64): bool {
  for (let i = 0; i < count; i++) {
    const digits = i64At(nanos, i) >> 3;
    const fraction = digits * i64At(POWERS, i32(i64At(nanos, i)) & 7);
    if (abs(digits) >= NANOS || abs(fraction) >= NANOS) return false;
    const second = f64(i64At(seconds, i)) + epoch;
    const borrow = i32(fraction < 0) | (i32(second < 0) & i32(fraction >= MILLISECOND));
    store<f64>(seconds + (usize(i) << 3), second - borrow);
    setI64At(nanos, i, fraction + select<i64>(NANOS, 0, fraction < 0));
  }
  return true;
}

/**
 * Rewrites what `decodeTimestamps` left in `seconds` to microseconds or nanoseconds.
 * Gives 1 when a value is out of range, else 2 when a digit was dropped, else 0.
 */
export function joinTimestamps(seconds: usize, nanos: usize, count: i32, inNanos: bool): i32 {
  const perSecond: i64 = inNanos ? NANOS : 1_000_000;
  const limit = f64(i64.MAX_VALUE / perSecond) + 1;
  let status = 0;
  for (let i = 0; i < count; i++) {
    const second = load<f64>(seconds + (usize(i) << 3));
    if (abs(second) > limit) return 1;
    const fraction = u32(i64At(nanos, i));
    const value = i64(second) * perSecond + (inNanos ? fraction : fraction / 1000);
    if (value < 0 != second < 0) return 1;
    if (!inNanos && fraction % 1000 != 0) status = 2;
    setI64At(seconds, i, value);
  }
  return status;
}

function packNanos(nanos: i32): i64 {
  if (nanos == 0 || nanos % 100 != 0) return i64(nanos) << 3;
  let zeros = 1;
  for (nanos /= 100; zeros < 7 && nanos % 10 == 0; nanos /= 10) zeros++;
  return (i64(nanos) << 3) | zeros;
}

export function encodeTimestamps(
  values: usize,
  count: i32,
  inNanos: bool,
  epoch: i32,
  seconds: usize,
  nanos: usize,
): void {
  for (let i = 0; i < count; i++) {
    const value = i64At(values, i);
    let second = inNanos ? value / NANOS : value / 1_000_000;
    let fraction = inNanos ? value - second * NANOS : (value - second * 1_000_000) * 1000;
    if (fraction < 0 && fraction + NANOS < MILLISECOND) {
      second--;
      fraction += NANOS;
    } else if (fraction < 0 && second < 0) {
      fraction += NANOS;
    }
    setI64At(seconds, i, second - epoch);
    setI64At(nanos, i, packNanos(i32(fraction)));
  }
}
