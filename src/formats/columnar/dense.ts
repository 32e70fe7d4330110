// Columns in a kernel's memory, as columnar files hold them. The kernels are in `kernels/columns`.
import type { Column } from '../../columns/batch.js';
import { bitmapBytes, copyBits } from '../../columns/bitmap.js';
import { byteWidth, type DataType } from '../../schema/types.js';
import type { Kernel } from '../../wasm/kernel.js';
import { BatchMemory } from './batch-memory.js';

/** Values with no gaps for nulls. A boolean is a byte. */
export interface DenseValues {
  count: number;
  data: number;
  /** The address of `count + 1` offsets into `data`, or 0 when every value has `width` bytes. */
  offsets: number;
  width: number;
}

export interface DenseExports {
  shiftOffsets(offsets: number, count: number, by: number): void;
  bitsToBytes(bitmap: number, count: number, target: number): void;
  bytesToBits(bytes: number, count: number, least: number, bitmap: number): number;
  keepFixed(data: number, width: number, positions: number, count: number): number;
  keepVariable(data: number, offsets: number, positions: number, count: number): number;
  spreadFixed(dense: number, width: number, present: number, slots: number, target: number): void;
  spreadOffsets(dense: number, present: number, slots: number, target: number): void;
  narrowIntegers(source: number, width: number, count: number, target: number, targetWidth: number): void;
  widenToInt32(source: number, width: number, signed: boolean, count: number, target: number): void;
  widenToInt128(source: number, width: number, count: number, target: number): void;
}

/** Where value `index` starts, from `values.data`. */
export function startOf(kernel: Kernel<unknown>, values: DenseValues, index: number): number {
  return values.offsets ? kernel.int32s[(values.offsets >>> 2) + index] : index * values.width;
}

export function totalLength(parts: Column[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

/** Joins the validity of `parts` into one bitmap. Gives 0 when none has a null. */
export function putValidity(kernel: Kernel<unknown>, parts: Column[]): number {
  if (parts.every((part) => part.nullCount === 0)) return 0;
  const address = kernel.allocZeroed(bitmapBytes(totalLength(parts)));
  const bitmap = kernel.bytes.subarray(address);
  let at = 0;
  for (const { type, validity, length } of parts) {
    if (type.kind !== 'null') copyBits(validity, 0, bitmap, at, length);
    at += length;
  }
  return address;
}

/** Joins the offsets of `parts`, as if what they index were joined too. */
export function putOffsets(kernel: Kernel<DenseExports>, parts: Column[]): number {
  const address = kernel.alloc(4 * totalLength(parts) + 4);
  let at = address >>> 2;
  let base = 0;
  for (const { offsets, length } of parts) {
    kernel.int32s.set((offsets as Int32Array).subarray(0, length + 1), at);
    kernel.exports.shiftOffsets(at * 4, length + 1, base);
    at += length;
    base = kernel.int32s[at];
  }
  return address;
}

/** Joins the values of flat `parts`, with the slots of nulls still in them. */
export function putValues(kernel: Kernel<DenseExports>, parts: Column[]): DenseValues {
  const [{ type, offsets }] = parts;
  const width = type.kind === 'boolean' ? 1 : byteWidth(type);
  const sizeOf = (part: Column): number => (part.offsets ? part.offsets[part.length] : part.length * width);
  const data = kernel.alloc(parts.reduce((sum, part) => sum + sizeOf(part), 0));
  let at = data;
  for (const part of parts) {
    if (type.kind === 'boolean') kernel.exports.bitsToBytes(kernel.put(part.values), part.length, at);
    else kernel.bytes.set(part.values.subarray(0, sizeOf(part)), at);
    at += sizeOf(part);
  }
  return { count: totalLength(parts), data, offsets: offsets ? putOffsets(kernel, parts) : 0, width };
}

/** Keeps, in place, the values at `count` ascending 32-bit `positions`. Negative positions are passed over. */
export function keepValues(
  { exports }: Kernel<DenseExports>,
  values: DenseValues,
  positions: number,
  count: number,
): DenseValues {
  const { data, offsets, width } = values;
  const kept = offsets
    ? exports.keepVariable(data, offsets, positions, count)
    : exports.keepFixed(data, width, positions, count);
  return { ...values, count: kept };
}

/**
 * Copies values out as the buffers of a flat column of `length` slots. `present` is the address of a bit for each slot
 * that has a value, or 0 when all have.
 */
export function spreadValues(
  kernel: Kernel<DenseExports>,
  type: DataType,
  dense: DenseValues,
  present: number,
  length: number,
  memory = new BatchMemory(kernel),
): Pick<Column, 'values' | 'offsets'> {
  const { exports } = kernel;
  const { width } = dense;
  let { data, offsets } = dense;
  if (offsets) {
    if (present) {
      offsets = kernel.alloc(4 * length + 4);
      exports.spreadOffsets(dense.offsets, present, length, offsets);
    }
    const values = memory.bytes(data, startOf(kernel, dense, dense.count));
    return { values, offsets: memory.offsets(offsets, length) };
  }
  if (present) {
    data = kernel.alloc(length * width);
    exports.spreadFixed(dense.data, width, present, length, data);
  }
  if (type.kind !== 'boolean') return { values: memory.bytes(data, length * width), offsets: null };
  const bits = kernel.alloc(bitmapBytes(length));
  exports.bytesToBits(data, length, 1, bits);
  return { values: memory.bytes(bits, bitmapBytes(length)), offsets: null };
}
