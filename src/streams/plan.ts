// Splits a chain of operators into what a source is asked to do and what is done after it.
import type { Batch } from '../columns/batch.js';
import { bindFilter } from '../filter/bind.js';
import { columnRefs, conjuncts, describePredicate } from '../filter/inspect.js';
import { positionsOf } from '../filter/names.js';
import type { ColumnRef, Predicate } from '../filter/predicate.js';
import { formatDdl, formatName } from '../schema/ddl.js';
import type { Field } from '../schema/types.js';
import type { Query, Scan } from './contract.js';
import { keepMatching, type Operator, project, projectFields, resolveColumns } from './operators.js';

/** Filters, then a projection, then perhaps distinct, all in the relation's own terms; and then the `rest`. */
interface Plan {
  query: Query;
  /** The relation's columns that the query and its filters read. */
  readFields: Field[];
  /** Undefined when every column is kept as it is. */
  projection: ColumnRef[] | undefined;
  projected: Field[];
  distinct: boolean;
  rest: Operator[];
  /** The schema of the result. */
  fields: Field[];
}

function mapRefs(predicate: Predicate, map: (ref: ColumnRef) => ColumnRef): Predicate {
  if ('operands' in predicate) return { ...predicate, operands: predicate.operands.map((each) => mapRefs(each, map)) };
  if ('operand' in predicate) return { ...predicate, operand: mapRefs(predicate.operand, map) };
  if ('other' in predicate) return { ...predicate, column: map(predicate.column), other: map(predicate.other) };
  return 'column' in predicate ? { ...predicate, column: map(predicate.column) } : predicate;
}

/** Checks an operator against the schema before it, and gives the schema after. */
function fieldsAfter(fields: Field[], operator: Operator): Field[] {
  if (operator.kind === 'where') bindFilter(operator.expression, fields);
  return operator.kind === 'select' ? projectFields(fields, resolveColumns(operator.columns, fields)) : fields;
}

/** With `counting`, only the number of rows is wanted. */
export function planQuery(stored: Field[], operators: Operator[], counting = false): Plan {
  const filters: Predicate[] = [];
  const rest: Operator[] = [];
  let projection: ColumnRef[] | undefined;
  let projected = stored;
  let distinct = false;
  let limit: number | undefined;
  const inStoredTerms = ({ path, type }: ColumnRef): ColumnRef =>
    projection
      ? { path: [...projection[positionsOf(path[0], projected)[0]].path, ...path.slice(1)], type }
      : { path, type };

  for (const operator of operators) {
    const isOpen = rest.length === 0;
    if (isOpen && operator.kind === 'limit') limit = Math.min(limit ?? operator.count, operator.count);
    else if (isOpen && operator.kind === 'select' && !distinct) {
      const refs = resolveColumns(operator.columns, projected);
      [projection, projected] = [refs.map(inStoredTerms), projectFields(projected, refs)];
    } else if (isOpen && limit === undefined && operator.kind === 'where') {
      filters.push(...conjuncts(mapRefs(bindFilter(operator.expression, projected), inStoredTerms)));
    } else if (isOpen && limit === undefined && operator.kind === 'distinct') distinct = true;
    else rest.push(operator);
  }

  const fields = rest.reduce(fieldsAfter, projected);
  if (counting && !distinct && rest.length === 0) [projection, projected] = [[], []];
  const only = (refs: ColumnRef[]): Field[] => {
    const names = new Set(refs.map(({ path }) => path[0]));
    return stored.filter(({ name }) => names.has(name));
  };
  const columns = (projection ? only(projection) : stored).map(({ name }) => name);
  const readFields = projection ? only([...projection, ...filters.flatMap(columnRefs)]) : stored;
  const query = { columns, filters, distinct, limit };
  // Rows that differ as whole structs may be equal in the members that are selected.
  if (distinct && projection?.some(({ path }) => path.length > 1))
    Object.assign(query, { distinct: false, limit: undefined });
  if (limit !== undefined) rest.unshift({ kind: 'limit', count: limit });
  return { query, readFields, projection, projected, distinct, rest, fields };
}

function uncheckedFilters({ query }: Plan, { exact = [] }: Scan): Predicate[] {
  return query.filters.filter((filter) => !exact.includes(filter));
}

/** The operators that are still to be applied once `shapeBatches` has been. */
export function remainingOperators(plan: Plan, scan: Scan): Operator[] {
  const isDistinctDone = plan.query.distinct && scan.distinct;
  return plan.distinct && !isDistinctDone ? [{ kind: 'distinct' }, ...plan.rest] : plan.rest;
}

/** The number of rows of the result, when the scan can tell it without reading them. */
export async function quickCount(plan: Plan, scan: Scan): Promise<number | undefined> {
  const remaining = remainingOperators(plan, scan);
  if (!scan.count || uncheckedFilters(plan, scan).length > 0) return undefined;
  if (remaining.some(({ kind }) => kind !== 'select' && kind !== 'limit')) return undefined;
  return Math.min(await scan.count(), ...remaining.flatMap((each) => (each.kind === 'limit' ? each.count : [])));
}

/** Applies the filters that the scan did not, and the projection. */
export async function* shapeBatches(batches: AsyncIterable<Batch>, plan: Plan, scan: Scan): AsyncGenerator<Batch> {
  const operands = uncheckedFilters(plan, scan);
  const { projected: fields } = plan;
  const refs = plan.projection ?? fields.map(({ name, type }) => ({ path: [name], type }));
  const isInPlace = ({ fields: found }: Batch): boolean =>
    found.length === refs.length && refs.every(({ path }, i) => path.length === 1 && path[0] === found[i].name);
  for await (const batch of batches) {
    const kept = operands.length > 0 ? keepMatching(batch, { op: 'and', operands }) : batch;
    yield isInPlace(kept) ? { ...kept, fields } : project(kept, refs, fields);
  }
}

export function describeOperator(operator: Operator): string {
  if (operator.kind === 'select') return `Project [${operator.columns.map(formatName).join(', ')}]`;
  return operator.kind === 'limit' ? `Limit ${operator.count}` : operator.kind === 'distinct' ? 'Distinct' : 'Filter';
}

/** The facts of a scan, and the steps that follow it, for `explain()`. */
export function describePlan(plan: Plan, scan: Scan): { facts: Record<string, string>; steps: string[] } {
  const list = (filters: Predicate[]): string => `[${filters.map(describePredicate).join(', ')}]`;
  const unchecked = uncheckedFilters(plan, scan);
  const steps = unchecked.length > 0 ? [`Filter ${list(unchecked)}`] : [];
  if (plan.projection)
    steps.push(describeOperator({ kind: 'select', columns: plan.projected.map(({ name }) => name) }));
  steps.push(...remainingOperators(plan, scan).map(describeOperator));
  const facts = {
    PushedFilters: list(scan.pushed ?? []),
    ReadSchema: formatDdl(plan.readFields),
    Splits: String(scan.splits.length),
    ...scan.details,
  };
  return { facts, steps };
}
