// Row objects into writers and out of sources.
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import parquet from '@dsnp/parquetjs';
import { expect, test } from 'vitest';
import { mapRows, read, write } from '#dist/index.js';
import { loadRows } from '../support/datasets.js';
import { duckdb } from '../support/duckdb.js';
import { scratchDirectory, scratchFile } from '../support/files.js';

const parquetPath = () => join(scratchDirectory(), 'out.parquet');
const typesOf = async (path) => (await duckdb(`DESCRIBE FROM '${path}'`)).map((column) => column.column_type);

test('objects with no schema are written with the types of their values, and read back', async () => {
  const rows = [
    { id: 1n, n: 1.5, code: '007', at: new Date(0), tags: ['a'], home: { zip: 1 }, seen: new Map([['a', true]]) },
  ];
  const path = parquetPath();
  await pipeline(rows, write.saveFile(path));
  expect(await typesOf(path)).toEqual([
    'BIGINT',
    'DOUBLE',
    'VARCHAR',
    'TIMESTAMP WITH TIME ZONE',
    'VARCHAR[]',
    'STRUCT(zip INTEGER)',
    'MAP(VARCHAR, BOOLEAN)',
  ]);
  expect(await loadRows(read.parquet(path))).toEqual(rows);
});

test('a writer takes a ParquetSchema, and the rows that were written for it', async () => {
  const schema = new parquet.ParquetSchema({ id: { type: 'INT64' }, colours: { type: 'UTF8', repeated: true } });
  const path = parquetPath();
  await pipeline([{ id: 1, colours: ['red'] }, { id: 2 }], write.schema(schema).saveFile(path));
  expect(await duckdb(`FROM '${path}'`)).toEqual([
    { id: '1', colours: ['red'] },
    { id: '2', colours: null },
  ]);
});

test("a value that does not fit the writer's schema names its row and column", async () => {
  const run = pipeline([{ id: 1 }, { id: 1.5 }], write.schema('id INT').saveFile(parquetPath()));
  await expect(run).rejects.toMatchObject({ code: 'BAD_VALUE', row: 2, column: 'id' });
});

test("the writer's schema types the columns that mapRows adds", async () => {
  const path = parquetPath();
  await pipeline(
    read.csv(scratchFile('in.csv', '2024-01-31 19.99\n')),
    mapRows(({ _c0: line }) => ({ day: line.slice(0, 10), price: line.slice(11) })),
    write.schema('day DATE, price DECIMAL(4,2)').saveFile(path),
  );
  expect(await typesOf(path)).toEqual(['DATE', 'DECIMAL(4,2)']);
});

test('__proto__ is an ordinary column from a header to a row', async () => {
  const rows = await loadRows(read.csv(scratchFile('in.csv', '__proto__,b\nx,y\n'), { header: true }));
  expect(JSON.stringify(rows)).toBe('[{"__proto__":"x","b":"y"}]');
});
