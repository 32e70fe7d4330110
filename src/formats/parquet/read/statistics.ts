// Turns a file's statistics into what filters are tested against, leaving out whatever cannot be trusted.
import { isUtf8 } from 'node:buffer';
import type { Scalar } from '../../../columns/scalar.js';
import type { ColumnStatistics } from '../../../filter/predicate.js';
import { isFloat } from '../../../schema/types.js';
import { floatOf } from '../../columnar/bounds.js';
import { type ColumnIndex, type FileMetadata, Physical, type Statistics } from '../metadata.js';
import type { Leaf } from './leaf.js';
import { firstSharedValue } from './rebase.js';

/** These compared the bytes of decimals as if they had no sign. */
const UNSIGNED_DECIMAL_WRITERS = /^parquet-cpp(-arrow)? version [0-3]\./;

export function isByteArray({ physical }: Leaf): boolean {
  return physical === Physical.BYTE_ARRAY || physical === Physical.FIXED_LEN_BYTE_ARRAY;
}

/** Whether the column's order is the only one that old writers knew. */
function hasSignedOrder(leaf: Leaf): boolean {
  return !isByteArray(leaf) && !leaf.type.kind.startsWith('uint');
}

/** Whether the bounds of the leaf at `position` follow the order of its type. */
export function hasOrderedBounds(
  { columnOrders, createdBy = '' }: FileMetadata,
  leaf: Leaf,
  position: number,
): boolean {
  if (leaf.type.kind === 'decimal' && isByteArray(leaf) && UNSIGNED_DECIMAL_WRITERS.test(createdBy)) return false;
  const order = columnOrders?.[position];
  return order ? Boolean(order.byType ?? order.ieee754) : hasSignedOrder(leaf);
}

export function chunkStatistics(leaf: Leaf, ordered: boolean, stored: Statistics, rows: number): ColumnStatistics {
  const counts = fromCounts(leaf, rows, stored.nulls, stored.nans);
  if (ordered && stored.min && stored.max) return { ...counts, ...fromBounds(leaf, stored.min, stored.max) };
  if (!hasSignedOrder(leaf) || !stored.legacyMin || !stored.legacyMax) return counts;
  return { ...counts, ...fromBounds(leaf, stored.legacyMin, stored.legacyMax) };
}

export function pageStatistics(
  leaf: Leaf,
  ordered: boolean,
  index: ColumnIndex,
  page: number,
  rows: number,
): ColumnStatistics {
  // A writer that keeps no statistics may mark every page as null, so only the count is believed.
  const counts = fromCounts(leaf, rows, index.nulls?.[page], index.nans?.[page]);
  return ordered && !index.nullPages[page]
    ? { ...counts, ...fromBounds(leaf, index.mins[page], index.maxes[page]) }
    : counts;
}

function fromCounts({ type, maxDefinition }: Leaf, rows: number, nulls?: number, nans?: number): ColumnStatistics {
  if (type.kind === 'null') return { hasValues: false };
  const hasNaNs = nans !== 0;
  return maxDefinition === 0
    ? { hasNulls: false, hasNaNs }
    : { hasNulls: nulls !== 0, hasValues: nulls !== rows, hasNaNs };
}

function fromBounds(leaf: Leaf, least: Uint8Array, greatest: Uint8Array): ColumnStatistics {
  const min = boundOf(leaf, Buffer.from(least));
  const max = boundOf(leaf, Buffer.from(greatest));
  if (Number.isNaN(min) || Number.isNaN(max)) return {};
  if (leaf.rebase && !((min as number | bigint) >= firstSharedValue(leaf.type))) return {};
  return { min, max };
}

function boundOf(leaf: Leaf, bytes: Buffer): Scalar | undefined {
  const { type, width, physical } = leaf;
  if (type.kind === 'binary' || type.kind === 'fixedBinary' || type.kind === 'uuid') return bytes;
  // A writer may have cut a long bound inside a character.
  if (type.kind === 'string') return isUtf8(bytes) ? bytes.toString() : undefined;
  if (physical === Physical.INT96 || type.kind === 'null') return undefined;
  if (width > 0 ? bytes.length !== width : bytes.length === 0) return undefined;
  if (type.kind === 'boolean') return bytes[0] !== 0;
  if (isFloat(type)) return floatOf(bytes);
  const digits = (isByteArray(leaf) ? bytes : bytes.reverse()).toString('hex');
  const unsigned = BigInt(`0x${digits}`);
  const integer = type.kind.startsWith('uint') ? unsigned : BigInt.asIntN(8 * bytes.length, unsigned);
  if (leaf.millis) return integer * 1000n;
  return width === 4 && type.kind !== 'decimal' ? Number(integer) : integer;
}
