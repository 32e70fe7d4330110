// The tests that MongoDB, Cassandra and HBase share. `store` is `{ format, options(table), writeOptions }`, and the
// tables' key is their column `id`.
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toArrow } from '#dist/columns/arrow/to-arrow.js';
import { read, toRows, where, write } from '#dist/index.js';
import { batchToRows } from '#dist/rows/to-rows.js';
import { formatDdl } from '#dist/schema/ddl.js';
import { field, INT } from '#dist/schema/types.js';
import { contractChecks } from '#dist/testing/index.js';
import { ALL_KINDS, arbitraryTable, batchesOf } from './arbitraries.js';
import { collect } from './datasets.js';
import { duckdb } from './duckdb.js';
import { scratchDirectory } from './files.js';

const MIXED_ROWS = `
  SELECT (i - 50000) * 184467440737 AS id, i % 3 = 0 AS flag, (i % 256 - 128)::TINYINT AS tiny, (i - 7)::INT AS small,
    CASE i % 1000 WHEN 1 THEN 'NaN'::DOUBLE WHEN 2 THEN '-Infinity'::DOUBLE WHEN 3 THEN NULL ELSE i / 7 END AS ratio,
    (i / 3)::FLOAT AS single, (i * 1234567890123.456789::DECIMAL(30,6))::DECIMAL(30,6) AS price,
    CASE i % 10 WHEN 0 THEN NULL WHEN 1 THEN '' ELSE 'é😀 "' || i END AS name, unhex(md5(i::TEXT))[:i % 5] AS bytes,
    DATE '1900-01-01' + i::INT AS day, TIMESTAMPTZ '1969-12-01 00:00:00Z' + to_microseconds(i * 60000001) AS moment,
    TIMESTAMP '2024-01-31' + to_microseconds(i) AS clock, md5(i::TEXT)::UUID AS token, range(i % 3) AS items,
    CASE WHEN i % 7 > 0 THEN {'x': nullif(i % 4, 0)::INT, 'y': [i::TEXT]} END AS point, MAP {'k': i, 'l': -i} AS tally
  FROM range(100000) t(i)`;

export function readerOf(store, table, options) {
  return read.format(store.format).options(store.options(table)).options(options);
}

export function writerOf(store, table, options) {
  return write.format(store.format).options(store.options(table)).options(store.writeOptions).options(options);
}

/** The rows of a source, in the order of `key`. */
export async function sortedRows(source, key = 'id') {
  return (await collect(source.rows())).sort((a, b) => (a[key] < b[key] ? -1 : 1));
}

/** Checks that each condition, pushed down, keeps the rows that it keeps when it is applied after the read. */
export async function expectSameWhenPushed(source, conditions, key = 'id') {
  const batches = await source.limit(1e9).toArray();
  for (const condition of conditions) {
    const keys = (rows) => rows.map((row) => String(row[key])).sort();
    const expected = await pipeline(batches, where(condition), toRows(), collect);
    expect(keys(await collect(source.where(condition).rows())), condition).toEqual(keys(expected));
  }
}

export function testContract(store, subject) {
  const { format, writeOptions } = store;
  const target = (name) => ({ options: store.options(name) });
  for (const { name, run } of contractChecks({ format, writeOptions, target, ...subject })) test(name, run);
}

/** `holds(table)` says whether the store can hold an arbitrary table, whose types `settings` choose. */
export function testEveryType(store, { holds = () => true, ...settings }) {
  test('values of every type come back the same', async () => {
    let tables = 0;
    const kinds = ALL_KINDS.filter((kind) => kind !== 'null');
    const anyTable = arbitraryTable({ kinds, depth: 2, maxFields: 8, minRows: 1, maxRows: 6, ...settings });
    const property = fc.asyncProperty(anyTable.filter(holds), async (table) => {
      const fields = [field('id', INT), ...table.fields];
      const batch = () => batchesOf({ fields, rows: table.rows.map((row, id) => [id, ...row]) })[0];
      const name = `any_${tables++}`;
      await pipeline([toArrow(batch())], writerOf(store, name, { timestampMode: 'text' }).save());
      const source = readerOf(store, name).schema(formatDdl(fields)).load();
      expect(await sortedRows(source)).toEqual(batchToRows(batch()));
    });
    await fc.assert(property, { numRuns: 20, endOnFailure: true });
  });
}

/** With `needsSchema`, the store does not remember the types. */
export function testRoundTrip(store, { needsSchema = false } = {}) {
  test('100,000 rows of mixed types go from Parquet to the store and back unchanged', async () => {
    const directory = scratchDirectory();
    const [before, after] = [join(directory, 'before.parquet'), join(directory, 'after.parquet')];
    await duckdb(`COPY (${MIXED_ROWS}) TO '${before}'`);
    await pipeline(read.parquet(before), writerOf(store, 'mixed', { timestampMode: 'text' }).save());
    const reader = readerOf(store, 'mixed');
    const typed = needsSchema ? reader.schema(await read.parquet(before).schema()) : reader;
    await pipeline(typed.load(), write.saveFile(after));

    expect(await duckdb(`DESCRIBE FROM '${after}'`)).toEqual(await duckdb(`DESCRIBE FROM '${before}'`));
    expect(await duckdb(`FROM '${after}' EXCEPT ALL FROM '${before}' LIMIT 3`)).toEqual([]);
    expect(await duckdb(`SELECT count(*)::INT AS rows FROM '${after}'`)).toEqual([{ rows: 100_000 }]);
  });
}

/** It must come last, and after `testRoundTrip`, whose table it reads. */
export function testKill(store, kill) {
  test('a server that is killed midway fails the read and the write, which says what landed', async () => {
    const reading = readerOf(store, 'mixed', { memoryLimit: '1MB' }).schema('id BIGINT, name STRING').load().rows();
    await reading.next();
    async function* endless() {
      for (let id = 0; ; id++) {
        if (id === 10_000) await kill();
        yield { id, text: 'x'.repeat(1000) };
      }
    }
    const writing = pipeline(endless(), writerOf(store, 'killed').schema('id INT, text STRING').mode('append').save());
    const landed = expect.stringMatching(/\([1-9]\d* rows landed/);
    await expect(writing).rejects.toMatchObject({ code: 'DATABASE_ERROR', message: landed });
    await expect(collect(reading)).rejects.toMatchObject({ code: 'DATABASE_ERROR' });
  }, 120_000);
}
