// What the strings of JSON stand for: text with escapes, and bytes in base64.
import { BACKSLASH } from '../ascii';
import { fail, SPAN_BYTES, setSpan, spanLength, spanStart } from '../parse/spans';
import { arenaTop, reserve, trim } from './arena';
import { escapedByte, hexUnit, stringStop } from './tokens';

const REPLACEMENT = 0xfffd;

let loneSurrogates = 0;

/** How many halves of surrogate pairs were unescaped since the last call. Each left bytes that are not UTF-8. */
export function takeLoneSurrogates(): i32 {
  const count = loneSurrogates;
  loneSurrogates = 0;
  return count;
}

function putCodePoint(out: usize, point: i32): usize {
  if (point < 0x80) {
    store<u8>(out, point);
    return out + 1;
  }
  const trailing = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  store<u8>(out++, (0xff80 >> trailing) | (point >> (6 * trailing)));
  for (let shift = 6 * (trailing - 1); shift >= 0; shift -= 6) store<u8>(out++, 0x80 | ((point >> shift) & 0x3f));
  return out;
}

/**
 * Unescapes the valid string between `at` and its closing quote at `end` into the arena, and points `span` at it.
 * Half a surrogate pair becomes U+FFFD in a name, which has no way to be malformed.
 */
export function unescape(span: usize, at: usize, end: usize, isName: bool): void {
  const start = reserve(end - at + 16);
  let out = start;
  while (true) {
    const plain = inline.always(stringStop(at)) - at;
    for (let done: usize = 0; done < plain; done += 16) v128.store(out + done, v128.load(at + done));
    out += plain;
    at += plain;
    if (at == end) break;
    if (load<u8>(at, 1) != 0x75) {
      store<u8>(out++, escapedByte(load<u8>(at, 1)));
      at += 2;
      continue;
    }
    let point = hexUnit(at + 2);
    at += 6;
    if (point >> 11 == 0x1b) {
      const low = load<u8>(at) == BACKSLASH && load<u8>(at, 1) == 0x75 ? hexUnit(at + 2) : 0;
      if (point < 0xdc00 && low >> 10 == 0x37) {
        point = 0x10000 + ((point & 0x3ff) << 10) + (low & 0x3ff);
        at += 6;
      } else if (isName) point = REPLACEMENT;
      else loneSurrogates++;
    }
    out = putCodePoint(out, point);
  }
  trim(out);
  setSpan(span, start, <i32>(arenaTop() - start));
}

function base64Value(byte: u32): i32 {
  if (byte - 0x41 < 26) return byte - 0x41;
  if (byte - 0x61 < 26) return byte - 0x47;
  if (byte - 0x30 < 10) return byte + 4;
  if (byte == 0x2b) return 62;
  return byte == 0x2f ? 63 : -1;
}

/** Gives the end of the output, or 0. Line breaks are skipped, and padding may be left out. */
function readBase64(at: usize, end: usize, out: usize): usize {
  for (let padding = 0; padding < 2 && end > at && load<u8>(end - 1) == 0x3d; padding++) end--;
  let bits = 0;
  let count = 0;
  for (; at < end; at++) {
    const digit = base64Value(load<u8>(at));
    if (digit < 0) {
      if (load<u8>(at) == 0x0a || load<u8>(at) == 0x0d) continue;
      return 0;
    }
    bits = (bits << 6) | digit;
    count += 6;
    if (count >= 8) {
      count -= 8;
      store<u8>(out++, bits >> count);
    }
  }
  return count == 6 ? 0 : out;
}

/** Points each span at the bytes that it spells, from `out` on. Gives the number of spans that it marked as failed. */
export function decodeBase64(spans: usize, count: i32, out: usize): i32 {
  let failures = 0;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES) {
    if (spanLength(spans) < 0) continue;
    const end = readBase64(spanStart(spans), spanStart(spans) + spanLength(spans), out);
    if (end == 0) failures += fail(spans);
    else {
      setSpan(spans, out, <i32>(end - out));
      out = end;
    }
  }
  return failures;
}
