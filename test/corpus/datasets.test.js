import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { loadRows } from '../support/datasets.js';
import { duckdb } from '../support/duckdb.js';
import { corpusPath } from '../support/files.js';

const csv = read.format('csv').options({ header: true, inferSchema: true });

test.each([
  ['flight-data/parquet/2010-summary.parquet', read, "read_parquet('PATH/*.parquet')", 'count', 255],
  ['flight-data/csv', csv, "read_csv('PATH/*.csv')", 'count', 1502],
  ['retail-data/by-day/*.csv', csv, "read_csv('PATH')", 'Quantity', 14_022],
])('%s reads whole', async (name, reader, table, column, count) => {
  const path = corpusPath('definitive-guide', name);
  const rows = await loadRows(reader.load(path));
  const expected = await duckdb(`SELECT "${column}"::INT AS n FROM ${table.replace('PATH', path)}`);
  expect(rows).toHaveLength(count);
  expect(rows.map((row) => Number(row[column]))).toEqual(expected.map(({ n }) => n));
});

test('flight-data-hive, whose one data file has no extension, reads whole', async () => {
  const path = corpusPath('definitive-guide/flight-data-hive');
  const part = readdirSync(path).find((name) => name.startsWith('part-'));
  const rows = await loadRows(read.text(path));
  expect(rows.map(({ value }) => `${value}\n`).join('')).toBe(readFileSync(join(path, part), 'utf8'));
  expect(await read.csv(path).count()).toBe(256);
});
