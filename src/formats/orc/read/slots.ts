// From values with no gaps to columns with a slot for every row.
import type { Column } from '../../../columns/batch.js';
import { bitmapBytes } from '../../../columns/bitmap.js';
import { byteWidth, type DataType } from '../../../schema/types.js';
import type { OrcKernel } from '../kernel.js';
import type { Decoder, Slots } from './decoder.js';
import { int32sOf } from './runs.js';

/** Gives the address of `dense`, with zeros in the slots that hold no value. */
function spread(kernel: OrcKernel, dense: Uint8Array, width: number, { length, bitmap }: Slots): number {
  const source = kernel.put(dense);
  if (!bitmap) return source;
  const target = kernel.alloc(length * width);
  kernel.exports.spreadFixed(source, width, kernel.put(bitmap), length, target);
  return target;
}

function toBitmap(kernel: OrcKernel, flags: Uint8Array, slots: Slots): { bitmap: Uint8Array; count: number } {
  const size = bitmapBytes(slots.length);
  const target = kernel.alloc(size);
  const count = kernel.exports.bytesToBits(spread(kernel, flags, 1, slots), slots.length, 1, target);
  return { bitmap: kernel.copyOut(target, size), count };
}

/** Those of `slots` whose flag is set. There is a flag for each that holds a value. */
export function narrowSlots(kernel: OrcKernel, slots: Slots, flags: Uint8Array): Slots {
  const { bitmap, count } = toBitmap(kernel, flags, slots);
  return { length: slots.length, count, bitmap: count < slots.length ? bitmap : null };
}

export function spreadColumn(
  kernel: OrcKernel,
  type: DataType,
  slots: Slots,
  { values = new Uint8Array(0), offsets = null, children = [] }: ReturnType<Decoder['decode']>,
): Column {
  const { length, count, bitmap } = slots;
  const column = { type, length, nullCount: length - count, validity: bitmap, values, offsets, children };
  const width = byteWidth(type);
  if (type.kind === 'boolean') {
    column.values = toBitmap(kernel, values, slots).bitmap;
  } else if (bitmap && offsets) {
    const target = kernel.alloc(4 * length + 4);
    kernel.exports.spreadOffsets(kernel.put(offsets), kernel.put(bitmap), length, target);
    column.offsets = int32sOf(kernel.copyOut(target, 4 * length + 4));
  } else if (bitmap && width > 0) {
    column.values = kernel.copyOut(spread(kernel, values, width, slots), length * width);
  }
  return column;
}
