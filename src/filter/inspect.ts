import type { Scalar } from '../columns/scalar.js';
import { printable } from '../errors.js';
import { scalarText } from '../rows/text.js';
import { formatName } from '../schema/ddl.js';
import { likeParts } from './like.js';
import type { ColumnRef, Comparison, Predicate } from './predicate.js';

const VALUES_SHOWN = 20;

const COMPARISON_NAMES: Record<Exclude<Comparison, '<>'>, string> = {
  '=': 'EqualTo',
  '<': 'LessThan',
  '<=': 'LessThanOrEqual',
  '>': 'GreaterThan',
  '>=': 'GreaterThanOrEqual',
};

/** By the pattern's shape, in which `a` is any plain text. */
const LIKE_NAMES = new Map([
  ['a%', 'StringStartsWith'],
  ['%a', 'StringEndsWith'],
  ['%a%', 'StringContains'],
]);

/** Conditions that all hold exactly when the predicate does. There are none for one that is always true. */
export function conjuncts(predicate: Predicate): Predicate[] {
  if (predicate.op === 'and') return predicate.operands.flatMap(conjuncts);
  return predicate.op === 'constant' && predicate.value === true ? [] : [predicate];
}

/** The columns that a predicate reads, each once. */
export function columnRefs(predicate: Predicate): ColumnRef[] {
  const found = new Map<string, ColumnRef>();
  const visit = (node: Predicate): void => {
    if ('operands' in node) node.operands.forEach(visit);
    if ('operand' in node) visit(node.operand);
    if ('column' in node) found.set(JSON.stringify(node.column.path), node.column);
    if ('other' in node) found.set(JSON.stringify(node.other.path), node.other);
  };
  visit(predicate);
  return [...found.values()];
}

/** A predicate as Spark lists it under `PushedFilters`. Long lists are cut short. */
export function describePredicate(predicate: Predicate): string {
  switch (predicate.op) {
    case 'constant':
      return predicate.value === null ? 'null' : predicate.value ? 'AlwaysTrue()' : 'AlwaysFalse()';
    case 'and':
    case 'or':
      return `${predicate.op === 'and' ? 'And' : 'Or'}(${list(predicate.operands, describePredicate)})`;
    case 'not': {
      const { operand } = predicate;
      return operand.op === 'isNull' ? `IsNotNull(${nameOf(operand.column)})` : `Not(${describePredicate(operand)})`;
    }
    case 'isNull':
      return `IsNull(${nameOf(predicate.column)})`;
    case 'in':
      return `In(${nameOf(predicate.column)}, [${list(predicate.values, (value) => textOf(value, predicate.column))}])`;
    case 'like': {
      const parts = likeParts(predicate.pattern);
      const name = LIKE_NAMES.get(parts.map((part) => (typeof part === 'string' ? 'a' : part.wildcard)).join(''));
      const text = name ? (parts.find((part) => typeof part === 'string') as string) : predicate.pattern;
      return `${name ?? 'Like'}(${nameOf(predicate.column)},${printable(text)})`;
    }
    default: {
      const { column, comparison } = predicate;
      if (comparison === '<>') return `Not(${describePredicate({ ...predicate, comparison: '=' })})`;
      const other = predicate.op === 'compare' ? textOf(predicate.value, column) : nameOf(predicate.other);
      return `${COMPARISON_NAMES[comparison]}(${nameOf(column)},${other})`;
    }
  }
}

function list<Item>(items: Item[], describe: (item: Item) => string): string {
  const rest = items.length > VALUES_SHOWN ? `,… ${items.length - VALUES_SHOWN} more` : '';
  return items.slice(0, VALUES_SHOWN).map(describe).join(',') + rest;
}

function nameOf({ path }: ColumnRef): string {
  return printable(path.map(formatName).join('.'));
}

function textOf(value: Scalar, { type }: ColumnRef): string {
  return printable(scalarText(value, type));
}
