import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { read, toRows, write } from '#dist/index.js';
import { loadRows } from '../../support/datasets.js';
import { duckdb } from '../../support/duckdb.js';
import { scratchDirectory, scratchFile } from '../../support/files.js';

const schema = 'id BIGINT, tags ARRAY<STRING>, place STRUCT<city: STRING, zip: INT>';
const rows = Array.from({ length: 1000 }, (_, i) => ({
  id: BigInt(i),
  tags: i % 4 ? ['a', null, `é${i}`].slice(i % 4) : null,
  place: { city: `city ${i % 7}`, zip: i },
}));

async function saved(options) {
  const path = join(scratchDirectory(), 'rows.parquet');
  await pipeline(Readable.from(rows), write.schema(schema).options(options).saveFile(path));
  return path;
}

test('row groups end at rowGroupRows and at rowGroupBytes', async () => {
  const sizes = async (options) => {
    const groups = await duckdb(`FROM parquet_metadata('${await saved(options)}') WHERE column_id = 0`);
    return groups.map((group) => Number(group.row_group_num_rows));
  };
  expect(await sizes({ rowGroupRows: 300 })).toEqual([300, 300, 300, 100]);
  expect(Math.max(...(await sizes({ rowGroupBytes: '4KB' })))).toBeLessThan(200);
});

test('select and where reach into the file, and explain says what is skipped', async () => {
  const query = read
    .parquet(await saved({ rowGroupRows: 100, pageRows: 10 }))
    .where('place.zip = ?', 555)
    .select('tags');
  expect(await loadRows(query)).toEqual([{ tags: rows[555].tags }]);
  expect(await query.explain()).toContain('9 of 10 row groups, 9 of 10 pages');
});

test('a file is decoded from a pipe', async () => {
  const bytes = createReadStream(await saved({ rowGroupRows: 300 }), { highWaterMark: 1000 });
  expect(await pipeline(bytes, read.decode(), toRows(), (decoded) => Readable.from(decoded).toArray())).toEqual(rows);
});

test('an error names the file', async () => {
  const path = scratchFile('cut.parquet', 'PAR1\x15\x04');
  await expect(read.parquet(path).count()).rejects.toMatchObject({ code: 'CORRUPT_FILE', path });
});

test('a wide table keeps its rows, in row groups within rowGroupBytes', async () => {
  const [width, height] = [1200, 600];
  const line = (cell) => `${Array.from({ length: width }, (_, column) => cell(column)).join()}\n`;
  const lines = Array.from({ length: height }, (_, row) => line((column) => row * width + column));
  const csv = scratchFile('wide.csv', line((column) => `c${column}`) + lines.join(''));
  const path = join(scratchDirectory(), 'wide.parquet');
  await pipeline(
    read.options({ header: true, inferSchema: true }).csv(csv),
    write.option('rowGroupBytes', '2MB').saveFile(path),
  );
  const groups = await duckdb(`FROM parquet_metadata('${path}') WHERE column_id = 0`);
  expect(Math.max(...groups.map((group) => Number(group.row_group_num_rows))) * width * 4).toBeLessThanOrEqual(2 << 20);
  const stored = await duckdb(`SELECT c${width - 1} AS last FROM '${path}'`);
  expect(stored.map(({ last }) => Number(last))).toEqual(lines.map((_, row) => (row + 1) * width - 1));
});
