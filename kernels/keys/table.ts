// A hash table that numbers keys in the order of their first appearance. Entries lie end to end, each its hash, its
// number, its key's length (32 bits each) and its key. A slot holds an entry's address, or 0.
import { commonLength } from './encode';

const HEADER_BYTES: usize = 12;
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

function hashKey(key: usize, length: usize, seed: u32): u32 {
  let hash = <u64>seed;
  for (let at: usize = 0; at < length; at += 8) {
    const beyond = (<u64>(8 - min<usize>(length - at, 8))) << 3;
    hash = (hash ^ ((load<u64>(key + at) << beyond) >> beyond)) * MULTIPLIER;
    hash ^= hash >> 29;
  }
  return <u32>((hash * MULTIPLIER) >> 32);
}

/**
 * Writes the number of each row's key to `ids`. A new key is added at `end` with the next number from `count`, or
 * gets -1 if `end` is 0. Gives the new end of the entries.
 */
export function identifyKeys(
  bounds: usize,
  rows: usize,
  ids: usize,
  slots: usize,
  mask: u32,
  seed: u32,
  end: usize,
  count: i32,
): usize {
  for (let row: usize = 0; row < rows; row++) {
    const key = load<usize>(bounds + (row << 2));
    const length = load<usize>(bounds + (row << 2), 4) - key;
    const hash = hashKey(key, length, seed);
    let index = hash & mask;
    let entry = load<usize>(slots + (index << 2));
    while (entry != 0 && (load<u32>(entry) != hash || commonLength(entry + HEADER_BYTES, key, length) != length)) {
      index = (index + 1) & mask;
      entry = load<usize>(slots + (index << 2));
    }
    if (entry == 0 && end != 0) {
      entry = end;
      store<u32>(entry, hash);
      store<i32>(entry, count++, 4);
      store<usize>(entry, length, 8);
      memory.copy(entry + HEADER_BYTES, key, length);
      store<usize>(slots + (index << 2), entry);
      end += HEADER_BYTES + length;
    }
    store<i32>(ids + (row << 2), entry == 0 ? -1 : load<i32>(entry, 4));
  }
  return end;
}

/** Fills empty slots from the entries. */
export function indexEntries(start: usize, end: usize, slots: usize, mask: u32): void {
  for (let entry = start; entry < end; entry += HEADER_BYTES + load<usize>(entry, 8)) {
    let index = load<u32>(entry) & mask;
    while (load<usize>(slots + (index << 2)) != 0) index = (index + 1) & mask;
    store<usize>(slots + (index << 2), entry);
  }
}
