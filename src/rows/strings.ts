import { isAscii, isUtf8 } from 'node:buffer';
import type { Column } from '../columns/batch.js';
import type { CellReader } from './shapes.js';

// V8 keeps a substring as a view of the text it was cut from, so these bound what one kept value holds on to.
const WINDOW_VALUES = 512;
const WINDOW_BYTES = 32 << 10;

let utf16: Uint16Array | undefined;

/** Decodes a window of values at once and cuts each from it, which is several times faster than decoding each. */
export function stringReader({ values, offsets: columnOffsets, length }: Column): CellReader {
  const offsets = columnOffsets as Int32Array;
  const bytes = Buffer.from(values.buffer, values.byteOffset, offsets[length]);
  const positions = new Int32Array(Math.min(length, WINDOW_VALUES) + 1);
  let first = 0;
  let end = 0;
  /** Undefined when the window's values must be decoded one by one. */
  let text: string | undefined;
  return (i) => {
    if (i >= end || i < first) {
      first = i;
      end = Math.min(length, i + WINDOW_VALUES);
      while (end > i + 1 && offsets[end] - offsets[i] > WINDOW_BYTES) end = (i + end) >>> 1;
      text = end > i + 1 ? decodeWindow(bytes, offsets.subarray(i, end + 1), positions) : undefined;
    }
    if (text === undefined) return bytes.toString('utf8', offsets[i], offsets[i + 1]);
    return text.substring(positions[i - first], positions[i - first + 1]);
  };
}

/** The text between `offsets`, and their `positions` in it. Undefined unless every value is valid UTF-8. */
function decodeWindow(bytes: Buffer, offsets: Int32Array, positions: Int32Array): string | undefined {
  const start = offsets[0];
  const window = bytes.subarray(start, offsets[offsets.length - 1]);
  if (!isAscii(window)) return isUtf8(window) ? decodeUtf8(bytes, offsets, positions) : undefined;
  for (let k = 1; k < offsets.length; k++) positions[k] = offsets[k] - start;
  return window.toString('latin1');
}

function decodeUtf8(bytes: Buffer, offsets: Int32Array, positions: Int32Array): string | undefined {
  utf16 ??= new Uint16Array(WINDOW_BYTES);
  const units = utf16;
  let size = 0;
  for (let k = 1, at = offsets[0]; k < offsets.length; k++) {
    const end = offsets[k];
    while (at < end) {
      let point = bytes[at++];
      if (point >= 0x80) {
        // The leading ones of the first byte count the bytes, and each later byte adds six bits.
        const count = Math.clz32(~(point << 24));
        point &= 0x7f >>> count;
        for (let n = 1; n < count; n++) point = (point << 6) | (bytes[at++] & 0x3f);
        if (count === 4) {
          units[size++] = 0xd7c0 + (point >>> 10);
          point = 0xdc00 | (point & 0x3ff);
        }
      }
      units[size++] = point;
    }
    if (at > end) return undefined;
    positions[k] = size;
  }
  return Buffer.from(units.buffer, 0, 2 * size).toString('utf16le');
}
