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

  countLevel(levels: number, count: number, level: number): number;
  entriesOfRows(repetition: number, entries: number, rows: number): number;
  findSlots(
    repetition: number,
    definition: number,
    entries: number,
    depth: number,
    slotLevel: number,
    slots: number,
  ): number;
  findOffsets(
    repetition: number,
    definition: number,
    entries: number,
    depth: number,
    slotLevel: number,
    elementLevel: number,
    offsets: number,
  ): Succeeded;
  unpackLegacyLevels(
    source: number,
    from: number,
    bitWidth: number,
    limit: number,
    count: number,
    out: number,
  ): Succeeded;

  encodeRun(value: number, length: number, bitWidth: number, out: number): number;
  encodeLevels(levels: number, count: number, bitWidth: number, out: number): number;
  encodeIndexes(indexes: number, count: number, bitWidth: number, out: number): number;
  startHybrid(state: number, from: number, to: number): void;
  startBits(state: number, from: number, count: number): void;
  decodeLevels(state: number, bitWidth: number, limit: number, count: number, out: number): Succeeded;
  decodeIndexes(state: number, bitWidth: number, limit: number, count: number, out: number): Succeeded;

  encodeByteArrays(data: number, offsets: number, from: number, to: number, out: number): number;
  measureByteArrays(at: number, end: number, count: number, offsets: number): number;
  decodeByteArrays(at: number, count: number, offsets: number, data: number): void;
  gatherByteArrays(
    page: number,
    entryOffsets: number,
    indexes: number,
    count: number,
    offsets: number,
    data: number,
  ): void;
  joinByteStreams(source: number, stride: number, width: number, count: number, target: number): void;
  gatherFixed(entries: number, width: number, indexes: number, count: number, target: number): void;
  gatherOffsets(entryOffsets: number, indexes: number, count: number, offsets: number): number;
  longestValue(offsets: number, count: number): number;
  startOnCharacters(data: number, offsets: number, count: number): Succeeded;

  startDeltas(state: number, from: number, to: number, limit: number): Succeeded;
  decodeDeltas(state: number, width: number, count: number, out: number): Succeeded;
  scanLengths(state: number, result: number): number;
  measureSuffixed(
    prefixes: number,
    suffixes: number,
    count: number,
    previousLength: number,
    width: number,
    available: number,
    offsets: number,
  ): number;
  joinSuffixed(
    prefixes: number,
    source: number,
    count: number,
    previous: number,
    offsets: number,
    data: number,
  ): number;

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
