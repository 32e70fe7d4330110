// The careful reader, for values that are not strict JSON. It rewrites what the `allow…` options admit as strict
// JSON, and says what is wrong with the rest. Each function gives the address after its token, or 0 on a fault.
import {
  APOSTROPHE,
  BACKSLASH,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  CR,
  LF,
  MINUS,
  QUOTE,
  SLASH,
  SPACE,
  STAR,
  ZERO,
} from '../ascii';
import { isDigit } from '../parse/spans';
import { isUtf8 } from '../parse/strings';
import { reserve, trim } from './arena';
import {
  allowsNonNumeric,
  BOOLEAN,
  escapeEnd,
  kindOf,
  maxDepth,
  NULL,
  NUMBER,
  nonNumericEnd,
  skipSpace,
  unsignedEnd,
  valueEnd,
} from './tokens';

/** What is wrong with a record, mirrored by src/formats/json/faults.ts. An option can allow each of the first six. */
export const COMMENT = 1;
const UNQUOTED_NAME = 2;
export const SINGLE_QUOTES = 3;
const LEADING_ZERO = 4;
const ODD_ESCAPE = 5;
export const CONTROL_CHARACTER = 6;
const NON_NUMERIC = 7;
const UNEXPECTED = 8;
const UNFINISHED = 9;
const TOO_DEEP = 10;
const LONG_NUMBER = 11;
const LONG_STRING = 12;
const KEY_NOT_UTF8 = 13;
const TRAILING_COMMA = 14;
export const NOT_AN_OBJECT = 15;

/** A control character grows to `\u00XX`. */
const MAX_GROWTH = 6;
const HEX_DIGITS = memory.data<u64>([0x3736353433323130, 0x6665646362613938]);

let allowed = 0;
let maxNumberLength: usize = 0;
let maxStringLength: usize = 0;

let end: usize = 0;
let out: usize = 0;
export let rewritten: usize = 0;
export let fault = 0;
export let faultAt: usize = 0;

/** `faults` has bit n set to allow fault n. */
export function configureRewrite(faults: i32, numberLength: usize, stringLength: usize): void {
  allowed = faults;
  maxNumberLength = numberLength;
  maxStringLength = stringLength;
}

export function allows(kind: i32): bool {
  return (allowed & (1 << kind)) != 0;
}

function refuse(kind: i32, at: usize): usize {
  fault = at >= end ? UNFINISHED : kind;
  faultAt = at;
  return 0;
}

function put(byte: u32): void {
  store<u8>(out++, byte);
}

function copy(start: usize, stop: usize): usize {
  while (start < stop) put(load<u8>(start++));
  return stop;
}

function startsComment(at: usize): bool {
  return load<u8>(at) == SLASH && (load<u8>(at, 1) == SLASH || load<u8>(at, 1) == STAR);
}

/** Skips space and the comments that are allowed, in a text that ends at `stop`. An unclosed comment is left. */
export function skipComments(at: usize, stop: usize): usize {
  if (load<u8>(at) <= SPACE) at = skipSpace(at);
  while (inline.always(startsComment(at)) && allows(COMMENT)) {
    let next = at + 2;
    if (load<u8>(at, 1) == SLASH) {
      while (next < stop && load<u8>(next) != LF && load<u8>(next) != CR) next++;
    } else {
      while (next < stop && load<u16>(next) != (STAR | (SLASH << 8))) next++;
      if (next >= stop) break;
      next += 2;
    }
    at = skipSpace(next);
  }
  return at;
}

function unexpected(at: usize): usize {
  if (!startsComment(at)) return refuse(UNEXPECTED, at);
  return allows(COMMENT) ? refuse(UNFINISHED, end) : refuse(COMMENT, at);
}

function putCharacter(byte: u32): void {
  if (byte < SPACE) {
    store<u32>(out, 0x3030755c);
    out += 4;
    put(ZERO + (byte >> 4));
    put(load<u8>(HEX_DIGITS + (byte & 15)));
    return;
  }
  if (byte == QUOTE || byte == BACKSLASH) put(BACKSLASH);
  put(byte);
}

