import { columnOf, type Scalar } from '../../../columns/scalar.js';
import { isFloat } from '../../../schema/types.js';
import { Kernel } from '../../../wasm/kernel.js';
import type { ByteRanges } from '../../format.js';
import { corrupt } from '../errors.js';
import type { ParquetKernel } from '../kernel.js';
import { BLOOM_BLOCK_BYTES, BloomFilterHeader, Physical } from '../metadata.js';
import { ThriftReader } from '../thrift.js';
import { isInside } from './footer.js';
import type { Leaf } from './leaf.js';
import { isByteArray } from './statistics.js';

const MAX_HEADER_BYTES = 64;

/** Tests values against the filter at `offset`, and reads only the block that each value falls in. */
export function bloomFilterAt(file: ByteRanges, offset: number, leaf: Leaf): (value: Scalar) => boolean {
  let filter: { start: number; blocks: number } | undefined;
  return (value) => {
    const stored = storedForm(leaf, value);
    if (!stored) return true;
    filter ??= readHeader(file, offset);
    const { start, blocks } = filter;
    if (blocks === 0) return true;
    return Kernel.use('parquet', (kernel: ParquetKernel) => {
      const bits = kernel.allocZeroed(BLOOM_BLOCK_BYTES);
      const block = kernel.exports.bloomLocate(kernel.put(stored), stored.length, blocks, bits);
      const found = file.read(start + block * BLOOM_BLOCK_BYTES, BLOOM_BLOCK_BYTES);
      return found.every((byte, i) => (kernel.bytes[bits + i] & ~byte) === 0);
    });
  };
}

/** A filter of an unknown kind has no blocks. */
function readHeader(file: ByteRanges, offset: number): { start: number; blocks: number } {
  if (!isInside(file, { offset, size: MAX_HEADER_BYTES })) throw corrupt('a bloom filter lies outside the file');
  const input = new ThriftReader(file.read(offset, MAX_HEADER_BYTES));
  const { size, algorithm, hash, compression } = BloomFilterHeader.read(input);
  const start = offset + input.at;
  if (!isInside(file, { offset: start, size }) || size % BLOOM_BLOCK_BYTES !== 0) {
    throw corrupt('a bloom filter has an impossible size');
  }
  return { start, blocks: algorithm.splitBlock && hash.xxHash && compression.none ? size / BLOOM_BLOCK_BYTES : 0 };
}

/** The bytes that were hashed for `value`, or undefined when it could have been stored in several ways. */
function storedForm(leaf: Leaf, value: Scalar): Uint8Array | undefined {
  const { type, width } = leaf;
  if (typeof value === 'string') return Buffer.from(value);
  if (typeof value === 'object') return value;
  if (typeof value === 'boolean' || Number.isNaN(value) || width === 0 || leaf.physical === Physical.INT96)
    return undefined;
  if (isFloat(type)) return columnOf(type, [value]).values;
  if (leaf.rebase) return undefined;
  const integer = BigInt(value) / (leaf.millis ? 1000n : 1n);
  const bytes = Buffer.from(
    BigInt.asUintN(8 * width, integer)
      .toString(16)
      .padStart(2 * width, '0'),
    'hex',
  );
  return isByteArray(leaf) ? bytes : bytes.reverse();
}
