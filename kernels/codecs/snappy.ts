// A snappy block is its size as a varint, then elements, whose kind is in the low two bits of their first byte:
//   0  literal: size - 1 in the upper six bits, where 60 to 63 mean that it follows in 1 to 4 bytes
//   1  copy: size - 4 in three bits, then a distance of 11 bits
//   2  copy: size - 1 in six bits, then a distance of 16 bits
//   3  the same, with a distance of 32 bits
import { copy16, copyLiteral, copyMatch, DAMAGED, LAST_SEEN, matchEnd, resetLastSeen, slotOf } from './lz77';

const FRAGMENT_BYTES: usize = 65536;

function writeLiteral(out: usize, from: usize, size: usize): usize {
  if (size <= 16) {
    store<u8>(out, (size - 1) << 2);
    copy16(out + 1, from);
    return out + 1 + size;
  }
  if (size <= 60) {
    store<u8>(out++, (size - 1) << 2);
  } else {
    const wide = usize(size > 256);
    store<u32>(out, ((60 + u32(wide)) << 2) | (u32(size - 1) << 8));
    out += 2 + wide;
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

/** Notes that the four bytes at `at` were seen there, and gives where their hash was seen before. */
function lastSeen(start: usize, at: usize, mask: u32): usize {
  const slot = slotOf(load<u32>(at), mask);
  const last = load<u16>(slot, LAST_SEEN);
  store<u16>(slot, at - start, LAST_SEEN);
  return start + last;
}

function differs(a: usize, b: usize): bool {
  return load<u32>(a) != load<u32>(b);
}

function compressFragment(start: usize, end: usize, out: usize): usize {
  const mask = resetLastSeen((end - start) as u32);
  const limit = end - 8;
  let pending = start;
  // The step grows with each round of misses, so that data with no repeats is crossed quickly.
  for (let at = start + 1, misses: usize = 32; at <= limit; ) {
    // Four probes share one bounds check, and each has a branch of its own for the processor to predict.
    let candidate = inline.always(lastSeen(start, at, mask));
    if (differs(candidate, at)) {
      candidate = inline.always(lastSeen(start, ++at, mask));
      if (differs(candidate, at)) {
        candidate = inline.always(lastSeen(start, ++at, mask));
        if (differs(candidate, at)) {
          candidate = inline.always(lastSeen(start, ++at, mask));
          if (differs(candidate, at)) {
            at += (misses >> 3) - 3;
            misses += misses >> 3;
            continue;
          }
        }
      }
    }
    if (at > pending) out = inline.always(writeLiteral(out, pending, at - pending));
    pending = inline.always(matchEnd(at + 4, candidate + 4, end));
    out = inline.always(writeCopy(out, at - candidate, pending - at));
    at = pending;
    misses = 32;
  }
  return pending < end ? writeLiteral(out, pending, end - pending) : out;
}

/** Gives the size of the block, which is at most 32 + size + size / 6. */
export function snappyCompress(input: usize, size: usize, output: usize): i32 {
  let out = output;
  let rest = size;
  for (; rest > 127; rest >>= 7) store<u8>(out++, rest | 128);
  store<u8>(out++, rest);
  const end = input + size;
  for (let at = input; at < end; at += FRAGMENT_BYTES) out = compressFragment(at, min(end, at + FRAGMENT_BYTES), out);
  return (out - output) as i32;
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
