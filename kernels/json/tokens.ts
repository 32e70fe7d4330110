// The tokens of strict JSON. Each scanner gives the address after its token, or 0 when the text is not that token.
// No scanner takes an end: a NUL follows the text, and no token holds one.
import {
  BACKSLASH,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  CR,
  LF,
  MINUS,
  OPEN_ARRAY,
  OPEN_OBJECT,
  PLUS,
  POINT,
  QUOTE,
  SLASH,
  SPACE,
  ZERO,
} from '../ascii';
import { isDigit } from '../parse/spans';

/** The kinds of value, as bits. Mirrored by `Kind` in src/formats/json/kernel.ts. */
export const STRING = 1;
export const NUMBER = 2;
export const BOOLEAN = 4;
export const OBJECT = 8;
export const ARRAY = 16;
export const NULL = 32;

/** Sixteen each of the bytes 2, space, backslash, 0x46 and 0x76. V8 loads a vector faster than it makes one. */
const SPLATS = memory.data<u64>(
  [
    0x0202020202020202, 0x0202020202020202, 0x2020202020202020, 0x2020202020202020, 0x5c5c5c5c5c5c5c5c,
    0x5c5c5c5c5c5c5c5c, 0x4646464646464646, 0x4646464646464646, 0x7676767676767676, 0x7676767676767676,
  ],
  16,
);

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

export function skipSpace(at: usize): usize {
  while (load<u8>(at) <= SPACE && ((<u64>0x100002600 >> load<u8>(at)) & 1) != 0) at++;
  return at;
}

/** A bit for each of the 16 bytes from `at` that is a double quote, a backslash or a control character. */
function stopBits(at: usize): i32 {
  const bytes = v128.load(at);
  // Flipping bit 1 puts the quote just above the control characters, so one comparison finds both.
  const low = i8x16.le_u(v128.xor(bytes, v128.load(SPLATS)), v128.load(SPLATS, 16));
  return i8x16.bitmask(v128.or(low, i8x16.eq(bytes, v128.load(SPLATS, 32))));
}

/** The first double quote, backslash or control character from `at`. */
export function stringStop(at: usize): usize {
  let stops = inline.always(stopBits(at));
  if (stops != 0) return at + ctz(stops);
  // A long string is taken in long steps, since each step is a branch that is hard to predict.
  let more: u64 = 0;
  for (at -= 32; more == 0; more = inline.always((<u64>stopBits(at + 32)) << 32) | <u64>(<u32>stops)) {
    at += 48;
    stops = inline.always(stopBits(at) | (stopBits(at + 16) << 16));
  }
  return at + <usize>ctz(more);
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
  if (letter == 0x6e) return LF;
  if (letter == 0x74) return 0x09;
  if (letter == 0x72) return CR;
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

/** A bit for each of the 16 bytes from `at` that is not a digit or a leading minus, and every bit above them. */
export function nonDigitBits(at: usize): i32 {
  // The sum moves the digits to the top of the signed bytes.
  const others = i8x16.bitmask(i8x16.lt_s(i8x16.add(v128.load(at), v128.load(SPLATS, 48)), v128.load(SPLATS, 64)));
  return (others | ~0xffff) ^ <i32>(load<u8>(at) == MINUS);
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

export function numberEnd(start: usize): usize {
  const at = start + <usize>(load<u8>(start) == MINUS);
  if (!isDigit(load<u8>(at))) return allowsNonNumeric ? nonNumericEnd(start) : 0;
  return load<u8>(at) == ZERO && isDigit(load<u8>(at, 1)) ? 0 : unsignedEnd(at);
}

/** The length of the commonest numbers, of up to 15 bytes with no exponent; else 0. `others` is `nonDigitBits(at)`. */
export function shortNumberLength(at: usize, others: i32): i32 {
  const sign = <i32>(load<u8>(at) == MINUS);
  let length = ctz(others);
  if (length == sign) return 0;
  // A zero before another digit: as one number, the two bytes are 0x30 and then 0x30 to 0x39.
  if (rotr<u32>(<u32>load<u16>(at + sign) - 0x3030, 8) < 10) return 0;
  if (load<u8>(at + length) == POINT) {
    const point = length;
    length = ctz(others & (others - 1));
    if (length == point + 1) return 0;
  }
  if (length > 15) return 0;
  if ((load<u8>(at + length) | 0x20) == 0x65) return 0;
  return length;
}

/** Scans `true` or `false`, with no branch on which it is. */
export function booleanEnd(at: usize): usize {
  const isFalse = <usize>((load<u64>(at) & 0xffffffffff) == 0x65736c6166);
  return (isFalse | <usize>(load<u32>(at) == 0x65757274)) == 0 ? 0 : at + 4 + isFalse;
}

function isNullWord(at: usize): bool {
  return load<u32>(at) == 0x6c6c756e;
}

/** Scans the colon after a key, with the space around it. */
export function colonEnd(at: usize): usize {
  if (load<u8>(at) != COLON) at = skipSpace(at);
  if (load<u8>(at++) != COLON) return 0;
  return load<u8>(at) > SPACE ? at : skipSpace(at);
}

/** Scans the commonest values, and gives 0 for any other: a string with no escape, a short number or a boolean. */
export function plainEnd(at: usize): usize {
  if (load<u8>(at) == QUOTE) {
    const stop = stringStop(at + 1);
    return load<u8>(stop) == QUOTE ? stop + 1 : 0;
  }
  if (load<u8>(at) > COLON) return booleanEnd(at);
  const length = shortNumberLength(at, nonDigitBits(at));
  return length == 0 ? 0 : at + length;
}

function containerEnd(at: usize, depth: i32): usize {
  if (depth >= maxDepth) return 0;
  // In ASCII each closing bracket comes two after its opening one.
  const close: u32 = load<u8>(at) + 2;
  const first = skipSpace(at + 1);
  if (load<u8>(first) == close) return first + 1;
  do {
    if (load<u8>(++at) <= SPACE) at = skipSpace(at);
    if (close == CLOSE_OBJECT) {
      at = load<u8>(at) == QUOTE ? stringEnd(at + 1) : 0;
      if (at != 0) at = colonEnd(at);
      if (at == 0) return 0;
    }
    const end = inline.always(plainEnd(at));
    at = end != 0 ? end : valueEnd(at, depth + 1);
    if (at == 0) return 0;
    if (load<u8>(at) <= SPACE) at = skipSpace(at);
  } while (load<u8>(at) == COMMA);
  return load<u8>(at) == close ? at + 1 : 0;
}

/** Scans any value that lies inside `depth` objects and arrays. */
export function valueEnd(at: usize, depth: i32): usize {
  const kind = inline.always(kindOf(load<u8>(at)));
  if (kind == STRING) return stringEnd(at + 1);
  if (kind == NUMBER) return numberEnd(at);
  if (kind == BOOLEAN) return booleanEnd(at);
  if (kind == NULL) return isNullWord(at) ? at + 4 : 0;
  return containerEnd(at, depth);
}
