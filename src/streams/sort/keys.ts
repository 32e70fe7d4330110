// Rows as keys: hashed as Spark does, or turned into bytes that compare as the rows do.
import type { Column } from '../../columns/batch.js';
import { byteWidth, type DataType, isFloat } from '../../schema/types.js';
import { Kernel } from '../../wasm/kernel.js';

interface KeyExports {
  encodeKeys(columns: number, rows: number, bounds: number, out: number): void;
  hashRows(columns: number, rows: number, hashes: number): void;
  sortKeys(bounds: number, rows: number, order: number, spare: number): void;
  identifyKeys(
    bounds: number,
    rows: number,
    ids: number,
    slots: number,
    mask: number,
    seed: number,
    end: number,
    count: number,
  ): number;
  indexEntries(start: number, end: number, slots: number, mask: number): void;
}

export type KeyKernel = Kernel<KeyExports>;

/** As in kernels/keys/column.ts. */
const KINDS = {
  null: 0,
  boolean: 1,
  signed: 2,
  unsigned: 3,
  float: 4,
  shortDecimal: 5,
  uuid: 6,
  fixedBinary: 6,
  string: 7,
  binary: 7,
  array: 8,
  map: 8,
  struct: 9,
  microsecondTime: 10,
};

function kindOf(type: DataType): number {
  if (type.kind === 'decimal' && type.precision <= 18) return KINDS.shortDecimal;
  if (type.kind === 'time' && type.unit === 'us') return KINDS.microsecondTime;
  if (isFloat(type)) return KINDS.float;
  return KINDS[type.kind as keyof typeof KINDS] ?? (type.kind.startsWith('uint') ? KINDS.unsigned : KINDS.signed);
}

function putColumn(kernel: KeyKernel, { type, validity, values, offsets, children }: Column): number {
  const buffers = [validity, values, offsets].map((buffer) => (buffer ? kernel.put(buffer) : 0));
  return describe(kernel, [kindOf(type), byteWidth(type), ...buffers], children);
}

function putRows(kernel: KeyKernel, columns: Column[]): number {
  return describe(kernel, [KINDS.struct, 0, 0, 0, 0], columns);
}

function describe(kernel: KeyKernel, words: number[], children: Column[]): number {
  const addresses = Int32Array.from(children, (child) => putColumn(kernel, child));
  return kernel.put(Int32Array.of(...words, children.length, kernel.put(addresses)));
}

function mostKeyBytes(columns: Column[]): number {
  let bytes = 0;
  for (const { length, values, offsets, children } of columns) {
    bytes += 2 * length + (offsets ? 2 : 1) * values.length + mostKeyBytes(children);
  }
  return bytes;
}

/** Gives the address of `rows + 1` addresses, between which the keys lie. */
export function encodeKeys(kernel: KeyKernel, columns: Column[], rows: number): number {
  const bounds = kernel.alloc(4 * (rows + 1));
  const out = kernel.alloc(mostKeyBytes(columns));
  const top = kernel.top;
  kernel.exports.encodeKeys(putRows(kernel, columns), rows, bounds, out);
  kernel.top = top;
  return bounds;
}

export function int32sAt(kernel: KeyKernel, address: number, count: number): Int32Array {
  return kernel.int32s.slice(address >>> 2, (address >>> 2) + count);
}

function keyAt(kernel: KeyKernel, bounds: number, row: number): Uint8Array {
  const at = (bounds >>> 2) + row;
  return kernel.bytes.subarray(kernel.int32s[at], kernel.int32s[at + 1]);
}

export function firstKey(columns: Column[]): Uint8Array {
  return Kernel.use('keys', (kernel: KeyKernel) => keyAt(kernel, encodeKeys(kernel, columns, 1), 0).slice());
}

/** The rows in stable ascending order, nulls first, and how many of them have a key no greater than `bound`. */
export function sortRows(columns: Column[], rows: number, bound?: Uint8Array): { order: Int32Array; within: number } {
  return Kernel.use('keys', (kernel: KeyKernel) => {
    const bounds = encodeKeys(kernel, columns, rows);
    const address = kernel.alloc(4 * rows);
    kernel.exports.sortKeys(bounds, rows, address, kernel.alloc(4 * rows));
    const order = int32sAt(kernel, address, rows);
    let within = 0;
    for (let beyond = rows; within < beyond; ) {
      const middle = (within + beyond) >>> 1;
      if (bound && Buffer.compare(keyAt(kernel, bounds, order[middle]), bound) > 0) beyond = middle;
      else within = middle + 1;
    }
    return { order, within };
  });
}

/** What Spark's `hash()` gives for each row. */
export function sparkHashes(columns: Column[], rows: number): Int32Array {
  return Kernel.use('keys', (kernel: KeyKernel) => {
    const hashes = kernel.alloc(4 * rows);
    kernel.exports.hashRows(putRows(kernel, columns), rows, hashes);
    return int32sAt(kernel, hashes, rows);
  });
}

/** The bucket, out of `count`, in which Spark puts each row. */
export function bucketsOf(columns: Column[], rows: number, count: number): Int32Array {
  const buckets = sparkHashes(columns, rows);
  for (let row = 0; row < rows; row++) buckets[row] = ((buckets[row] % count) + count) % count;
  return buckets;
}
