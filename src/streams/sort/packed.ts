// A batch as one run of bytes, for this process alone to read back: for each column, depth first, five 32-bit words
// (length, null count, and the sizes of its three buffers, -1 for none) and then the buffers, each padded to 8 bytes.
import type { Batch, Column } from '../../columns/batch.js';
import { aligned } from '../../columns/buffers.js';
import { childFields, type DataType, type Field } from '../../schema/types.js';

const HEADER_BYTES = 24;

function flatten(columns: Column[], parts: ArrayBufferView[]): ArrayBufferView[] {
  for (const { length, nullCount, validity, values, offsets, children } of columns) {
    const buffers = [validity, values, offsets];
    parts.push(Int32Array.of(length, nullCount, ...buffers.map((buffer) => buffer?.byteLength ?? -1)));
    for (const buffer of buffers) if (buffer) parts.push(buffer);
    flatten(children, parts);
  }
  return parts;
}

/** Packs a batch of at least one column, after `room` bytes that are left for the caller. */
export function packBatch(batch: Batch, room = 0): Uint8Array<ArrayBuffer> {
  const parts = flatten(batch.columns, []);
  const packed = new Uint8Array(parts.reduce((sum, part) => sum + aligned(part.byteLength), room));
  let at = room;
  for (const { buffer, byteOffset, byteLength } of parts) {
    packed.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    at += aligned(byteLength);
  }
  return packed;
}

/** The batch is made of views of `packed`, which must be the whole of its buffer. */
export function unpackBatch({ buffer }: Uint8Array, fields: Field[]): Batch {
  let at = 0;
  const nextBuffer = (size: number): Uint8Array => {
    at += aligned(size);
    return new Uint8Array(buffer, at - aligned(size), size);
  };
  const nextColumn = (type: DataType): Column => {
    const [length, nullCount, ...sizes] = new Int32Array(buffer, nextBuffer(HEADER_BYTES).byteOffset, 5);
    const validity = sizes[0] < 0 ? null : nextBuffer(sizes[0]);
    const values = nextBuffer(sizes[1]);
    const offsets = sizes[2] < 0 ? null : new Int32Array(buffer, nextBuffer(sizes[2]).byteOffset, length + 1);
    const children = childFields(type).map((child) => nextColumn(child.type));
    return { type, length, nullCount, validity, values, offsets, children };
  };
  const columns = fields.map(({ type }) => nextColumn(type));
  return { fields, columns, rows: columns[0].length };
}
