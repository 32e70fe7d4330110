import type { Batch, Column } from '../../columns/batch.js';
import { bitmapBytes } from '../../columns/bitmap.js';
import { takeColumn } from '../../columns/reshape.js';
import { copyColumns, type KernelColumn } from '../../formats/parse/kernel-column.js';
import { byteWidth, isNested } from '../../schema/types.js';
import { Kernel } from '../../wasm/kernel.js';

interface GatherExports {
  gatherFixed(values: number, width: number, rows: number, end: number, out: number): void;
  gatherBits(bits: number, rows: number, end: number, out: number): number;
  gatherOffsets(offsets: number, rows: number, end: number, out: number): number;
  gatherSpans(values: number, offsets: number, rows: number, end: number, out: number): void;
}

/** A column, with the addresses of its buffers in the kernel. */
interface Placed {
  column: Column;
  validity: number;
  values: number;
  offsets: number;
}

function isFlat({ type }: Column): boolean {
  return type.kind !== 'null' && !isNested(type);
}

/**
 * Cuts one batch into many, as `takeBatch` would. The flat columns of each piece share one buffer: a buffer apiece
 * would be too small to free by hand, and pile up. The batch must outlive it, and `release` must follow.
 */
export class Gatherer {
  readonly #kernel = Kernel.acquire<GatherExports>('keys');
  readonly #batch: Batch;
  readonly #placed: Placed[];

  constructor(batch: Batch) {
    const put = (buffer: ArrayBufferView | null): number => (buffer ? this.#kernel.put(buffer) : 0);
    this.#batch = batch;
    this.#placed = batch.columns.filter(isFlat).map((column) => {
      return { column, validity: put(column.validity), values: put(column.values), offsets: put(column.offsets) };
    });
  }

  /** No row may repeat. */
  take(rows: Int32Array): Batch {
    const kernel = this.#kernel;
    const { top } = kernel;
    const start = kernel.put(rows);
    const gathered = this.#placed.map((placed) => this.#gather(placed, start, rows.length));
    const flat = copyColumns(kernel, gathered).reverse();
    kernel.top = top;
    const { fields, columns } = this.#batch;
    const taken = columns.map((column) => (isFlat(column) ? (flat.pop() as Column) : takeColumn(column, rows)));
    return { fields, columns: taken, rows: rows.length };
  }

  release(): void {
    this.#kernel.release();
  }

  #gather({ column: { type }, validity, values, offsets }: Placed, start: number, length: number): KernelColumn {
    const kernel = this.#kernel;
    const { exports } = kernel;
    const end = start + 4 * length;
    const out = { type, length, nullCount: 0, validity: 0, values: 0, valueBytes: 0, offsets: 0, children: [] };
    if (validity) {
      out.validity = kernel.alloc(bitmapBytes(length));
      out.nullCount = length - exports.gatherBits(validity, start, end, out.validity);
    }
    if (offsets) {
      out.offsets = kernel.alloc(4 * (length + 1));
      out.valueBytes = exports.gatherOffsets(offsets, start, end, out.offsets);
    } else out.valueBytes = type.kind === 'boolean' ? bitmapBytes(length) : length * byteWidth(type);
    out.values = kernel.alloc(out.valueBytes);
    if (offsets) exports.gatherSpans(values, offsets, start, end, out.values);
    else if (type.kind === 'boolean') exports.gatherBits(values, start, end, out.values);
    else exports.gatherFixed(values, byteWidth(type), start, end, out.values);
    return out;
  }
}
