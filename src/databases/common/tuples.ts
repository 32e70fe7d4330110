// Drivers deal in one value at a time. This is where their rows become batches, and batches their rows.
import type { Batch } from '../../columns/batch.js';
import { conformBatch, fieldFinder } from '../../columns/conform.js';
import { emptyBatch } from '../../columns/reshape.js';
import { columnOf, type StoredValue, valueReader } from '../../columns/scalar.js';
import { locate, RowraceError } from '../../errors.js';
import { columnRefs } from '../../filter/inspect.js';
import { childFields, type DataType, type Field, structOf } from '../../schema/types.js';
import type { Query } from '../../streams/contract.js';

/** Turns a stored value that is not null into what a driver takes. It throws for one that the store cannot hold. */
export type Encoder<Wire> = (value: StoredValue) => Wire;

/** The fields that a scan must give when it leaves its filters to be checked again. */
export function fieldsToRead(fields: Field[], { columns, filters }: Query): Field[] {
  const names = new Set([...columns, ...filters.flatMap(columnRefs).map(({ path }) => path[0])]);
  return fields.filter(({ name }) => names.has(name));
}

/** Each tuple has a value for each of `fields`, known to fit. NOT NULL is enforced. */
export function batchOfTuples(tuples: StoredValue[][], fields: Field[]): Batch {
  const { children } = columnOf(structOf(fields), tuples);
  return conformBatch({ fields: [...fields], columns: children, rows: tuples.length }, fields);
}

export function* encodeTuples<Wire>(
  { fields, columns, rows }: Batch,
  encoders: Encoder<Wire>[],
  firstRow: number,
): Generator<(Wire | null)[]> {
  const readers = columns.map(valueReader);
  for (let i = 0; i < rows; i++) {
    yield readers.map((read, k) => {
      const value = read(i);
      try {
        return value === null ? null : encoders[k](value);
      } catch (error) {
        throw locate(error, { row: firstRow + i, column: fields[k].name });
      }
    });
  }
}

/** Undefined for a value that the store cannot hold, such as a filter's. */
export function tryEncoding<Wire>(encode: Encoder<Wire>, value: StoredValue): Wire | undefined {
  try {
    return encode(value);
  } catch (error) {
    if (error instanceof RowraceError) return undefined;
    throw error;
  }
}

/** Refuses, before anything is changed, columns that cannot become the table's. `written` has one for each. */
export function checkWritable(fields: Field[], written: Field[]): void {
  for (const [k, { name, type }] of fields.entries()) refuseLostMembers(type, written[k].type, name);
  conformBatch(emptyBatch(fields), written);
}

function refuseLostMembers(from: DataType, to: DataType, column: string): void {
  if (from.kind !== to.kind) return;
  const targets = childFields(to);
  const find = fieldFinder(targets);
  childFields(from).forEach(({ name, type }, k) => {
    const isStruct = from.kind === 'struct';
    const path = isStruct ? `${column}.${name}` : column;
    const member = targets[isStruct ? find(name) : k];
    if (!member)
      throw new RowraceError(
        'SCHEMA_MISMATCH',
        "the table's type has no such member; add it there, or leave it out with mapRows",
        { column: path },
      );
    refuseLostMembers(type, member.type, path);
  });
}
