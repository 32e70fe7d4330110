// Cuts a column into pages, and encodes their bodies.
import { bitmapBytes } from '../../../columns/bitmap.js';
import { type DenseValues, startOf } from '../../columnar/dense.js';
import type { Dictionary } from '../../columnar/dictionary.js';
import { bitWidthOf, type ParquetKernel } from '../kernel.js';
import type { Leaf } from './schema.js';
import type { Shredded } from './shred.js';

/** A place between two rows, as the numbers of rows, entries and values before it. */
interface Cut {
  row: number;
  entry: number;
  value: number;
}

/** The start of each page, and the end of the last. */
export function cutPages(
  kernel: ParquetKernel,
  { rows, values, levels }: Shredded,
  dictionary: Dictionary | undefined,
  limits: { pageRows: number; pageBytes: number },
): Cut[] {
  const cutAt = (row: number): Cut => ({
    row,
    entry: levels ? kernel.int32s[(levels.entriesBefore >>> 2) + row] : row,
    value: levels ? kernel.int32s[(levels.valuesBefore >>> 2) + row] : row,
  });
  const bytesBefore = ({ entry, value }: Cut): number =>
    (levels ? entry / 8 : 0) +
    (dictionary ? (value * indexBitWidth(dictionary)) / 8 : plainSize(kernel, values, 0, value));
  const cuts = [cutAt(0)];
  for (let start = cuts[0]; start.row < rows; start = cuts[cuts.length - 1]) {
    const limit = bytesBefore(start) + limits.pageBytes;
    let fitting = start.row + 1;
    let most = Math.min(rows, start.row + limits.pageRows);
    for (let row = most; fitting < most; row = Math.ceil((fitting + most) / 2)) {
      if (bytesBefore(cutAt(row)) <= limit) fitting = row;
      else most = row - 1;
    }
    cuts.push(cutAt(fitting));
  }
  return cuts;
}

function indexBitWidth({ entries }: Dictionary): number {
  return Math.max(1, bitWidthOf(entries.count - 1));
}

function plainSize(kernel: ParquetKernel, values: DenseValues, from: number, to: number): number {
  return startOf(kernel, values, to) - startOf(kernel, values, from) + (values.offsets ? 4 * (to - from) : 0);
}

function writePlain(kernel: ParquetKernel, values: DenseValues, from: number, to: number, out: number): number {
  const { data, offsets, width } = values;
  if (offsets) return kernel.exports.encodeByteArrays(data, offsets, from, to, out);
  kernel.bytes.copyWithin(out, data + from * width, data + to * width);
  return out + (to - from) * width;
}

/** The most that `count` numbers can take in the hybrid encoding. */
function hybridSize(count: number, bitWidth: number): number {
  return Math.ceil((count * (bitWidth + 2)) / 8) + 64;
}

/** Gives a view that lasts until the kernel's next allocation. */
export function dictionaryPageBody(kernel: ParquetKernel, { entries }: Dictionary): Uint8Array {
  const { top } = kernel;
  const start = kernel.alloc(plainSize(kernel, entries, 0, entries.count));
  kernel.top = top;
  return kernel.bytes.subarray(start, writePlain(kernel, entries, 0, entries.count, start));
}

/** Gives a view that lasts until the kernel's next allocation. */
export function dataPageBody(
  kernel: ParquetKernel,
  leaf: Leaf,
  { values, levels }: Shredded,
  dictionary: Dictionary | undefined,
  from: Cut,
  to: Cut,
): Uint8Array {
  const { exports, top } = kernel;
  const entries = to.entry - from.entry;
  const count = to.value - from.value;
  const valuesSize = dictionary ? hybridSize(count, 32) : plainSize(kernel, values, from.value, to.value);
  const start = kernel.alloc(2 * hybridSize(levels ? entries : 0, 8) + valuesSize);
  kernel.top = top;
  let at = start;

  const writeLevels = (address: number | undefined, max: number): void => {
    if (max === 0) return;
    const end = address
      ? exports.encodeLevels(address + from.entry, entries, bitWidthOf(max), at + 4)
      : exports.encodeRun(max, entries, bitWidthOf(max), at + 4);
    new DataView(kernel.bytes.buffer).setInt32(at, end - at - 4, true);
    at = end;
  };
  writeLevels(levels?.repetition, leaf.maxRepetition);
  writeLevels(levels?.definition, leaf.maxDefinition);

  if (dictionary) {
    kernel.bytes[at] = indexBitWidth(dictionary);
    at = exports.encodeIndexes(dictionary.indexes + 4 * from.value, count, kernel.bytes[at], at + 1);
  } else if (leaf.type.kind === 'boolean') {
    exports.bytesToBits(values.data + from.value, count, 1, at);
    at += bitmapBytes(count);
  } else {
    at = writePlain(kernel, values, from.value, to.value, at);
  }
  return kernel.bytes.subarray(start, at);
}
