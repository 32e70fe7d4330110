// Reads one field of any dialect. The findings are left in this module's variables.
import { dropBlanks, NULL_LENGTH } from '../parse/spans';
import {
  BACK_TO_DELIMITER,
  escapeEscape,
  has,
  lineEndLength,
  maxChars,
  quote,
  quoteEscape,
  REPORT,
  SINGLE_LINE,
  SKIP_VALUE,
  STOP_AT_CLOSING_QUOTE,
  separator,
  separatorLength,
  strayQuoteHandling,
  TRIM_LEADING,
  TRIM_TRAILING,
} from './dialect';
import { breakLength, byteAt, countChars, end, endsField, findMark, skipPadding } from './scan';
import { ENDLESS_QUOTE, STRAY_QUOTE, Table, TOO_MANY_CHARS, UNCLOSED_QUOTE } from './table';

export let valueStart: usize = 0;
export let valueLength = 0;
/** The line breaks inside the value. */
export let valueBreaks = 0;
/** A status from table.ts, or 0. */
export let fault = 0;

function setValue(start: usize, length: i32): void {
  valueStart = start;
  valueLength = length;
  if (length > maxChars && countChars(start, start + length) > maxChars) fault = TOO_MANY_CHARS;
}

/** Takes the text from `start` as it stands, up to the first separator or line break from `at` on. */
function readUnquoted(table: Table, start: usize, at: usize): usize {
  const separatorByte = load<u8>(separator);
  at = inline.always(findMark(at, separatorByte, quote, quote));
  while (!inline.always(endsField(at))) {
    if (byteAt(at) == quote) table.hasBareQuote = 1;
    at = findMark(at + 1, separatorByte, quote, quote);
  }
  const stop = has(TRIM_TRAILING) ? dropBlanks(start, at) : at;
  setValue(start, stop > start ? <i32>(stop - start) : NULL_LENGTH);
  return at;
}

/** Reads a field in which the quote at `stray` neither closes it nor is escaped. */
function readPastStrayQuote(table: Table, opening: usize, stray: usize): usize {
  if (strayQuoteHandling == BACK_TO_DELIMITER) {
    valueBreaks = 0;
    return readUnquoted(table, opening, opening);
  }
  if (strayQuoteHandling == REPORT) fault = STRAY_QUOTE;
  if (strayQuoteHandling == REPORT && valueBreaks > 0) return stray;
  const stop = readUnquoted(table, opening, stray);
  if (strayQuoteHandling == SKIP_VALUE) valueLength = NULL_LENGTH;
  return stop;
}

function append(target: usize, from: usize, to: usize): usize {
  for (let done: usize = 0; from + done < to; done += 16) v128.store(target + done, v128.load(from + done));
  return target + (to - from);
}

function isEscape(at: usize): bool {
  const byte = byteAt(at);
  const next = byteAt(at + 1);
  return (byte == quoteEscape && next == quote) || (byte == escapeEscape && next == quoteEscape);
}

function readQuoted(table: Table, opening: usize, oneLineUntil: usize): usize {
  // Once there is an escape, the value is built in the scratch space: `built` is its end, and `pending` what comes next.
  let built = table.scratch;
  let pending = opening + 1;
  let escapes = 0;
  let counted = pending;
  let chars = 0;
  let at = pending;
  while (true) {
    at = inline.always(findMark(at, quote, quoteEscape, escapeEscape));
    if ((valueBreaks > 0 || (at == end && !table.isFinal)) && <i32>(at - opening) > maxChars) {
      chars += countChars(counted, at);
      counted = at;
      // One more is allowed for what may be half an escape.
      if (chars - escapes > maxChars + <i32>(at == end)) {
        fault = valueBreaks > 0 ? ENDLESS_QUOTE : TOO_MANY_CHARS;
        return at;
      }
    }
    if (inline.always(isEscape(at))) {
      built = append(built, pending, at);
      pending = at + 1;
      escapes++;
      at += 2;
    } else if (byteAt(at) == quote) {
      const stop = inline.always(skipPadding(at + 1));
      if (inline.always(endsField(stop))) break;
      // The block may end inside a mark of several bytes.
      if (!table.isFinal && stop + max(separatorLength, lineEndLength) > end) return end;
      if (strayQuoteHandling != STOP_AT_CLOSING_QUOTE) return readPastStrayQuote(table, opening, at);
      at++;
    } else if (at == end || (at < oneLineUntil && breakLength(at) > 0)) {
      fault = UNCLOSED_QUOTE;
      break;
    } else {
      const length = breakLength(at);
      valueBreaks += <i32>(length > 0);
      at += max(1, length);
    }
  }
  if (fault == UNCLOSED_QUOTE && !has(SINGLE_LINE)) valueLength = NULL_LENGTH;
  else if (escapes == 0) setValue(pending, <i32>(at - pending));
  else {
    built = append(built, pending, at);
    setValue(table.scratch, <i32>(built - table.scratch));
    table.scratch = built;
  }
  return fault == UNCLOSED_QUOTE ? at : inline.always(skipPadding(at + 1));
}

/** Gives where the field ends. A line break before `oneLineUntil` ends it even inside quotes. */
export function readField(table: Table, at: usize, oneLineUntil: usize): usize {
  fault = 0;
  valueBreaks = 0;
  if (has(TRIM_LEADING)) at = skipPadding(at);
  return byteAt(at) == quote ? readQuoted(table, at, oneLineUntil) : inline.always(readUnquoted(table, at, at));
}
