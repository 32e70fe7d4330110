// The tokens of strict JSON. Each scanner gives the address after its token, or 0 when the text is not that token.
// No scanner takes an end: a NUL follows the text, and no token holds one.
import { isDigit } from '../parse/spans';

export const LINE_FEED: u32 = 0x0a;
export const RETURN: u32 = 0x0d;
export const SPACE: u32 = 0x20;
export const QUOTE: u32 = 0x22;
export const APOSTROPHE: u32 = 0x27;
export const STAR: u32 = 0x2a;
export const PLUS: u32 = 0x2b;
export const COMMA: u32 = 0x2c;
export const MINUS: u32 = 0x2d;
export const POINT: u32 = 0x2e;
export const SLASH: u32 = 0x2f;
export const ZERO: u32 = 0x30;
export const COLON: u32 = 0x3a;
export const OPEN_ARRAY: u32 = 0x5b;
export const BACKSLASH: u32 = 0x5c;
export const CLOSE_ARRAY: u32 = 0x5d;
export const OPEN_OBJECT: u32 = 0x7b;
export const CLOSE_OBJECT: u32 = 0x7d;

/** The kinds of value, as bits. Mirrored by `Kind` in src/formats/json/kernel.ts. */
export const STRING = 1;
export const NUMBER = 2;
export const BOOLEAN = 4;
export const OBJECT = 8;
export const ARRAY = 16;
export const NULL = 32;

export let maxDepth = 0;
export let allowsNonNumeric = false;

export function configureTokens(depth: i32, nonNumeric: bool): void {
  maxDepth = depth;
  allowsNonNumeric = nonNumeric;
}

/** The kind of a valid value, from its first byte. */
export function kindOf(byte: u32): i32 {
  if (byte == QUOTE) return STRING;
  if (byte == 0x74 || byte == 0x66) return BOOLEAN;
  if (byte == 0x6e) return NULL;
  if (byte == OPEN_OBJECT) return OBJECT;
  return byte == OPEN_ARRAY ? ARRAY : NUMBER;
}

export function isSpace(byte: u32): bool {
  return byte <= SPACE && ((<u64>0x100002600 >> byte) & 1) != 0;
}

export function skipSpace(at: usize): usize {
  while (inline.always(isSpace(load<u8>(at)))) at++;
  return at;
}

/** The first double quote, backslash or control character from `at`. */
export function stringStop(at: usize): usize {
  let stops = 0;
  do {
    const bytes = v128.load(at);
    // Flipping bit 1 puts the quote just above the control characters, so one comparison finds both.
    const low = i8x16.le_u(v128.xor(bytes, i8x16.splat(2)), i8x16.splat(0x20));
    stops = i8x16.bitmask(v128.or(low, i8x16.eq(bytes, i8x16.splat(0x5c))));
    at += 16;
  } while (stops == 0);
  return at - 16 + ctz(stops);
}

/** The value of four hexadecimal digits, or a negative number. */
export function hexUnit(at: usize): i32 {
  let unit = 0;
  for (let i: usize = 0; i < 4; i++) {
    const byte: u32 = load<u8>(at + i);
    if (!isDigit(byte) && (byte | 0x20) - 0x61 >= 6) return -1;
    unit = (unit << 4) | ((byte & 15) + (byte >> 6) * 9);
  }
  return unit;
}

/** The byte that a backslash and `letter` stand for, or 0. */
export function escapedByte(letter: u32): u32 {
  if (letter == QUOTE || letter == BACKSLASH || letter == SLASH) return letter;
  if (letter == 0x6e) return LINE_FEED;
  if (letter == 0x74) return 0x09;
  if (letter == 0x72) return RETURN;
  if (letter == 0x62) return 0x08;
  return letter == 0x66 ? 0x0c : 0;
}

/** Scans the escape whose backslash is at `at`. */
export function escapeEnd(at: usize): usize {
  if (load<u8>(at, 1) == 0x75) return hexUnit(at + 2) < 0 ? 0 : at + 6;
  return escapedByte(load<u8>(at, 1)) == 0 ? 0 : at + 2;
}

/** Scans the rest of a string, from anywhere inside it that is not inside an escape. */
export function stringEnd(at: usize): usize {
  do {
    at = inline.always(stringStop(at));
    if (load<u8>(at) == QUOTE) return at + 1;
    at = load<u8>(at) == BACKSLASH ? escapeEnd(at) : 0;
  } while (at != 0);
  return 0;
}

/** A bit for each of the 16 bytes from `at` that is not a digit, and every bit above them. */
export function nonDigitBits(at: usize): i32 {
  return ~i8x16.bitmask(i8x16.le_u(i8x16.sub(v128.load(at), i8x16.splat(0x30)), i8x16.splat(9)));
}

