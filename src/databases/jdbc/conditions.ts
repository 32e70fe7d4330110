// Filters as SQL. One that the database might judge differently from `where` gives undefined.
import type { Scalar } from '../../columns/scalar.js';
import type { Predicate } from '../../filter/predicate.js';
import { sameType } from '../../schema/types.js';
import type { SqlColumn, Syntax } from './dialect.js';

/** Databases parse AND and OR recursively, and SQLite stops at a depth of 1000. */
const MAX_TERMS = 400;

function allDefined(parts: (string | undefined)[]): parts is string[] {
  return !parts.includes(undefined);
}

function countTerms(predicate: Predicate): number {
  if ('operands' in predicate) return predicate.operands.reduce((sum, operand) => sum + countTerms(operand), 0);
  return 'operand' in predicate ? 1 + countTerms(predicate.operand) : 1;
}

interface Condition {
  sql: string;
  /** False when it may let through more rows than the filter does. */
  exact: boolean;
}

/** The filters that the database can apply, each with its SQL. */
export function conditionsOf(
  filters: Predicate[],
  columns: Map<string, SqlColumn>,
  syntax: Syntax,
): Map<Predicate, Condition> {
  const conditions = new Map<Predicate, Condition>();
  let room = MAX_TERMS;
  for (const filter of filters) {
    const terms = countTerms(filter);
    if (terms > room) continue;
    const exact = conditionOf(filter, columns, syntax);
    const sql = exact ?? indexedCondition(filter, columns, syntax);
    if (sql === undefined) continue;
    conditions.set(filter, { sql, exact: exact !== undefined });
    room -= terms;
  }
  return conditions;
}

type ValueTest = Extract<Predicate, { op: 'in' | 'compare' }>;

function valuesOf(predicate: ValueTest): Scalar[] {
  return predicate.op === 'in' ? predicate.values : [predicate.value];
}

function testOf(operand: string, predicate: ValueTest, syntax: Syntax): string | undefined {
  const literals = valuesOf(predicate).map((value) => syntax.literal(value, predicate.column.type));
  if (literals.length === 0 || !allDefined(literals)) return undefined;
  return `${operand} ${predicate.op === 'in' ? `IN (${literals.join(', ')})` : `${predicate.comparison} ${literals[0]}`}`;
}

/** An equality under the column's own collation. */
function indexedCondition(predicate: Predicate, columns: Map<string, SqlColumn>, syntax: Syntax): string | undefined {
  if (predicate.op !== 'in' && !(predicate.op === 'compare' && predicate.comparison === '=')) return undefined;
  const indexed = columns.get(predicate.column.path[0])?.indexed;
  const isAscii = (value: Scalar): boolean => /^\p{ASCII}*$/u.test(value as string);
  return indexed && valuesOf(predicate).every(isAscii) ? testOf(indexed, predicate, syntax) : undefined;
}

function conditionOf(predicate: Predicate, columns: Map<string, SqlColumn>, syntax: Syntax): string | undefined {
  if ('operands' in predicate) {
    const parts = predicate.operands.map((operand) => conditionOf(operand, columns, syntax));
    return allDefined(parts) ? `(${parts.join(` ${predicate.op.toUpperCase()} `)})` : undefined;
  }
  if (predicate.op === 'not') {
    const inner = conditionOf(predicate.operand, columns, syntax);
    return inner && `NOT (${inner})`;
  }
  if (predicate.op === 'constant') return `1 = ${predicate.value === null ? 'NULL' : Number(predicate.value)}`;

  const { path, type } = predicate.column;
  const column = columns.get(path[0]);
  if (!column || path.length > 1) return undefined;
  if (predicate.op === 'isNull') return `${column.select} IS NULL`;
  const { operand } = column;
  if (operand === undefined) return undefined;
  if (predicate.op === 'like') return syntax.like(column, predicate.pattern);
  if (predicate.op === 'compareColumns') {
    const other = columns.get(predicate.other.path[0])?.operand;
    return other && sameType(type, predicate.other.type) ? `${operand} ${predicate.comparison} ${other}` : undefined;
  }
  const exact = testOf(operand, predicate, syntax);
  const indexed = exact && indexedCondition(predicate, columns, syntax);
  return indexed ? `(${indexed} AND ${exact})` : exact;
}
