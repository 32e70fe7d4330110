// LZO1X, which old ORC files use. An instruction is a match and up to three literals, or a run of
// literals. What one below 16 means depends on how many literals came just before it.
import { copy16, copyLiteral, copyMatch, DAMAGED } from './lz77';

/** The distance that marks the end of a stream, after which another may start. */
const END_MARK: usize = 16384;
const MANY_LITERALS: usize = 4;

let at: usize = 0;

/** A length of 0 goes on: 255 for each zero byte, and then one more byte. */
function readLength(instruction: usize, mask: usize, end: usize): usize {
  if (instruction & mask) return instruction & mask;
  let length = mask;
  for (; at < end && load<u8>(at) == 0 && length < 1 << 30; at++) length += 255;
  return length + load<u8>(at++);
}

/** Gives the number of bytes produced, or DAMAGED. */
export function lzoDecompress(input: usize, size: usize, output: usize, capacity: usize): i32 {
  const end = input + size;
  const outEnd = output + capacity;
  let out = output;
  let literals: usize = 0;
  let isFirst = true;
  for (at = input; at < end; ) {
    const instruction = load<u8>(at++) as usize;
    if (isFirst ? instruction > 17 || instruction < 16 : instruction < 16 && literals == 0) {
      const run = instruction > 17 ? instruction - 17 : readLength(instruction, 15, end) + 3;
      if (at + run > end || run > outEnd - out) return DAMAGED;
      copyLiteral(out, at, run);
      at += run;
      out += run;
      literals = min(run, MANY_LITERALS);
      isFirst = false;
      continue;
    }
    let length: usize;
    let distance: usize;
    if (instruction >= 64) {
      length = (instruction >> 5) + 1;
      distance = ((load<u8>(at++) as usize) << 3) + ((instruction >> 2) & 7) + 1;
    } else if (instruction >= 16) {
      length = readLength(instruction, instruction >= 32 ? 31 : 7, end) + 2;
      distance = ((load<u16>(at) as usize) >> 2) + (instruction >= 32 ? 1 : END_MARK + ((instruction & 8) << 11));
      at += 2;
    } else {
      length = literals == MANY_LITERALS ? 3 : 2;
      distance = ((load<u8>(at++) as usize) << 2) + (instruction >> 2) + (literals == MANY_LITERALS ? 2049 : 1);
    }
    isFirst = instruction >> 4 == 1 && distance == END_MARK;
    if (isFirst) continue;
    literals = (load<u8>(at - 2) as usize) & 3;
    if (distance > out - output || length + literals > outEnd - out) return DAMAGED;
    copyMatch(out, distance, length);
    copy16(out + length, at);
    at += literals;
    out += length + literals;
  }
  return isFirst && at == end ? ((out - output) as i32) : DAMAGED;
}
