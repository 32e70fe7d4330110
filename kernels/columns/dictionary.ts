// Dictionary building by open addressing. `table` is 2^tableBits zeroed 32-bit slots, each an entry's index plus one.
// A builder writes each value's index to `indexes` and gives the number of entries, or -1 when it passes a limit.
import { compareBytes, copyPadded, i32At, leadingWord, setI32At, startOf } from './values';

const GOLDEN_RATIO: u64 = 0x9e3779b97f4a7c15;
/** Values that collide more often than this on average are not worth a dictionary, and would take quadratic time. */
const PROBES_PER_VALUE = 8;

function wordDictionary<Word>(
  data: usize,
  count: i32,
  table: usize,
  tableBits: i32,
  maxEntries: i32,
  entries: usize,
  indexes: usize,
): i32 {
  const mask = (1 << tableBits) - 1;
  let size = 0;
  let probesLeft = i64(count) * PROBES_PER_VALUE;
  for (let i = 0; i < count; i++) {
    const value = load<Word>(data + usize(i) * sizeof<Word>());
    let slot = i32(((u64(value) ^ (u64(value) >>> 32)) * GOLDEN_RATIO) >>> u64(64 - tableBits));
    let index = i32At(table, slot) - 1;
    while (index >= 0 && load<Word>(entries + usize(index) * sizeof<Word>()) != value) {
      if (--probesLeft < 0) return -1;
      slot = (slot + 1) & mask;
      index = i32At(table, slot) - 1;
    }
    if (index < 0) {
      if (size == maxEntries) return -1;
      index = size++;
      store<Word>(entries + usize(index) * sizeof<Word>(), value);
      setI32At(table, slot, size);
    }
    setI32At(indexes, i, index);
  }
  return size;
}

/** For values of 4 or 8 bytes. */
export function buildWordDictionary(
  data: usize,
  width: i32,
  count: i32,
  table: usize,
  tableBits: i32,
  maxEntries: i32,
  entries: usize,
  indexes: usize,
): i32 {
  if (width == 4) return wordDictionary<u32>(data, count, table, tableBits, maxEntries, entries, indexes);
  return wordDictionary<u64>(data, count, table, tableBits, maxEntries, entries, indexes);
}

/** Values shorter than 8 bytes have equal hashes only when they are equal. Bit 0 is set for longer ones. */
function hashBytes(address: usize, size: i32): u64 {
  if (size < 8) return ((leadingWord(address, size) << 8) | (u64(size) << 1)) * GOLDEN_RATIO;
  let hash = u64(size);
  for (let at = 0; at < size - 8; at += 8) hash = rotl<u64>((hash ^ load<u64>(address + usize(at))) * GOLDEN_RATIO, 29);
  return ((hash ^ load<u64>(address + usize(size - 8))) * GOLDEN_RATIO) | 1;
}

/**
 * Draws values at random, and counts those that equal an earlier one from another position, up to `enough`. Each slot
 * of `table` is 8 zeroed bytes: the upper half of a hash, and the position that last had it.
 */
export function countRepeatedDraws(
  data: usize,
  offsets: usize,
  width: i32,
  count: i32,
  draws: i32,
  enough: i32,
  table: usize,
  tableBits: i32,
): i32 {
  let repeats = 0;
  let random = GOLDEN_RATIO;
  for (let draw = 0; draw < draws && repeats < enough; draw++) {
    random = random * 6364136223846793005 + 1;
    const i = i32(((random >>> 32) * u64(count)) >>> 32);
    const start = startOf(offsets, width, i);
    const hash = u32(inline.always(hashBytes(data + usize(start), startOf(offsets, width, i + 1) - start)) >>> 32) | 1;
    // A slot that holds another value is taken over. That loses few repeats, and keeps the time linear.
    const slot = table + usize(hash >>> (32 - tableBits)) * 8;
    repeats += i32(load<u32>(slot) == hash) & i32(load<i32>(slot, 4) != i);
    store<u32>(slot, hash);
    store<i32>(slot, i, 4);
  }
  return repeats;
}

/** For any dense values. The entries go to `entries` and `entryOffsets`; `hashes` is 8 bytes of scratch for each. */
export function buildBytesDictionary(
  data: usize,
  offsets: usize,
  width: i32,
  count: i32,
  table: usize,
  tableBits: i32,
  maxEntries: i32,
  maxBytes: i32,
  hashes: usize,
  entries: usize,
  entryOffsets: usize,
  indexes: usize,
): i32 {
  const mask = (1 << tableBits) - 1;
  let size = 0;
  let probesLeft = i64(count) * PROBES_PER_VALUE;
  setI32At(entryOffsets, 0, 0);
  for (let i = 0; i < count; i++) {
    const start = startOf(offsets, width, i);
    const length = startOf(offsets, width, i + 1) - start;
    const value = data + usize(start);
    const hash = inline.always(hashBytes(value, length));
    let slot = i32(hash >>> u64(64 - tableBits));
    let index = i32At(table, slot) - 1;
    while (index >= 0) {
      if (load<u64>(hashes + (usize(index) << 3)) == hash) {
        if (length < 8) break;
        const from = i32At(entryOffsets, index);
        const entryLength = i32At(entryOffsets, index + 1) - from;
        if (inline.always(compareBytes(value, length, entries + usize(from), entryLength)) == 0) break;
      }
      if (--probesLeft < 0) return -1;
      slot = (slot + 1) & mask;
      index = i32At(table, slot) - 1;
    }
    if (index < 0) {
      const end = i32At(entryOffsets, size);
      if (size == maxEntries || length > maxBytes - end) return -1;
      index = size++;
      copyPadded(entries + usize(end), value, length);
      setI32At(entryOffsets, size, end + length);
      store<u64>(hashes + (usize(index) << 3), hash);
      setI32At(table, slot, size);
    }
    setI32At(indexes, i, index);
  }
  return size;
}
