import { columnOf, type Scalar } from '../columns/scalar.js';
import { quote, RowraceError } from '../errors.js';
import { formatType } from '../schema/ddl.js';
import {
  BINARY,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimalOf,
  type Field,
  isNested,
  STRING,
  TIMESTAMP,
} from '../schema/types.js';
import { matchingRows } from './evaluate.js';
import type { Expression, Literal, Operand } from './expression.js';
import { describeLiteral, type Placement, place } from './literals.js';
import { findColumn, positionsOf } from './names.js';
import { familyOf, OUTCOMES, satisfies } from './order.js';
import { parseName } from './parse.js';
import type { ColumnRef, Comparison, Predicate } from './predicate.js';

type Side = ColumnRef | Literal;

const UNKNOWN: Predicate = { op: 'constant', value: null };
const MIRRORED: Record<Comparison, Comparison> = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };
/** A longer chain of OR has its equalities gathered into IN lists, which are searched and not scanned. */
const LONG_CHAIN = 8;
/** The types in which two literals may be compared, tried in order. */
const LITERAL_TYPES: DataType[] = [
  STRING,
  BOOLEAN,
  decimalOf(38, 18),
  decimalOf(38, 0),
  DOUBLE,
  TIMESTAMP,
  { kind: 'time', unit: 'ns' },
  BINARY,
];

/** The column that `select` means: one with that very name, else in another letter case, else a dotted or quoted one. */
export function resolveColumn(name: string, fields: Field[]): ColumnRef {
  const parts = positionsOf(name, fields).length > 0 ? undefined : parseName(name);
  return findColumn(parts ?? [name], fields, 'BAD_USAGE');
}

/** Checks an expression against a schema, and gives each of its values the type of its column. */
export function bindFilter(expression: Expression, fields: Field[]): Predicate {
  if (expression.op === 'not') return not(bindFilter(expression.operand, fields));
  if (!('operands' in expression)) return bindTest(expression, fields);
  const operands: Predicate[] = [];
  for (const operand of expression.operands) operands.push(bindFilter(operand, fields));
  return join(expression.op, operands);
}

function bindTest(expression: Exclude<Expression, { op: 'and' | 'or' | 'not' }>, fields: Field[]): Predicate {
  switch (expression.op) {
    case 'isNull':
      return isNull(subjectOf(expression.subject, fields));
    case 'in': {
      const subject = subjectOf(expression.subject, fields);
      const list = expression.list.map((operand) => objectOf(operand, fields));
      return bindIn(subject, list);
    }
    case 'like':
      return bindLike(subjectOf(expression.subject, fields), expression.pattern);
    case 'compare': {
      const { left, comparison, right } = expression;
      const subjectIsRight = left.kind !== 'name' && (right.kind === 'name' || left.kind !== 'doubleQuoted');
      const [a, b] = subjectIsRight
        ? [objectOf(left, fields), subjectOf(right, fields)]
        : [subjectOf(left, fields), objectOf(right, fields)];
      return comparison === '<=>' ? bindNullSafe(a, b) : compare(a, comparison, b);
    }
  }
}

/** What a condition is about. Here, as in standard SQL, text in double quotes is a name. */
function subjectOf(operand: Operand, fields: Field[]): Side {
  if (operand.kind === 'doubleQuoted') return findColumn([operand.text], fields, 'BAD_FILTER');
  return operand.kind === 'name' ? findColumn(operand.parts, fields, 'BAD_FILTER') : operand;
}

/** What the subject is compared with. Here, as in Spark, text in double quotes is a string. */
function objectOf(operand: Operand, fields: Field[]): Side {
  if (operand.kind !== 'doubleQuoted') return subjectOf(operand, fields);
  const { text } = operand;
  if (positionsOf(text, fields).some((position) => fields[position].name === text)) {
    const advice = "put it in 'single quotes' for the string, or in `backticks` for the column";
    throw new RowraceError('BAD_FILTER', `${quote(text)} could be a string or a column; ${advice}`);
  }
  return { kind: 'string', text };
}

function isColumn(side: Side): side is ColumnRef {
  return 'path' in side;
}

function isAlwaysNull(side: Side): boolean {
  return (isColumn(side) ? side.type.kind : side.kind) === 'null';
}

function constant(value: boolean): Predicate {
  return { op: 'constant', value };
}

function not(operand: Predicate): Predicate {
  if (operand.op === 'constant') return operand.value === null ? operand : constant(!operand.value);
  return operand.op === 'not' ? operand.operand : { op: 'not', operand };
}

function join(op: 'and' | 'or', parts: Predicate[]): Predicate {
  const decisive = op === 'or';
  let operands = parts
    .flatMap((part) => (part.op === op ? part.operands : part))
    .filter((part) => part.op !== 'constant' || part.value !== !decisive);
  if (operands.some((part) => part.op === 'constant' && part.value === decisive)) return constant(decisive);
  if (op === 'or' && operands.length > LONG_CHAIN) operands = gatherEqualities(operands);
  return operands.length > 1 ? { op, operands } : (operands[0] ?? constant(!decisive));
}

