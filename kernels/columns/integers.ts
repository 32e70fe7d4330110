// Changes the width of little-endian integers.

function resize<From, To>(source: usize, count: i32, target: usize, stride: usize): void {
  for (let i: usize = 0; i < usize(count); i++) store<To>(target + i * sizeof<To>(), load<From>(source + i * stride));
}

/** Keeps the low 1, 2, 4 or 8 bytes of each. `target` may be `source`. */
export function narrowIntegers(source: usize, width: i32, count: i32, target: usize, targetWidth: i32): void {
  if (targetWidth == 1) resize<u8, u8>(source, count, target, usize(width));
  else if (targetWidth == 2) resize<u16, u16>(source, count, target, usize(width));
  else if (targetWidth == 4) resize<u32, u32>(source, count, target, usize(width));
  else resize<u64, u64>(source, count, target, usize(width));
}

/** From 1 or 2 bytes to 4. */
export function widenToInt32(source: usize, width: i32, signed: bool, count: i32, target: usize): void {
  if (width == 1 && signed) resize<i8, i32>(source, count, target, 1);
  else if (width == 1) resize<u8, i32>(source, count, target, 1);
  else if (signed) resize<i16, i32>(source, count, target, 2);
  else resize<u16, i32>(source, count, target, 2);
}

/** From 4 or 8 signed bytes to 16. */
export function widenToInt128(source: usize, width: i32, count: i32, target: usize): void {
  for (let i: usize = 0; i < usize(count); i++) {
    const value = width == 4 ? i64(load<i32>(source + (i << 2))) : load<i64>(source + (i << 3));
    store<i64>(target + (i << 4), value);
    store<i64>(target + (i << 4), value >> 63, 8);
  }
}
