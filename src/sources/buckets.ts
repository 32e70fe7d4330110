// Which buckets of a table can hold the rows that a query wants.
import { columnOf, type Scalar } from '../columns/scalar.js';
import type { ColumnRef, Predicate } from '../filter/predicate.js';
import { type Field, sameType } from '../schema/types.js';
import { bucketsOf } from '../streams/sort/keys.js';
import type { Bucketing } from './table.js';

/** With more combinations of values than this, hashing them costs more than it is likely to save. */
const MAX_COMBINATIONS = 1_000_000;

type Candidates = (Scalar | null)[] | undefined;

/** Gives undefined when any bucket may hold a match. `fields` are those that the table was written with. */
export function bucketsToRead(bucketBy: Bucketing, fields: Field[], filters: Predicate[]): Set<number> | undefined {
  const keys = bucketBy.columns.map((column) => fields.find(({ name }) => name === column) as Field);
  let rows: (Scalar | null)[][] = [[]];
  for (const key of keys) {
    const values = candidates({ op: 'and', operands: filters }, key);
    if (!values || rows.length * values.length > MAX_COMBINATIONS) return undefined;
    rows = rows.flatMap((row) => values.map((value) => [...row, value]));
  }
  const columns = keys.map(({ type }, position) =>
    columnOf(
      type,
      rows.map((row) => row[position]),
    ),
  );
  return new Set(bucketsOf(columns, rows.length, bucketBy.count));
}

/** Values among which `key` must be for the predicate to hold, if it says so. */
function candidates(predicate: Predicate, key: Field): Candidates {
  const isKey = ({ path, type }: ColumnRef): boolean =>
    path.length === 1 && path[0] === key.name && sameType(type, key.type);
  switch (predicate.op) {
    case 'compare':
      return predicate.comparison === '=' && isKey(predicate.column) ? [predicate.value] : undefined;
    case 'in':
      return isKey(predicate.column) ? predicate.values : undefined;
    case 'isNull':
      return isKey(predicate.column) ? [null] : undefined;
    case 'and': {
      const lists = predicate.operands.map((operand) => candidates(operand, key)).filter((list) => list !== undefined);
      return lists.sort((a, b) => a.length - b.length)[0];
    }
    case 'or': {
      const lists = predicate.operands.map((operand) => candidates(operand, key));
      return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
    }
    default:
      return undefined;
  }
}
