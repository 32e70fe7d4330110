// The least and the greatest of at least one dense value. Each function stores them at `result` and `result + 8`.
import { compareBytes, i32At, leadingWord, setI32At, startOf } from './values';

function integerBounds<Integer>(data: usize, count: i32, result: usize): void {
  let least = load<Integer>(data);
  let greatest = least;
  for (let i = 1; i < count; i++) {
    const value = load<Integer>(data + usize(i) * sizeof<Integer>());
    least = min<Integer>(least, value);
    greatest = max<Integer>(greatest, value);
  }
  store<Integer>(result, least);
  store<Integer>(result, greatest, 8);
}

/** `width` is 4 or 8, or 1 for booleans. */
export function boundIntegers(data: usize, width: i32, signed: bool, count: i32, result: usize): void {
  if (width == 1) integerBounds<u8>(data, count, result);
  else if (width == 4 && signed) integerBounds<i32>(data, count, result);
  else if (width == 4) integerBounds<u32>(data, count, result);
  else if (signed) integerBounds<i64>(data, count, result);
  else integerBounds<u64>(data, count, result);
}

// Flipping the magnitude of a negative float gives an integer with the same order, and flipping again undoes it.
function floatBounds<Bits>(data: usize, count: i32, infinity: i64, result: usize): i32 {
  const magnitude = i64.MAX_VALUE >>> (64 - 8 * i64(sizeof<Bits>()));
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  let nans = 0;
  for (let i = 0; i < count; i++) {
    const bits = i64(load<Bits>(data + usize(i) * sizeof<Bits>()));
    if ((bits & magnitude) > infinity) {
      nans++;
      continue;
    }
    const key = bits ^ ((bits >> 63) & magnitude);
    least = min(least, key);
    greatest = max(greatest, key);
  }
  store<i64>(result, least ^ ((least >> 63) & magnitude));
  store<i64>(result, greatest ^ ((greatest >> 63) & magnitude), 8);
  return nans;
}

/** Leaves out the NaNs, and gives their number. */
export function boundFloats(data: usize, width: i32, count: i32, result: usize): i32 {
  if (width == 2) return floatBounds<i16>(data, count, 0x7c00, result);
  if (width == 4) return floatBounds<i32>(data, count, 0x7f800000, result);
  return floatBounds<i64>(data, count, 0x7ff0000000000000, result);
}

/**
 * Stores the indexes of the bounds, in the order of bytes, among the values `from` up to `to`, or among those that
 * `picks` lists there. `signed` values are big-endian integers of one width.
 */
export function boundBytes(
  data: usize,
  offsets: usize,
  width: i32,
  signed: bool,
  picks: usize,
  from: i32,
  to: i32,
  result: usize,
): void {
  const signBit: u64 = signed ? 0x80 : 0;
  let least = -1;
  let greatest = -1;
  let leastWord = u64.MAX_VALUE;
  let greatestWord: u64 = 0;
  for (let i = from; i < to; i++) {
    const index = picks ? i32At(picks, i) : i;
    const start = startOf(offsets, width, index);
    const size = startOf(offsets, width, index + 1) - start;
    const word = bswap<u64>(leadingWord(data + usize(start), size) ^ signBit);
    if (word <= leastWord && (word < leastWord || least < 0 || order(data, offsets, width, index, least) < 0)) {
      least = index;
      leastWord = word;
    }
    if (word < greatestWord) continue;
    if (word > greatestWord || greatest < 0 || order(data, offsets, width, index, greatest) > 0) {
      greatest = index;
      greatestWord = word;
    }
  }
  store<i32>(result, least);
  store<i32>(result, greatest, 8);
}

function order(data: usize, offsets: usize, width: i32, a: i32, b: i32): i32 {
  const aStart = startOf(offsets, width, a);
  const bStart = startOf(offsets, width, b);
  const aSize = startOf(offsets, width, a + 1) - aStart;
  return compareBytes(data + usize(aStart), aSize, data + usize(bStart), startOf(offsets, width, b + 1) - bStart);
}

/** Lists each of `indexes` once in `picks`, and gives their number. `seen` is a zeroed byte for each possible index. */
export function distinctIndexes(indexes: usize, count: i32, seen: usize, picks: usize): i32 {
  let distinct = 0;
  for (let i = 0; i < count; i++) {
    const index = i32At(indexes, i);
    if (load<u8>(seen + usize(index))) continue;
    store<u8>(seen + usize(index), 1);
    setI32At(picks, distinct++, index);
  }
  return distinct;
}
