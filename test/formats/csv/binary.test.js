import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { loadRows } from '../../support/datasets.js';
import { duckdb } from '../../support/duckdb.js';
import { scratchDirectory, scratchFile } from '../../support/files.js';

const rowsAt = (path, schema) => loadRows(read.schema(schema).csv(path));

test('every byte survives CSV, here and in DuckDB', async () => {
  const path = `${scratchDirectory()}/bytes.csv`;
  const values = [
    Uint8Array.from({ length: 256 }, (_, i) => i),
    new TextEncoder().encode('\\x41'),
    new Uint8Array(0),
    null,
  ];
  const rows = values.map((bytes, id) => ({ id, bytes }));
  await pipeline(rows, write.format('csv').saveFile(path));
  expect(await rowsAt(path, 'id INT, bytes BINARY')).toEqual(rows);
  const settings = "header=false, allow_quoted_nulls=false, columns={id: 'INT', bytes: 'BLOB'}";
  const found = await duckdb(`SELECT lower(hex(bytes)) hex FROM read_csv('${path}', ${settings})`);
  expect(found.map(({ hex }) => hex)).toEqual(values.map((bytes) => bytes && Buffer.from(bytes).toString('hex')));
});

test('text that is not an escape is read as its own bytes', async () => {
  const rows = await rowsAt(scratchFile('a.csv', 'é\\x6a\\xZ1\\x4\n'), 'bytes BINARY');
  expect(Buffer.from(rows[0].bytes).toString()).toBe('éj\\xZ1\\x4');
});