function rewriteString(start: usize): usize {
  const quote: u32 = load<u8>(start);
  if (quote == APOSTROPHE && !allows(SINGLE_QUOTES)) return refuse(SINGLE_QUOTES, start);
  put(QUOTE);
  let at = start + 1;
  let characters: usize = 0;
  while (load<u8>(at) != quote) {
    if (at >= end) return refuse(UNFINISHED, at);
    let byte: u32 = load<u8>(at);
    characters += <usize>((byte & 0xc0) != 0x80);
    if (characters > maxStringLength) return refuse(LONG_STRING, start);
    if (byte == BACKSLASH) {
      if (escapeEnd(at) != 0) {
        at = copy(at, escapeEnd(at));
        continue;
      }
      byte = load<u8>(++at);
      const isQuote = byte == APOSTROPHE && allows(SINGLE_QUOTES);
      if (byte == 0x75 || at >= end) return refuse(UNEXPECTED, at);
      if (!isQuote && !allows(ODD_ESCAPE)) return refuse(ODD_ESCAPE, at - 1);
    } else if (byte < SPACE && !allows(CONTROL_CHARACTER)) return refuse(CONTROL_CHARACTER, at);
    putCharacter(byte);
    at++;
  }
  put(QUOTE);
  return at + 1;
}

/** Letters, digits, anything outside ASCII, and `_ $ @ # * + -`. */
function isNameByte(byte: u32): bool {
  if (byte >= 0x80 || isDigit(byte) || (byte | 0x20) - 0x61 < 26) return true;
  return byte == 0x5f || byte == 0x40 || (byte < 0x40 && ((<u64>0x2c1800000000 >> byte) & 1) != 0);
}

function rewriteKey(start: usize): usize {
  let at = start;
  if (load<u8>(at) == QUOTE || load<u8>(at) == APOSTROPHE) at = rewriteString(at);
  else {
    if (!isNameByte(load<u8>(at))) return unexpected(at);
    if (!allows(UNQUOTED_NAME)) return refuse(UNQUOTED_NAME, at);
    put(QUOTE);
    while (isNameByte(load<u8>(at))) put(load<u8>(at++));
    put(QUOTE);
  }
  if (at == 0) return 0;
  if (!isUtf8(start, at)) return refuse(KEY_NOT_UTF8, start);
  at = skipComments(at, end);
  if (load<u8>(at) != COLON) return unexpected(at);
  put(COLON);
  return skipComments(at + 1, end);
}

function rewriteNumber(start: usize): usize {
  const word = nonNumericEnd(start);
  if (word != 0) return allowsNonNumeric ? copy(start, word) : refuse(NON_NUMERIC, start);
  let at = copy(start, start + <usize>(load<u8>(start) == MINUS));
  const stop = unsignedEnd(at);
  if (stop == 0) return unexpected(at);
  if (stop - at > maxNumberLength) return refuse(LONG_NUMBER, start);
  for (; load<u8>(at) == ZERO && isDigit(load<u8>(at, 1)); at++) {
    if (!allows(LEADING_ZERO)) return refuse(LEADING_ZERO, start);
  }
  return copy(at, stop);
}

function rewriteContainer(at: usize, depth: i32): usize {
  if (depth >= maxDepth) return refuse(TOO_DEEP, at);
  const close: u32 = load<u8>(at) + 2;
  at = skipComments(copy(at, at + 1), end);
  if (load<u8>(at) == close) return copy(at, at + 1);
  while (true) {
    if (close == CLOSE_OBJECT) at = rewriteKey(at);
    if (at != 0) at = rewriteValue(at, depth + 1);
    if (at == 0) return 0;
    at = skipComments(at, end);
    if (load<u8>(at) != COMMA) break;
    const comma = at;
    at = skipComments(copy(at, at + 1), end);
    if (load<u8>(at) == close) return refuse(TRAILING_COMMA, comma);
  }
  return load<u8>(at) == close ? copy(at, at + 1) : unexpected(at);
}

function rewriteValue(at: usize, depth: i32): usize {
  if (load<u8>(at) == QUOTE || load<u8>(at) == APOSTROPHE) return rewriteString(at);
  const kind = kindOf(load<u8>(at));
  if (kind == NUMBER) return rewriteNumber(at);
  if (kind != BOOLEAN && kind != NULL) return rewriteContainer(at, depth);
  const stop = valueEnd(at, depth);
  return stop == 0 ? unexpected(at) : copy(at, stop);
}

/** Rewrites the value at `at`, in a text that ends at `stop`, into the arena at `rewritten`. */
export function rewrite(at: usize, stop: usize): usize {
  end = stop;
  rewritten = reserve(<u64>(stop - at) * MAX_GROWTH + 8);
  out = rewritten;
  at = rewriteValue(at, 0);
  put(0);
  trim(at == 0 ? rewritten : out);
  return at;
}
