import { floorDivide } from '../../../schema/datetime/calendar.js';
import { formatDecimal } from '../../../schema/decimal.js';
import type { DataType } from '../../../schema/types.js';
import { shortenMax, shortenMin } from '../../columnar/bounds.js';
import type { StoredStatistics } from '../metadata.js';

type Bound = bigint | number | Uint8Array;

/** What is known of a column over a row group, a stripe or a file. */
export interface Statistics {
  /** The values that are not null. */
  count: number;
  hasNull: boolean;
  min?: Bound;
  max?: Bound;
  /** Of numbers, of the lengths of strings, or of booleans as 0 and 1. Unset when unknown. */
  sum?: bigint | number;
}

/** The longest string that is stored as a bound, as in the Java writer. */
const MAX_BOUND_BYTES = 1024;
/** Enough of a longer one to shorten it, or to order it among those that are stored. */
export const KEPT_BOUND_BYTES = MAX_BOUND_BYTES + 1;

function isLess(a: Bound, b: Bound): boolean {
  return a instanceof Uint8Array ? Buffer.compare(a, b as Uint8Array) < 0 : a < (b as number);
}

export function mergeStatistics(a: Statistics, b: Statistics): Statistics {
  const hasNull = a.hasNull || b.hasNull;
  if (a.count === 0 || b.count === 0) return { ...(a.count === 0 ? b : a), hasNull };
  return {
    count: a.count + b.count,
    hasNull,
    min: a.min === undefined || (b.min !== undefined && isLess(b.min, a.min)) ? b.min : a.min,
    max: a.max === undefined || (b.max !== undefined && isLess(a.max, b.max)) ? b.max : a.max,
    sum: a.sum === undefined || b.sum === undefined ? undefined : (a.sum as number) + (b.sum as number),
  };
}

function storeStrings(min: Uint8Array, max: Uint8Array, sum: bigint): StoredStatistics {
  const upper = shortenMax(max, MAX_BOUND_BYTES, true);
  if (!upper) return { strings: { sum } };
  const lower = shortenMin(min, MAX_BOUND_BYTES, true);
  return { strings: { ...(lower === min ? { min } : { lower }), ...(upper === max ? { max } : { upper }), sum } };
}

function storeBounds(type: DataType, { min, max, sum }: Statistics): StoredStatistics {
  if (type.kind === 'boolean') return { booleans: { trues: [Number(sum ?? 0)] } };
  if (type.kind === 'binary') return { binaries: { sum: BigInt(sum ?? 0) } };
  if (type.kind === 'float32' || type.kind === 'float64') {
    // Readers take missing bounds for zeros, so values that are all NaN get NaN.
    const isEmpty = sum === undefined;
    // The Java reader puts -0 below 0, and Spark's filters do not, so a bound of zero takes in both.
    const [low, high] = [min === 0 ? -0 : Number(min), max === 0 ? 0 : Number(max)];
    return { doubles: isEmpty ? {} : { min: low, max: high, sum: Number(sum) } };
  }
  if (min === undefined || max === undefined) return {};
  const [low, high] = [min, max] as bigint[];
  switch (type.kind) {
    case 'string':
      return storeStrings(min as Uint8Array, max as Uint8Array, BigInt(sum ?? 0));
    case 'decimal':
      return { decimals: { min: formatDecimal(low, type.scale), max: formatDecimal(high, type.scale) } };
    case 'date':
      return { dates: { min: low, max: high } };
    case 'timestamp': {
      const perMillisecond = type.unit === 'ns' ? 1_000_000n : 1000n;
      return { timestamps: { min: floorDivide(low, perMillisecond), max: floorDivide(high, perMillisecond) } };
    }
    default:
      return {
        integers: {
          min: low,
          max: high,
          sum: typeof sum === 'bigint' && BigInt.asIntN(64, sum) === sum ? sum : undefined,
        },
      };
  }
}

export function storeStatistics(type: DataType, statistics: Statistics): StoredStatistics {
  return { values: statistics.count, hasNull: statistics.hasNull, ...storeBounds(type, statistics) };
}
