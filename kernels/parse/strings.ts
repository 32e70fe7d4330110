import { fail, isDigit, SPAN_BYTES, spanLength, spanStart } from './spans';

/** Fills the `count + 1` offsets of a string column, and gives the last, or -1 when it is past 2 GiB. */
export function measureStrings(spans: usize, count: i32, offsets: usize): i32 {
  let total: u64 = 0;
  store<i32>(offsets, 0);
  for (let row = 0; row < count; row++, spans += SPAN_BYTES, offsets += 4) {
    total += max(0, spanLength(spans));
    store<u32>(offsets, <u32>total, 4);
  }
  return total > <u64>i32.MAX_VALUE ? -1 : <i32>total;
}

/** Copies the texts end to end. It writes up to 16 bytes past the last. */
export function gatherStrings(spans: usize, count: i32, values: usize): void {
  for (let row = 0; row < count; row++, spans += SPAN_BYTES) {
    const length = max(0, spanLength(spans));
    const start = select<usize>(spanStart(spans), values, length);
    v128.store(values, v128.load(start));
    for (let done = 16; done < length; done += 16) v128.store(values + done, v128.load(start + done));
    values += length;
  }
}

export function isUtf8(at: usize, end: usize): bool {
  while (at < end) {
    const ascii = ctz(i8x16.bitmask(v128.load(at)) | 0x10000);
    at += ascii;
    if (ascii == 16 || at >= end) continue;
    const lead: u32 = load<u8>(at);
    const size: usize = clz(~(lead << 24));
    if (size < 2 || size > 4 || at + size > end) return false;
    let point = lead & (0x7f >> <u32>size);
    for (let i: usize = 1; i < size; i++) {
      const byte: u32 = load<u8>(at + i);
      if ((byte & 0xc0) != 0x80) return false;
      point = (point << 6) | (byte & 0x3f);
    }
    const smallest: u32 = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
    if (point < smallest || point > 0x10ffff || point - 0xd800 < 0x800) return false;
    at += size;
  }
  return true;
}

export function checkUtf8(spans: usize, count: i32): i32 {
  let failures = 0;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES) {
    const length = spanLength(spans);
    if (length > 0 && !isUtf8(spanStart(spans), spanStart(spans) + length)) failures += fail(spans);
  }
  return failures;
}

/** Takes texts of exactly `width` bytes as they are. A `width` of -1 fails every value. */
export function parseFixedBinaries(spans: usize, count: i32, values: usize, width: i32): i32 {
  let failures = 0;
  memory.fill(values, 0, count * max(0, width));
  for (let row = 0; row < count; row++, spans += SPAN_BYTES) {
    const length = spanLength(spans);
    if (length < 0) continue;
    if (length == width) memory.copy(values + row * width, spanStart(spans), width);
    else failures += fail(spans);
  }
  return failures;
}

function hexValue(byte: u32): i32 {
  if (isDigit(byte)) return byte - 0x30;
  return (byte | 0x20) - 0x61 < 6 ? (byte | 0x20) - 0x57 : -1;
}

function readUuid(at: usize, target: usize): bool {
  for (let i = 0; i < 16; i++, at += 2) {
    if ((i == 4 || i == 6 || i == 8 || i == 10) && load<u8>(at++) != 0x2d) return false;
    const byte = (hexValue(load<u8>(at)) << 4) | hexValue(load<u8>(at, 1));
    if (byte < 0) return false;
    store<u8>(target + i, byte);
  }
  return true;
}

export function parseUuids(spans: usize, count: i32, values: usize): i32 {
  let failures = 0;
  memory.fill(values, 0, count * 16);
  for (let row = 0; row < count; row++, spans += SPAN_BYTES, values += 16) {
    const length = spanLength(spans);
    if (length >= 0 && !(length == 36 && readUuid(spanStart(spans), values))) failures += fail(spans);
  }
  return failures;
}
