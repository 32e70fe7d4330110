import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import parquetjs from '@dsnp/parquetjs';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { formatDdl } from '#dist/schema/ddl.js';
import { rowsOf } from '../support/arbitraries.js';
import { duckdb } from '../support/duckdb.js';
import { corpusPath, scratchDirectory } from '../support/files.js';
import { readMatching, readParquet } from '../support/parquet.js';
import { comparableRows, readWithPyarrow } from '../support/pyarrow-values.js';

const paths = new Map(
  ['parquet-testing', 'spark', 'definitive-guide']
    .flatMap((name) => readdirSync(corpusPath(name), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile() && entry.name.endsWith('.parquet'))
    .map((entry) => [basename(entry.name, '.parquet'), join(entry.parentPath, entry.name)]),
);

async function readNamed(name, settings) {
  const { fields, batches, rows: count } = await readParquet(readFileSync(paths.get(name)), settings);
  return { fields, count, rows: rowsOf(batches) };
}

const names = [...paths.keys()];
const rebased = names.filter((name) => name.startsWith('before_1582'));
/** pyarrow does not rebase, refuses optional keys, and does not undo Spark's overflow. */
const unlikePyarrow = [...rebased, 'incorrect_map_schema', 'int96_from_spark'];

describe('as pyarrow reads it', () => {
  const compared = names.filter((name) => !unlikePyarrow.includes(name));
  let expected;
  beforeAll(() => {
    expected = readWithPyarrow(compared.map((name) => paths.get(name)));
  });

  test.each(compared)('%s', async (name) => {
    const theirs = expected[compared.indexOf(name)];
    expect(theirs.error).toBeUndefined();
    for (const settings of [{}, { batchBytes: 500, options: { pageBufferBytes: 1 } }]) {
      const { fields, rows, count } = await readNamed(name, settings);
      expect(fields.map((field) => field.name)).toEqual(theirs.names);
      expect(count).toBe(theirs.rows.length);
      expect(comparableRows(fields, rows)).toEqual(theirs.rows);
    }
  });
});

test.each(['delta_binary_packed', 'delta_encoding_required_column'])('%s equals its answer file', async (name) => {
  const answer = parse(readFileSync(corpusPath('parquet-testing/data', `${name}_expect.csv`)), { from: 2 });
  expect((await readNamed(name)).rows.map((row) => row.map(String))).toEqual(answer);
});

test('INT96 timestamps past the range of nanoseconds', async () => {
  const { rows } = await readNamed('int96_from_spark');
  const micros = [
    1704141296123456n,
    1704070800000000n,
    253402225200000000n,
    1735599600000000n,
    null,
    9089380393200000000n,
  ];
  expect(rows.flat()).toEqual(micros);
  await expect(readNamed('int96_from_spark', { options: { int96Unit: 'ns' } })).rejects.toThrow(/1677 to 2262/);
});

test('a map whose keys are marked optional', async () => {
  const { fields, rows } = await readNamed('incorrect_map_schema');
  expect(formatDdl(fields)).toBe('my_map MAP<STRING, STRING>');
  expect(Object.fromEntries(rows[0][0])).toEqual({ name: 'report', parent: 'another' });
});

describe('the hybrid Julian calendar', () => {
  const firstDay = Date.parse('1001-01-01') / 86_400_000;
  const legacy = { datetimeRebaseMode: 'LEGACY', int96RebaseMode: 'LEGACY' };
  // Los Angeles kept local mean time, 7:52:58 behind Greenwich.
  const secondOfDay = 3600 + 2 * 60 + 3 + (7 * 3600 + 52 * 60 + 58);

  test.each(rebased)('%s', async (name) => {
    const options = { timeZone: 'America/Los_Angeles', ...(name.includes('2_4_5') ? legacy : {}) };
    const fraction = name.includes('millis') ? 123_000n : 123_456n;
    const valueOn = (day) => (name.includes('date') ? day : BigInt(day * 86_400 + secondOfDay) * 1_000_000n + fraction);
    const expected = Array.from({ length: 8 }, (_, i) => [valueOn(firstDay), valueOn(firstDay + i)]);
    expect((await readNamed(name, { options })).rows).toEqual(expected);
  });

  test('EXCEPTION refuses old values only in a file that names no Spark version', async () => {
    const options = { datetimeRebaseMode: 'EXCEPTION' };
    await expect(readNamed('before_1582_date_v2_4_5.snappy', { options })).rejects.toThrow(/datetimeRebaseMode=LEGACY/);
    expect((await readNamed('before_1582_date_v3_2_0.snappy', { options })).rows[0]).toEqual([firstDay, firstDay]);
  });
});

test.each(names)('the statistics, bloom filters and page index of %s hide no row', async (name) => {
  const bytes = readFileSync(paths.get(name));
  const { fields, rows } = await readNamed(name);
  for (const [i, { name: columnName, type }] of fields.slice(0, 16).entries()) {
    if (['array', 'map', 'struct', 'null'].includes(type.kind)) continue;
    const column = { path: [columnName], type };
    const samples = [rows[0], rows[rows.length >> 1], rows.at(-1)].map((row) => row?.[i] ?? null);
    const filters = samples.flatMap((value) =>
      value === null
        ? [{ op: 'isNull', column }]
        : ['=', '>'].map((comparison) => ({ op: 'compare', column, comparison, value })),
    );
    for (const filter of filters) {
      const [pushed, unpushed] = await Promise.all(
        [true, false].map((push) => readMatching(bytes, filter, { push, columns: [columnName] })),
      );
      expect(pushed.rows).toEqual(unpushed.rows);
    }
  }
});

test("the Definitive Guide's flights convert from CSV, and DuckDB and @dsnp/parquetjs read them", async () => {
  const path = join(scratchDirectory(), 'flights.parquet');
  const csv = corpusPath('definitive-guide/flight-data/csv/2010-summary.csv');
  await pipeline(read.csv(csv, { header: true, inferSchema: true }), write.saveFile(path));
  const totals = { n: 255, sum: 422_269 };
  expect(await duckdb(`SELECT count(*)::INT AS n, sum(count)::INT AS sum FROM '${path}'`)).toEqual([totals]);
  const counts = [];
  for await (const row of await parquetjs.ParquetReader.openBuffer(readFileSync(path))) counts.push(Number(row.count));
  expect({ n: counts.length, sum: counts.reduce((a, b) => a + b) }).toEqual(totals);
});
