// Chooses a block's Huffman tables, and a table for each group of its symbols.
import { GROUP_SYMBOLS, MAX_SYMBOLS, MAX_TABLES } from './block';

const MAX_CODE_BITS: i32 = 17;
const ROUNDS: i32 = 4;

/** For each symbol, eight lanes of 16 bits: the length of its code in each table. */
const LENGTHS: usize = memory.data(16 * MAX_SYMBOLS, 16);
const FREQUENCIES: usize = memory.data(4 * MAX_TABLES * MAX_SYMBOLS, 16);
const COSTS: usize = memory.data(16, 16);
/** The nodes of a Huffman tree, leaves first. */
const WEIGHTS: usize = memory.data(8 * MAX_SYMBOLS, 16);
const PARENTS: usize = memory.data(8 * MAX_SYMBOLS, 16);
export const SELECTORS: usize = memory.data(1 << 15);

export function codeLength(table: i32, symbol: i32): i32 {
  return load<u16>((symbol << 4) + (table << 1), LENGTHS);
}

function setCodeLength(table: i32, symbol: i32, bits: i32): void {
  store<u16>((symbol << 4) + (table << 1), bits, LENGTHS);
}

function frequencySlot(table: i32, symbol: i32): usize {
  return FREQUENCIES + ((table * MAX_SYMBOLS + symbol) << 2);
}

function countSymbols(table: i32, from: usize, to: usize): void {
  for (let at = from; at < to; at += 2) {
    const slot = frequencySlot(table, load<u16>(at));
    store<i32>(slot, load<i32>(slot) + 1);
  }
}

/** Hangs the lightest node that has no parent under `parent`, and gives its weight. */
function adoptLightest(parent: i32): i32 {
  let lightest = 0;
  let weight = i32.MAX_VALUE;
  for (let node = 0; node < parent; node++) {
    if (load<i32>(node << 2, PARENTS) == 0 && load<i32>(node << 2, WEIGHTS) < weight) {
      lightest = node;
      weight = load<i32>(node << 2, WEIGHTS);
    }
  }
  store<i32>(lightest << 2, parent, PARENTS);
  return weight;
}

/** Flattens the frequencies until no code is too long. */
function fitLengths(table: i32, alphabet: i32): void {
  for (let shift = 0, longest = MAX_CODE_BITS + 1; longest > MAX_CODE_BITS; shift++) {
    memory.fill(PARENTS, 0, 8 * MAX_SYMBOLS);
    for (let node = 0; node < 2 * alphabet - 1; node++) {
      const weight =
        node < alphabet
          ? max(1, load<i32>(frequencySlot(table, node)) >> shift)
          : adoptLightest(node) + adoptLightest(node);
      store<i32>(node << 2, weight, WEIGHTS);
    }
    longest = 0;
    for (let symbol = 0; symbol < alphabet; symbol++) {
      let bits = 0;
      for (let node = load<i32>(symbol << 2, PARENTS); node != 0; node = load<i32>(node << 2, PARENTS)) bits++;
      setCodeLength(table, symbol, bits);
      longest = max(longest, bits);
    }
  }
}

/** Starts each table off as good at its own equal share of the symbols. */
function seedTables(symbols: usize, count: i32, alphabet: i32, tables: i32): void {
  memory.fill(FREQUENCIES, 0, 4 * MAX_SYMBOLS);
  countSymbols(0, symbols, symbols + (count << 1));
  for (let symbol = 0, table = 0, left = count, share = 0; symbol < alphabet; symbol++) {
    for (let other = 0; other < tables; other++) setCodeLength(other, symbol, other == table ? 0 : 15);
    share += load<i32>(frequencySlot(0, symbol));
    if (table < tables - 1 && share * (tables - table) >= left) {
      left -= share;
      share = 0;
      table++;
    }
  }
}

function cheapestTable(from: usize, to: usize, tables: i32): i32 {
  let costs = i16x8.splat(0);
  for (let at = from; at < to; at += 2) costs = i16x8.add(costs, v128.load(LENGTHS + ((load<u16>(at) as usize) << 4)));
  v128.store(COSTS, costs);
  let best = 0;
  for (let table = 1; table < tables; table++) {
    if (load<u16>(table << 1, COSTS) < load<u16>(best << 1, COSTS)) best = table;
  }
  return best;
}

/** Fills SELECTORS and the code lengths, and gives the number of tables. */
export function chooseTables(symbols: usize, count: i32, alphabet: i32): i32 {
  const tables = min(MAX_TABLES, 2 + count / 600);
  const end = symbols + (count << 1);
  seedTables(symbols, count, alphabet, tables);
  for (let round = 0; round < ROUNDS; round++) {
    memory.fill(FREQUENCIES, 0, 4 * MAX_TABLES * MAX_SYMBOLS);
    for (let at = symbols, group = 0; at < end; at += 2 * GROUP_SYMBOLS) {
      const to = min(end, at + 2 * GROUP_SYMBOLS);
      const table = cheapestTable(at, to, tables);
      store<u8>(group++, table, SELECTORS);
      countSymbols(table, at, to);
    }
    for (let table = 0; table < tables; table++) fitLengths(table, alphabet);
  }
  return tables;
}
