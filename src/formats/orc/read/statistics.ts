// What stored statistics prove about a column. Those that a writer is known to have got wrong prove nothing.
import { isUtf8 } from 'node:buffer';
import type { Scalar } from '../../../columns/scalar.js';
import type { ColumnStatistics } from '../../../filter/predicate.js';
import { SECONDS_PER_DAY } from '../../../schema/datetime/calendar.js';
import { parseDecimal } from '../../../schema/decimal.js';
import { byteWidth, isFloat } from '../../../schema/types.js';
import { type StoredStatistics, WriterVersion } from '../metadata.js';
import type { OrcColumn } from './schema.js';
import { YEAR_1900 } from './timestamps.js';

/** What is known of the program that wrote a file. */
export interface Provenance {
  isJava: boolean;
  writerVersion: number;
  hybridCalendar: boolean;
}

const MAX_SHORT_DECIMAL_PRECISION = 18;

function between<Bound>(
  bounds: { min?: Bound; max?: Bound } | undefined,
  convert: (bound: Bound) => Scalar | undefined,
): ColumnStatistics {
  const [min, max] = [bounds?.min, bounds?.max].map((bound) => (bound === undefined ? undefined : convert(bound)));
  return { min, max };
}

function timestampBounds({ timestamps }: StoredStatistics, perMillisecond: bigint, from: Provenance): ColumnStatistics {
  const { min, max } = timestamps ?? {};
  if (min === undefined || max === undefined || from.writerVersion < WriterVersion.utcStatistics) return {};
  if (from.hybridCalendar && min < YEAR_1900 * 1000) return {};
  // The bounds are whole milliseconds, and some writers are a second out before 1970.
  const slack = min < SECONDS_PER_DAY * 1000 ? 2000n : 1n;
  return { min: (min - slack) * perMillisecond, max: (max + slack) * perMillisecond };
}

function boundsOf({ kind, type }: OrcColumn, stored: StoredStatistics, from: Provenance): ColumnStatistics {
  if (kind === 'byte' || kind === 'short' || kind === 'int' || kind === 'long') {
    return between(stored.integers, (bound) => (byteWidth(type) === 8 ? bound : Number(bound)));
  }
  if (isFloat(type)) {
    // A NaN shows only in the sum, and may have spoilt the bounds.
    return Number.isNaN(stored.doubles?.sum ?? Number.NaN)
      ? {}
      : { ...between(stored.doubles, Number), hasNaNs: false };
  }
  switch (type.kind) {
    case 'boolean': {
      const trues = stored.booleans?.trues?.[0];
      return trues === undefined ? {} : { min: trues === stored.values, max: trues > 0 };
    }
    case 'string': {
      const { lower, upper, min = lower, max = upper } = stored.strings ?? {};
      return between({ min, max }, (bound) => (isUtf8(bound) ? Buffer.from(bound).toString() : undefined));
    }
    case 'decimal': {
      // That one version of the Java writer had a fault in the bounds of short decimals.
      const isSpoilt = from.isJava && from.writerVersion === WriterVersion.utcStatistics;
      if (isSpoilt && type.precision <= MAX_SHORT_DECIMAL_PRECISION) return {};
      return between(stored.decimals, (bound) => parseDecimal(bound, type.precision, type.scale));
    }
    case 'date': {
      const isOld = (stored.dates?.min ?? 0n) < YEAR_1900 / SECONDS_PER_DAY;
      return from.hybridCalendar && isOld ? {} : between(stored.dates, Number);
    }
    case 'timestamp':
      return timestampBounds(stored, type.unit === 'ns' ? 1_000_000n : 1000n, from);
    default:
      return {};
  }
}

/** `column` has a slot in each of `rows`: it lies under structs only. */
export function interpretStatistics(
  column: OrcColumn,
  stored: StoredStatistics | undefined,
  rows: number,
  from: Provenance,
): ColumnStatistics | undefined {
  if (stored?.values === undefined || (from.isJava && from.writerVersion < WriterVersion.statistics)) return undefined;
  // The stored flag does not count the nulls of the structs above.
  const hasNulls = stored.hasNull === true || stored.values !== rows;
  // A writer that gathers no statistics leaves a count of 0 with no nulls.
  if (stored.values === 0) return stored.hasNull ? { hasNulls, hasValues: false } : undefined;
  return { hasNulls, ...boundsOf(column, stored, from) };
}
