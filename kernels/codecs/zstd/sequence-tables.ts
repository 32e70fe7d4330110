// The three tables that a block's sequences are coded with. The constants are those of RFC 8878, section 3.1.1.3.2.
import { buildTable, EXTRA_BITS, readShares, SHARES, sharesLog, symbolCount } from './fse';

export const LITERAL_LENGTHS: i32 = 0;
export const OFFSETS: i32 = 1;
export const MATCH_LENGTHS: i32 = 2;

export const TABLE_BYTES: i32 = 8 << 9;
export const TABLES: usize = memory.data(3 * TABLE_BYTES, 16);
/** The logarithm of each table's size, or -1 before the frame has set it. */
const LOGS: usize = memory.data(3);

const DEFAULT_LITERAL_SHARES: usize = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
const DEFAULT_OFFSET_SHARES: usize = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);
const DEFAULT_MATCH_SHARES: usize = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
/** The extra bits of the literal length codes from 16, and of the match length codes from 32. */
const LITERAL_BITS: usize = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
const MATCH_BITS: usize = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
const BASES: usize = memory.data(4 * 64, 16);

export function forgetTables(): void {
  memory.fill(LOGS, 255, 3);
}

export function tableLog(kind: i32): i32 {
  return load<i8>(kind, LOGS);
}

function symbolsOf(kind: i32): i32 {
  return kind == LITERAL_LENGTHS ? 36 : kind == OFFSETS ? 32 : 53;
}

function extraBits(kind: i32, symbol: i32): i32 {
  if (kind == OFFSETS) return symbol;
  if (kind == LITERAL_LENGTHS) return symbol < 16 ? 0 : load<u8>(LITERAL_BITS + symbol - 16);
  return symbol < 32 ? 0 : load<u8>(MATCH_BITS + symbol - 32);
}

/** Replaces each entry's symbol by what it stands for. A symbol's values start where those of the one before end. */
function resolveSymbols(kind: i32, table: usize, log: i32): void {
  let base: u32 = kind == LITERAL_LENGTHS ? 0 : kind == OFFSETS ? 1 : 3;
  for (let symbol = 0; symbol < symbolsOf(kind); symbol++) {
    store<u32>(symbol << 2, base, BASES);
    base += 1 << extraBits(kind, symbol);
  }
  for (let entry = table; entry < table + (8 << log); entry += 8) {
    const symbol = load<i32>(entry);
    store<u32>(entry, load<u32>(symbol << 2, BASES));
    store<u8>(entry, extraBits(kind, symbol), EXTRA_BITS);
  }
  store<i8>(kind, log, LOGS);
}

/** The modes are: predefined, one symbol, described here, as before. Gives the address that follows, or 0. */
export function readTable(kind: i32, mode: i32, at: usize, end: usize): usize {
  const table = TABLES + kind * TABLE_BYTES;
  if (mode == 3) return tableLog(kind) < 0 ? 0 : at;
  let log = 0;
  if (mode == 0) {
    log = kind == OFFSETS ? 5 : 6;
    if (kind == OFFSETS) buildTable(table, DEFAULT_OFFSET_SHARES, 29, log);
    else buildTable(table, kind == MATCH_LENGTHS ? DEFAULT_MATCH_SHARES : DEFAULT_LITERAL_SHARES, symbolsOf(kind), log);
  } else if (mode == 1) {
    if (at >= end || (load<u8>(at) as i32) >= symbolsOf(kind)) return 0;
    store<u64>(table, load<u8>(at++));
  } else {
    at = readShares(at, end, kind == OFFSETS ? 8 : 9, symbolsOf(kind));
    if (at == 0) return 0;
    log = sharesLog;
    buildTable(table, SHARES, symbolCount, log);
  }
  resolveSymbols(kind, table, log);
  return at;
}
