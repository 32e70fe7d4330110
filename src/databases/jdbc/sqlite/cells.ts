import type { Column } from '../../../columns/batch.js';
import { quote, RowraceError } from '../../../errors.js';
import { infinitySign } from '../../../schema/datetime/infinity.js';
import { type Cells, mapCells, plainCells } from '../inserts.js';
import { DOUBLE_DIGITS } from './syntax.js';
import type { TargetColumn } from './types.js';

function survivesAsNumber(digits: string): boolean {
  const significant = digits.replace(/^[-0.]*/, '').replace('.', '');
  return /^0*$/.test(significant.slice(DOUBLE_DIGITS)) && Math.abs(Number(digits)) <= Number.MAX_SAFE_INTEGER;
}

/** The values to bind for a column. */
export function sqliteCells(column: Column, { field, numeric }: TargetColumn): Cells {
  const { type } = column;
  const cells = plainCells(column);
  if (type.kind === 'timestamp' && type.utc)
    return mapCells(cells, (text) => (infinitySign(text as string) === 0 ? `${text}Z` : text));
  if (type.kind.startsWith('float')) return mapCells(cells, (value) => (Number.isNaN(value) ? 'NaN' : value));
  if (!numeric || !(type.kind === 'uint64' || (type.kind === 'decimal' && type.precision > DOUBLE_DIGITS)))
    return cells;
  return mapCells(cells as Cells<string>, (digits) => {
    const whole = /^(-?\d+)(\.0*)?$/.exec(digits)?.[1];
    if (whole !== undefined && BigInt.asIntN(64, BigInt(whole)) === BigInt(whole)) return BigInt(whole);
    if (survivesAsNumber(digits)) return digits;
    const reason = `SQLite would round ${quote(digits)} to ${DOUBLE_DIGITS} digits; declare the column as TEXT`;
    throw new RowraceError('BAD_VALUE', reason, { column: field.name });
  });
}
