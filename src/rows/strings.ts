import { isAscii, isUtf8 } from 'node:buffer';
import type { Column } from '../columns/batch.js';
import type { CellReader } from './shapes.js';

/** A value that is kept holds on to the text it was cut from, so a larger column is decoded value by value. */
const MAX_SHARED_BYTES = 16 << 20;

/** Decodes a column's text once and cuts the values from it, which is several times faster than decoding each. */
export function stringReader(column: Column): CellReader {
  const { values } = column;
  const offsets = column.offsets as Int32Array;
  const bytes = Buffer.from(values.buffer, values.byteOffset, offsets[column.length]);
  if (bytes.length <= MAX_SHARED_BYTES) {
    if (isAscii(bytes)) return cutter(bytes.toString('latin1'), offsets);
    const positions = isUtf8(bytes) && utf16Offsets(bytes, offsets, column.length);
    if (positions) return cutter(bytes.toString('utf8'), positions);
  }
  return (i) => bytes.toString('utf8', offsets[i], offsets[i + 1]);
}

function cutter(text: string, positions: Int32Array): CellReader {
  return (i) => text.substring(positions[i], positions[i + 1]);
}

/** The UTF-16 units that a byte of UTF-8 adds, by its top four bits. */
const UNITS = Uint8Array.of(1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 1, 1, 1, 2);

/** Undefined when a value starts inside a character. */
function utf16Offsets(bytes: Uint8Array, offsets: Int32Array, length: number): Int32Array | undefined {
  const positions = new Int32Array(length + 1);
  let units = 0;
  for (let i = 0; i < length; i++) {
    const end = offsets[i + 1];
    for (let at = offsets[i]; at < end; at++) units += UNITS[bytes[at] >>> 4];
    if (end < bytes.length && UNITS[bytes[end] >>> 4] === 0) return undefined;
    positions[i + 1] = units;
  }
  return positions;
}