function gatherEqualities(operands: Predicate[]): Predicate[] {
  const lists = new Map<string, Scalar[]>();
  return operands.flatMap((operand): Predicate | Predicate[] => {
    const isEquality = operand.op === 'compare' && operand.comparison === '=';
    if (!isEquality && operand.op !== 'in') return operand;
    const key = JSON.stringify(operand.column.path);
    const isFirst = !lists.has(key);
    const values = lists.get(key) ?? [];
    lists.set(key, values);
    for (const value of operand.op === 'in' ? operand.values : [operand.value]) values.push(value);
    return isFirst ? { op: 'in', column: operand.column, values } : [];
  });
}

function isNull(side: Side): Predicate {
  return isColumn(side) ? { op: 'isNull', column: side } : constant(side.kind === 'null');
}

/** A condition that is `outcome` for every value of the column, and still unknown for a null. */
function forEveryValue(column: ColumnRef, outcome: boolean): Predicate {
  return { op: outcome ? 'or' : 'and', operands: [outcome ? not(isNull(column)) : isNull(column), UNKNOWN] };
}

function mismatch(column: ColumnRef, other: string): RowraceError {
  let advice = 'compare it with a value of its own type';
  if (isNested(column.type)) advice = 'test it with IS NULL, or name a member of a STRUCT as column.member';
  if (column.type.kind === 'string') {
    advice = "put the value in 'quotes', or give the column a type with .schema() or option inferSchema=true";
  }
  const reason = `a filter cannot compare ${formatType(column.type)} with ${other}; ${advice}`;
  return new RowraceError('BAD_FILTER', reason, { column: column.path.join('.') });
}

function placeIn(column: ColumnRef, literal: Literal): Placement {
  const placement = place(literal, column.type);
  if (placement === undefined) throw mismatch(column, describeLiteral(literal));
  return placement;
}

function compare(left: Side, comparison: Comparison, right: Side): Predicate {
  if (isAlwaysNull(left) || isAlwaysNull(right)) return UNKNOWN;
  if (!isColumn(left)) {
    if (isColumn(right)) return compare(right, MIRRORED[comparison], left);
    return foldLiteral(left, right, (column) => compare(column, comparison, right));
  }
  if (isColumn(right)) {
    if (familyOf(left.type) === undefined || familyOf(left.type) !== familyOf(right.type)) {
      throw mismatch(left, `the ${formatType(right.type)} of ${quote(right.path.join('.'))}`);
    }
    return { op: 'compareColumns', column: left, comparison, other: right };
  }
  const placement = placeIn(left, right);
  if (typeof placement === 'string') {
    return forEveryValue(left, satisfies(placement === 'below' ? 1 : -1, OUTCOMES[comparison]));
  }
  if (placement.exact) return { op: 'compare', column: left, comparison, value: placement.floor };
  if (comparison === '=' || comparison === '<>') return forEveryValue(left, comparison === '<>');
  return { op: 'compare', column: left, comparison: comparison[0] === '<' ? '<=' : '>', value: placement.floor };
}

/** Settles a condition that has no column, such as `1 = 1`, by running it on a column that holds `subject` alone. */
function foldLiteral(subject: Literal, other: Literal, bind: (column: ColumnRef) => Predicate): Predicate {
  for (const type of LITERAL_TYPES) {
    const placement = place(subject, type);
    if (typeof placement !== 'object' || !placement.exact || place(other, type) === undefined) continue;
    const batch = {
      fields: [{ name: '', type, nullable: false }],
      columns: [columnOf(type, [placement.floor])],
      rows: 1,
    };
    return constant(matchingRows(bind({ path: [''], type }), batch).length > 0);
  }
  const reason = `a filter cannot compare ${describeLiteral(subject)} with ${describeLiteral(other)}`;
  throw new RowraceError('BAD_FILTER', `${reason}; write a column's name bare or in \`backticks\``);
}

function bindNullSafe(a: Side, b: Side): Predicate {
  const bothNull = join('and', [isNull(a), isNull(b)]);
  if (isAlwaysNull(a) || isAlwaysNull(b)) return bothNull;
  return join('or', [join('and', [not(isNull(a)), not(isNull(b)), compare(a, '=', b)]), bothNull]);
}

function bindIn(subject: Side, list: Side[]): Predicate {
  const values: Scalar[] = [];
  const others = new Set<Predicate>();
  let missed = false;
  for (const item of list) {
    if (!isColumn(subject) || isColumn(item) || isAlwaysNull(subject) || isAlwaysNull(item)) {
      others.add(compare(subject, '=', item));
      continue;
    }
    const placement = placeIn(subject, item);
    if (typeof placement === 'object' && placement.exact) values.push(placement.floor);
    else missed = true;
  }
  const column = subject as ColumnRef;
  if (values.length > 0) return join('or', [{ op: 'in', column, values }, ...others]);
  return join('or', [missed ? forEveryValue(column, false) : constant(false), ...others]);
}

function bindLike(subject: Side, pattern: string | null): Predicate {
  if (pattern === null || isAlwaysNull(subject)) return UNKNOWN;
  if (!isColumn(subject)) {
    return foldLiteral(subject, { kind: 'string', text: pattern }, (column) => bindLike(column, pattern));
  }
  if (subject.type.kind !== 'string') throw mismatch(subject, 'a LIKE pattern');
  placeIn(subject, { kind: 'string', text: pattern });
  return { op: 'like', column: subject, pattern };
}
