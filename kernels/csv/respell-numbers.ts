// Rewrites numbers with a decimal comma or thousands separators, such as `1.234,5`, as the parsers read them.
import { APOSTROPHE, COMMA, MINUS, PLUS, POINT, SPACE, ZERO } from '../ascii';
import { isDigit, SPAN_BYTES, setSpan, spanLength, spanStart } from '../parse/spans';
import { at, begin, copyDigits, end, out, peek, put, skip, take } from './cursor';

// In UTF-8, the first byte lowest.
const NO_BREAK_SPACE: u32 = 0xa0c2;
const NARROW_SPACE: u32 = 0xaf80e2;
const CURLY_APOSTROPHE: u32 = 0x9980e2;
const TRUE_MINUS: u32 = 0x9288e2;

// The shape of a number, as src/formats/csv/notation.ts reads it: bit n for n thousands separators, and these.
const HAS_FRACTION = 0x100;
const HAS_SPACES = 0x200;

/** Moves over a thousands separator and gives it, or else 0. */
function takeGroupMark(decimalMark: u32): u32 {
  const byte = peek();
  const wide = load<u32>(at);
  let mark: u32 = 0;
  if (byte == SPACE || byte == APOSTROPHE || byte == POINT + COMMA - decimalMark) mark = byte;
  else if (at + 2 <= end && (wide & 0xffff) == NO_BREAK_SPACE) mark = NO_BREAK_SPACE;
  else if (at + 3 <= end && ((wide & 0xffffff) == NARROW_SPACE || (wide & 0xffffff) == CURLY_APOSTROPHE)) {
    mark = wide & 0xffffff;
  }
  skip((39 - clz(mark)) >> 3);
  return mark;
}

function copySign(): void {
  const isTrueMinus = at + 3 <= end && (load<u32>(at) & 0xffffff) == TRUE_MINUS;
  if (isTrueMinus) skip(3);
  if (isTrueMinus || take(MINUS)) put(MINUS);
  else if (take(PLUS)) put(PLUS);
}

/** Gives the number's shape, or 0 when the text is none. */
export function respellNumber(decimalMark: u32): i32 {
  copySign();
  const leadsWithZero = peek() == ZERO;
  let digits = copyDigits();
  let groups = 0;
  const groupMark = takeGroupMark(decimalMark);
  if (groupMark != 0 && (digits == 0 || digits > 3 || leadsWithZero)) return 0;
  for (let mark = groupMark; mark != 0; mark = takeGroupMark(decimalMark)) {
    if (mark != groupMark || copyDigits() != 3) return 0;
    groups++;
  }
  let shape = (1 << min(groups, 7)) | (groupMark == SPACE ? HAS_SPACES : 0);
  if (take(decimalMark)) {
    put(POINT);
    digits = copyDigits();
    shape |= HAS_FRACTION;
  }
  if (digits > 0 && (peek() | 0x20) == 0x65) {
    put(peek());
    skip(1);
    copySign();
    digits = copyDigits();
  }
  return digits > 0 && at == end ? shape : 0;
}

function hasDigit(start: usize, length: i32): bool {
  for (let i = 0; i < length; i++) if (isDigit(load<u8>(start + i))) return true;
  return false;
}

/**
 * Fills the spans at `respelt`, whose texts go to `text` and are no longer than before. Words such as NaN stay as they
 * are; any other text that is not such a number becomes empty, which no parser takes. Gives the union of the shapes.
 */
export function respellNumbers(spans: usize, count: i32, respelt: usize, text: usize, decimalMark: u32): i32 {
  let shapes = 0;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES, respelt += SPAN_BYTES) {
    const start = spanStart(spans);
    const length = spanLength(spans);
    setSpan(respelt, start, length);
    if (!hasDigit(start, length)) continue;
    begin(start, length, text);
    const shape = respellNumber(decimalMark);
    setSpan(respelt, text, shape == 0 ? 0 : <i32>(out - text));
    text = out;
    shapes |= shape;
  }
  return shapes;
}
