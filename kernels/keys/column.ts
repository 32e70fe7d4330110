// A column as the host describes it: seven 32-bit words, in the order of the getters below.

const VOID = 0;
export const BOOLEAN = 1;
// 2 is a signed integer, which takes the default case everywhere.
export const UNSIGNED = 3;
export const FLOAT = 4;
/** A decimal of at most 18 digits, which Spark hashes as a long. */
export const SHORT_DECIMAL = 5;
export const FIXED_BYTES = 6;
export const BYTES = 7;
/** An array or a map. */
export const LIST = 8;
export const STRUCT = 9;
/** A time of day in microseconds, which Spark hashes in nanoseconds. */
export const MICROSECOND_TIME = 10;

export function kindOf(column: usize): i32 {
  return load<i32>(column);
}

export function widthOf(column: usize): usize {
  return load<usize>(column, 4);
}

export function isNull(column: usize, row: usize): bool {
  const validity = load<usize>(column, 8);
  return validity != 0 ? !bitAt(validity, row) : kindOf(column) == VOID;
}

export function valuesOf(column: usize): usize {
  return load<usize>(column, 12);
}

export function offsetAt(column: usize, row: usize): usize {
  return load<usize>(load<usize>(column, 16) + (row << 2));
}

export function childCount(column: usize): usize {
  return load<usize>(column, 20);
}

export function childAt(column: usize, index: usize): usize {
  return load<usize>(load<usize>(column, 24) + (index << 2));
}

export function bitAt(bitmap: usize, index: usize): u32 {
  return (<u32>load<u8>(bitmap + (index >> 3)) >> (<u32>index & 7)) & 1;
}

/** The bits of a float, moved to the top of 64, with -0 as 0 and every NaN as the usual one. */
export function floatBits(address: usize, width: usize): u64 {
  const bits = load<u64>(address) << (64 - ((<u64>width) << 3));
  const fractionBits: u64 = width == 8 ? 52 : width == 4 ? 55 : 58;
  const infinity = (<u64>i64.MAX_VALUE >> fractionBits) << fractionBits;
  const magnitude = bits & <u64>i64.MAX_VALUE;
  if (magnitude > infinity) return infinity | ((<u64>1) << (fractionBits - 1));
  return magnitude == 0 ? 0 : bits;
}
