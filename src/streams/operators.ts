// select, where, distinct and limit, on batches whose schema may widen.
import type { Batch, Column, Widening } from '../columns/batch.js';
import { batchBuffers, batchBytes, freeBatch } from '../columns/buffers.js';
import { concatColumns, nullColumn, sliceBatch, takeBatch, takeColumn } from '../columns/reshape.js';
import { isNull } from '../columns/scalar.js';
import { RowraceError } from '../errors.js';
import { bindFilter, resolveColumn } from '../filter/bind.js';
import { matchingRows } from '../filter/evaluate.js';
import type { Expression } from '../filter/expression.js';
import { positionsOf } from '../filter/names.js';
import { parseFilter } from '../filter/parse.js';
import type { ColumnRef, Predicate } from '../filter/predicate.js';
import type { Field } from '../schema/types.js';
import type { RunContext } from './contract.js';

export type Operator =
  | { kind: 'select'; columns: string[] }
  | { kind: 'where'; expression: Expression }
  /** A `where` that reads columns of text as the values they spell. It is never pushed down. */
  | { kind: 'whereOnText'; expression: Expression }
  | { kind: 'distinct' }
  | { kind: 'limit'; count: number };

export function selectOperator(names: (string | readonly string[])[]): Operator {
  const columns = names.flat();
  if (columns.length > 0 && columns.every((name) => typeof name === 'string')) return { kind: 'select', columns };
  throw new RowraceError('BAD_USAGE', '.select() takes the names of one or more columns');
}

export function whereOperator(expression: string, values: unknown[], maxDepth?: number): Operator {
  if (typeof expression === 'string') return { kind: 'where', expression: parseFilter(expression, values, maxDepth) };
  throw new RowraceError('BAD_USAGE', ".where() takes SQL text, such as 'total > ?'; for a function, use mapRows");
}

export function checkCount(count: number, method: string): number {
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new RowraceError('BAD_USAGE', `.${method}() takes a whole number of rows, not ${String(count)}`);
}

/** The columns that `names` mean. `*` is all of them. */
export function resolveColumns(names: string[], fields: Field[]): ColumnRef[] {
  return names.flatMap((name) =>
    name === '*' && positionsOf(name, fields).length === 0
      ? fields.map((field) => ({ path: [field.name], type: field.type }))
      : resolveColumn(name, fields),
  );
}

/** A member of a struct is named by its last part, as in Spark. */
export function projectFields(fields: Field[], refs: ColumnRef[]): Field[] {
  return refs.map(({ path, type }) =>
    path.length > 1 ? { name: path.at(-1) as string, type, nullable: true } : fields[positionsOf(path[0], fields)[0]],
  );
}

function columnAt(fields: Field[], columns: Column[], [name, ...rest]: string[]): Column {
  const column = columns[positionsOf(name, fields)[0]];
  if (rest.length === 0 || column.type.kind !== 'struct') return column;
  const member = columnAt(column.type.fields, column.children, rest);
  if (column.nullCount === 0) return member;
  const rows = Int32Array.from({ length: column.length }, (_, row) => (isNull(column, row) ? column.length : row));
  return takeColumn(concatColumns([member, nullColumn(member.type, 1)]), rows);
}

/** The columns `refs` of a batch, as `fields`. */
export function project(batch: Batch, refs: ColumnRef[], fields: Field[]): Batch {
  const projected = { ...batch, fields, columns: refs.map(({ path }) => columnAt(batch.fields, batch.columns, path)) };
  const held = batchBuffers(projected).reduce((sum, { byteLength }) => sum + byteLength, 0);
  // Columns may share a buffer, and a few small ones must not keep all of it alive.
  if (batchBytes(projected) * 2 >= held) return projected;
  const compact = { ...projected, ...sliceBatch(projected, 0, batch.rows) };
  freeBatch(batch);
  return compact;
}

export function keepMatching(batch: Batch, predicate: Predicate): Batch {
  return keepRows(batch, matchingRows(predicate, batch));
}

function keepRows(batch: Batch, rows: Int32Array): Batch {
  if (rows.length === batch.rows) return batch;
  const kept = { ...batch, ...takeBatch(batch, rows) };
  freeBatch(batch);
  return kept;
}

/** Applies the function that `prepare` makes for each schema in turn. */
async function* mapBatches(
  batches: AsyncIterable<Batch>,
  prepare: (fields: Field[]) => (batch: Batch) => Batch,
): AsyncGenerator<Batch> {
  let prepared: { fields: Field[]; apply(batch: Batch): Batch } | undefined;
  for await (const batch of batches) {
    if (prepared?.fields !== batch.fields) prepared = { fields: batch.fields, apply: prepare(batch.fields) };
    yield prepared.apply(batch);
  }
}

async function* limitBatches(batches: AsyncIterable<Batch>, count: number): AsyncGenerator<Batch> {
  let left = count;
  for await (const batch of batches) {
    const { rows } = batch;
    yield rows > left ? { ...batch, ...sliceBatch(batch, 0, left) } : batch;
    left -= rows;
    if (left <= 0) return;
  }
}

export async function* applyOperator(
  batches: AsyncIterable<Batch>,
  operator: Operator,
  context: RunContext,
): AsyncGenerator<Batch> {
  switch (operator.kind) {
    case 'select':
      return yield* mapBatches(batches, (fields) => {
        const refs = resolveColumns(operator.columns, fields);
        const selected = projectFields(fields, refs);
        return (batch) => project(batch, refs, selected);
      });
    case 'where':
      return yield* mapBatches(batches, (fields) => {
        const predicate = bindFilter(operator.expression, fields);
        return (batch) => keepMatching(batch, predicate);
      });
    case 'whereOnText': {
      const { rowsMatchingAsTyped } = await import('./where-on-text.js');
      return yield* mapBatches(
        batches,
        () => (batch) => keepRows(batch, rowsMatchingAsTyped(operator.expression, batch)),
      );
    }
    case 'distinct':
      return yield* (await import('./sort/distinct.js')).distinctBatches(batches, context);
    case 'limit':
      return yield* limitBatches(batches, operator.count);
  }
}

/** Leaves out the batches of no rows, except the last of a result that has no other. */
export async function* withoutEmptyBatches(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  let onlyBatch: Batch | undefined;
  let hasRows = false;
  let widening: Widening | undefined;
  for await (const batch of batches) {
    widening ??= batch.widening;
    if (batch.rows === 0) {
      onlyBatch = batch;
      continue;
    }
    yield hasRows ? { ...batch, widening } : { ...batch, widening: undefined };
    hasRows = true;
    widening = undefined;
  }
  if (!hasRows && onlyBatch) yield onlyBatch;
}