function digitsEnd(start: usize): usize {
  let at = start;
  while (isDigit(load<u8>(at))) at++;
  return at == start ? 0 : at;
}

/** Scans `NaN`, `Infinity` with or without a sign, or `INF` with one. */
export function nonNumericEnd(at: usize): usize {
  if ((load<u32>(at) & 0xffffff) == 0x4e614e) return at + 3;
  const signed = load<u8>(at) == MINUS || load<u8>(at) == PLUS;
  at += <usize>signed;
  if (load<u64>(at) == 0x7974696e69666e49) return at + 8;
  return signed && (load<u32>(at) & 0xffffff) == 0x464e49 ? at + 3 : 0;
}

/** Scans a number from its first digit, whatever zeros lead it. */
export function unsignedEnd(at: usize): usize {
  at = digitsEnd(at);
  if (at != 0 && load<u8>(at) == POINT) at = digitsEnd(at + 1);
  if (at == 0 || (load<u8>(at) | 0x20) != 0x65) return at;
  return digitsEnd(at + 1 + <usize>(load<u8>(at, 1) == MINUS || load<u8>(at, 1) == PLUS));
}

function anyNumberEnd(start: usize): usize {
  const at = start + <usize>(load<u8>(start) == MINUS);
  if (!isDigit(load<u8>(at))) return allowsNonNumeric ? nonNumericEnd(start) : 0;
  return load<u8>(at) == ZERO && isDigit(load<u8>(at, 1)) ? 0 : unsignedEnd(at);
}

/**
 * The length of the commonest numbers, of up to 15 bytes with no exponent, from their first digit at `at`; else 0.
 * `others` is `nonDigitBits(at)`.
 */
export function shortNumberLength(at: usize, others: i32): i32 {
  const whole = ctz(others);
  let length = whole;
  if (load<u8>(at + whole) == POINT) {
    length = ctz(others & (others - 1));
    if (length == whole + 1) return 0;
  }
  const leadingZero = <i32>(load<u8>(at) == ZERO) & <i32>(whole > 1);
  return whole == 0 || leadingZero != 0 || length > 15 || (load<u8>(at + length) | 0x20) == 0x65 ? 0 : length;
}

export function numberEnd(start: usize): usize {
  const at = start + <usize>(load<u8>(start) == MINUS);
  const length = inline.always(shortNumberLength(at, inline.always(nonDigitBits(at))));
  return length != 0 ? at + length : anyNumberEnd(start);
}

/** Scans `true` or `false`, with no branch on which it is. */
export function booleanEnd(at: usize): usize {
  const isFalse = <usize>((load<u64>(at) & 0xffffffffff) == 0x65736c6166);
  return (isFalse | <usize>(load<u32>(at) == 0x65757274)) == 0 ? 0 : at + 4 + isFalse;
}

export function isNullWord(at: usize): bool {
  return load<u32>(at) == 0x6c6c756e;
}

/** Scans the colon after a key, with the space around it. */
export function colonEnd(at: usize): usize {
  at = inline.always(skipSpace(at));
  return load<u8>(at) == COLON ? inline.always(skipSpace(at + 1)) : 0;
}

function containerEnd(at: usize, depth: i32): usize {
  if (depth >= maxDepth) return 0;
  // In ASCII each closing bracket comes two after its opening one.
  const close: u32 = load<u8>(at) + 2;
  at = skipSpace(at + 1);
  if (load<u8>(at) == close) return at + 1;
  while (true) {
    if (close == CLOSE_OBJECT) {
      at = load<u8>(at) == QUOTE ? inline.always(stringEnd(at + 1)) : 0;
      if (at != 0) at = inline.always(colonEnd(at));
    }
    if (at != 0) at = inline.always(valueEnd(at, depth + 1));
    if (at == 0) return 0;
    at = inline.always(skipSpace(at));
    if (load<u8>(at) != COMMA) break;
    at = inline.always(skipSpace(at + 1));
  }
  return load<u8>(at) == close ? at + 1 : 0;
}

/** Scans any value that lies inside `depth` objects and arrays. */
export function valueEnd(at: usize, depth: i32): usize {
  const kind = inline.always(kindOf(load<u8>(at)));
  if (kind == STRING) return inline.always(stringEnd(at + 1));
  if (kind == NUMBER) return inline.always(numberEnd(at));
  if (kind == BOOLEAN) return inline.always(booleanEnd(at));
  if (kind == NULL) return isNullWord(at) ? at + 4 : 0;
  return containerEnd(at, depth);
}
