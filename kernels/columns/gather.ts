// Looks up 32-bit indexes, which have been checked, in a dictionary.
import { i32At, setI32At } from './values';

function gatherWords<Word>(entries: usize, indexes: usize, count: i32, target: usize): void {
  for (let i = 0; i < count; i++) {
    store<Word>(target + usize(i) * sizeof<Word>(), load<Word>(entries + usize(i32At(indexes, i)) * sizeof<Word>()));
  }
}

export function gatherFixed(entries: usize, width: i32, indexes: usize, count: i32, target: usize): void {
  if (width == 8) gatherWords<u64>(entries, indexes, count, target);
  else if (width == 4) gatherWords<u32>(entries, indexes, count, target);
  else {
    for (let i = 0; i < count; i++) {
      const entry = entries + usize(i32At(indexes, i) * width);
      if (width <= 16) v128.store(target + usize(i * width), v128.load(entry));
      else memory.copy(target + usize(i * width), entry, usize(width));
    }
  }
}

/** Continues `offsets`, whose first is set, by the lengths of the entries. Gives the sum of those lengths. */
export function gatherOffsets(entryOffsets: usize, indexes: usize, count: i32, offsets: usize): f64 {
  const base = i32At(offsets, 0);
  let total: i64 = 0;
  for (let i = 0; i < count; i++) {
    const index = i32At(indexes, i);
    total += i32At(entryOffsets, index + 1) - i32At(entryOffsets, index);
    setI32At(offsets, i + 1, base + i32(total));
  }
  return f64(total);
}

export function longestValue(offsets: usize, count: i32): i32 {
  let longest = 0;
  for (let i = 0; i < count; i++) longest = max(longest, i32At(offsets, i + 1) - i32At(offsets, i));
  return longest;
}
