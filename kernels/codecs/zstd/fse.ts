// Tables of finite state entropy. An entry has 8 bytes: the symbol's base value (32 bits), the base of the next
// state (16), the bits that complete that state (8), and the extra bits that complete the value (8).
import { highBit } from './bits';

export const NEXT_STATE: usize = 4;
export const STATE_BITS: usize = 6;
export const EXTRA_BITS: usize = 7;

/** Each symbol's share of the states, as 16 bits. -1 stands for less than one state. */
export const SHARES: usize = memory.data(2 * 256, 16);
const NEXT_OF_SYMBOL: usize = memory.data(2 * 256, 16);

/** What `readShares` found: the logarithm of the number of states, and the number of symbols. */
export let sharesLog: i32 = 0;
export let symbolCount: i32 = 0;

function bitsAt(start: usize, position: i32): i32 {
  return load<u32>(start + (position >> 3)) >> (position & 7);
}

/** Reads a table's description into SHARES. Gives the address after it, or 0 if it is damaged. */
export function readShares(start: usize, end: usize, maxLog: i32, maxSymbols: i32): usize {
  sharesLog = (load<u8>(start) & 15) + 5;
  if (sharesLog > maxLog) return 0;
  const size = (end - start) as i32;
  let position = 4;
  let symbol = 0;
  memory.fill(SHARES, 0, 2 * 256);
  for (let left = 1 << sharesLog; left > 0; ) {
    if (symbol >= maxSymbols || position >> 3 >= size) return 0;
    const width = highBit(left + 1);
    const shortValues = (2 << width) - 2 - left;
    let value = bitsAt(start, position) & ((1 << width) - 1);
    if (value >= shortValues) {
      if (bitsAt(start, position) & (1 << width)) value += (1 << width) - shortValues;
      position++;
    }
    position += width;
    store<i16>(symbol++ << 1, value - 1, SHARES);
    left -= abs(value - 1);
    for (let zeros = value == 1 ? 3 : 0; zeros == 3; position += 2) {
      if (position >> 3 >= size) return 0;
      zeros = bitsAt(start, position) & 3;
      symbol += zeros;
    }
  }
  symbolCount = symbol;
  return (position + 7) >> 3 <= size ? start + ((position + 7) >> 3) : 0;
}

/** Fills `table` from `shares`. Each entry's value is its symbol. */
export function buildTable(table: usize, shares: usize, symbols: i32, log: i32): void {
  const states = 1 << log;
  let ordinary = states;
  for (let symbol = 0; symbol < symbols; symbol++) {
    const share = load<i16>(shares + (symbol << 1)) as i32;
    if (share < 0) store<u32>(table + (--ordinary << 3), symbol);
    store<u16>(symbol << 1, abs(share), NEXT_OF_SYMBOL);
  }
  const step = (states >> 1) + (states >> 3) + 3;
  let state = 0;
  for (let symbol = 0; symbol < symbols; symbol++) {
    for (let left = load<i16>(shares + (symbol << 1)) as i32; left > 0; left--) {
      store<u32>(table + (state << 3), symbol);
      do state = (state + step) & (states - 1);
      while (state >= ordinary);
    }
  }
  for (let entry = table; entry < table + (states << 3); entry += 8) {
    const slot = load<u32>(entry) << 1;
    const next = load<u16>(slot, NEXT_OF_SYMBOL) as i32;
    store<u16>(slot, next + 1, NEXT_OF_SYMBOL);
    const bits = log - highBit(next);
    store<u16>(entry, (next << bits) - states, NEXT_STATE);
    store<u8>(entry, bits, STATE_BITS);
  }
}
