// Only strings are checked for characters that need quoting. Where the text of another type could hold one, the host
// turns that column into strings first.
import { APOSTROPHE, CR, LF, SPACE, TAB } from '../ascii';
import { isPresent, Kind, Node, offsetAt } from './node';
import { lengthOf, putByte, putBytes, putText } from './output';
import { putScalar } from './scalars';

const BYTE_ORDER_MARK: u32 = 0xbfbbef;

/** Texts and then flags, in the order in which `src/formats/csv/writer.ts` stores them. */
class Dialect {
  sep: usize;
  lineSep: usize;
  quote: usize;
  escape: usize;
  escapeEscape: usize;
  comment: usize;
  nullValue: usize;
  emptyValue: usize;
  quoteAll: i32;
  escapeQuotes: i32;
  escapeFormulas: i32;
  trimStart: i32;
  trimEnd: i32;
}

let dialect = changetype<Dialect>(0);
/** The node and row of the first string that needed quotes when there is no quote character. */
let unquotableNode: usize = 0;
let unquotableRow: usize = 0;

export function failedNode(): usize {
  return unquotableNode;
}

export function failedRow(): usize {
  return unquotableRow;
}

/** The first byte of a text in every lane. An empty text gives LF, which is looked for anyway. */
function firstByteLanes(text: usize): v128 {
  return i8x16.splat(<i8>(lengthOf(text) == 0 ? LF : load<u8>(text, 4)));
}

/** Whether the bytes from `at` to `end` start with `text`, or end while they still match it. */
function runsInto(at: usize, end: usize, text: usize): bool {
  const length = min(lengthOf(text), end - at);
  for (let i: usize = 0; i < length; i++) if (load<u8>(at + i) != load<u8>(text + i, 4)) return false;
  return length > 0;
}

function startsWith(at: usize, end: usize, text: usize): bool {
  return lengthOf(text) <= end - at && runsInto(at, end, text);
}

function holdsDelimiter(start: usize, end: usize): bool {
  for (let at = start; at < end; at++) {
    const byte: u32 = load<u8>(at);
    if (byte == LF || byte == CR || runsInto(at, end, dialect.sep) || runsInto(at, end, dialect.lineSep)) return true;
    if ((dialect.escapeQuotes || at == start) && startsWith(at, end, dialect.quote)) return true;
  }
  return false;
}

/** Whether a reader would take the start of a record for a comment, a byte order mark or a blank line. */
function hidesRecord(start: usize, end: usize, isOnlyField: bool): bool {
  if (startsWith(start, end, dialect.comment)) return true;
  if (end - start >= 3 && (load<u32>(start) & 0xffffff) == BYTE_ORDER_MARK) return true;
  while (isOnlyField && start < end && load<u8>(start) <= SPACE) start++;
  return start == end;
}

function startsFormula(byte: u32): bool {
  return byte == 0x3d || byte == 0x2b || byte == 0x2d || byte == 0x40 || byte == TAB || byte == CR;
}

/** Copies what goes between quotes. */
function putEscaped(out: usize, at: usize, end: usize): usize {
  const quotes = firstByteLanes(dialect.quote);
  const escapes = firstByteLanes(dialect.escape);
  while (true) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const plain = <usize>ctz(i8x16.bitmask(v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, escapes))) | 0x10000);
    if (plain >= end - at) return out + (end - at);
    at += plain;
    out += plain;
    if (plain == 16) continue;
    if (startsWith(at, end, dialect.quote)) out = putText(out, dialect.escape);
    else if (startsWith(at, end, dialect.escape)) out = putText(out, dialect.escapeEscape);
    out = putByte(out, load<u8>(at++));
  }
}

/** Only for a quote character of one byte. */
function putQuoted(out: usize, start: usize, end: usize): usize {
  const quote: u32 = load<u8>(dialect.quote, 4);
  return putByte(putEscaped(putByte(out, quote), start, end), quote);
}

