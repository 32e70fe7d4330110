import { dataViewOf } from '../../columns/buffers.js';
import { fromFloat16 } from '../../columns/float16.js';
import type { Kernel } from '../../wasm/kernel.js';
import { type DenseValues, startOf } from './dense.js';
import type { Dictionary } from './dictionary.js';

export interface BoundsExports {
  boundIntegers(data: number, width: number, signed: boolean, count: number, result: number): void;
  boundFloats(data: number, width: number, count: number, result: number): number;
  boundBytes(
    data: number,
    offsets: number,
    width: number,
    signed: boolean,
    picks: number,
    from: number,
    to: number,
    result: number,
  ): void;
  distinctIndexes(indexes: number, count: number, seen: number, picks: number): number;
}

/** How values compare. The first three are little-endian numbers; `bigEndian` is signed integers of one width. */
export type Order = 'signed' | 'unsigned' | 'float' | 'bytes' | 'bigEndian';

/** The least and the greatest value that is not NaN, as they are stored. Meaningless when all are NaN. */
export interface Bounds {
  min: Uint8Array;
  max: Uint8Array;
  nans: number;
}

/** The bounds of the values `from` up to `to`, of which there is at least one. Their `dictionary` saves time. */
export function findBounds(
  kernel: Kernel<BoundsExports>,
  values: DenseValues,
  order: Order,
  from: number,
  to: number,
  dictionary?: Dictionary,
): Bounds {
  const { exports, top } = kernel;
  const { width } = values;
  const result = kernel.alloc(16);
  let nans = 0;
  let take = (slot: number): Uint8Array => kernel.copyOut(slot, width);
  if (order === 'float') {
    nans = exports.boundFloats(values.data + from * width, width, to - from, result);
  } else if (order === 'signed' || order === 'unsigned') {
    exports.boundIntegers(values.data + from * width, width, order === 'signed', to - from, result);
  } else {
    const candidates = dictionary?.entries ?? values;
    const { data, offsets, count } = candidates;
    if (dictionary) {
      const picks = kernel.alloc(4 * count);
      const picked = exports.distinctIndexes(
        dictionary.indexes + 4 * from,
        to - from,
        kernel.allocZeroed(count),
        picks,
      );
      exports.boundBytes(data, offsets, width, order === 'bigEndian', picks, 0, picked, result);
    } else {
      exports.boundBytes(data, offsets, width, order === 'bigEndian', 0, from, to, result);
    }
    take = (slot) => {
      const index = kernel.int32s[slot >>> 2];
      const start = startOf(kernel, candidates, index);
      return kernel.copyOut(data + start, startOf(kernel, candidates, index + 1) - start);
    };
  }
  kernel.top = top;
  return { min: take(result), max: take(result + 8), nans };
}

/** The value of a little-endian float of 2, 4 or 8 bytes. */
export function floatOf(bytes: Uint8Array): number {
  const view = dataViewOf(bytes);
  if (bytes.length === 2) return fromFloat16(view.getUint16(0, true));
  return bytes.length === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true);
}

/** Negative, zero or positive. */
export function compareBounds(order: Order, a: Uint8Array, b: Uint8Array): number {
  if (order === 'float') return Number(floatOf(a) > floatOf(b)) - Number(floatOf(a) < floatOf(b));
  if (order === 'bytes') return Buffer.compare(a, b);
  if (order === 'bigEndian') return (a[0] ^ 0x80) - (b[0] ^ 0x80) || Buffer.compare(a, b);
  let at = a.length - 1;
  if (order === 'signed' && a[at] !== b[at]) return (a[at] ^ 0x80) - (b[at] ^ 0x80);
  while (at > 0 && a[at] === b[at]) at--;
  return a[at] - b[at];
}

function wholeCharacters(text: Uint8Array, maxBytes: number): number {
  let end = maxBytes;
  while (end > 0 && (text[end] & 0xc0) === 0x80) end--;
  return end;
}

/** A lower bound of at most `maxBytes`, which is still UTF-8 if `isText`. */
export function shortenMin(min: Uint8Array, maxBytes: number, isText: boolean): Uint8Array {
  return min.length <= maxBytes ? min : min.slice(0, isText ? wholeCharacters(min, maxBytes) : maxBytes);
}

/** An upper bound of about `maxBytes` at most, or undefined when there is none so short. */
export function shortenMax(max: Uint8Array, maxBytes: number, isText: boolean): Uint8Array | undefined {
  if (max.length <= maxBytes) return max;
  const prefix = shortenMin(max, maxBytes, isText);
  const units = isText ? Array.from(Buffer.from(prefix).toString(), (c) => c.codePointAt(0) as number) : [...prefix];
  const last = units.findLastIndex((unit) => unit < (isText ? 0x10ffff : 0xff));
  if (last < 0) return undefined;
  // The code points after U+D7FF are surrogates, which UTF-8 cannot hold.
  const raised = [...units.slice(0, last), units[last] === 0xd7ff ? 0xe000 : units[last] + 1];
  return isText ? new TextEncoder().encode(String.fromCodePoint(...raised)) : Uint8Array.from(raised);
}
