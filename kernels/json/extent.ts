// Finds where a value of a document ends, in text that comes a chunk at a time. It follows only brackets, strings and
// comments: whether the value is valid is settled later, on any thread.
import { findEither } from './frames';
import { allows, COMMENT, CONTROL_CHARACTER, SINGLE_QUOTES } from './rewrite';
import { APOSTROPHE, BACKSLASH, CLOSE_OBJECT, LINE_FEED, OPEN_OBJECT, QUOTE, RETURN, SLASH, STAR } from './tokens';

// Where the scan is. Inside a string it is the quote, plus ESCAPED after a backslash.
const OUTSIDE: u32 = 0;
const AFTER_SLASH: u32 = 1;
const LINE_COMMENT: u32 = 2;
const BLOCK_COMMENT: u32 = 3;
const AFTER_STAR: u32 = 4;
const ESCAPED: u32 = 0x100;

function equalTo(bytes: v128, byte: u32): v128 {
  return i8x16.eq(bytes, i8x16.splat(<i8>byte));
}

/** A bit for each of 16 bytes that may change the place or the depth, outside comments. */
function marks(at: usize): i32 {
  const bytes = v128.load(at);
  // Setting bit 5 turns square brackets into braces.
  const folded = v128.or(bytes, i8x16.splat(0x20));
  const brackets = v128.or(equalTo(folded, OPEN_OBJECT), equalTo(folded, CLOSE_OBJECT));
  const quotes = v128.or(equalTo(bytes, QUOTE), equalTo(bytes, APOSTROPHE));
  const slashes = v128.or(equalTo(bytes, SLASH), equalTo(bytes, BACKSLASH));
  return i8x16.bitmask(v128.or(v128.or(brackets, quotes), v128.or(slashes, equalTo(bytes, LINE_FEED))));
}

/**
 * Scans a string, comment, object or array, and gives the address after it, or 0 when it goes on past `end`.
 * `state` is two i32s, the depth and the place, which are 0 at its first byte and carry the scan to the next chunk.
 */
export function extentEnd(at: usize, end: usize, state: usize): usize {
  let depth = load<i32>(state);
  let place = load<u32>(state, 4);
  // A line break ends a string that cannot hold one, so that a lost quote spoils little.
  const stringBreak = allows(CONTROL_CHARACTER) ? ESCAPED : LINE_FEED;
  let window: usize = 0;
  let pending: u64 = 0;
  let ended = false;
  while (at < end && !ended) {
    if (place == OUTSIDE || place == QUOTE || place == APOSTROPHE) {
      while (pending == 0 && at < end) {
        window = at;
        for (let i = 0; i < 64; i += 16) pending |= (<u64>inline.always(marks(at + i))) << i;
        if (pending == 0) at += 64;
      }
      if (pending != 0) at = window + <usize>ctz(pending);
      if (at >= end) break;
      pending &= pending - 1;
      const byte: u32 = load<u8>(at++);
      if (place != OUTSIDE) {
        if (byte == place || byte == stringBreak) place = OUTSIDE;
        else if (byte == BACKSLASH) place += ESCAPED;
      } else if (byte == QUOTE || (byte == APOSTROPHE && allows(SINGLE_QUOTES))) place = byte;
      else if ((byte | 0x20) == OPEN_OBJECT) depth++;
      else if ((byte | 0x20) == CLOSE_OBJECT) depth--;
      else if (byte == SLASH && allows(COMMENT)) place = AFTER_SLASH;
    } else {
      pending = 0;
      if (place == LINE_COMMENT) at = findEither(at, end, LINE_FEED, RETURN);
      if (at == end) break;
      const byte: u32 = load<u8>(at);
      const passed = place == LINE_COMMENT || (place == AFTER_SLASH && byte != SLASH && byte != STAR);
      if (passed) place = OUTSIDE;
      else if (place > ESCAPED) place -= ESCAPED;
      else if (place == AFTER_SLASH) place = byte == SLASH ? LINE_COMMENT : BLOCK_COMMENT;
      else if (place == AFTER_STAR && byte == SLASH) place = OUTSIDE;
      else place = byte == STAR ? AFTER_STAR : BLOCK_COMMENT;
      at += <usize>!passed;
    }
    ended = (depth | place) == 0;
  }
  store<i32>(state, depth);
  store<u32>(state, place, 4);
  return ended ? at : 0;
}
