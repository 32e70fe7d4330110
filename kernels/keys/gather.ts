// Copies the values at some rows, in that order. `rows` up to `end` holds their numbers, 32 bits each.
import { bitAt } from './column';

export function gatherFixed(values: usize, width: usize, rows: usize, end: usize, out: usize): void {
  if (width <= 16) {
    for (; rows < end; rows += 4, out += width) v128.store(out, v128.load(values + load<usize>(rows) * width));
  } else {
    for (; rows < end; rows += 4, out += width) memory.copy(out, values + load<usize>(rows) * width, width);
  }
}

/** Gives how many of the bits are set. */
export function gatherBits(bits: usize, rows: usize, end: usize, out: usize): u32 {
  let count: u32 = 0;
  while (rows < end) {
    let byte: u32 = 0;
    for (let bit: u32 = 0; bit < 8 && rows < end; bit++, rows += 4) byte |= bitAt(bits, load<usize>(rows)) << bit;
    store<u8>(out++, byte);
    count += popcnt(byte);
  }
  return count;
}

/** Writes the new offsets, and gives the last. */
export function gatherOffsets(offsets: usize, rows: usize, end: usize, out: usize): u32 {
  let total: u32 = 0;
  for (; rows < end; rows += 4, out += 4) {
    store<u32>(out, total);
    const at = offsets + (load<usize>(rows) << 2);
    total += load<u32>(at, 4) - load<u32>(at);
  }
  store<u32>(out, total);
  return total;
}

export function gatherSpans(values: usize, offsets: usize, rows: usize, end: usize, out: usize): void {
  for (; rows < end; rows += 4) {
    const at = offsets + (load<usize>(rows) << 2);
    const from = values + load<usize>(at);
    const length = load<usize>(at, 4) - load<usize>(at);
    if (length <= 32) {
      v128.store(out, v128.load(from));
      v128.store(out, v128.load(from, 16), 16);
    } else memory.copy(out, from, length);
    out += length;
  }
}
