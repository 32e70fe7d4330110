// PLAIN byte arrays: each is its length in 4 bytes, then its bytes.
import { copyPadded, i32At, setI32At } from '../columns/values';

export function encodeByteArrays(data: usize, offsets: usize, from: i32, to: i32, out: usize): usize {
  for (let i = from; i < to; i++) {
    const start = i32At(offsets, i);
    const size = i32At(offsets, i + 1) - start;
    store<i32>(out, size);
    inline.always(copyPadded(out + 4, data + usize(start), size));
    out += usize(4 + size);
  }
  return out;
}

/**
 * Continues `offsets`, whose first is set, by the lengths of `count` arrays. Gives the sum of those lengths, or -1
 * when an array runs past `end`.
 */
export function measureByteArrays(at: usize, end: usize, count: i32, offsets: usize): i32 {
  const base = i32At(offsets, 0);
  let total = 0;
  for (let i = 1; i <= count; i++) {
    const size = load<u32>(at);
    if (u64(size) + 4 > u64(end - at)) return -1;
    at += usize(size + 4);
    total += size;
    setI32At(offsets, i, base + total);
  }
  return total;
}

/** Copies arrays that have been measured. */
export function decodeByteArrays(at: usize, count: i32, offsets: usize, data: usize): void {
  for (let i = 0; i < count; i++) {
    const start = i32At(offsets, i);
    const size = i32At(offsets, i + 1) - start;
    inline.always(copyPadded(data + usize(start), at + 4, size));
    at += usize(4 + size);
  }
}

/** Copies the arrays at `indexes` of a dictionary page to where `offsets` put them. */
export function gatherByteArrays(
  page: usize,
  entryOffsets: usize,
  indexes: usize,
  count: i32,
  offsets: usize,
  data: usize,
): void {
  for (let i = 0; i < count; i++) {
    const index = i32At(indexes, i);
    const start = i32At(offsets, i);
    const entry = page + usize(i32At(entryOffsets, index) + ((index + 1) << 2));
    inline.always(copyPadded(data + usize(start), entry, i32At(offsets, i + 1) - start));
  }
}

/** BYTE_STREAM_SPLIT: the first bytes of all values, then `stride` bytes on their second bytes, and so on. */
export function joinByteStreams(source: usize, stride: i32, width: i32, count: i32, target: usize): void {
  for (let byte = 0; byte < width; byte++, source += usize(stride)) {
    for (let i = 0; i < count; i++) store<u8>(target + usize(i * width + byte), load<u8>(source + usize(i)));
  }
}
