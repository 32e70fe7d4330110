// Between the values of a column and those of a file, where they differ by more than width.
import { startOf } from '../columns/values';

const JULIAN_DAY_OF_1970: i64 = 2440588;
const NANOS_PER_DAY: i64 = 86400000000000;

function floorDivide(value: i64, divisor: i64): i64 {
  return value / divisor - i64(value % divisor < 0);
}

/** Turns 128-bit integers into their last `width` big-endian bytes. */
export function toBigEndian(source: usize, count: i32, target: usize, width: i32): void {
  const reversed = i8x16.sub(i8x16.splat(i8(width - 1)), i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
  for (let i = 0; i < count; i++) {
    v128.store(target + usize(i * width), i8x16.swizzle(v128.load(source + usize(i << 4)), reversed));
  }
}

/** Turns dense big-endian integers into 128-bit ones. False when one does not fit. */
export function fromBigEndian(data: usize, offsets: usize, width: i32, count: i32, target: usize): bool {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let i = 0; i < count; i++) {
    let start = data + usize(startOf(offsets, width, i));
    const end = data + usize(startOf(offsets, width, i + 1));
    for (; end - start > 16; start++) if (load<i8>(start) != load<i8>(start, 1) >> 7) return false;
    const size = i8(end - start);
    const value = i8x16.swizzle(v128.load(start), i8x16.sub(i8x16.splat(size - 1), lanes));
    const sign = i8x16.splat(size > 0 ? load<i8>(start) >> 7 : 0);
    v128.store(target + usize(i << 4), v128.bitselect(value, sign, i8x16.lt_s(lanes, i8x16.splat(size))));
  }
  return true;
}

export function divideTimes(times: usize, count: i32, divisor: i32): void {
  for (let at = times; at < times + usize(count << 3); at += 8) store<i64>(at, floorDivide(load<i64>(at), divisor));
}

/** From 4 or 8 bytes to 8. False when one overflows. */
export function millisToMicros(source: usize, width: i32, count: i32, target: usize): bool {
  for (let i: usize = 0; i < usize(count); i++) {
    const millis = width == 4 ? i64(load<i32>(source + (i << 2))) : load<i64>(source + (i << 3));
    if (millis > i64.MAX_VALUE / 1000 || millis < i64.MIN_VALUE / 1000) return false;
    store<i64>(target + (i << 3), millis * 1000);
  }
  return true;
}

// An INT96 is the nanoseconds of the day in 8 bytes, then the Julian day in 4.

export function toInt96(times: usize, count: i32, nanosPerUnit: i32, target: usize): void {
  const unitsPerDay = NANOS_PER_DAY / nanosPerUnit;
  for (let i: usize = 0; i < usize(count); i++) {
    const time = load<i64>(times + (i << 3));
    const day = floorDivide(time, unitsPerDay);
    store<i64>(target + i * 12, (time - day * unitsPerDay) * nanosPerUnit);
    store<i32>(target + i * 12, i32(day + JULIAN_DAY_OF_1970), 8);
  }
}

/** False when digits below a microsecond were dropped. Overflow wraps, which undoes the same overflow in Spark. */
export function int96ToMicros(source: usize, count: i32, target: usize): bool {
  let exact = true;
  for (let i: usize = 0; i < usize(count); i++) {
    const nanos = load<i64>(source + i * 12);
    const day = i64(load<i32>(source + i * 12, 8)) - JULIAN_DAY_OF_1970;
    if (nanos % 1000 != 0) exact = false;
    store<i64>(target + (i << 3), day * (NANOS_PER_DAY / 1000) + floorDivide(nanos, 1000));
  }
  return exact;
}

/** False when one does not fit 64 bits. */
export function int96ToNanos(source: usize, count: i32, target: usize): bool {
  for (let i: usize = 0; i < usize(count); i++) {
    const nanos = load<i64>(source + i * 12);
    const day = i64(load<i32>(source + i * 12, 8)) - JULIAN_DAY_OF_1970;
    const time = day * NANOS_PER_DAY + nanos;
    if (floorDivide(time, NANOS_PER_DAY) != day + floorDivide(nanos, NANOS_PER_DAY)) return false;
    store<i64>(target + (i << 3), time);
  }
  return true;
}
