// How the rows of a write are spread over directories and files.
import { quote, RowraceError } from '../errors.js';
import { resolveColumn } from '../filter/bind.js';
import { formatType } from '../schema/ddl.js';
import { type Field, isNested } from '../schema/types.js';
import type { Bucketing } from '../sources/table.js';

const MAX_BUCKETS = 100_000;
/** A task's number has five digits in a file's name. */
const MAX_REPARTITION = 100_000;

/** What the writer's builder was told. */
export interface LayoutRequest {
  partitionBy?: string[];
  bucketBy?: Bucketing;
  sortBy?: string[];
  repartition?: number;
  /** The argument of `saveAsTable()`. */
  table?: string;
}

/** A layout that fits a schema, with each column's name spelt as the schema has it. Plain JSON. */
export interface Layout {
  partitionBy: string[];
  bucketBy?: Bucketing;
  sortBy: string[];
  /** How many files share the rows of each partition and bucket. */
  tasks: number;
}

export function resolveLayout(request: LayoutRequest, fields: Field[]): Layout {
  const partitionBy = resolveNames('.partitionBy()', request.partitionBy ?? [], fields);
  for (const { name, type } of fields.filter(({ name }) => partitionBy.includes(name))) {
    if (name === '' || isNested(type)) {
      const what = name === '' ? 'a column with no name' : formatType(type);
      throw new RowraceError('BAD_USAGE', `${what} cannot name a directory; give .partitionBy() another column`, {
        column: name,
      });
    }
  }
  if (fields.length > 0 && partitionBy.length === fields.length) {
    const reason = 'every column is in .partitionBy(), so the files would be empty; leave them at least one column';
    throw new RowraceError('BAD_USAGE', reason);
  }
  return {
    partitionBy,
    bucketBy: request.bucketBy && resolveBucketing(request.bucketBy, partitionBy, fields),
    sortBy: resolveNames('.sortBy()', request.sortBy ?? [], fields).filter((name) => !partitionBy.includes(name)),
    tasks: checkCount('.repartition()', request.repartition ?? 1, MAX_REPARTITION),
  };
}

/** The columns that go into the files. */
export function storedFields(fields: Field[], { partitionBy }: Layout): Field[] {
  return partitionBy.length === 0 ? fields : fields.filter(({ name }) => !partitionBy.includes(name));
}

export function fieldsNamed(fields: Field[], names: string[]): Field[] {
  return names.map((wanted) => fields.find(({ name }) => name === wanted) as Field);
}

function resolveBucketing({ count, columns: names }: Bucketing, partitionBy: string[], fields: Field[]): Bucketing {
  const columns = resolveNames('.bucketBy()', names, fields);
  if (columns.length === 0) throw new RowraceError('BAD_USAGE', '.bucketBy() needs a column after the number');
  const column = columns.find((name) => partitionBy.includes(name));
  if (column !== undefined) {
    throw new RowraceError('BAD_USAGE', 'it is in both .partitionBy() and .bucketBy(); keep it in one', { column });
  }
  return { count: checkCount('.bucketBy()', count, MAX_BUCKETS), columns };
}

function resolveNames(call: string, names: string[], fields: Field[]): string[] {
  const resolved = new Set<string>();
  for (const name of names) {
    const [column, ...members] = resolveColumn(name, fields).path;
    if (members.length > 0) {
      throw new RowraceError('BAD_USAGE', `${call} takes whole columns; .select() ${quote(name)} as one first`);
    }
    if (resolved.has(column)) throw new RowraceError('BAD_USAGE', `${call} names it twice; name it once`, { column });
    resolved.add(column);
  }
  return [...resolved];
}

function checkCount(call: string, count: number, max: number): number {
  if (Number.isInteger(count) && count >= 1 && count <= max) return count;
  throw new RowraceError('BAD_USAGE', `${call} takes a whole number from 1 to ${max}, not ${quote(String(count))}`);
}
