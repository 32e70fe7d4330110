// Zstandard's entropy-coded streams are read from their end. A position is the number of bits not yet read, and
// goes negative when a damaged stream is read past its start.

/** The position below the end mark, which is the highest set bit of the last byte. Negative if there is none. */
export function firstPosition(start: usize, end: usize): i32 {
  if (end <= start || load<u8>(end - 1) == 0) return -1;
  return (((end - start - 1) as i32) << 3) + highBit(load<u8>(end - 1));
}

/** At least the next 56 bits, at the top of a word. */
export function peek(start: usize, position: i32): u64 {
  return load<u64>(start + (position >> 3) - 7) << (8 - (position & 7));
}

/** The top `count` bits of `word`, where `count` may be 0. */
export function top(word: u64, count: u32): u32 {
  return ((word >> 1) >> (63 - count)) as u32;
}

export function highBit(value: u32): i32 {
  return 31 - clz(value);
}
