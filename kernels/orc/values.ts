// Between columns and the 64-bit integers that the run-length encodings work on.
import { bitAt, i32At, setI32At } from '../columns/values';
import { i64At, setI64At } from './bits';

function widen<Integer>(source: usize, count: i32, target: usize): void {
  for (let i = 0; i < count; i++) setI64At(target, i, load<Integer>(source + usize(i) * sizeof<Integer>()));
}

/** From 1, 2 or 4 signed bytes. */
export function widenToInt64(source: usize, width: i32, count: i32, target: usize): void {
  if (width == 1) widen<i8>(source, count, target);
  else if (width == 2) widen<i16>(source, count, target);
  else widen<i32>(source, count, target);
}

/** Whether all values fit in `width` signed bytes, and are not negative unless `signed`. */
export function fitIntegers(values: usize, count: i32, width: i32, signed: bool): bool {
  const half = u64(1) << ((width << 3) - 1);
  const bias = signed ? half : 0;
  let all: u64 = 0;
  for (let i = 0; i < count; i++) all |= u64(i64At(values, i)) + bias;
  return all < half + bias;
}

export function lengthsOf(offsets: usize, count: i32, target: usize): void {
  for (let i = 0; i < count; i++) setI64At(target, i, i32At(offsets, i + 1) - i32At(offsets, i));
}

/** Lists the positions of the set bits in 32 bits, and gives their number. */
export function listPresent(bitmap: usize, count: i32, positions: usize): i32 {
  let present = 0;
  for (let i = 0; i < count; i++) {
    setI32At(positions, present, i);
    present += bitAt(bitmap, i);
  }
  return present;
}

/** Stores the sum at `result`. False if it overflowed on the way. */
export function sumIntegers(values: usize, count: i32, result: usize): bool {
  let sum: i64 = 0;
  let overflow: i64 = 0;
  for (let i = 0; i < count; i++) {
    const next = sum + i64At(values, i);
    overflow |= (sum ^ next) & (i64At(values, i) ^ next);
    sum = next;
  }
  store<i64>(result, sum);
  return overflow >= 0;
}

export function sumFloats(values: usize, width: i32, count: i32): f64 {
  let sum: f64 = 0;
  for (const end = values + count * width; values < end; values += width) {
    sum += width == 4 ? f64(load<f32>(values)) : load<f64>(values);
  }
  return sum;
}
