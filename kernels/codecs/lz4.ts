// An LZ4 block is a run of sequences: a token (literal size in the high nibble, match size - 4 in the low), the
// literals, and a distance of 16 bits. A nibble of 15 goes on in bytes that add up, until one is below 255.
// The last sequence ends after its literals.
import { copy16, copyLiteral, copyMatch, DAMAGED, matchEnd, noteSeen, repeats, resetLastSeen } from './lz77';

/** Decoders may count on no match starting in the last 12 bytes, and none reaching into the last 5. */
const LAST_MATCH_START: usize = 12;
const LAST_LITERALS: usize = 5;

function writeExcess(out: usize, excess: usize): usize {
  for (; excess >= 255; excess -= 255) store<u8>(out++, 255);
  store<u8>(out, excess);
  return out + 1;
}

function writeLiterals(out: usize, from: usize, size: usize, matchNibble: usize): usize {
  store<u8>(out++, (min<usize>(size, 15) << 4) | matchNibble);
  if (size < 15) {
    copy16(out, from);
  } else {
    out = writeExcess(out, size - 15);
    copyLiteral(out, from, size);
  }
  return out + size;
}

/** Gives the size of the block, which is at most 16 + size + size / 255. */
export function lz4Compress(start: usize, size: usize, output: usize): i32 {
  const mask = resetLastSeen(size as u32);
  const end = start + size;
  let out = output;
  let pending = start;
  let at = start + 1;
  let misses: usize = 64;
  while (at + LAST_MATCH_START <= end) {
    const distance = inline.always(noteSeen(start, at, mask));
    if (!repeats(at, distance) || distance == 0) {
      at += misses++ >> 6;
      continue;
    }
    const after = inline.always(matchEnd(at + 4, at + 4 - distance, end - LAST_LITERALS));
    while (at > pending && at - distance > start && load<u8>(at - 1) == load<u8>(at - 1 - distance)) at--;
    const length = after - at - 4;
    out = inline.always(writeLiterals(out, pending, at - pending, min<usize>(length, 15)));
    store<u16>(out, distance);
    out += 2;
    if (length >= 15) out = writeExcess(out, length - 15);
    at = after;
    pending = after;
    misses = 64;
    inline.always(noteSeen(start, at - 2, mask));
  }
  return (writeLiterals(out, pending, end - pending, 0) - output) as i32;
}

/** Gives the number of bytes produced, or DAMAGED. Matches may reach the `history` bytes before `output`. */
export function lz4Decompress(at: usize, size: usize, output: usize, capacity: usize, history: usize): i32 {
  const end = at + size;
  const outEnd = output + capacity;
  const oldest = output - history;
  let out = output;
  while (at < end) {
    const token = load<u8>(at++) as usize;
    let length = token >> 4;
    if (length < 15) {
      copy16(out, at);
    } else {
      do {
        if (at >= end || length > capacity) return DAMAGED;
        length += load<u8>(at);
      } while (load<u8>(at++) == 255);
      if (length > end - at || length > outEnd - out) return DAMAGED;
      copyLiteral(out, at, length);
    }
    at += length;
    out += length;
    if (at >= end) return at == end && out <= outEnd ? ((out - output) as i32) : DAMAGED;

    const distance = load<u16>(at) as usize;
    at += 2;
    length = (token & 15) + 4;
    if (length == 19) {
      do {
        if (at >= end || length > capacity) return DAMAGED;
        length += load<u8>(at);
      } while (load<u8>(at++) == 255);
    }
    if (distance - 1 >= out - oldest || out + length > outEnd) return DAMAGED;
    if (length <= min<usize>(distance, 16)) copy16(out, out - distance);
    else inline.always(copyMatch(out, distance, length));
    out += length;
  }
  return DAMAGED;
}
