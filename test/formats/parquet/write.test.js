import { Readable } from 'node:stream';
import parquetjs from '@dsnp/parquetjs';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fieldsOfArrow } from '#dist/columns/arrow/types.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { field, structOf } from '#dist/schema/types.js';
import { arbitraryFields, arbitraryTable, rowsOf, tableOf } from '../../support/arbitraries.js';
import { duckdb } from '../../support/duckdb.js';
import { scratchFile } from '../../support/files.js';
import { footerOf, parquetWriter, readParquet, writeParquet } from '../../support/parquet.js';

const written = async (table, options) => scratchFile('table.parquet', await writeParquet(table, options));

const orders = tableOf(
  'id BIGINT NOT NULL, customer INT, city STRING, price DECIMAL(12,2), weight DOUBLE, paid BOOLEAN, day DATE, at TIMESTAMP',
  3000,
  (i) => [
    BigInt(i),
    i % 7 ? i % 50 : null,
    `Zoë ${i % 3}`,
    BigInt((i % 40) * 25),
    i / 4,
    i % 2 === 0,
    19_000 + (i % 9),
    BigInt(i) * 1_000_000n,
  ],
);

test('@dsnp/parquetjs reads the default output', async () => {
  const reader = await parquetjs.ParquetReader.openBuffer(await writeParquet(orders));
  const rows = [];
  for await (const row of reader) rows.push(row);
  const expected = orders.rows.map(([id, customer, city, cents, weight, paid, day, micros]) => ({
    id,
    customer,
    city,
    price: Number(cents) / 100,
    weight,
    paid,
    day: new Date(day * 86_400_000),
    at: new Date(Number(micros / 1000n)),
  }));
  expect(rows).toEqual(expected);
});

test('@dsnp/parquetjs reads every type, whether or not its values repeat', async () => {
  const tables = arbitraryTable({ units: ['us'], depth: 1 });
  const property = fc.asyncProperty(tables, async (table) => {
    const reader = await parquetjs.ParquetReader.openBuffer(await writeParquet(table));
    expect(await Readable.from(reader).toArray()).toHaveLength(table.rows.length);
  });
  await fc.assert(property);
});

describe('compression', () => {
  test.each(['none', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw'])('DuckDB reads %s', async (compression) => {
    const path = await written(orders, { compression });
    const codec = `(SELECT any_value(compression) FROM parquet_metadata('${path}'))`;
    expect(await duckdb(`SELECT sum(id)::INT AS sum, ${codec} AS codec FROM '${path}'`)).toEqual([
      { sum: (2999 * 3000) / 2, codec: compression === 'none' ? 'UNCOMPRESSED' : compression.toUpperCase() },
    ]);
  });

  test('a codec that Parquet lacks is refused with the list', async () => {
    await expect(parquetWriter(orders.fields, { codec: 'bzip2' })).rejects.toThrow(/none, snappy, gzip, zstd/);
  });
});

test('zero rows give a file with the schema', async () => {
  const path = await written(tableOf('id BIGINT, tags ARRAY<STRING>', 0));
  expect(await duckdb(`FROM '${path}'`)).toEqual([]);
  expect((await duckdb(`DESCRIBE FROM '${path}'`)).map((column) => column.column_type)).toEqual([
    'BIGINT',
    'VARCHAR[]',
  ]);
});

test('a column has a dictionary only while its values repeat and fit', async () => {
  const table = tableOf('few STRING, many STRING, long STRING', 2000, (i) => [
    `v${i % 5}`,
    `v${i}`,
    `${i % 5}`.repeat(300),
  ]);
  const { rowGroups } = footerOf(await writeParquet(table, { dictionaryBytes: 1000 }));
  expect(rowGroups[0].columns.map(({ metadata }) => 'dictionaryOffset' in metadata)).toEqual([true, false, false]);
});

