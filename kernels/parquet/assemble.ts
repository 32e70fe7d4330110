// Levels to columns: the reverse of shred.ts. Levels are a byte each.
import { setI32At } from '../columns/values';

export function countLevel(levels: usize, count: i32, level: i32): i32 {
  const wanted = i8x16.splat(i8(level));
  let found = 0;
  for (let i = 0; i < count; i += 16) {
    const bits = i8x16.bitmask(i8x16.eq(v128.load(levels + usize(i)), wanted));
    found += popcnt(count - i < 16 ? bits & ((1 << (count - i)) - 1) : bits);
  }
  return found;
}

/** The number of entries that the first `rows` rows take. */
export function entriesOfRows(repetition: usize, entries: i32, rows: i32): i32 {
  for (let i = 0; i < entries; i++) {
    rows -= i32(load<u8>(repetition + usize(i)) == 0);
    if (rows < 0) return i;
  }
  return entries;
}

/**
 * Finds the slots of a field inside `depth` lists, the innermost of which has elements from `slotLevel` on. Stores
 * the definition level of each in `slots`, and gives their number.
 */
export function findSlots(
  repetition: usize,
  definition: usize,
  entries: i32,
  depth: i32,
  slotLevel: i32,
  slots: usize,
): i32 {
  let count = 0;
  for (let i: usize = 0; i < usize(entries); i++) {
    const level = i32(load<u8>(definition + i));
    store<u8>(slots + usize(count), level);
    count += i32(i32(load<u8>(repetition + i)) <= depth) & i32(level >= slotLevel);
  }
  return count;
}

/**
 * Writes the offsets of a list whose slots are those of `findSlots`, and which has elements from `elementLevel` on.
 * False when an entry continues a list that is null or empty.
 */
export function findOffsets(
  repetition: usize,
  definition: usize,
  entries: i32,
  depth: i32,
  slotLevel: i32,
  elementLevel: i32,
  offsets: usize,
): bool {
  let lists = 0;
  let elements = 0;
  let open = false;
  for (let i: usize = 0; i < usize(entries); i++) {
    const repeats = i32(load<u8>(repetition + i));
    const level = i32(load<u8>(definition + i));
    if (repeats <= depth) {
      if (level >= slotLevel) setI32At(offsets, lists++, elements);
      open = level >= elementLevel;
    } else if (!open || level < elementLevel) return false;
    elements += i32(open) & i32(repeats <= depth + 1);
  }
  setI32At(offsets, lists, elements);
  return true;
}

/** The deprecated BIT_PACKED levels, from the highest bit down. False when one is not below `limit`. */
export function unpackLegacyLevels(source: usize, from: i32, bitWidth: i32, limit: u32, count: i32, out: usize): bool {
  for (let i = 0; i < count; i++) {
    const bit = u64(from + i) * u64(bitWidth);
    const level = (bswap<u32>(load<u32>(source + usize(bit >>> 3))) << u32(bit & 7)) >>> (32 - bitWidth);
    if (level >= limit) return false;
    store<u8>(out + usize(i), level);
  }
  return true;
}
