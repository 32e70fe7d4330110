// A filter on columns that were kept as text: `price > 10` compares numbers, and `12.50` still passes as it was typed.
import type { Batch, Column } from '../columns/batch.js';
import { nullColumn } from '../columns/reshape.js';
import { valueReader } from '../columns/scalar.js';
import { quote, RowraceError } from '../errors.js';
import { bindFilter } from '../filter/bind.js';
import { matchingRows } from '../filter/evaluate.js';
import type { Expression, Operand } from '../filter/expression.js';
import { positionsOf } from '../filter/names.js';
import { kindOf } from '../formats/csv/detect/cells.js';
import { concludeType } from '../formats/parse/evidence.js';
import { classifyStrings, parseStrings } from '../formats/parse/strings.js';
import { NULL } from '../schema/types.js';

const ISO_DATE = /^\s*\d{4}-\d\d-\d\d/;

function nameOf(operand: Operand): string[] {
  return operand.kind === 'name' ? [operand.parts.join('.')] : operand.kind === 'doubleQuoted' ? [operand.text] : [];
}

function isPlainText(operand: Operand): boolean {
  return (operand.kind === 'string' || operand.kind === 'doubleQuoted') && !ISO_DATE.test(operand.text);
}

/** The columns that are compared with anything but a string, or with one that spells a date. */
function namesNeedingTypes(expression: Expression): string[] {
  const against = (subject: Operand, others: Operand[]): string[] => (others.every(isPlainText) ? [] : nameOf(subject));
  if ('operands' in expression) return expression.operands.flatMap(namesNeedingTypes);
  if (expression.op === 'not') return namesNeedingTypes(expression.operand);
  if (expression.op === 'in') return against(expression.subject, expression.list);
  if (expression.op !== 'compare') return [];
  return [...against(expression.left, [expression.right]), ...against(expression.right, [expression.left])];
}

/** As text, `31.01.2024` would come after `2024-02-01`. */
function refuseOtherDates(text: Column, column: string): void {
  const read = valueReader(text);
  let first: string | null = null;
  for (let row = 0; row < text.length && first === null; row++) first = read(row) as string | null;
  if (first === null || kindOf(first) !== 'date' || ISO_DATE.test(first)) return;
  const reason = `${quote(first)} is kept as it was typed, so a filter cannot read it; set option inferSchema=true`;
  throw new RowraceError('BAD_FILTER', reason, { column });
}

export function rowsMatchingAsTyped(expression: Expression, batch: Batch): Int32Array {
  const [fields, columns] = [[...batch.fields], [...batch.columns]];
  for (const position of new Set(namesNeedingTypes(expression).flatMap((name) => positionsOf(name, batch.fields)))) {
    const text = columns[position];
    if (text.type.kind !== 'string') continue;
    const isBlank = text.nullCount === text.length;
    const type = isBlank ? NULL : concludeType(classifyStrings(text), {});
    if (type.kind === 'string') refuseOtherDates(text, fields[position].name);
    fields[position] = { ...fields[position], type };
    columns[position] = isBlank ? nullColumn(NULL, text.length) : parseStrings(text, type).column;
  }
  return matchingRows(bindFilter(expression, fields), { fields, columns, rows: batch.rows });
}
