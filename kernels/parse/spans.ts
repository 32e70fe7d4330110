// A span is two i32s: the address of a value's text, and its length. A length of -1 is a null. A conversion that fails
// turns the length n into -2 - n, so that the value counts as null and its text can still be found.
// Up to 16 bytes past the end of a text may be read.

export const SPAN_BYTES: usize = 8;
export const NULL_LENGTH: i32 = -1;

export function spanStart(span: usize): usize {
  return load<u32>(span);
}

export function spanLength(span: usize): i32 {
  return load<i32>(span, 4);
}

export function setSpan(span: usize, start: usize, length: i32): void {
  store<u32>(span, <u32>start);
  store<i32>(span, length, 4);
}

/** Marks a value as failed. Gives 1, to add to the count of failures. */
export function fail(span: usize): i32 {
  store<i32>(span, -2 - spanLength(span), 4);
  return 1;
}

/** Sets a bit for each value that is neither null nor failed, and gives the number of the others. */
export function packValidity(spans: usize, count: i32, validity: usize): i32 {
  let present = 0;
  for (let row = 0; row < count; row += 8, spans += 64) {
    const low = v128.shuffle<i32>(v128.load(spans), v128.load(spans, 16), 1, 3, 5, 7);
    const high = v128.shuffle<i32>(v128.load(spans, 32), v128.load(spans, 48), 1, 3, 5, 7);
    const bits = ~(i32x4.bitmask(low) | (i32x4.bitmask(high) << 4)) & ((1 << min(8, count - row)) - 1);
    store<u8>(validity + (row >> 3), bits);
    present += popcnt(bits);
  }
  return count - present;
}

/** Points each span whose text equals `word` at another text, or makes it null. */
export function replaceWord(spans: usize, count: i32, word: usize, wordLength: i32, start: usize, length: i32): void {
  for (let row = 0; row < count; row++, spans += SPAN_BYTES) {
    if (spanLength(spans) == wordLength && memory.compare(spanStart(spans), word, wordLength) == 0) {
      setSpan(spans, start, length);
    }
  }
}

/** The first position from `at` that is not a space or a control character. */
export function skipBlanks(at: usize, end: usize): usize {
  while (at < end && load<u8>(at) <= 0x20) at++;
  return at;
}

/** `end`, moved back over spaces and control characters. */
export function dropBlanks(start: usize, end: usize): usize {
  while (end > start && load<u8>(end - 1) <= 0x20) end--;
  return end;
}

export function isDigit(byte: u32): bool {
  return byte - 0x30 < 10;
}
