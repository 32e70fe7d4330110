// A snappy block is its size as a varint, then elements, whose kind is in the low two bits of their first byte:
//   0  literal: size - 1 in the upper six bits, where 60 to 63 mean that it follows in 1 to 4 bytes
//   1  copy: size - 4 in three bits, then a distance of 11 bits
//   2  copy: size - 1 in six bits, then a distance of 16 bits
//   3  the same, with a distance of 32 bits
import {
  copy16,
  copyLiteral,
  copyMatch,
  DAMAGED,
  matchEnd,
  noteSeen,
  repeats,
  resetLastSeen,
  THOROUGH_BYTES,
} from './lz77';

// The step between probes is an eighth of `misses`, which grows so that data with no repeats is crossed quickly. It falls
// back now and then, since a step that only grew, or stayed the same, would pass over long repeats for ever.
const FEWEST_MISSES: usize = 32;
const MOST_MISSES: usize = 1024;

function writeLiteral(out: usize, from: usize, size: usize): usize {
  if (size <= 16) {
    store<u8>(out, (size - 1) << 2);
    copy16(out + 1, from);
    return out + 1 + size;
  }
  if (size <= 60) {
    store<u8>(out++, (size - 1) << 2);
  } else {
    const moreBytes = usize(31 - clz(u32(size - 1))) >> 3;
    store<u64>(out, ((60 + u64(moreBytes)) << 2) | (u64(size - 1) << 8));
    out += 2 + moreBytes;
  }
  copyLiteral(out, from, size);
  return out + size;
}

function writeCopy(out: usize, distance: usize, size: usize): usize {
  while (size > 64) {
    const part: usize = size >= 68 ? 64 : 60;
    store<u32>(out, 2 | (u32(part - 1) << 2) | (u32(distance) << 8));
    out += 3;
    size -= part;
  }
  const isShort = usize(size < 12) & usize(distance < 2048);
  const tag = select<usize>((size << 2) - 15 + ((distance >> 3) & 0xe0), (size << 2) - 2, isShort);
  store<u32>(out, u32(tag | (distance << 8)));
  return out + 3 - isShort;
}

function writeElements(start: usize, end: usize, out: usize, isThorough: bool): usize {
  const mask = resetLastSeen((end - start) as u32);
  const limit = end - 8;
  let pending = start;
  for (let at = start + 1, misses = FEWEST_MISSES; at <= limit; ) {
    // Four probes share one bounds check, and each has a branch of its own for the processor to predict.
    let distance = inline.always(noteSeen(start, at, mask));
    if (!repeats(at, distance)) {
      distance = inline.always(noteSeen(start, ++at, mask));
      if (!repeats(at, distance)) {
        distance = inline.always(noteSeen(start, ++at, mask));
        if (!repeats(at, distance)) {
          distance = inline.always(noteSeen(start, ++at, mask));
          if (!repeats(at, distance)) distance = 0;
        }
      }
    }
    if (distance == 0) {
      at += (misses >> 3) - 3;
      misses = misses > MOST_MISSES ? misses >> 2 : misses + (misses >> 3);
      continue;
    }
    if (at > pending) out = inline.always(writeLiteral(out, pending, at - pending));
    pending = inline.always(matchEnd(at + 4, at + 4 - distance, end));
    out = inline.always(writeCopy(out, distance, pending - at));
    if (isThorough) {
      // What follows a match is often seen again with the match's end.
      inline.always(noteSeen(start, pending - 3, mask));
      inline.always(noteSeen(start, pending - 2, mask));
      inline.always(noteSeen(start, pending - 1, mask));
    }
    at = pending;
    misses = FEWEST_MISSES;
  }
  return pending < end ? writeLiteral(out, pending, end - pending) : out;
}

/** Gives the size of the block, which is at most 32 + size + size / 6. */
export function snappyCompress(input: usize, size: usize, output: usize): i32 {
  let out = output;
  let rest = size;
  for (; rest > 127; rest >>= 7) store<u8>(out++, rest | 128);
  store<u8>(out++, rest);
  return (writeElements(input, input + size, out, size >= THOROUGH_BYTES) - output) as i32;
}

/** Gives the number of bytes produced, or DAMAGED. */
export function snappyDecompress(at: usize, size: usize, output: usize, capacity: usize): i32 {
  const end = at + size;
  let declared: u64 = 0;
  for (let shift: u64 = 0; ; shift += 7) {
    if (at == end || shift > 28) return DAMAGED;
    const byte = load<u8>(at++) as u64;
    declared |= (byte & 127) << shift;
    if (byte < 128) break;
  }
  if (declared > (capacity as u64)) return DAMAGED;
  const outEnd = output + (declared as usize);
  let out = output;
  while (at < end && out < outEnd) {
    const tag = load<u8>(at) as usize;
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind == 0) {
      at++;
      if (length <= 16) {
        copy16(out, at);
      } else {
        if (length > 60) {
          const sizeBytes = length - 60;
          length = ((load<u32>(at) as usize) & ((-1 as usize) >> (32 - (sizeBytes << 3)))) + 1;
          at += sizeBytes;
        }
        if (at > end || length - 1 >= end - at || length > outEnd - out) return DAMAGED;
        copyLiteral(out, at, length);
      }
      at += length;
    } else {
      const following = load<u32>(at, 1) as usize;
      let distance = select<usize>(((tag & 0xe0) << 3) | (following & 0xff), following & 0xffff, kind == 1);
      length = select<usize>(((tag >> 2) & 7) + 4, length, kind == 1);
      at += kind + 1;
      if (kind == 3) {
        distance = following;
        at++;
      }
      if (distance - 1 >= out - output) return DAMAGED;
      if (length <= min<usize>(distance, 16)) copy16(out, out - distance);
      else inline.always(copyMatch(out, distance, length));
    }
    out += length;
  }
  return at == end && out == outEnd ? (declared as i32) : DAMAGED;
}
