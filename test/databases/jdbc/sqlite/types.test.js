import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { read } from '#dist/index.js';
import { loadRows } from '../../../support/datasets.js';
import { scratchDirectory, scratchFile } from '../../../support/files.js';
import { Sqlite } from '../../../support/sqlite.js';
import { ddlOf, failure, idsOf, load, numbered } from '../suite/support.js';

function inMemory(sql) {
  const database = new Sqlite(':memory:').exec(sql);
  onTestFinished(() => void database.close());
  return database;
}

const instant = (text) => new Date(`${text}Z`);

test.each([
  ['INTEGER', '9007199254740993, NULL', 'BIGINT', [9_007_199_254_740_993n, null]],
  ['INT', '1', 'INT', [1]],
  ['INT', '1, 4294967296', 'BIGINT', [1n, 4_294_967_296n]],
  ['INTEGER', '1, 1.5', 'DOUBLE', [1, 1.5]],
  ['INTEGER', '9007199254740993, 0.1 + 0.2', 'STRING', ['9007199254740993', '0.30000000000000004']],
  ['INTEGER', "1, 'n/a', ''", 'STRING', ['1', 'n/a', '']],
  ['TEXT', "'a', x'ff'", 'BINARY', [Uint8Array.of(97), Uint8Array.of(255)]],
  ['', '1, 2', 'BIGINT', [1n, 2n]],
  ['', "1, '1'", 'STRING', ['1', '1']],
  ['BOOLEAN', '1, 0', 'BOOLEAN', [true, false]],
  ['BOOLEAN', '1, 2', 'BIGINT', [1n, 2n]],
  ['REAL', "9e999, 'NaN'", 'DOUBLE', [Number.POSITIVE_INFINITY, Number.NaN]],
  ['DECIMAL(5,2)', '1, 19.99', 'DECIMAL(5,2)', ['1.00', '19.99']],
  ['DECIMAL(5,2)', '19.999', 'DOUBLE', [19.999]],
  ['DATE', "'2024-02-29'", 'DATE', ['2024-02-29']],
  ['DATE', "'2023-02-29'", 'STRING', ['2023-02-29']],
  [
    'DATETIME',
    "'2024-01-02 03:04', '2024-01-02T03:04:05.5'",
    'TIMESTAMP_NTZ',
    ['2024-01-02T03:04', '2024-01-02T03:04:05.5'].map(instant),
  ],
  [
    'DATETIME',
    "'2024-01-02 03:00:00Z', '2024-01-02 03:00:00+01:00'",
    'TIMESTAMP',
    ['2024-01-02T03:00', '2024-01-02T02:00'].map(instant),
  ],
  ['DATETIME', "'2024-01-02 03:04:05.1234567'", 'STRING', ['2024-01-02 03:04:05.1234567']],
  ['DATETIME', "'2024-01-02 24:00:00', 'now'", 'STRING', ['2024-01-02 24:00:00', 'now']],
  ['TIMESTAMP', '1700000000', 'BIGINT', [1_700_000_000n]],
])('a column declared %j that holds %s is %s', async (declared, values, type, expected) => {
  const database = inMemory(
    `CREATE TABLE t (x ${declared}); INSERT INTO t VALUES (${values.replaceAll(', ', '), (')})`,
  );
  expect(await ddlOf(read.jdbc(database, 't'))).toBe(`x ${type}`);
  expect((await loadRows(read.jdbc(database, 't'))).map(({ x }) => x)).toEqual(expected);
});

test('a filter on a mixed column sees the values as they are read', async () => {
  const database = inMemory("CREATE TABLE t (id INT, x INTEGER); INSERT INTO t VALUES (1, 10), (2, 9), (3, 'a')");
  expect(await idsOf(read.jdbc(database, 't').where("x < '9'"))).toEqual([1]);
});

test('without checkTypes, a value against the declared type is an error', async () => {
  const database = inMemory("CREATE TABLE t (x INTEGER); INSERT INTO t VALUES ('a')");
  const error = await failure(loadRows(read.jdbc(database, 't', { checkTypes: false })));
  expect(error.message).toMatch(/"a" does not fit BIGINT.*customSchema/);
});

test('instants, UUIDs, times and NaN come back, and a long decimal is not rounded', async () => {
  const database = inMemory('CREATE TABLE narrow (x DECIMAL(30,2))');
  const row = { at: new Date(1), key: '123e4567-e89b-12d3-a456-426614174000', time: '01:02:03', x: Number.NaN };
  await load([row], database, 't', { schema: 'at TIMESTAMP, key UUID, time TIME, x DOUBLE' });
  expect(await loadRows(read.jdbc(database, 't'))).toEqual([row]);
  const append = (x) => load([{ x }], database, 'narrow', { mode: 'append', schema: 'x DECIMAL(30,2)' });
  await append('1.25');
  expect((await failure(append('12345678901234567.25'))).message).toContain('would round');
});

test('a missing file is an error, and neither a read nor a failed write creates it', async () => {
  const path = join(scratchDirectory(), 'missing.db');
  expect(await failure(read.jdbc(path, 't').count())).toMatchObject({ code: 'NOT_FOUND', path });
  await failure(load([{ id: 1 }, { id: 1 }], path, 't', { createTableColumnTypes: 'id INT UNIQUE' }));
  expect(existsSync(path)).toBe(false);
  expect((await failure(read.jdbc(scratchFile('text.db', 'not a database'.repeat(50)), 't').count())).code).toBe(
    'DATABASE_ERROR',
  );
});

test('every form of address reaches the file', async () => {
  const path = join(scratchDirectory(), 'shop.sqlite');
  await load(numbered(2), path, 't');
  for (const url of [`sqlite:${path}`, `sqlite://${path}`, `jdbc:sqlite:${path}`, `jdbc:sqlite:/${path}`]) {
    expect(await read.jdbc(url, 't').count()).toBe(2);
  }
  expect(await read.format('jdbc').option('dbtable', 't').load(path).count()).toBe(2);
});

test('a large file is read on a thread, and a lock is waited for', async () => {
  const path = join(scratchDirectory(), 'large.db');
  const database = new Sqlite(path);
  onTestFinished(() => void database.close());
  database.exec(`CREATE TABLE t AS
    WITH RECURSIVE ids (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids LIMIT 3000) SELECT id, hex(zeroblob(500)) AS x FROM ids`);
  const source = (options) => read.option('threads', 2).jdbc(path, 't', options);
  database.exec('BEGIN EXCLUSIVE');
  expect((await failure(source({ connectTimeout: 0.2 }).count())).message).toContain('locked');
  setTimeout(() => database.exec('COMMIT'), 300);
  expect(await idsOf(source({ partitionColumn: 'id', numPartitions: 2 }))).toHaveLength(3000);
  expect((await failure(loadRows(source({ customSchema: 'id TINYINT' })))).code).toBe('BAD_VALUE');
  await load(source(), path, 'copy');
  expect(database.prepare('SELECT count(*) FROM copy').pluck().get()).toBe(3000);
});
