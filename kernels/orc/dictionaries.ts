import { compareBytes, copyPadded, i32At, setI32At } from '../columns/values';
import { setI64At } from './bits';

/** The total length of the entries that `indexes` name, or -1 if one is not among the `size` entries. */
export function gatheredBytes(offsets: usize, size: i32, indexes: usize, count: i32): f64 {
  let total: i64 = 0;
  for (let i = 0; i < count; i++) {
    const index = i32At(indexes, i);
    if (index >= size) return -1;
    total += i32At(offsets, index + 1) - i32At(offsets, index);
  }
  return f64(total);
}

/** Joins the entries that the 32-bit `indexes` name, and writes `count + 1` offsets. */
export function gatherStrings(
  data: usize,
  offsets: usize,
  indexes: usize,
  count: i32,
  target: usize,
  targetOffsets: usize,
): void {
  let end = 0;
  setI32At(targetOffsets, 0, 0);
  for (let i = 0; i < count; i++) {
    const start = i32At(offsets, i32At(indexes, i));
    const size = i32At(offsets, i32At(indexes, i) + 1) - start;
    inline.always(copyPadded(target + end, data + start, size));
    end += size;
    setI32At(targetOffsets, i + 1, end);
  }
}

function precedes(data: usize, offsets: usize, a: i32, b: i32): bool {
  const aStart = i32At(offsets, a);
  const bStart = i32At(offsets, b);
  const bSize = i32At(offsets, b + 1) - bStart;
  return inline.always(compareBytes(data + aStart, i32At(offsets, a + 1) - aStart, data + bStart, bSize)) < 0;
}

/** A merge sort of `order[from..to)`, which `spare` must hold a copy of. */
function sortEntries(data: usize, offsets: usize, order: usize, spare: usize, from: i32, to: i32): void {
  if (to - from < 2) return;
  const middle = (from + to) >> 1;
  sortEntries(data, offsets, spare, order, from, middle);
  sortEntries(data, offsets, spare, order, middle, to);
  for (let i = from, left = from, right = middle; i < to; i++) {
    const takesLeft =
      right == to || (left < middle && precedes(data, offsets, i32At(spare, left), i32At(spare, right)));
    setI32At(order, i, i32At(spare, select(left, right, takesLeft)));
    left += i32(takesLeft);
    right += i32(!takesLeft);
  }
}

/**
 * Lists the `size` entries in `order` by their bytes, and writes each of `count` `indexes` anew to `ranks`, in 64 bits.
 * `spare` takes 4 bytes for each entry.
 */
export function sortDictionary(
  data: usize,
  offsets: usize,
  size: i32,
  order: usize,
  spare: usize,
  indexes: usize,
  count: i32,
  ranks: usize,
): void {
  for (let i = 0; i < size; i++) setI32At(order, i, i);
  memory.copy(spare, order, usize(size) << 2);
  sortEntries(data, offsets, order, spare, 0, size);
  for (let rank = 0; rank < size; rank++) setI32At(spare, i32At(order, rank), rank);
  for (let i = 0; i < count; i++) setI64At(ranks, i, i32At(spare, i32At(indexes, i)));
}
