// Finding the dialect's marks in a block.
import { CR, LF, lineEnd, lineEndLength, separator, separatorLength } from './dialect';

export let end: usize = 0;
let breakByte = LF;
let otherBreakByte = CR;

export function beginScan(blockEnd: usize): void {
  end = blockEnd;
  breakByte = lineEndLength > 0 ? load<u8>(lineEnd) : LF;
  otherBreakByte = lineEndLength > 0 ? breakByte : CR;
}

export function byteAt(at: usize): i32 {
  return at < end ? load<u8>(at) : 0x100;
}

export function startsWith(at: usize, mark: usize, length: i32): bool {
  return byteAt(at) == load<u8>(mark) && (length == 1 || (at + length <= end && memory.compare(at, mark, length) == 0));
}

export function isSeparator(at: usize): bool {
  return startsWith(at, separator, separatorLength);
}

/** The length of the line break at `at`, or 0 when there is none. */
export function breakLength(at: usize): i32 {
  if (lineEndLength > 0) return startsWith(at, lineEnd, lineEndLength) ? lineEndLength : 0;
  const byte = byteAt(at);
  return byte == CR ? 1 + <i32>(byteAt(at + 1) == LF) : <i32>(byte == LF);
}

export function endsField(at: usize): bool {
  return at >= end || isSeparator(at) || breakLength(at) > 0;
}

/** The next byte that is one of the three or may start a line break, or else `end`. */
export function findMark(at: usize, first: i32, second: i32, third: i32): usize {
  for (; at < end; at += 16) {
    const text = v128.load(at);
    const breaks = v128.or(i8x16.eq(text, i8x16.splat(<i8>breakByte)), i8x16.eq(text, i8x16.splat(<i8>otherBreakByte)));
    const others = v128.or(i8x16.eq(text, i8x16.splat(<i8>first)), i8x16.eq(text, i8x16.splat(<i8>second)));
    const found = i8x16.bitmask(v128.or(v128.or(breaks, others), i8x16.eq(text, i8x16.splat(<i8>third))));
    if (found != 0) return min(end, at + ctz(found));
  }
  return end;
}

export function findBreak(at: usize): usize {
  at = findMark(at, breakByte, breakByte, breakByte);
  while (at < end && breakLength(at) == 0) at = findMark(at + 1, breakByte, breakByte, breakByte);
  return at;
}

/** Moves over spaces and control characters, but not out of the field. */
export function skipPadding(at: usize): usize {
  while (byteAt(at) <= 0x20 && !endsField(at)) at++;
  return at;
}

export function countChars(from: usize, to: usize): i32 {
  let chars = 0;
  for (; from < to; from++) chars += <i32>((load<u8>(from) & 0xc0) != 0x80);
  return chars;
}
