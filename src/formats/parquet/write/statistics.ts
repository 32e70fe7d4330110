import { type Bounds, compareBounds, floatOf, type Order, shortenMax, shortenMin } from '../../columnar/bounds.js';
import { BoundaryOrder, type ColumnIndex, Physical, type Statistics } from '../metadata.js';
import type { Leaf } from './schema.js';

/** Longer strings and binaries are cut to bounds of this size. */
const MAX_BOUND_BYTES = 64;

export interface PageStatistics {
  nulls: number;
  /** Left out when the page has no values, or they have no order. */
  bounds?: Bounds;
}

/** Bounds as the format wants them stored, or undefined when they cannot be. */
function storedBounds(
  { type, element, order }: Leaf,
  { min, max, nans }: Bounds,
): [Uint8Array, Uint8Array] | undefined {
  // Spark and DuckDB order NaN above every number, and would skip it on bounds that leave it out.
  if (nans > 0) return undefined;
  if (order === 'float') return [signZero(min, 0x80), signZero(max, 0)];
  if (element.physical !== Physical.BYTE_ARRAY) return max.length > 4096 ? undefined : [min, max];
  const upper = shortenMax(max, MAX_BOUND_BYTES, type.kind === 'string');
  return upper && [shortenMin(min, MAX_BOUND_BYTES, type.kind === 'string'), upper];
}

function signZero(bound: Uint8Array, signByte: number): Uint8Array {
  return floatOf(bound) === 0 ? bound.with(-1, signByte) : bound;
}

export function chunkStatistics(leaf: Leaf, pages: PageStatistics[]): Statistics {
  const { order } = leaf;
  const nulls = pages.reduce((sum, page) => sum + page.nulls, 0);
  const all = pages.flatMap((page) => page.bounds ?? []);
  const nans = order === 'float' ? all.reduce((sum, bounds) => sum + bounds.nans, 0) : undefined;
  if (!order || all.length === 0) return { nulls, nans };
  const bounds = all.reduce((a, b) => ({
    min: compareBounds(order, a.min, b.min) <= 0 ? a.min : b.min,
    max: compareBounds(order, a.max, b.max) >= 0 ? a.max : b.max,
    nans: a.nans + b.nans,
  }));
  const stored = storedBounds(leaf, bounds);
  if (!stored) return { nulls, nans };
  const [min, max] = stored;
  return { nulls, nans, min, max, minIsExact: min === bounds.min, maxIsExact: max === bounds.max };
}

const NO_BOUND = new Uint8Array(0);

/** Undefined when a page that has values has no bounds. */
export function columnIndex(leaf: Leaf, pages: PageStatistics[]): ColumnIndex | undefined {
  if (!leaf.order) return undefined;
  const stored = pages.map(({ bounds }) => (bounds ? storedBounds(leaf, bounds) : null));
  if (stored.includes(undefined)) return undefined;
  return {
    nullPages: stored.map((bounds) => bounds === null),
    mins: stored.map((bounds) => bounds?.[0] ?? NO_BOUND),
    maxes: stored.map((bounds) => bounds?.[1] ?? NO_BOUND),
    boundaryOrder: boundaryOrder(
      leaf.order,
      stored.filter((bounds) => !!bounds),
    ),
    nulls: pages.map((page) => page.nulls),
    nans: leaf.order === 'float' ? pages.map(() => 0) : undefined,
  };
}

function boundaryOrder(order: Order, pages: Uint8Array[][]): number {
  const changes = pages.slice(1).flatMap((page, i) => page.map((bound, j) => compareBounds(order, bound, pages[i][j])));
  if (changes.every((change) => change >= 0)) return BoundaryOrder.ASCENDING;
  return changes.every((change) => change <= 0) ? BoundaryOrder.DESCENDING : BoundaryOrder.UNORDERED;
}
