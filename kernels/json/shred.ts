// Decoding: walks strict JSON, and puts the span of each value in its node. A member has the index of its object.
// The "span" of an array or map is the index of its first element and their number; that of a struct is empty.
// Each function gives the address after its value, or 0 when the text is not strict JSON.
import { CLOSE_OBJECT, COLON, COMMA, QUOTE, SPACE } from '../ascii';
import { fail, NULL_LENGTH, SPAN_BYTES, setSpan, spanLength, spanStart } from '../parse/spans';
import { stop, TOO_MANY_CELLS } from './arena';
import {
  CAPACITY,
  COUNT,
  EARLIER_MEMBER,
  ELEMENT,
  get,
  HAS_MISFITS,
  isSpelledAt,
  KINDS,
  LAST_MEMBER,
  LIKELY_FIRST,
  LIKELY_NEXT,
  lookUpMember,
  MAP_KEY,
  nextIndex,
  readKey,
  SPANS,
  SPELLING,
  set,
  spanAt,
  WEIGHT,
} from './nodes';
import { unescape } from './strings';
import {
  ARRAY,
  allowsNonNumeric,
  BOOLEAN,
  booleanEnd,
  kindOf,
  maxDepth,
  NULL,
  NUMBER,
  nonDigitBits,
  nonNumericEnd,
  OBJECT,
  plainEnd,
  STRING,
  shortNumberLength,
  skipSpace,
  stringStop,
  valueEnd,
} from './tokens';

/** Beside the kinds of value: the strings `"NaN"` and `"Infinity"`; and objects and arrays as their text. */
const NON_NUMERIC_STRING = 64;
const SOURCE_TEXT = 128;

/** The values that the columns will hold, nulls included. Sparse records make far more of them than they have bytes. */
let cells: u64 = 0;
let maxCells: u64 = 0;
/** Whether some value is in no span, since its key has no column or came again. */
let skippedValues = false;

export function resetCells(limit: f64): void {
  cells = 0;
  maxCells = <u64>limit;
  skippedValues = false;
}

export function hasSkippedValues(): bool {
  return skippedValues;
}

export function cellCount(): f64 {
  return <f64>cells;
}

export function addCells(count: usize): void {
  cells += count;
  if (cells > maxCells) stop(TOO_MANY_CELLS);
}

/** Takes back a value and all inside it, for a key that came again: the last one counts. */
function erase(node: usize, index: usize): void {
  skippedValues = true;
  addCells(1);
  if (index >= get(node, CAPACITY)) return;
  const span = spanAt(node, index);
  const length = spanLength(span);
  const first = spanStart(span);
  setSpan(span, 0, NULL_LENGTH);
  if (length < 0) return;
  for (let member = get(node, LAST_MEMBER); member != 0; member = get(member, EARLIER_MEMBER)) erase(member, index);
  for (let slot = ELEMENT; slot <= MAP_KEY && get(node, slot) != 0; slot += 4) {
    for (let i = 0; i < length; i++) erase(get(node, slot), first + i);
    set(get(node, slot), COUNT, first);
  }
}

/** Takes what `plainEnd` does, if the node takes it and has room. Gives 0 for any other value. */
function shredPlain(node: usize, index: usize, at: usize): usize {
  if (index >= get(node, CAPACITY)) return 0;
  const takes = get(node, KINDS);
  const span = get(node, SPANS) + index * SPAN_BYTES;
  if (spanLength(span) != NULL_LENGTH) return 0;
  if (load<u8>(at) == QUOTE) {
    const stop = stringStop(at + 1);
    if (load<u8>(stop) != QUOTE) return 0;
    if ((takes & STRING) == 0) return 0;
    setSpan(span, at + 1, <i32>(stop - at - 1));
    return stop + 1;
  }
  let length = 0;
  if (load<u8>(at) > COLON) {
    if ((takes & BOOLEAN) != 0) length = max(0, <i32>(booleanEnd(at) - at));
  } else if ((takes & NUMBER) != 0) length = shortNumberLength(at, nonDigitBits(at));
  if (length == 0) return 0;
  setSpan(span, at, length);
  return at + length;
}

/** Reads the elements of an array, or the entries of a map. */
function shredElements(node: usize, span: usize, at: usize, depth: i32): usize {
  const element = get(node, ELEMENT);
  const keys = get(node, MAP_KEY);
  const first = get(element, COUNT);
  const close: u32 = load<u8>(at) + 2;
  const inside = skipSpace(at + 1);
  if (load<u8>(inside) == close) at = inside;
  else {
    do {
      addCells(get(element, WEIGHT));
      at += 1 + <usize>(load<u8>(at, 1) == SPACE);
      if (keys != 0) {
        at = readKey(spanAt(keys, nextIndex(keys)), skipSpace(at), false);
        if (at == 0) return 0;
      }
      const index = inline.always(nextIndex(element));
      const end = inline.always(shredPlain(element, index, at));
      at = end != 0 ? end : shredValue(element, index, at, depth + 1);
      if (at == 0) return 0;
      if (load<u8>(at) <= SPACE) at = skipSpace(at);
    } while (load<u8>(at) == COMMA);
  }
  setSpan(span, first, <i32>(get(element, COUNT) - first));
  return load<u8>(at) == close ? at + 1 : 0;
}

export function shredObject(node: usize, index: usize, at: usize, depth: i32): usize {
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
    at = inline.always(shredPlain(member, index, value));
    if (at == 0) {
      at = shredValue(member, index, value, depth + 1);
      if (at == 0) return 0;
    }
    if (load<u8>(at) <= SPACE) at = skipSpace(at);
  } while (load<u8>(at) == COMMA);
  return load<u8>(at) == CLOSE_OBJECT ? at + 1 : 0;
}

function skipValue(at: usize, depth: i32): usize {
  skippedValues = true;
  const end = inline.always(plainEnd(at));
  return end != 0 ? end : valueEnd(at, depth);
}

/** Takes any value, and the space before it. */
function shredValue(node: usize, index: usize, at: usize, depth: i32): usize {
  if (load<u8>(at) <= SPACE) at = skipSpace(at);
  const takes = <i32>get(node, KINDS);
  if (takes == 0) return skipValue(at, depth);
  const span = spanAt(node, index);
  if (spanLength(span) != NULL_LENGTH) erase(node, index);
  const kind = inline.always(kindOf(load<u8>(at)));
  if ((kind & takes & (OBJECT | ARRAY)) != 0 && (takes & SOURCE_TEXT) == 0) {
    if (depth >= maxDepth) return 0;
    if (get(node, ELEMENT) != 0) return shredElements(node, span, at, depth);
    setSpan(span, 0, 0);
    return shredObject(node, index, at, depth);
  }
  const end = valueEnd(at, depth);
  if (end == 0 || kind == NULL) return end;
  setSpan(span, at, <i32>(end - at));
  if (kind == STRING && takes & STRING) unescape(span, at + 1, end - 1, false);
  else if (kind == STRING && takes & NON_NUMERIC_STRING && allowsNonNumeric && nonNumericEnd(at + 1) == end - 1) {
    setSpan(span, at + 1, <i32>(end - at - 2));
  } else if ((kind & takes) == 0) set(node, HAS_MISFITS, fail(span));
  return end;
}
