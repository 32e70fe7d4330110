// Batches as the rows of INSERT statements, for drivers that take JavaScript values.
import type { Batch, Column } from '../../columns/batch.js';
import { conformColumn } from '../../columns/conform.js';
import { isNull, valueReader } from '../../columns/scalar.js';
import { columnPrinter } from '../../formats/print/column.js';
import { stringReader } from '../../rows/strings.js';
import { DOUBLE, isFloat, isInteger } from '../../schema/types.js';
import type { SqlColumn, Syntax } from './dialect.js';

/** Well under the smallest packet that a MySQL server takes by default, even as hexadecimal. */
const STATEMENT_BYTES = 1 << 20;

/** Gives the value that a driver is sent for a row. */
export type Cells<Value = unknown> = (row: number) => Value | null;

export function mapCells<From, To>(cells: Cells<From>, change: (value: From) => To): Cells<To> {
  return (row) => {
    const value = cells(row);
    return value === null ? null : change(value);
  };
}

export function textCells(column: Column): Cells<string> {
  const texts = columnPrinter(column.type)(column);
  const read = stringReader(texts);
  return (row) => (isNull(texts, row) ? null : (read(row) as string));
}

/** Bigints for integers and booleans, numbers for floats, Buffers for bytes, and SQL's text for all else. */
export function plainCells(column: Column): Cells<bigint | number | Buffer | string> {
  const { type } = column;
  if (type.kind === 'boolean' || (isInteger(type) && type.kind !== 'uint64')) {
    return mapCells(valueReader(column) as Cells<number>, BigInt);
  }
  if (isFloat(type)) return valueReader(conformColumn(column, DOUBLE)) as Cells<number>;
  if (type.kind === 'binary' || type.kind === 'fixedBinary') {
    return mapCells(valueReader(column) as Cells<Uint8Array>, (bytes) => Buffer.from(bytes.buffer));
  }
  if (type.kind !== 'timestamp') return textCells(column);
  return mapCells(textCells(column), (text) => text.replace('T', ' ').replace(/(\.000)?Z?$/, ''));
}

/** Cuts a batch into the rows of each statement. */
export function* rowGroups<Value>(batch: Batch, cells: Cells<Value>[], maxRows = 1): Generator<(Value | null)[][]> {
  let rows: (Value | null)[][] = [];
  let bytes = 0;
  for (let index = 0; index < batch.rows; index++) {
    const row = cells.map((read) => read(index));
    for (const value of row) bytes += typeof value === 'string' || Buffer.isBuffer(value) ? value.length : 8;
    if (rows.push(row) < maxRows && bytes < STATEMENT_BYTES && index + 1 < batch.rows) continue;
    yield rows;
    rows = [];
    bytes = 0;
  }
}

/** `rows` hold literals or placeholders. */
export function insertSql(table: string, columns: SqlColumn[], syntax: Syntax, rows: (string | null)[][]): string {
  const names = columns.map(({ field }) => syntax.quoteName(field.name));
  const tuples = rows.map((row) => `(${row.map((value) => value ?? 'NULL').join(', ')})`);
  return `INSERT INTO ${table} (${names.join(', ')}) VALUES ${tuples.join(', ')}`;
}

/** The most rows in a statement that may have `maxParams` parameters. */
export function rowsPerStatement(batchsize: number | undefined, maxParams: number, columns: SqlColumn[]): number {
  return Math.max(1, Math.min(batchsize ?? 1, Math.floor(maxParams / columns.length)));
}
