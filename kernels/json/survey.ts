// Inference: walks strict JSON, and notes in each node what kinds of value it met.
// Each function gives the address after its value, or 0 when the text is not strict JSON.
import { classifySpans, FRACTION, INT } from '../parse/classify';
import { setSpan } from '../parse/spans';
import {
  ELEMENT,
  get,
  INTEGER_DIGITS,
  KINDS,
  LIKELY_FIRST,
  LIKELY_NEXT,
  newNode,
  nextIndex,
  nextMember,
  SCALE,
  SEEN,
  set,
  spanAt,
} from './nodes';
import { unescape } from './strings';
import {
  BOOLEAN,
  booleanEnd,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  kindOf,
  MINUS,
  maxDepth,
  NULL,
  NUMBER,
  nonDigitBits,
  numberEnd,
  OBJECT,
  QUOTE,
  STRING,
  shortNumberLength,
  skipSpace,
  stringEnd,
  stringStop,
  valueEnd,
  ZERO,
} from './tokens';

/** Objects and arrays that lie deeper are kept as their text, since other formats and tools cannot hold them. */
const MAX_TYPE_DEPTH = 64;

const oneSpan = memory.data(8, 8);
const classified = memory.data(12, 4);

let keepsStrings = false;

/** Says whether each node's strings are appended to its spans, for the host to classify. */
export function keepStrings(keep: bool): void {
  keepsStrings = keep;
}

function noteNumber(node: usize, seen: i32, integerDigits: i32, scale: i32): void {
  set(node, SEEN, get(node, SEEN) | seen);
  set(node, INTEGER_DIGITS, max(<i32>get(node, INTEGER_DIGITS), integerDigits));
  set(node, SCALE, max(<i32>get(node, SCALE), scale));
}

function surveyUnusualNumber(node: usize, start: usize): usize {
  const end = numberEnd(start);
  if (end == 0) return 0;
  setSpan(oneSpan, start, <i32>(end - start));
  classifySpans(oneSpan, 1, -1, classified);
  // An integer would lose the sign of -0.
  const isMinusZero = end - start == 2 && load<u8>(start, 1) == ZERO;
  noteNumber(node, isMinusZero ? FRACTION : load<i32>(classified), load<i32>(classified, 4), load<i32>(classified, 8));
  return end;
}

function surveyNumber(node: usize, start: usize): usize {
  const at = start + <usize>(load<u8>(start) == MINUS);
  const others = inline.always(nonDigitBits(at));
  const length = inline.always(shortNumberLength(at, others));
  if (length == 0 || (load<u16>(start) == (MINUS | (ZERO << 8)) && length == 1))
    return surveyUnusualNumber(node, start);
  const whole = ctz(others);
  const integerDigits = whole - <i32>(load<u8>(at) == ZERO);
  inline.always(noteNumber(node, select(INT, FRACTION, length == whole), integerDigits, length - whole - 1));
  return at + length;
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

function surveyArray(node: usize, at: usize, depth: i32): usize {
  if (get(node, ELEMENT) == 0) set(node, ELEMENT, newNode());
  const element = get(node, ELEMENT);
  at = inline.always(skipSpace(at + 1));
  if (load<u8>(at) == CLOSE_ARRAY) return at + 1;
  while (true) {
    at = surveyValue(element, at, depth + 1);
    if (at == 0) return 0;
    at = inline.always(skipSpace(at));
    if (load<u8>(at) != COMMA) break;
    at = inline.always(skipSpace(at + 1));
  }
  return load<u8>(at) == CLOSE_ARRAY ? at + 1 : 0;
}

export function surveyObject(node: usize, at: usize, depth: i32): usize {
  const first = inline.always(skipSpace(at + 1));
  if (load<u8>(first) == CLOSE_OBJECT) return first + 1;
  let guess = node + LIKELY_FIRST;
  do {
    const found = inline.always(nextMember(node, guess, at + 1));
    if (found == 0) return 0;
    const member = <usize>(found >> 32);
    at = inline.always(surveyValue(member, <usize>found, depth + 1));
    if (at == 0) return 0;
    at = inline.always(skipSpace(at));
    guess = member + LIKELY_NEXT;
  } while (load<u8>(at) == COMMA);
  return load<u8>(at) == CLOSE_OBJECT ? at + 1 : 0;
}

function surveyValue(node: usize, at: usize, depth: i32): usize {
  const kind = inline.always(kindOf(load<u8>(at)));
  set(node, KINDS, get(node, KINDS) | kind);
  if (kind == STRING) return keepsStrings ? keepString(node, at + 1) : inline.always(stringEnd(at + 1));
  if (kind == NUMBER) return inline.always(surveyNumber(node, at));
  if (kind == BOOLEAN) return inline.always(booleanEnd(at));
  if (kind == NULL) return valueEnd(at, depth);
  if (depth < min(maxDepth, MAX_TYPE_DEPTH)) {
    return kind == OBJECT ? surveyObject(node, at, depth) : surveyArray(node, at, depth);
  }
  set(node, KINDS, get(node, KINDS) | STRING);
  return valueEnd(at, depth);
}
