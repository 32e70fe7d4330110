import { columnOf } from '../../../columns/scalar.js';
import { quote, RowraceError } from '../../../errors.js';
import { didYouMean } from '../../../options/suggest.js';
import type { DenseValues } from '../../columnar/dense.js';
import type { ParquetKernel } from '../kernel.js';
import { BLOOM_BLOCK_BYTES, BloomFilterHeader } from '../metadata.js';
import { encode } from '../thrift.js';
import type { Leaf } from './schema.js';

/** The largest filter that other readers accept. */
const MAX_FILTER_BYTES = 128 << 20;

/** The leaves at or under the columns of the given names. Booleans and VOID have no use for a filter. */
export function bloomFilterLeaves(leaves: Leaf[], names: string[]): Set<Leaf> {
  const chosen = names.flatMap((name) => {
    const found = leaves.filter(({ steps }) => steps.some((step) => step.name.toLowerCase() === name.toLowerCase()));
    if (found.length > 0) return found;
    const hint = didYouMean(
      name,
      leaves.flatMap(({ steps }) => steps.map((step) => step.name)),
    );
    throw new RowraceError('BAD_OPTION', `option bloomFilterColumns names ${quote(name)}, which is no column${hint}`);
  });
  return new Set(chosen.filter(({ type }) => type.kind !== 'boolean' && type.kind !== 'null'));
}

/** A filter with its header, sized as if all of `values` were distinct. */
export function bloomFilter(kernel: ParquetKernel, leaf: Leaf, values: DenseValues, fpp: number): Uint8Array[] {
  const { data, offsets, width, count } = values;
  const wanted = -count / Math.log(1 - fpp ** (1 / 8));
  const size = Math.min(MAX_FILTER_BYTES, 2 ** Math.ceil(Math.log2(Math.max(BLOOM_BLOCK_BYTES, wanted))));
  const blocks = size / BLOOM_BLOCK_BYTES;
  const filter = kernel.allocZeroed(size);
  kernel.exports.bloomInsert(data, offsets, width, count, filter, blocks);
  if (leaf.order === 'float') {
    // These equal values with other bits, and a reader may ask for only one of them.
    const ambiguous = columnOf(leaf.type, [0, -0, Number.NaN]);
    kernel.exports.bloomInsert(kernel.put(ambiguous.values), 0, width, ambiguous.length, filter, blocks);
  }
  const header = { size, algorithm: { splitBlock: {} }, hash: { xxHash: {} }, compression: { none: {} } };
  return [encode(BloomFilterHeader, header), kernel.copyOut(filter, size)];
}
