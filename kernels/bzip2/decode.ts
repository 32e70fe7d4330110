// Decodes a block in three calls, each of which can stop for more input or for room: see `block.ts` for its steps.
import { addToCrc, GROUP_SYMBOLS, MAX_SYMBOLS, MAX_TABLES, moveToFront, RUN_B } from './block';

const DONE: i32 = 0;
const DAMAGED: i32 = -1;
const NEEDS_INPUT: i32 = 1;

const MAX_CODE_BITS: i32 = 20;
const FAST_BITS: i32 = 10;

// A table: for each 10 bits, a symbol << 5 | its length (or 0); then by length, the first 20-bit code that is too
// long for it and what turns a code into a position; then the symbols in the order of their codes.
const LIMITS: usize = 2 << FAST_BITS;
const BASES: usize = LIMITS + 4 * 24;
const SYMBOLS: usize = BASES + 4 * 24;
const TABLE_BYTES: i32 = (SYMBOLS as i32) + 2 * MAX_SYMBOLS;
const TABLES: usize = memory.data(MAX_TABLES * TABLE_BYTES, 16);
const LENGTHS: usize = memory.data(MAX_SYMBOLS);
const SELECTORS: usize = memory.data(1 << 15);
const TABLE_ORDER: usize = memory.data(16, 16);
const BYTE_ORDER: usize = memory.data(256, 16);
const COUNTS: usize = memory.data(4 * 256, 16);

/** The input, and positions in it in bits. */
let input: usize = 0;
let position: i32 = 0;
let limit: i32 = 0;

/** A word for each byte of the block: the byte, and above it the position of the next once `link` has run. */
let words: usize = 0;
let capacity: i32 = 0;
let length: i32 = 0;
let origin: i32 = 0;
let endSymbol: i32 = 0;
let selectorCount: i32 = 0;
let symbolsRead: i32 = 0;
let runDigit: i32 = 1;

let cursor: u32 = 0;
let lastByte: i32 = 0;
let repeats: i32 = 0;
let crc: u32 = 0;

function peekBits(at: i32, count: i32): i32 {
  return ((bswap<u32>(load<u32>(input + (at >> 3))) << (at & 7)) >> (32 - count)) as i32;
}

/** Past the end of the input it gives zeros, which end every loop. */
function readBits(count: i32): i32 {
  position += count;
  return position > limit ? 0 : peekBits(position - count, count);
}

function buildTable(table: usize): bool {
  memory.fill(table, 0, LIMITS);
  let code = 0;
  let index = 0;
  for (let bits = 1; bits <= MAX_CODE_BITS; bits++) {
    store<i32>(table + (bits << 2), index - code, BASES);
    for (let symbol = 0; symbol <= endSymbol; symbol++) {
      if (load<u8>(symbol, LENGTHS) != bits) continue;
      if (code >> bits) return false;
      store<u16>(table + (index++ << 1), symbol, SYMBOLS);
      for (let i = 0; bits <= FAST_BITS && i < 1 << (FAST_BITS - bits); i++) {
        store<u16>(table + (((code << (FAST_BITS - bits)) + i) << 1), (symbol << 5) | bits);
      }
      code++;
    }
    store<i32>(table + (bits << 2), code << (MAX_CODE_BITS - bits), LIMITS);
    code <<= 1;
  }
  return true;
}

function readTables(): bool {
  origin = readBits(24);
  const ranges = readBits(16);
  let bytesUsed = 0;
  for (let byte = 0; byte < 256; byte++) {
    if (ranges & (0x8000 >> (byte >> 4)) && readBits(1)) store<u8>(bytesUsed++, byte, BYTE_ORDER);
  }
  endSymbol = bytesUsed + 1;
  const tables = readBits(3);
  selectorCount = readBits(15);
  if (bytesUsed == 0 || tables < 2 || tables > MAX_TABLES) return false;
  store<u64>(TABLE_ORDER, 0x050403020100);
  for (let i = 0; i < selectorCount; i++) {
    let rank = 0;
    while (readBits(1)) if (++rank >= tables) return false;
    store<u8>(i, moveToFront(TABLE_ORDER, rank), SELECTORS);
  }
  for (let table = 0; table < tables; table++) {
    let bits = readBits(5);
    for (let symbol = 0; symbol <= endSymbol; symbol++) {
      // Lengths move by steps of one, and a sound encoder takes no detours.
      for (let steps = 0; readBits(1); steps++) {
        if (steps == MAX_CODE_BITS) return false;
        bits += readBits(1) ? -1 : 1;
      }
      if (bits < 1 || bits > MAX_CODE_BITS) return false;
      store<u8>(symbol, bits, LENGTHS);
    }
    if (!buildTable(TABLES + table * TABLE_BYTES)) return false;
  }
  return true;
}

