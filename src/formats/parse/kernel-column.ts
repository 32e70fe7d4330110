import type { Column } from '../../columns/batch.js';
import { bitmapBytes } from '../../columns/bitmap.js';
import { aligned } from '../../columns/buffers.js';
import type { DataType } from '../../schema/types.js';
import type { Kernel } from '../../wasm/kernel.js';

/** A `Column` whose buffers are still in a kernel's memory. An address of 0 stands for no buffer. */
export interface KernelColumn {
  type: DataType;
  length: number;
  nullCount: number;
  validity: number;
  values: number;
  valueBytes: number;
  /** Values that have already left the kernel, in place of the two above. */
  copiedValues?: Uint8Array;
  offsets: number;
  children: KernelColumn[];
}

function hasValidity(column: KernelColumn): boolean {
  return column.nullCount > 0 && column.type.kind !== 'null';
}

function bytesOf(column: KernelColumn): number {
  const validity = hasValidity(column) ? bitmapBytes(column.length) : 0;
  const offsets = column.offsets === 0 ? 0 : (column.length + 1) * 4;
  const own = aligned(validity) + aligned(offsets) + aligned(column.valueBytes);
  return column.children.reduce((sum, child) => sum + bytesOf(child), own);
}

/** Copies what columns have in a kernel out of it, all into one ArrayBuffer. */
export function copyColumns(kernel: Kernel<unknown>, columns: KernelColumn[]): Column[] {
  const { buffer } = Buffer.allocUnsafeSlow(columns.reduce((sum, column) => sum + bytesOf(column), 0));
  const target = new Uint8Array(buffer);
  let used = 0;
  const copy = (address: number, size: number): number => {
    const start = used;
    used += aligned(size);
    target.set(kernel.bytes.subarray(address, address + size), start);
    for (let at = start + size; at < used; at++) target[at] = 0;
    return start;
  };
  const copyBytes = (address: number, size: number): Uint8Array => new Uint8Array(buffer, copy(address, size), size);
  const copyColumn = (column: KernelColumn): Column => {
    const { type, length, nullCount, offsets } = column;
    return {
      type,
      length,
      nullCount,
      validity: hasValidity(column) ? copyBytes(column.validity, bitmapBytes(length)) : null,
      values: column.copiedValues ?? copyBytes(column.values, column.valueBytes),
      offsets: offsets === 0 ? null : new Int32Array(buffer, copy(offsets, (length + 1) * 4), length + 1),
      children: column.children.map(copyColumn),
    };
  };
  return columns.map(copyColumn);
}
