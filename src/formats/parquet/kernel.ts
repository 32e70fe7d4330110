import type { Kernel } from '../../wasm/kernel.js';
import type { BoundsExports } from '../columnar/bounds.js';
import type { DenseExports } from '../columnar/dense.js';
import type { DictionaryExports } from '../columnar/dictionary.js';

/** A kernel's `bool` result. */
type Succeeded = 0 | 1;

/** The functions of `kernels/parquet`, which describes them. */
export interface ParquetExports extends DenseExports, DictionaryExports, BoundsExports {
  startEntries(rows: number, repetition: number, definition: number, positions: number): void;
  shredNulls(validity: number, step: number, entries: number, definition: number, positions: number): number;
  shredLists(
    offsets: number,
    depth: number,
    entries: number,
    repetition: number,
    definition: number,
    positions: number,
  ): number;
  indexRows(entries: number, repetition: number, positions: number, entriesBefore: number, valuesBefore: number): void;

  encodeRun(value: number, length: number, bitWidth: number, out: number): number;
  encodeLevels(levels: number, count: number, bitWidth: number, out: number): number;
  encodeIndexes(indexes: number, count: number, bitWidth: number, out: number): number;
  decodeLevels(state: number, bitWidth: number, limit: number, count: number, out: number): Succeeded;
  decodeIndexes(state: number, bitWidth: number, limit: number, count: number, out: number): Succeeded;
  encodeByteArrays(data: number, offsets: number, from: number, to: number, out: number): number;

  toBigEndian(source: number, count: number, target: number, width: number): void;
  fromBigEndian(data: number, offsets: number, width: number, count: number, target: number): Succeeded;
  divideTimes(times: number, count: number, divisor: number): void;
  millisToMicros(source: number, width: number, count: number, target: number): Succeeded;
  toInt96(times: number, count: number, nanosPerUnit: number, target: number): void;
  int96ToMicros(source: number, count: number, target: number): Succeeded;
  int96ToNanos(source: number, count: number, target: number): Succeeded;

  bloomInsert(data: number, offsets: number, width: number, count: number, filter: number, blocks: number): void;
  bloomLocate(value: number, size: number, blocks: number, bits: number): number;
}

export type ParquetKernel = Kernel<ParquetExports>;

/** The bits that hold every number up to `max`. */
export function bitWidthOf(max: number): number {
  return 32 - Math.clz32(max);
}
