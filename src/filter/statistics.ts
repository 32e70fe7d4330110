import type { Scalar } from '../columns/scalar.js';
import { isFloat } from '../schema/types.js';
import { compileLike, likeParts, matchesLike } from './like.js';
import { compareScalars, OUTCOMES, satisfies } from './order.js';
import type { ColumnRef, ColumnStatistics, Predicate } from './predicate.js';

type StatisticsOf = (column: ColumnRef) => ColumnStatistics | undefined;

/** False only when the statistics prove that the predicate is true for no row. */
export function mightMatch(predicate: Predicate, statisticsOf: StatisticsOf): boolean {
  return mightBe(true, predicate, statisticsOf);
}

/** NOT asks whether its operand might be false, which is not the opposite of whether it might be true. */
function mightBe(wanted: boolean, predicate: Predicate, statisticsOf: StatisticsOf): boolean {
  if (predicate.op === 'constant') return predicate.value === wanted;
  if (predicate.op === 'not') return mightBe(!wanted, predicate.operand, statisticsOf);
  if ('operands' in predicate) {
    const might = (operand: Predicate): boolean => mightBe(wanted, operand, statisticsOf);
    return (predicate.op === 'and') === wanted ? predicate.operands.every(might) : predicate.operands.some(might);
  }
  const known = statisticsOf(predicate.column) ?? {};
  if (predicate.op === 'isNull' && wanted) return known.hasNulls !== false;
  if (known.hasValues === false) return false;
  const mightBeNaN = isFloat(predicate.column.type) && known.hasNaNs !== false;
  switch (predicate.op) {
    case 'isNull':
      return true;
    case 'compareColumns':
      return statisticsOf(predicate.other)?.hasValues !== false;
    case 'compare': {
      const outcomes = OUTCOMES[predicate.comparison];
      return mightCompare(known, mightBeNaN, wanted ? outcomes : ~outcomes, predicate.value);
    }
    case 'in':
      if (wanted) return predicate.values.some((value) => mightCompare(known, mightBeNaN, OUTCOMES['='], value));
      return predicate.values.every((value) => mightCompare(known, mightBeNaN, OUTCOMES['<>'], value));
    case 'like':
      return mightBeLike(wanted, predicate.pattern, known);
  }
}

/** Whether some row might compare with `value` in one of the `outcomes`. */
function mightCompare(known: ColumnStatistics, mightBeNaN: boolean, outcomes: number, value: Scalar): boolean {
  if (mightBeNaN && satisfies(compareScalars(Number.NaN, value), outcomes)) return true;
  if (Number.isNaN(value)) return satisfies(-1, outcomes);
  const lowest = compareBound(known.min, value) ?? -1;
  const highest = compareBound(known.max, value) ?? 1;
  if ((lowest < 0 && satisfies(-1, outcomes)) || (highest > 0 && satisfies(1, outcomes))) return true;
  return lowest <= 0 && highest >= 0 && satisfies(0, outcomes) && mightContain(known, value);
}

function compareBound(bound: Scalar | undefined, value: Scalar): number | undefined {
  return bound === undefined || Number.isNaN(bound) ? undefined : compareScalars(bound, value);
}

function mightContain(known: ColumnStatistics, value: Scalar): boolean {
  if (!known.mightContain) return true;
  // The two zeros are equal, but a bloom filter hashes their bits.
  return value === 0 ? known.mightContain(0) || known.mightContain(-0) : known.mightContain(value);
}

function mightBeLike(wanted: boolean, pattern: string, known: ColumnStatistics): boolean {
  const [min, max] = [known.min, known.max].map((bound) =>
    bound === undefined ? bound : Buffer.from(bound as string),
  );
  if (min && max?.equals(min)) return matchesLike(compileLike(pattern), min, 0, min.length) === wanted;
  const parts = likeParts(pattern);
  const prefix = Buffer.from(typeof parts[0] === 'string' ? (parts.shift() as string) : '');
  const lowest = min?.subarray(0, prefix.length).compare(prefix) ?? -1;
  const highest = max?.subarray(0, prefix.length).compare(prefix) ?? 1;
  if (wanted) return lowest <= 0 && highest >= 0;
  const anyEnding = parts.length > 0 && parts.every((part) => typeof part !== 'string' && part.wildcard === '%');
  return !(anyEnding && lowest === 0 && highest === 0);
}
