// A filter on columns that were kept as text: `price > 10` compares numbers, and `12.50` still passes as it was typed.
import type { Batch } from '../columns/batch.js';
import { nullColumn } from '../columns/reshape.js';
import { bindFilter } from '../filter/bind.js';
import { matchingRows } from '../filter/evaluate.js';
import type { Expression, Operand } from '../filter/expression.js';
import { positionsOf } from '../filter/names.js';
import { concludeType } from '../formats/parse/evidence.js';
import { classifyStrings, parseStrings } from '../formats/parse/strings.js';
import { NULL } from '../schema/types.js';

function nameOf(operand: Operand): string[] {
  return operand.kind === 'name' ? [operand.parts.join('.')] : operand.kind === 'doubleQuoted' ? [operand.text] : [];
}

/** The columns that are compared with anything but a string. */
function namesNeedingTypes(expression: Expression): string[] {
  const against = (subject: Operand, others: Operand[]): string[] =>
    others.every(({ kind }) => kind === 'string' || kind === 'doubleQuoted') ? [] : nameOf(subject);
  if ('operands' in expression) return expression.operands.flatMap(namesNeedingTypes);
  if (expression.op === 'not') return namesNeedingTypes(expression.operand);
  if (expression.op === 'in') return against(expression.subject, expression.list);
  if (expression.op !== 'compare') return [];
  return [...against(expression.left, [expression.right]), ...against(expression.right, [expression.left])];
}

export function rowsMatchingAsTyped(expression: Expression, batch: Batch): Int32Array {
  const [fields, columns] = [[...batch.fields], [...batch.columns]];
  for (const position of new Set(namesNeedingTypes(expression).flatMap((name) => positionsOf(name, batch.fields)))) {
    const text = columns[position];
    if (text.type.kind !== 'string') continue;
    const isBlank = text.nullCount === text.length;
    const type = isBlank ? NULL : concludeType(classifyStrings(text), {});
    fields[position] = { ...fields[position], type };
    columns[position] = isBlank ? nullColumn(NULL, text.length) : parseStrings(text, type).column;
  }
  return matchingRows(bindFilter(expression, fields), { fields, columns, rows: batch.rows });
}
