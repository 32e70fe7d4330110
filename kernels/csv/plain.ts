// The fast path, 64 bytes at a time. A plain record lies on one line, has the right number of fields and is quoted
// as RFC 4180 says. Every other is left to record.ts, which gives the same result for the plain ones too.
import { SPAN_BYTES, setSpan, spanLength, spanStart } from '../parse/spans';
import {
  CR,
  comment,
  commentLength,
  has,
  LF,
  maxChars,
  NONE,
  quote,
  quoteEscape,
  SKIP_EMPTY,
  separator,
  TRAILING_SEPARATOR,
} from './dialect';
import { cellAt, ROW_BYTES, setRecord, Table } from './table';

const CRLF = 0x0a0d;

function joinMasks(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return <u64>low | ((<u64>high) << 32);
}

/** A bit for each of the 64 bytes that equals the byte in `wanted`. */
function matches(a: v128, b: v128, c: v128, d: v128, wanted: v128): u64 {
  return inline.always(joinMasks(i8x16.eq(a, wanted), i8x16.eq(b, wanted), i8x16.eq(c, wanted), i8x16.eq(d, wanted)));
}

function either(text: v128, one: v128, other: v128): v128 {
  return v128.or(i8x16.eq(text, one), i8x16.eq(text, other));
}

/** Sets the bits from each odd set bit up to, but without, the next one. */
function prefixXor(bits: u64): u64 {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

/** Points a cell at a copy of its text in which each doubled quote is single. */
function undouble(table: Table, cell: usize, quotes: v128): void {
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

/** Adds records to the table up to the first that is not plain. */
export function readPlainRecords(table: Table): void {
  const quoteByte = quote;
  const separators = v128.load8_splat(separator);
  const quotes = i8x16.splat(<i8>quoteByte);
  const feeds = i8x16.splat(<i8>LF);
  const returns = i8x16.splat(<i8>CR);
  const hasEscape = quoteEscape != quoteByte && quoteEscape != NONE;
  const commentByte = commentLength > 0 ? <i32>load<u8>(comment) : NONE;
  const hasSpare = has(TRAILING_SEPARATOR);
  const shortest: usize = has(SKIP_EMPTY) ? <usize>table.width + <usize>hasSpare : 0;
  const longest = <usize>maxChars;
  const stride = <usize>table.capacity * SPAN_BYTES;
  const rowReach = <usize>(table.width - 1 + <i32>hasSpare) * stride;
  // The last byte is left out, so that the byte after a CR can always be read.
  const end = table.end - 1;
  const firstRecord = table.records + <usize>table.rows * ROW_BYTES;
  const recordsEnd = table.records + <usize>table.capacity * ROW_BYTES;

  let record = firstRecord;
  let line = table.lines;
  let recordStart = table.start;
  let start = recordStart;
  let cell = cellAt(table, 0);
  let lastCell = cell + rowReach;
  // What the last byte of the previous 64 was.
  let wasInside: u64 = 0;
  let wasBorder: u64 = 1;
  let wasQuote: u64 = 0;
  let hadDoubled: u64 = 0;
  let stopped = record == recordsEnd;

  for (let base = start; base < end && !stopped; base += 64) {
    const a = v128.load(base);
    const b = v128.load(base, 16);
    const c = v128.load(base, 32);
    const d = v128.load(base, 48);
    const breaks = inline.always(
      joinMasks(
        either(a, feeds, returns),
        either(b, feeds, returns),
        either(c, feeds, returns),
        either(d, feeds, returns),
      ),
    );
    let borders = breaks | inline.always(matches(a, b, c, d, separators));
    const quoteBits = quoteByte == NONE ? 0 : inline.always(matches(a, b, c, d, quotes));
    let trouble: u64 = end - base < 64 ? (<u64>-1) << (<u64>(end - base)) : 0;
    let afterDoubled: u64 = 0;
    if ((quoteBits | wasInside | wasQuote) != 0) {
      const inside = inline.always(prefixXor(quoteBits)) ^ wasInside;
      const afterClosing = ((quoteBits << 1) | wasQuote) & ~((inside << 1) | (wasInside & 1));
      const doubled = quoteEscape == quoteByte ? afterClosing & quoteBits : 0;
      const opening = quoteBits & inside & ~doubled;
      trouble |= (breaks & inside) | (afterClosing & ~borders & ~doubled) | (opening & ~((borders << 1) | wasBorder));
      if (hasEscape) trouble |= inside & inline.always(matches(a, b, c, d, i8x16.splat(<i8>quoteEscape)));
      if ((((opening << 1) | wasQuote) & quoteBits) != 0) table.hasEmpty = 1;
      borders &= ~inside;
      // The addition carries each doubled quote up to the border that ends its field.
      const carried = ~borders + ((doubled | hadDoubled) & ~borders);
      afterDoubled = (carried | hadDoubled) & borders;
      hadDoubled = <u64>(carried < ~borders);
      wasInside = <u64>(<i64>inside >> 63);
      wasQuote = quoteBits >> 63;
    }
    wasBorder = borders >> 63;
    stopped = trouble != 0;
    // Keep the borders before any trouble, less the LF of a CRLF that straddles the two runs of 64.
    borders &= (trouble - 1) & ~trouble & ~(<u64>(start > base));

    while (borders != 0) {
      const bit = borders & (0 - borders);
      const at = base + <usize>ctz(borders);
      borders ^= bit;
      const quoted = <usize>(<i32>load<u8>(start) == quoteByte);
      const isNull = at == start;
      store<u32>(cell, <u32>(start + quoted));
      store<u32>(cell, <u32>(at - start - quoted * 2 - <usize>isNull), 4);
      if ((afterDoubled & bit) != 0) undouble(table, cell, quotes);
      start = at + 1;
      if (cell != lastCell) {
        cell += stride;
        if ((breaks & bit) == 0) continue;
        stopped = true;
        break;
      }
      const size = at - recordStart;
      const isSound = (breaks & bit) != 0 && size >= shortest && size <= longest && (!hasSpare || isNull);
      if (!isSound || <i32>load<u8>(recordStart) == commentByte) {
        stopped = true;
        break;
      }
      if (load<u16>(at) == CRLF) {
        start++;
        borders &= ~(bit << 1);
      }
      inline.always(setRecord(record, recordStart, at, ++line, 0));
      recordStart = start;
      lastCell += SPAN_BYTES;
      cell = lastCell - rowReach;
      record += ROW_BYTES;
      if (record == recordsEnd) {
        stopped = true;
        break;
      }
    }
  }
  table.rows += <i32>((record - firstRecord) / ROW_BYTES);
  table.lines = line;
  table.start = recordStart;
}
