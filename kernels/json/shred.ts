// Decoding: walks strict JSON, and puts the span of each value in its node. A member has the index of its object.
// The "span" of an array or map is the index of its first element and their number; that of a struct is empty.
// Each function gives the address after its value, or 0 when the text is not strict JSON.
import { fail, NULL_LENGTH, setSpan, spanLength, spanStart } from '../parse/spans';
import { stop, TOO_MANY_CELLS } from './arena';
import {
  CAPACITY,
  COUNT,
  EARLIER_MEMBER,
  ELEMENT,
  get,
  HAS_MISFITS,
  KINDS,
  LAST_MEMBER,
  LIKELY_FIRST,
  LIKELY_NEXT,
  MAP_KEY,
  nextIndex,
  nextMember,
  readKey,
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
  CLOSE_OBJECT,
  COMMA,
  kindOf,
  maxDepth,
  NULL,
  NUMBER,
  nonNumericEnd,
  numberEnd,
  OBJECT,
  QUOTE,
  STRING,
  skipSpace,
  stringStop,
  valueEnd,
} from './tokens';

/** Beside the kinds of value: the strings `"NaN"` and `"Infinity"`; and objects and arrays as their text. */
const NON_NUMERIC_STRING = 64;
const SOURCE_TEXT = 128;

/** The values that the columns will hold, nulls included. Sparse records make far more of them than they have bytes. */
export let cells: u64 = 0;
let maxCells: u64 = 0;

export function resetCells(limit: f64): void {
  cells = 0;
  maxCells = <u64>limit;
}

export function addCells(count: usize): void {
  cells += count;
  if (cells > maxCells) stop(TOO_MANY_CELLS);
}

/** Takes back a value and all inside it, for a key that came again: the last one counts. */
function erase(node: usize, index: usize): void {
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

/** Reads the elements of an array, or the entries of a map. */
function shredElements(node: usize, span: usize, at: usize, depth: i32): usize {
  const element = get(node, ELEMENT);
  const keys = get(node, MAP_KEY);
  const first = get(element, COUNT);
  const close: u32 = load<u8>(at) + 2;
  at = inline.always(skipSpace(at + 1));
  if (load<u8>(at) != close) {
    while (true) {
      inline.always(addCells(get(element, WEIGHT)));
      if (keys != 0) at = readKey(spanAt(keys, nextIndex(keys)), at, false);
      if (at != 0) at = shredValue(element, nextIndex(element), at, depth + 1);
      if (at == 0) return 0;
      at = inline.always(skipSpace(at));
      if (load<u8>(at) != COMMA) break;
      at = inline.always(skipSpace(at + 1));
    }
  }
  setSpan(span, first, <i32>(get(element, COUNT) - first));
  return load<u8>(at) == close ? at + 1 : 0;
}

export function shredObject(node: usize, index: usize, at: usize, depth: i32): usize {
  const first = inline.always(skipSpace(at + 1));
  if (load<u8>(first) == CLOSE_OBJECT) return first + 1;
  let guess = node + LIKELY_FIRST;
  do {
    const found = inline.always(nextMember(node, guess, at + 1));
    if (found == 0) return 0;
    const member = <usize>(found >> 32);
    at = inline.always(shredValue(member, index, <usize>found, depth + 1));
    if (at == 0) return 0;
    at = inline.always(skipSpace(at));
    guess = member + LIKELY_NEXT;
  } while (load<u8>(at) == COMMA);
  return load<u8>(at) == CLOSE_OBJECT ? at + 1 : 0;
}

function shredUnusual(node: usize, index: usize, at: usize, depth: i32): usize {
  const span = inline.always(spanAt(node, index));
  if (spanLength(span) != NULL_LENGTH) erase(node, index);
  const takes = <i32>get(node, KINDS);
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

function shredValue(node: usize, index: usize, at: usize, depth: i32): usize {
  const takes = <i32>get(node, KINDS);
  if (takes == 0) return valueEnd(at, depth);
  const kind = inline.always(kindOf(load<u8>(at))) & takes;
  const span = inline.always(spanAt(node, index));
  if (kind == STRING) {
    const end = inline.always(stringStop(at + 1));
    if (load<u8>(end) == QUOTE) {
      setSpan(span, at + 1, <i32>(end - at - 1));
      return end + 1;
    }
  } else if (kind == NUMBER || kind == BOOLEAN) {
    const end = kind == NUMBER ? inline.always(numberEnd(at)) : inline.always(booleanEnd(at));
    setSpan(span, at, <i32>(end - at));
    return end;
  }
  return shredUnusual(node, index, at, depth);
}
