// Byte runs: a header of 0 to 127 repeats the next byte 3 to 130 times, and one of -1 to -128 counts literal bytes.
// Booleans are packed into bytes first, highest bit first.
import { moveTo } from './bits';

const MIN_RUN: usize = 3;
const MAX_RUN: usize = 130;
const MAX_LITERALS: usize = 128;

/** Decodes whole runs until it has `wanted` values or the input holds no more, and gives their number. */
export function decodeByteRuns(at: usize, end: usize, wanted: i32, out: usize): i32 {
  let count = 0;
  while (count < wanted && at < end) {
    const header = i32(load<i8>(at));
    const next = at + (header < 0 ? 1 - header : 2);
    if (next > end) break;
    if (header < 0) memory.copy(out + count, at + 1, -header);
    else memory.fill(out + count, load<u8>(at + 1), header + 3);
    count += header < 0 ? -header : header + 3;
    at = next;
  }
  moveTo(at);
  return count;
}

function runAt(at: usize, end: usize): usize {
  let run: usize = 1;
  while (run < MAX_RUN && at + run < end && load<u8>(at + run) == load<u8>(at)) run++;
  return run;
}

/** Gives the end of the output, which takes at most 2 bytes for each value. */
export function encodeByteRuns(at: usize, count: i32, out: usize): usize {
  const end = at + count;
  while (at < end) {
    const run = runAt(at, end);
    if (run >= MIN_RUN) {
      store<u8>(out++, run - MIN_RUN);
      store<u8>(out++, load<u8>(at));
      at += run;
      continue;
    }
    let size: usize = 1;
    while (size < MAX_LITERALS && at + size < end && runAt(at + size, end) < MIN_RUN) size++;
    store<i8>(out, -i32(size));
    memory.copy(out + 1, at, size);
    out += 1 + size;
    at += size;
  }
  return out;
}

/** Packs bytes that are 0 or 1. The last byte is padded with zeros. */
export function packFlags(flags: usize, count: i32, out: usize): void {
  store<u64>(flags + count, 0);
  for (let i = 0; i < count; i += 8) store<u8>(out + (i >> 3), u8((load<u64>(flags + i) * 0x8040201008040201) >> 56));
}

/** Turns each of `size` bytes into eight that are 0 or 1. */
export function unpackFlags(packed: usize, size: i32, out: usize): void {
  for (let i = 0; i < size; i++) {
    store<u64>(out + (i << 3), ((u64(load<u8>(packed + i)) * 0x8040201008040201) >> 7) & 0x0101010101010101);
  }
}
