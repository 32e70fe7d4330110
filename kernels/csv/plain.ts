// The fast path. A plain record lies on one line, has the right number of fields and is quoted as RFC 4180 says.
// Every other is left to record.ts, which gives the same result for the plain ones too.
import { SPAN_BYTES, setSpan, spanLength, spanStart } from '../parse/spans';
import { bordersEnd, indexBorders, MAX_WINDOW, metTrouble } from './borders';
import {
  comment,
  commentLength,
  has,
  maxChars,
  NONE,
  quote,
  SKIP_EMPTY,
  separator,
  TRAILING_SEPARATOR,
} from './dialect';
import { cellAt, ROW_BYTES, setRecord, Table } from './table';

const CRLF = 0x0a0d;
// Windows start small, so that little is indexed in vain among records that are not plain, and grow to suit the cache.
const FIRST_WINDOW: usize = 256;
const USUAL_WINDOW: usize = 16 << 10;

/** Points a cell at a copy of its text in which each doubled quote is single. */
function undouble(table: Table, cell: usize): void {
  const quotes = i8x16.splat(<i8>quote);
  let from = spanStart(cell);
  const end = from + spanLength(cell);
  let to = table.scratch;
  while (from < end) {
    const text = v128.load(from);
    v128.store(to, text);
    const found = i8x16.bitmask(i8x16.eq(text, quotes));
    const taken = min<usize>(ctz(found | 0x8000) + 1, end - from);
    to += taken;
    from += taken + <usize>(found != 0);
  }
  setSpan(cell, table.scratch, <i32>(to - table.scratch));
  table.scratch = to;
}

/** Undoubles the cells of a record that ends at `end`, and gives the rest of the list of `doubled` quotes. */
function undoubleCells(table: Table, cell: usize, end: usize, doubled: usize): usize {
  for (; load<u32>(doubled) < <u32>end; cell += <usize>table.capacity * SPAN_BYTES) {
    const cellEnd = <u32>spanStart(cell) + spanLength(cell);
    if (load<u32>(doubled) >= cellEnd) continue;
    undouble(table, cell);
    while (load<u32>(doubled) < cellEnd) doubled += 4;
  }
  return doubled;
}

/** Stores the field from `start` up to `end`, less its quotes. An empty one gets the length of a null. */
function setField(cell: usize, start: u32, end: u32, quoteByte: i32): void {
  const quoted = <u32>(<i32>load<u8>(<usize>start) == quoteByte);
  store<u32>(cell, start + quoted);
  store<u32>(cell, end - start - quoted * 2 - <u32>(end == start), 4);
}

/** Fills a cell for each border up to `last`, and gives whether all but the last are separators. */
function setFields(cell: usize, stride: usize, start: u32, border: usize, last: usize): bool {
  const quoteByte = quote;
  const separatorByte: u32 = load<u8>(separator);
  let differences: u32 = 0;
  for (; border < last; border += 4, cell += stride) {
    const end = load<u32>(border);
    inline.always(setField(cell, start, end, quoteByte));
    differences |= <u32>load<u8>(<usize>end) ^ separatorByte;
    start = end + 1;
  }
  inline.always(setField(cell, start, load<u32>(last), quoteByte));
  return differences == 0;
}

/** Adds the records whose borders have been indexed. Gives false at one that is not plain, or when the table is full. */
function readIndexed(table: Table): bool {
  const hasSpare = has(TRAILING_SEPARATOR);
  const fields = <usize>table.width + <usize>hasSpare;
  const shortest: usize = has(SKIP_EMPTY) ? fields : 0;
  const commentByte = commentLength > 0 ? <i32>load<u8>(comment) : NONE;
  const stride = <usize>table.capacity * SPAN_BYTES;
  let doubled = table.doubled;
  for (let border = table.borders; border + fields * 4 <= bordersEnd; ) {
    const start = table.start;
    const last = border + fields * 4 - 4;
    const end: usize = load<u32>(last);
    if (table.rows == table.capacity || load<u8>(end) == load<u8>(separator)) return false;
    if (end - start < shortest || end - start > <usize>maxChars || <i32>load<u8>(start) == commentByte) return false;
    const cell = inline.always(cellAt(table, 0));
    if (!setFields(cell, stride, <u32>start, border, last)) return false;
    if (hasSpare && spanLength(cellAt(table, table.width)) >= 0) return false;
    if (load<u32>(doubled) < <u32>end) doubled = undoubleCells(table, cell, end, doubled);
    const record = table.records + <usize>table.rows * ROW_BYTES;
    const line = ++table.lines;
    inline.always(setRecord(record, start, end, line, 0));
    table.rows++;
    const breakBytes: usize = 1 + <usize>(load<u16>(end) == CRLF);
    table.start = end + breakBytes;
    border = last + breakBytes * 4;
  }
  return !metTrouble;
}

/** Adds records to the table up to the first that is not plain. */
export function readPlainRecords(table: Table): void {
  // The last byte is left out, so that the byte after a CR can always be read.
  const end = table.end - 1;
  for (let window = FIRST_WINDOW; window <= MAX_WINDOW; ) {
    const start = table.start;
    indexBorders(table, min(end, start + window));
    if (!readIndexed(table) || start + window >= end) return;
    if (window < USUAL_WINDOW || table.start == start) window *= 2;
  }
}
