import type { Batch, Column } from '../columns/batch.js';
import { columnOf, isNull, type Scalar } from '../columns/scalar.js';
import { quote, RowraceError } from '../errors.js';
import { childFields } from '../schema/types.js';
import { compileLike, matchesLike } from './like.js';
import { positionsOf } from './names.js';
import { comparatorOf, compareScalars, familyOf, OUTCOMES, satisfies } from './order.js';
import type { ColumnRef, Predicate } from './predicate.js';

type ValueTest = Exclude<Extract<Predicate, { column: ColumnRef }>, { op: 'isNull' }>;

/** The values of a comparison or an IN list, as a sorted column. */
const constants = new WeakMap<Predicate, Column>();

/** The rows of a batch for which the predicate is true, in order. */
export function matchingRows(predicate: Predicate, batch: Batch): Int32Array {
  const rows = new Int32Array(batch.rows);
  for (let i = 0; i < rows.length; i++) rows[i] = i;
  return select(predicate, true, batch, rows);
}

/** Those of `rows` for which the predicate is `wanted`. A row for which it is unknown is neither true nor false. */
function select(predicate: Predicate, wanted: boolean, batch: Batch, rows: Int32Array): Int32Array {
  if (rows.length === 0) return rows;
  switch (predicate.op) {
    case 'constant':
      return predicate.value === wanted ? rows : new Int32Array(0);
    case 'not':
      return select(predicate.operand, !wanted, batch, rows);
    case 'and':
    case 'or': {
      const needsAll = (predicate.op === 'and') === wanted;
      let open = rows;
      for (const operand of predicate.operands) {
        const found = select(operand, wanted, batch, open);
        open = needsAll ? found : without(open, found);
      }
      return needsAll ? open : without(rows, open);
    }
    case 'isNull': {
      const present = withValues(lineageOf(predicate.column, batch), rows);
      return wanted ? without(rows, present) : present;
    }
    default: {
      const lineage = lineageOf(predicate.column, batch);
      const other = predicate.op === 'compareColumns' ? lineageOf(predicate.other, batch) : [];
      const present = withValues([...lineage, ...other], rows);
      if (present.length === 0) return present;
      return keep(present, testOf(predicate, lineage.at(-1) as Column, other.at(-1)), wanted);
    }
  }
}

function keep(rows: Int32Array, test: (row: number) => boolean, wanted: boolean): Int32Array {
  const kept = new Int32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    kept[count] = rows[i];
    count += Number(test(rows[i]) === wanted);
  }
  return kept.subarray(0, count);
}

function without(rows: Int32Array, subset: Int32Array): Int32Array {
  if (subset.length === 0) return rows;
  const kept = new Int32Array(rows.length - subset.length);
  for (let i = 0, skipped = 0; i < rows.length; i++) {
    if (skipped < subset.length && subset[skipped] === rows[i]) skipped++;
    else kept[i - skipped] = rows[i];
  }
  return kept;
}

function withValues(columns: Column[], rows: Int32Array): Int32Array {
  let present = rows;
  for (const column of columns) {
    if (column.nullCount > 0) present = keep(present, (row) => isNull(column, row), false);
  }
  return present;
}

/** The structs that hold a column, outermost first, and then the column. A null in any of them makes it null. */
function lineageOf({ path, type }: ColumnRef, batch: Batch): Column[] {
  let { fields, columns } = batch;
  return path.map((name, depth) => {
    const column: Column | undefined = columns[positionsOf(name, fields)[0]];
    const isLeaf = depth === path.length - 1;
    if (!column || (isLeaf && column.nullCount < column.length && familyOf(column.type) !== familyOf(type))) {
      const reason = `the filter's column ${quote(path.join('.'))} is missing or of another type in later rows`;
      throw new RowraceError('SCHEMA_CHANGED', `${reason}; settle its type with .schema()`);
    }
    [fields, columns] = [childFields(column.type), column.children];
    return column;
  });
}

function testOf(predicate: ValueTest, column: Column, other?: Column): (row: number) => boolean {
  if (predicate.op === 'like') {
    const pattern = compileLike(predicate.pattern);
    const [text, offsets] = [column.values, column.offsets as Int32Array];
    return (row) => matchesLike(pattern, text, offsets[row], offsets[row + 1]);
  }
  if (predicate.op === 'in') return searcherOf(column, constantsOf(predicate, predicate.values));
  const outcomes = OUTCOMES[predicate.comparison];
  const compare = comparatorOf(
    column,
    'value' in predicate ? constantsOf(predicate, [predicate.value]) : (other as Column),
  );
  const stride = other ? 1 : 0;
  return (row) => satisfies(compare(row, row * stride), outcomes);
}

function constantsOf(predicate: ValueTest, values: Scalar[]): Column {
  const column = constants.get(predicate) ?? columnOf(predicate.column.type, values.toSorted(compareScalars));
  constants.set(predicate, column);
  return column;
}

function searcherOf(column: Column, sorted: Column): (row: number) => boolean {
  const compare = comparatorOf(column, sorted);
  return (row) => {
    for (let low = 0, high = sorted.length; low < high; ) {
      const middle = (low + high) >>> 1;
      const order = compare(row, middle);
      if (order === 0) return true;
      if (order < 0) high = middle;
      else low = middle + 1;
    }
    return false;
  };
}
