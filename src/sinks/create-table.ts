// The SQL by which Spark adopts a table that rowrace wrote.
import { resolve } from 'node:path';
import { formatDdl } from '../schema/ddl.js';
import { backticked } from '../schema/quoting.js';
import type { Table } from '../sources/table.js';

/** What Spark must be told of a format whose defaults differ here. */
const SPARK_OPTIONS: Record<string, Table['options']> = { csv: { escape: '"', multiLine: true } };

function literal(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

/** One statement, or two with a semicolon between them when the table is partitioned. */
export function createTableSql(name: string, table: Table): string {
  const { format, fields, partitionBy, bucketBy, sortBy, path } = table;
  const qualified = name.split('.').map(backticked).join('.');
  const columns = (names: string[]): string => `(${names.map(backticked).join(', ')})`;
  const options = Object.entries({ ...SPARK_OPTIONS[format], ...table.options }).map(
    ([key, value]) => `${literal(key)} = ${literal(String(value))}`,
  );
  const clauses = [
    `CREATE TABLE ${qualified} (${formatDdl(fields)}) USING ${format}`,
    options.length > 0 && `OPTIONS (${options.join(', ')})`,
    partitionBy.length > 0 && `PARTITIONED BY ${columns(partitionBy)}`,
    bucketBy && `CLUSTERED BY ${columns(bucketBy.columns)}`,
    bucketBy && sortBy.length > 0 && `SORTED BY ${columns(sortBy)}`,
    bucketBy && `INTO ${bucketBy.count} BUCKETS`,
    `LOCATION ${literal(resolve(path))}`,
  ];
  const create = clauses.filter(Boolean).join(' ');
  return partitionBy.length > 0 ? `${create};\nMSCK REPAIR TABLE ${qualified}` : create;
}