/** Where the last call stopped, in bits from its `start`. */
export function endPosition(): i32 {
  return position;
}

/** Reads from the block's origin to the end of its tables. After NEEDS_INPUT, call it again from the same place. */
export function beginBlock(start: usize, size: i32, bit: i32, workspace: usize, maxLength: i32): i32 {
  input = start;
  position = bit;
  limit = size << 3;
  words = workspace;
  capacity = maxLength;
  length = 0;
  symbolsRead = 0;
  runDigit = 1;
  memory.fill(COUNTS, 0, 4 * 256);
  const isSound = readTables();
  return position > limit ? NEEDS_INPUT : isSound ? DONE : DAMAGED;
}

function decodeLongCode(table: usize, code: i32): i32 {
  for (let bits = FAST_BITS + 1; bits <= MAX_CODE_BITS; bits++) {
    if (code < load<i32>(table + (bits << 2), LIMITS)) {
      const index = (code >> (MAX_CODE_BITS - bits)) + load<i32>(table + (bits << 2), BASES);
      return ((load<u16>(table + (index << 1), SYMBOLS) as i32) << 5) | bits;
    }
  }
  return 0;
}

/** Undoes the sort: a byte's rank among its equals is the same in the first column as in the last. */
function link(): i32 {
  if (origin >= length) return DAMAGED;
  for (let byte = 0, sum = 0; byte < 256; byte++) {
    const count = load<i32>(byte << 2, COUNTS);
    store<i32>(byte << 2, sum, COUNTS);
    sum += count;
  }
  for (let i = 0; i < length; i++) {
    const slot = (load<u8>(words + (i << 2)) as usize) << 2;
    const row = load<i32>(slot, COUNTS);
    store<i32>(slot, row + 1, COUNTS);
    store<u16>(words + (row << 2), i, 1);
    store<u8>(words + (row << 2), i >> 16, 3);
  }
  cursor = load<u32>(words + (origin << 2)) >> 8;
  lastByte = -1;
  repeats = 0;
  crc = 0xffffffff;
  return DONE;
}

/** Reads the block's symbols. After NEEDS_INPUT, call it again from `endPosition`. */
export function readSymbols(start: usize, size: i32, bit: i32): i32 {
  input = start;
  for (position = bit; position + MAX_CODE_BITS <= size << 3; symbolsRead++) {
    const group = (symbolsRead as u32) / (GROUP_SYMBOLS as u32);
    if (group >= (selectorCount as u32)) return DAMAGED;
    const table = TABLES + (load<u8>(group, SELECTORS) as i32) * TABLE_BYTES;
    const code = inline.always(peekBits(position, MAX_CODE_BITS));
    let entry = load<u16>(table + ((code >> (MAX_CODE_BITS - FAST_BITS)) << 1)) as i32;
    if (entry == 0) entry = decodeLongCode(table, code);
    if (entry == 0) return DAMAGED;
    position += entry & 31;
    const symbol = entry >> 5;
    if (symbol == endSymbol) return link();
    const isRun = symbol <= RUN_B;
    const count = isRun ? runDigit << symbol : 1;
    runDigit = isRun ? runDigit << 1 : 1;
    if (count > capacity - length) return DAMAGED;
    const byte = inline.always(moveToFront(BYTE_ORDER, isRun ? 0 : symbol - 1));
    store<i32>(byte << 2, load<i32>(byte << 2, COUNTS) + count, COUNTS);
    for (let i = 0; i < count; i += 4) v128.store(words + ((length + i) << 2), i32x4.splat(byte));
    length += count;
  }
  return NEEDS_INPUT;
}

/** Writes the block's next bytes, and gives their number: 0 once all are out. `room` is above 256. */
export function expand(output: usize, room: usize): i32 {
  let out = output;
  for (; length > 0 && out + 256 < output + room; length--) {
    const word = load<u32>(words + (cursor << 2));
    const byte = (word & 255) as i32;
    cursor = word >> 8;
    if (repeats == 4) {
      memory.fill(out, lastByte as u8, byte);
      out += byte;
      repeats = 0;
    } else {
      store<u8>(out++, byte);
      repeats = select(repeats + 1, 1, byte == lastByte);
      lastByte = byte;
    }
  }
  crc = addToCrc(crc, output, out);
  return (out - output) as i32;
}

export function blockChecksum(): u32 {
  return ~crc;
}
