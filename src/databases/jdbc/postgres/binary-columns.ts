// Cells (see kernels/postgres/cells.ts) to columns, inside the kernel.
import { bitmapBytes } from '../../../columns/bitmap.js';
import type { KernelColumn } from '../../../formats/parse/kernel-column.js';
import { byteWidth, type DataType } from '../../../schema/types.js';
import type { PostgresKernel } from './kernel.js';
import { leafOf } from './types.js';

function blankColumn(type: DataType, length: number): KernelColumn {
  return { type, length, nullCount: 0, validity: 0, values: 0, valueBytes: 0, offsets: 0, children: [] };
}

function readFixedWidth({ exports }: PostgresKernel, cells: number, { type, length, values }: KernelColumn): boolean {
  switch (type.kind) {
    case 'boolean':
      exports.readBooleans(cells, length, values);
      return true;
    case 'date':
      return exports.readDates(cells, length, values) !== 0;
    case 'timestamp':
      return exports.readTimestamps(cells, length, values) !== 0;
    case 'decimal':
      return exports.readDecimals(cells, length, type.precision, type.scale, values) !== 0;
    default:
      return exports.readFixed(cells, length, byteWidth(type), values) !== 0;
  }
}

function readArrays(kernel: PostgresKernel, cells: number, outer: KernelColumn): boolean {
  const { exports } = kernel;
  const { leaf, depth } = leafOf(outer.type);
  const elements = exports.countElements(cells, outer.length, depth);
  if (elements < 0) return false;
  const elementCells = kernel.alloc(elements * 4);
  if (!exports.arrayCells(cells, outer.length, depth, elementCells)) return false;
  for (let lists = outer, level = 0; lists.type.kind === 'array'; lists = lists.children[0], level++) {
    lists.offsets = kernel.alloc((lists.length + 1) * 4);
    exports.arrayOffsets(cells, outer.length, level, lists.offsets);
    const items = kernel.int32s[lists.offsets / 4 + lists.length];
    const child =
      level + 1 < depth ? blankColumn(lists.type.element.type, items) : readCells(kernel, elementCells, items, leaf);
    if (!child) return false;
    lists.children = [child];
  }
  return true;
}

/** Undefined when a value does not fit `type`. */
export function readCells(
  kernel: PostgresKernel,
  cells: number,
  count: number,
  type: DataType,
): KernelColumn | undefined {
  const column = blankColumn(type, count);
  column.validity = kernel.alloc(bitmapBytes(count));
  column.nullCount = kernel.exports.cellValidity(cells, count, column.validity);
  if (type.kind === 'array') return readArrays(kernel, cells, column) ? column : undefined;
  if (type.kind === 'string' || type.kind === 'binary') {
    column.offsets = kernel.alloc((count + 1) * 4);
    column.valueBytes = kernel.exports.totalBytes(cells, count, column.offsets);
    column.values = kernel.alloc(column.valueBytes);
    kernel.exports.readBytes(cells, count, column.offsets, column.values);
    return column;
  }
  column.valueBytes = type.kind === 'boolean' ? bitmapBytes(count) : count * byteWidth(type);
  column.values = kernel.alloc(column.valueBytes);
  return readFixedWidth(kernel, cells, column) ? column : undefined;
}
