// Finds where a value of a document ends, in text that comes a chunk at a time. It follows only brackets, strings and
// comments: whether the value is valid is settled later, on any thread.
import { APOSTROPHE, BACKSLASH, CLOSE_OBJECT, CR, LF, OPEN_OBJECT, QUOTE, SLASH, STAR } from '../ascii';
import { allows, COMMENT, CONTROL_CHARACTER, SINGLE_QUOTES } from './rewrite';

// Where the scan is. Inside a string it is the quote, plus ESCAPED after a backslash.
const OUTSIDE: u32 = 0;
const AFTER_SLASH: u32 = 1;
const LINE_COMMENT: u32 = 2;
const BLOCK_COMMENT: u32 = 3;
const AFTER_STAR: u32 = 4;
const ESCAPED: u32 = 0x100;

const WINDOW: usize = 64;

let depth = 0;
let place = OUTSIDE;

/** A bit for each of the 16 bytes from `at` that is `byte`, once the bits `ignored` are set in it. */
function bits16(at: usize, byte: u32, ignored: u32): u64 {
  return i8x16.bitmask(i8x16.eq(v128.or(v128.load(at), i8x16.splat(<i8>ignored)), i8x16.splat(<i8>(byte | ignored))));
}

/** The same for a window. */
function bits(at: usize, byte: u32, ignored: u32): u64 {
  const low = bits16(at, byte, ignored) | (bits16(at + 16, byte, ignored) << 16);
  return low | (bits16(at + 32, byte, ignored) << 32) | (bits16(at + 48, byte, ignored) << 48);
}

/**
 * Passes a window inside brackets whose strings are all plain. Gives the address after it, or after the last bracket;
 * or `at` for any other window.
 */
function passWindow(at: usize): usize {
  let inside = inline.always(bits(at, QUOTE, 0)) ^ <u64>(place == QUOTE);
  // Each bit becomes the parity of the quotes up to it.
  inside ^= inside << 1;
  inside ^= inside << 2;
  inside ^= inside << 4;
  inside ^= inside << 8;
  inside ^= inside << 16;
  inside ^= inside << 32;
  // The apostrophe and the slash differ in one bit, as do square brackets and braces.
  const odd = inline.always((bits(at, APOSTROPHE, 8) & ~inside) | (bits(at, LF, 0) & inside) | bits(at, BACKSLASH, 0));
  if (odd != 0) return at;
  const opening = inline.always(bits(at, OPEN_OBJECT, 0x20));
  for (let left = (opening | inline.always(bits(at, CLOSE_OBJECT, 0x20))) & ~inside; left != 0; left &= left - 1) {
    depth += <i32>((opening >> ctz(left)) & 1) * 2 - 1;
    if (depth == 0) {
      place = OUTSIDE;
      return at + <usize>ctz(left) + 1;
    }
  }
  place = <i64>inside < 0 ? QUOTE : OUTSIDE;
  return at + WINDOW;
}

/** Gives false for a byte that ends a comment without being part of it. */
function passByte(byte: u32): bool {
  if (place == QUOTE || place == APOSTROPHE) {
    // A line break ends a string that cannot hold one, so that a lost quote spoils little.
    if (byte == place || (byte == LF && !allows(CONTROL_CHARACTER))) place = OUTSIDE;
    else if (byte == BACKSLASH) place += ESCAPED;
  } else if (place == OUTSIDE) {
    if (byte == QUOTE || (byte == APOSTROPHE && allows(SINGLE_QUOTES))) place = byte;
    else if (byte == SLASH && allows(COMMENT)) place = AFTER_SLASH;
    else depth += <i32>((byte | 0x20) == OPEN_OBJECT) - <i32>((byte | 0x20) == CLOSE_OBJECT);
  } else if (place > ESCAPED) place -= ESCAPED;
  else if (place == BLOCK_COMMENT || place == AFTER_STAR) {
    place = byte == STAR ? AFTER_STAR : place == AFTER_STAR && byte == SLASH ? OUTSIDE : BLOCK_COMMENT;
  } else {
    if (place == LINE_COMMENT) place = byte == LF || byte == CR ? OUTSIDE : LINE_COMMENT;
    else place = byte == SLASH ? LINE_COMMENT : byte == STAR ? BLOCK_COMMENT : OUTSIDE;
    return place != OUTSIDE;
  }
  return true;
}

function hasEnded(): bool {
  return (depth | place) == 0;
}

/**
 * Scans a string, comment, object or array, and gives the address after it, or 0 when it goes on past `end`.
 * `state` is two i32s, the depth and the place, which are 0 at its first byte and carry the scan to the next chunk.
 */
export function extentEnd(at: usize, end: usize, state: usize): usize {
  depth = load<i32>(state);
  place = load<u32>(state, 4);
  if (hasEnded()) passByte(load<u8>(at++));
  while (at < end && !hasEnded()) {
    const stop = min(at + WINDOW, end);
    const next = depth > 0 && stop == at + WINDOW && (place == OUTSIDE || place == QUOTE) ? passWindow(at) : at;
    if (next != at) at = next;
    else while (at < stop && !hasEnded()) at += <usize>inline.always(passByte(load<u8>(at)));
  }
  store<i32>(state, depth);
  store<u32>(state, place, 4);
  return hasEnded() ? at : 0;
}
