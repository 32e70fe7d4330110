// Inference: walks strict JSON, and notes in each node what kinds of value it met.
// Each function gives the address after its value, or 0 when the text is not strict JSON.
import { CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, MINUS, QUOTE, SPACE, ZERO } from '../ascii';
import { classifySpans, FRACTION } from '../parse/classify';
import { SPAN_BYTES, setSpan, spanLength, spanStart } from '../parse/spans';
import {
  ELEMENT,
  get,
  INTEGER_DIGITS,
  isSpelledAt,
  KINDS,
  LIKELY_FIRST,
  LIKELY_NEXT,
  lookUpMember,
  newNode,
  nextIndex,
  SCALE,
  SEEN,
  SHORT_NUMBERS,
  SPELLING,
  set,
  spanAt,
} from './nodes';
import { unescape } from './strings';
import {
  ARRAY,
  BOOLEAN,
  booleanEnd,
  kindOf,
  maxDepth,
  NUMBER,
  nonDigitBits,
  numberEnd,
  OBJECT,
  STRING,
  shortNumberLength,
  skipSpace,
  stringEnd,
  stringStop,
  valueEnd,
} from './tokens';

/** Objects and arrays that lie deeper are kept as their text, since other formats and tools cannot hold them. */
const MAX_TYPE_DEPTH = 64;

const MINUS_ZERO = MINUS | (ZERO << 8);

const oneSpan = memory.data(8, 8);
const classified = memory.data(12, 4);

let keepsStrings = false;

/** Says whether each node's strings are appended to its spans, for the host to classify. */
export function keepStrings(keep: bool): void {
  keepsStrings = keep;
}

function note(node: usize, slot: usize, bits: i32): void {
  set(node, slot, get(node, slot) | bits);
}

function surveyNumber(node: usize, start: usize): usize {
  const end = numberEnd(start);
  if (end == 0) return 0;
  setSpan(oneSpan, start, <i32>(end - start));
  classifySpans(oneSpan, 1, -1, classified);
  // An integer would lose the sign of -0.
  note(node, SEEN, end - start == 2 && load<u16>(start) == MINUS_ZERO ? FRACTION : load<i32>(classified));
  set(node, INTEGER_DIGITS, max(<i32>get(node, INTEGER_DIGITS), load<i32>(classified, 4)));
  set(node, SCALE, max(<i32>get(node, SCALE), load<i32>(classified, 8)));
  return end;
}

export function hasMinusZero(spans: usize, count: i32): bool {
  for (let row = 0; row < count; row++, spans += SPAN_BYTES) {
    if (spanLength(spans) == 2 && load<u16>(spanStart(spans)) == MINUS_ZERO) return true;
  }
  return false;
}

function keepString(node: usize, start: usize): usize {
  const stop = stringStop(start);
  const end = stringEnd(stop);
  if (end == 0) return 0;
  const span = spanAt(node, nextIndex(node));
  if (load<u8>(stop) == QUOTE) setSpan(span, start, <i32>(stop - start));
  else unescape(span, start, end - 1, true);
  return end;
}

/** Takes what `plainEnd` does, and gives 0 for any other value. */
function surveyPlain(node: usize, at: usize): usize {
  if (load<u8>(at) == QUOTE) {
    if (keepsStrings) return 0;
    note(node, KINDS, STRING);
    const stop = stringStop(at + 1);
    return load<u8>(stop) == QUOTE ? stop + 1 : 0;
  }
  if (load<u8>(at) > COLON) {
    const end = booleanEnd(at);
    if (end != 0) note(node, KINDS, BOOLEAN);
    return end;
  }
  const others = nonDigitBits(at);
  const length = shortNumberLength(at, others);
  if (length == 0) return 0;
  if ((load<u16>(at) | (length << 16)) == (MINUS_ZERO | (2 << 16))) return 0;
  const sign = <i32>(load<u8>(at) == MINUS);
  const integerDigits = ctz(others) - sign - <i32>(load<u8>(at + sign) == ZERO);
  note(node, SHORT_NUMBERS, (1 << integerDigits) | ((0x8000 << (length - ctz(others))) & ~0xffff));
  return at + length;
}

function surveyArray(node: usize, at: usize, depth: i32): usize {
  if (get(node, ELEMENT) == 0) set(node, ELEMENT, newNode());
  const element = get(node, ELEMENT);
  const first = skipSpace(at + 1);
  if (load<u8>(first) == CLOSE_ARRAY) return first + 1;
  do {
    at += 1 + <usize>(load<u8>(at, 1) == SPACE);
    const end = inline.always(surveyPlain(element, at));
    at = end != 0 ? end : surveyValue(element, at, depth + 1);
    if (at == 0) return 0;
    if (load<u8>(at) <= SPACE) at = skipSpace(at);
  } while (load<u8>(at) == COMMA);
  return load<u8>(at) == CLOSE_ARRAY ? at + 1 : 0;
}

export function surveyObject(node: usize, at: usize, depth: i32): usize {
  const first = load<u8>(at, 1) > SPACE ? at + 1 : skipSpace(at + 1);
  if (load<u8>(first) == CLOSE_OBJECT) return first + 1;
  let guess = node + LIKELY_FIRST;
  do {
    let member = load<usize>(guess);
    if (!inline.always(isSpelledAt(member, at + 1))) {
      member = lookUpMember(node, guess, at + 1);
      if (member == 0) return 0;
    }
    guess = member + LIKELY_NEXT;
    const value = at + 1 + spanLength(member + SPELLING);
    at = inline.always(surveyPlain(member, value));
    if (at == 0) {
      at = surveyValue(member, value, depth + 1);
      if (at == 0) return 0;
    }
    if (load<u8>(at) <= SPACE) at = skipSpace(at);
  } while (load<u8>(at) == COMMA);
  return load<u8>(at) == CLOSE_OBJECT ? at + 1 : 0;
}

/** Takes any value, and the space before it. */
function surveyValue(node: usize, at: usize, depth: i32): usize {
  if (load<u8>(at) <= SPACE) at = skipSpace(at);
  const kind = inline.always(kindOf(load<u8>(at)));
  note(node, KINDS, kind);
  if (kind == NUMBER) return surveyNumber(node, at);
  if (kind == STRING && keepsStrings) return keepString(node, at + 1);
  if (kind == OBJECT || kind == ARRAY) {
    if (depth >= min(maxDepth, MAX_TYPE_DEPTH)) note(node, KINDS, STRING);
    else return kind == OBJECT ? surveyObject(node, at, depth) : surveyArray(node, at, depth);
  }
  return valueEnd(at, depth);
}
