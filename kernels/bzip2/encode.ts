// Encodes one block: see `block.ts` for its steps.
import { addToCrc, GROUP_SYMBOLS, MAX_SYMBOLS, MAX_TABLES, moveToFront } from './block';
import { sortSuffixes } from './suffixes';
import { chooseTables, codeLength, SELECTORS } from './tables';

const IS_USED: usize = memory.data(256, 16);
const ORDER: usize = memory.data(256, 16);
const CODES: usize = memory.data(4 * MAX_TABLES * MAX_SYMBOLS, 16);

let consumed: i32 = 0;
let checksum: u32 = 0;
let origin: i32 = 0;

let out: usize = 0;
let pending: u64 = 0;
let pendingBits: i32 = 0;

/** How much of its input the last block took. */
export function blockInputBytes(): i32 {
  return consumed;
}

export function inputChecksum(): u32 {
  return checksum;
}

function writeBits(count: i32, value: u32): void {
  pending = (pending << count) | value;
  pendingBits += count;
  store<u64>(out, bswap<u64>(pending << (64 - pendingBits)));
  out += pendingBits >> 3;
  pendingBits &= 7;
}

function shortenRuns(input: usize, size: i32, block: usize, capacity: i32): i32 {
  let length = 0;
  memory.fill(IS_USED, 0, 256);
  for (consumed = 0; consumed < size && length + 5 <= capacity; ) {
    const byte = load<u8>(input + consumed);
    let run = 1;
    while (run < 255 && consumed + run < size && load<u8>(input + consumed + run) == byte) run++;
    store<u32>(block + length, (byte as u32) * 0x01010101);
    store<u8>(byte, 1, IS_USED);
    length += min(run, 4);
    if (run >= 4) {
      store<u8>(block + length++, run - 4);
      store<u8>(run - 4, 1, IS_USED);
    }
    consumed += run;
  }
  return length;
}

/** The start of the least rotation of a block that is followed by a copy of itself. */
function leastRotation(block: usize, length: i32): i32 {
  let best = 0;
  for (let rival = 1, same = 0; rival < length && same < length; ) {
    const difference = (load<u8>(block + rival + same) as i32) - (load<u8>(block + best + same) as i32);
    if (difference == 0) {
      same++;
      continue;
    }
    if (difference > 0) {
      rival += same + 1;
    } else {
      best = max(best + same + 1, rival);
      rival = best + 1;
    }
    same = 0;
  }
  return best;
}

/** Leaves the last byte of each sorted rotation in `order`. The least rotation's suffixes sort as its rotations do. */
function sortRotations(block: usize, length: i32, order: usize, scratch: usize): void {
  memory.copy(block + length, block, length);
  const shift = leastRotation(block, length);
  sortSuffixes<u8>(block + shift, length, order, 256, scratch);
  for (let row = 0; row < length; row++) {
    const start = load<i32>(order + (row << 2)) + shift;
    if (start == 0 || start == length) origin = row;
    store<u8>(order + row, load<u8>(block + (start == 0 ? length : start) - 1));
  }
}

function rankOf(byte: u8): i32 {
  let rank = 0;
  let found = 0;
  for (; found == 0; rank += 16) found = i8x16.bitmask(i8x16.eq(v128.load(ORDER + rank), i8x16.splat(byte)));
  return rank - 16 + ctz(found);
}

/** Writes 16-bit symbols, all but the last, and gives their number. */
function toSymbols(bytes: usize, length: i32, symbols: usize): i32 {
  let count = 0;
  for (let i = 0; i < length; ) {
    let run = 0;
    for (; i < length && load<u8>(bytes + i) == load<u8>(ORDER); i++) run++;
    for (; run > 0; run = (run - 1) >> 1) store<u16>(symbols + (count++ << 1), (run - 1) & 1);
    if (i == length) break;
    const rank = rankOf(load<u8>(bytes + i++));
    moveToFront(ORDER, rank);
    store<u16>(symbols + (count++ << 1), rank + 1);
  }
  return count;
}

function usedInRange(range: i32): u32 {
  let bits: u32 = 0;
  for (let i = 0; i < 16; i++) bits = (bits << 1) | load<u8>((range << 4) + i, IS_USED);
  return bits;
}

function writeUsedBytes(): void {
  for (let range = 0; range < 16; range++) writeBits(1, u32(usedInRange(range) != 0));
  for (let range = 0; range < 16; range++) if (usedInRange(range) != 0) writeBits(16, usedInRange(range));
}

function writeTable(table: i32, alphabet: i32): void {
  let bits = codeLength(table, 0);
  writeBits(5, bits);
  for (let symbol = 0; symbol < alphabet; symbol++) {
    for (; bits < codeLength(table, symbol); bits++) writeBits(2, 2);
    for (; bits > codeLength(table, symbol); bits--) writeBits(2, 3);
    writeBits(1, 0);
  }
  for (let length = 1, code = 0; length <= 20; length++, code <<= 1) {
    for (let symbol = 0; symbol < alphabet; symbol++) {
      if (codeLength(table, symbol) == length) store<i32>((table * MAX_SYMBOLS + symbol) << 2, code++, CODES);
    }
  }
}

function writeSymbols(symbols: usize, count: i32, alphabet: i32): void {
  const tables = chooseTables(symbols, count, alphabet);
  const groups = (count + GROUP_SYMBOLS - 1) / GROUP_SYMBOLS;
  writeBits(3, tables);
  writeBits(15, groups);
  store<u64>(ORDER, 0x050403020100);
  for (let group = 0; group < groups; group++) {
    const rank = rankOf(load<u8>(group, SELECTORS));
    moveToFront(ORDER, rank);
    writeBits(rank + 1, (2 << rank) - 2);
  }
  for (let table = 0; table < tables; table++) writeTable(table, alphabet);
  for (let i = 0; i < count; i++) {
    const table = load<u8>(i / GROUP_SYMBOLS, SELECTORS) as i32;
    const symbol = load<u16>(symbols + (i << 1)) as i32;
    inline.always(writeBits(codeLength(table, symbol), load<u32>((table * MAX_SYMBOLS + symbol) << 2, CODES)));
  }
}

/**
 * Writes one block after the first `bit` bits of `output`, and gives the length of the two in bits.
 * `output` takes 3 bytes for each of `capacity`, a multiple of 4, and `workspace` 17.
 */
export function encodeBlock(input: usize, size: i32, capacity: i32, output: usize, bit: i32, workspace: usize): i32 {
  const order = workspace + 2 * capacity;
  const scratch = order + 4 * capacity;
  const length = shortenRuns(input, size, workspace, capacity);
  checksum = ~addToCrc(0xffffffff, input, input + consumed);
  sortRotations(workspace, length, order, scratch);

  let bytesUsed = 0;
  for (let byte = 0; byte < 256; byte++) if (load<u8>(byte, IS_USED)) store<u8>(bytesUsed++, byte, ORDER);
  const count = toSymbols(order, length, scratch);
  store<u16>(scratch + (count << 1), bytesUsed + 1);

  out = output;
  pending = (load<u8>(output) as u64) >> (8 - bit);
  pendingBits = bit;
  writeBits(24, 0x314159);
  writeBits(24, 0x265359);
  writeBits(32, checksum);
  writeBits(25, origin);
  writeUsedBytes();
  writeSymbols(scratch, count + 1, bytesUsed + 2);
  return (((out - output) as i32) << 3) + pendingBits;
}
