import type { Kernel } from '../../wasm/kernel.js';
import { type DenseValues, startOf } from './dense.js';

/** How many repeats a sample is sized to show, at the least, when the values fit a dictionary. */
const EXPECTED_REPEATS = 48;

export interface DictionaryExports {
  countRepeatedDraws(
    data: number,
    offsets: number,
    width: number,
    count: number,
    draws: number,
    enough: number,
    table: number,
    tableBits: number,
  ): number;
  buildWordDictionary(
    data: number,
    width: number,
    count: number,
    table: number,
    tableBits: number,
    maxEntries: number,
    entries: number,
    indexes: number,
  ): number;
  buildBytesDictionary(
    data: number,
    offsets: number,
    width: number,
    count: number,
    table: number,
    tableBits: number,
    maxEntries: number,
    maxBytes: number,
    hashes: number,
    entries: number,
    entryOffsets: number,
    indexes: number,
  ): number;
}

export interface Dictionary {
  /** The distinct values, in the order of their first use. */
  entries: DenseValues;
  /** The address of a 32-bit index for each value. */
  indexes: number;
}

/**
 * Whether a sample shows that there are more than `maxEntries` distinct values, which filling a dictionary would take
 * ten times as long to find. With no more than that, in any order, two positions are equal at least by `chance`.
 */
function isTooVaried(kernel: Kernel<DictionaryExports>, values: DenseValues, maxEntries: number): boolean {
  const { data, offsets, width, count } = values;
  const chance = 1 / maxEntries - 1 / count;
  const draws = Math.ceil(Math.sqrt((2 * EXPECTED_REPEATS) / chance));
  if (!(draws < maxEntries / 4)) return false;
  const { top } = kernel;
  const tableBits = 34 - Math.clz32(draws);
  const table = kernel.allocZeroed(8 * 2 ** tableBits);
  kernel.top = top;
  const enough = EXPECTED_REPEATS / 3;
  return kernel.exports.countRepeatedDraws(data, offsets, width, count, draws, enough, table, tableBits) < enough;
}

/** Gives up, and frees what it took, as soon as the distinct values pass either limit. */
export function buildDictionary(
  kernel: Kernel<DictionaryExports>,
  values: DenseValues,
  limits: { entries: number; bytes: number },
): Dictionary | undefined {
  const { data, offsets, width, count } = values;
  const maxEntries = Math.floor(Math.min(limits.entries, limits.bytes / (offsets ? 4 : width)));
  if (maxEntries < 1 || isTooVaried(kernel, values, maxEntries)) return undefined;
  const start = kernel.top;
  const maxBytes = Math.min(limits.bytes, startOf(kernel, values, count));
  const indexes = kernel.alloc(4 * count);
  const entries = kernel.alloc(maxBytes);
  const entryOffsets = kernel.alloc(4 * maxEntries + 4);
  const scratch = kernel.top;
  const tableBits = 33 - Math.clz32(maxEntries);
  const table = kernel.allocZeroed(4 * 2 ** tableBits);
  const size =
    !offsets && (width === 4 || width === 8)
      ? kernel.exports.buildWordDictionary(data, width, count, table, tableBits, maxEntries, entries, indexes)
      : kernel.exports.buildBytesDictionary(
          data,
          offsets,
          width,
          count,
          table,
          tableBits,
          maxEntries,
          maxBytes,
          kernel.alloc(8 * maxEntries),
          entries,
          entryOffsets,
          indexes,
        );
  kernel.top = size < 0 ? start : scratch;
  if (size < 0) return undefined;
  return { entries: { count: size, data: entries, offsets: offsets && entryOffsets, width }, indexes };
}
