import { expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { loadRows } from '../support/datasets.js';
import { duckdb } from '../support/duckdb.js';
import { corpusPath } from '../support/files.js';

const csv = read.format('csv').options({ header: true, inferSchema: true });

test.each([
  ['flight-data/parquet/2010-summary.parquet', read, "read_parquet('PATH/*.parquet')", 'count', 255],
  [
    'flight-data-hive',
    csv.option('header', false),
    "read_csv('PATH/part-*', header = false, names = [a, b, _c2])",
    '_c2',
    256,
  ],
  ['flight-data/csv', csv, "read_csv('PATH/*.csv')", 'count', 1502],
  ['retail-data/by-day/*.csv', csv, "read_csv('PATH')", 'Quantity', 14_022],
])('%s reads whole', async (name, reader, table, column, count) => {
  const path = corpusPath('definitive-guide', name);
  const rows = await loadRows(reader.load(path));
  const expected = await duckdb(`SELECT "${column}"::INT AS n FROM ${table.replace('PATH', path)}`);
  expect(rows).toHaveLength(count);
  expect(rows.map((row) => Number(row[column]))).toEqual(expected.map(({ n }) => n));
});