/** Prints a string by every rule. `marked` says whether it holds the first byte of any delimiter. */
function putByRules(out: usize, node: Node, row: usize, isFirst: bool, marked: bool): usize {
  let start = node.values + offsetAt(node, row);
  let end = node.values + offsetAt(node, row + 1);
  const isUsersText = node.detail != 0;
  if (isUsersText && dialect.trimStart) while (start < end && load<u8>(start) <= SPACE) start++;
  if (isUsersText && dialect.trimEnd) while (start < end && load<u8>(end - 1) <= SPACE) end--;
  if (start == end) return putText(out, dialect.emptyValue);

  const canQuote = lengthOf(dialect.quote) > 0;
  const mustQuote = marked && holdsDelimiter(start, end);
  if (mustQuote && !canQuote && unquotableNode == 0) {
    unquotableNode = changetype<usize>(node);
    unquotableRow = row;
  }
  const looksNull = end - start == lengthOf(dialect.nullValue) && runsInto(start, end, dialect.nullValue);
  const hides = isFirst && hidesRecord(start, end, node.nextSibling == 0);
  const isFormula = isUsersText && dialect.escapeFormulas != 0 && startsFormula(load<u8>(start));
  const addsQuote = isFormula && lengthOf(dialect.quote) == 1 && load<u8>(dialect.quote, 4) == APOSTROPHE;
  const quoted = canQuote && (mustQuote || looksNull || hides || addsQuote || dialect.quoteAll != 0);
  if (quoted) out = putText(out, dialect.quote);
  if (addsQuote) out = putText(out, dialect.escape);
  if (isFormula) out = putByte(out, APOSTROPHE);
  return quoted ? putText(putEscaped(out, start, end), dialect.quote) : putBytes(out, start, end - start);
}

/** Whether a string is quoted just when it holds one of five bytes, but for the cases that `printCsv` looks for. */
function isOrdinary(): bool {
  if (lengthOf(dialect.sep) != 1 || lengthOf(dialect.quote) != 1) return false;
  const lineStart: u32 = load<u8>(dialect.lineSep, 4);
  if (lineStart != LF && lineStart != CR) return false;
  return (
    dialect.escapeQuotes != 0 && !(dialect.quoteAll | dialect.escapeFormulas | dialect.trimStart | dialect.trimEnd)
  );
}

/** Prints `rows` records of the columns from `first` on, of which there is at least one. */
export function printCsv(out: usize, first: usize, rows: usize, settings: usize): usize {
  dialect = changetype<Dialect>(settings);
  unquotableNode = 0;
  const ordinary = isOrdinary();
  const sep = dialect.sep;
  const sepLength = lengthOf(sep);
  const lineSep = dialect.lineSep;
  const nullValue = dialect.nullValue;
  const nullLength = lengthOf(nullValue);
  const seps = firstByteLanes(sep);
  const quotes = firstByteLanes(dialect.quote);
  const lineSeps = firstByteLanes(lineSep);

  for (let row: usize = 0; row < rows; row++) {
    for (let at = first; at != 0; at = changetype<Node>(at).nextSibling) {
      const node = changetype<Node>(at);
      if (!inline.always(isPresent(node, row))) out = inline.always(putText(out, nullValue));
      else if (node.kind != Kind.String) out = inline.always(putScalar(out, node, row));
      else {
        const start = node.values + offsetAt(node, row);
        const length = offsetAt(node, row + 1) - offsetAt(node, row);
        // Copy the string on the guess that it needs nothing, up to the first byte that says otherwise.
        let plain: usize = 0;
        let marks: i32;
        do {
          const bytes = v128.load(start + plain);
          v128.store(out + plain, bytes);
          const breaks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LF)), i8x16.eq(bytes, i8x16.splat(<i8>CR)));
          const delimiters = v128.or(
            i8x16.eq(bytes, seps),
            v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, lineSeps)),
          );
          marks = i8x16.bitmask(v128.or(breaks, delimiters));
          plain += <usize>ctz(marks | 0x10000);
        } while (marks == 0 && plain < length);

        if (!ordinary || at == first || length == 0 || length == nullLength) {
          out = putByRules(out, node, row, at == first, plain < length);
        } else out = plain < length ? putQuoted(out, start, start + length) : out + length;
      }
      out = inline.always(putBytes(out, sep + 4, sepLength));
    }
    out = inline.always(putText(out - sepLength, lineSep));
  }
  return out;
}