test('a large column has a dictionary when its values repeat, in whatever order', async () => {
  const [rows, distinct] = [100_000, 24_000];
  const table = tableOf('runs INT, cycle STRING, scattered DOUBLE, unique STRING', rows, (i) => [
    Math.floor((i * distinct) / rows),
    `v${i % distinct}`,
    (i * 7919) % distinct,
    `v${i}`,
  ]);
  const { rowGroups } = footerOf(await writeParquet(table));
  expect(rowGroups[0].columns.map(({ metadata }) => 'dictionaryOffset' in metadata)).toEqual([true, true, true, false]);
});

test('row groups are bounded by the options and by the memory limit', async () => {
  expect((await parquetWriter(orders.fields)).group).toEqual({ rows: 122_880, bytes: 32 << 20 });
  const { group } = await parquetWriter(orders.fields, { rowGroupRows: 10, rowGroupBytes: '1GB' });
  expect(group).toEqual({ rows: 10, bytes: 1 << 30 });
});

describe('outputTimestampType', () => {
  const table = tableOf('at TIMESTAMP, local TIMESTAMP_NTZ', 2, (i) => Array(2).fill(i ? 1_700_000_000_123_456n : -1n));

  test.each([
    ['INT96', 'INT96', [-1n, 1_700_000_000_123_456n]],
    ['TIMESTAMP_MICROS', 'INT64', [-1n, 1_700_000_000_123_456n]],
    ['TIMESTAMP_MILLIS', 'INT64', [-1000n, 1_700_000_000_123_000n]],
  ])('%s applies to TIMESTAMP alone', async (outputTimestampType, physical, micros) => {
    const bytes = await writeParquet(table, { outputTimestampType });
    const path = scratchFile('times.parquet', bytes);
    const types = await duckdb(`SELECT type FROM parquet_metadata('${path}')`);
    expect(types).toEqual([{ type: physical }, { type: 'INT64' }]);
    expect((await duckdb(`SELECT epoch_us("at") AS us FROM '${path}'`)).map(({ us }) => BigInt(us))).toEqual(micros);
    expect(rowsOf((await readParquet(bytes)).batches)).toEqual(micros.map((us, i) => [us, table.rows[i][1]]));
  });
});

test('DuckDB finds every value in a bloom filter, and few others', async () => {
  const table = tableOf('id BIGINT, name STRING', 400, (i) => [BigInt(2 * i), `${'n'.repeat(i % 50)}${2 * i}`]);
  const path = await written(table, { bloomFilterColumns: 'id, name' });
  const probes = (odd) =>
    Array.from({ length: 60 }, (_, i) => [`'id', ${2 * i + odd}`, `'name', '${'n'.repeat(i % 50)}${2 * i + odd}'`])
      .flat()
      .map((probe) => `FROM parquet_bloom_probe('${path}', ${probe})`)
      .join(' UNION ALL ');
  const excluded = async (odd) => (await duckdb(probes(odd))).filter((row) => row.bloom_filter_excludes).length;
  expect(await excluded(0)).toBe(0);
  expect(await excluded(1)).toBeGreaterThan(110);
});

test("apache-arrow restores the fields from the footer's key", async () => {
  const property = fc.asyncProperty(arbitraryFields(), async (fields) => {
    const { keyValues } = footerOf(await writeParquet({ fields, rows: [] }));
    const message = Buffer.from(keyValues.find(({ key }) => key === 'ARROW:schema').value, 'base64');
    expect(fieldsOfArrow(tableFromIPC(new Uint8Array(message)).schema)).toEqual(fields);
  });
  await fc.assert(property);
});

describe('what Parquet cannot hold is refused', () => {
  test.each([
    ['no columns', [], {}, 'BAD_SCHEMA'],
    ['an empty struct', [field('a', structOf([]))], {}, 'BAD_SCHEMA'],
    ['a bloom filter on no column', parseDdl('id INT'), { bloomFilterColumns: 'di' }, 'BAD_OPTION'],
  ])('%s', async (_, fields, options, code) => {
    await expect(parquetWriter(fields, options)).rejects.toMatchObject({ code });
  });

  test('a null in a NOT NULL member', async () => {
    const table = tableOf('a STRUCT<b: INT NOT NULL>', 1, () => [[null]]);
    await expect(writeParquet(table)).rejects.toMatchObject({ code: 'BAD_VALUE', column: 'a.b' });
  });
});
