import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { formatDdl } from '#dist/schema/ddl.js';
import { arbitraryTable, rowsOf, SPARK_KINDS, tableOf } from '../support/arbitraries.js';
import { scratchDirectory } from '../support/files.js';
import { arbitraryLayout, ORC_CODECS, readMatching, readOrc, writeOrc } from '../support/orc.js';
import { comparableRows, readWithPyarrow } from '../support/pyarrow-values.js';
import { spark } from '../support/spark.js';

function rewriteWithPyarrow(jobs) {
  const script = join(import.meta.dirname, 'orc_rewrite.py');
  execFileSync(process.env.ROWRACE_PYTHON, [script], { input: JSON.stringify(jobs) });
}

async function save(directory, name, table, options) {
  const path = join(directory, `${name}.orc`);
  writeFileSync(path, await writeOrc(table, options));
  return path;
}

const rowsAt = async (path) => rowsOf((await readOrc(readFileSync(path))).batches);
const pyarrowName = (codec) => (codec === 'none' ? 'uncompressed' : codec);

/** Even over 32 bits, and the same on every run. */
const scatter = (i) => Math.imul(Math.imul(i + 1, 0x9e3779b1) ^ ((i * 40_503) >>> 7), 0x85ebca6b) >>> 0;

/** Columns that take each form of each encoding, with nulls in most. */
const orders = tableOf(
  'id BIGINT, steps INT, outliers BIGINT, flag BOOLEAN, tiny TINYINT, price DECIMAL(12,2), weight DOUBLE, day DATE,' +
    'created TIMESTAMP, city STRING, ref STRING, items ARRAY<STRUCT<n: INT, tags: MAP<STRING, BINARY>>>',
  50_000,
  (i) => {
    const random = scatter(i);
    const values = [
      i * 9 + (random % 7),
      i % 300 === 0 ? BigInt(random) << 20n : BigInt(random % 100) - 50n,
      random % 3 === 0,
      (i >> 6) % 100,
      BigInt(random % 10_000_000),
      (random % 100_000) / 1000,
      (random % 3000) * 300 - 700_000,
      BigInt((random % 30_000) - 10_000) * 3_600_000_000_000n + BigInt(i % 3) * 123_456n,
      `city ${random % 40}`,
      random.toString(16),
      Array.from({ length: random % 3 }, (_, n) => (n === 1 ? null : [n, [['k', Uint8Array.of(i)]]])),
    ];
    return [BigInt(i), ...values.map((value, position) => (scatter(i + position * 99_991) % 9 === 0 ? null : value))];
  },
);

test.each(ORC_CODECS)('pyarrow reads our random tables, and we read its, under %s', async (compression) => {
  const directory = scratchDirectory();
  const tables = arbitraryTable({ kinds: SPARK_KINDS, units: ['ns'], minRows: 1 });
  const cases = fc.sample(fc.tuple(tables, arbitraryLayout()), { numRuns: 60, seed: ORC_CODECS.indexOf(compression) });
  const paths = await Promise.all(
    cases.map(([table, layout], i) => save(directory, i, table, { ...layout, compression })),
  );
  for (const [i, theirs] of readWithPyarrow(paths).entries()) {
    const [{ fields, rows }] = cases[i];
    expect(theirs.error ?? theirs.rows, formatDdl(fields)).toEqual(comparableRows(fields, rows));
  }

  const jobs = paths.map((source, i) => ({
    source,
    target: `${source}.back`,
    options: {
      compression: pyarrowName(compression),
      file_version: i % 3 === 0 ? '0.11' : '0.12',
      dictionary_key_size_threshold: i % 2,
    },
  }));
  rewriteWithPyarrow(jobs);
  for (const [i, { target }] of jobs.entries()) expect(await rowsAt(target)).toEqual(cases[i][0].rows);
});

test("our file is no larger than 1.1 times pyarrow's, and its row index leads us to the right rows", async () => {
  const directory = scratchDirectory();
  const withoutCreated = { fields: orders.fields.toSpliced(8, 1), rows: orders.rows.map((row) => row.toSpliced(8, 1)) };
  const jobs = [];
  for (const compression of ORC_CODECS) {
    const source = await save(directory, compression, withoutCreated, { compression });
    jobs.push({ source, target: `${source}.back`, options: { compression: pyarrowName(compression) } });
  }
  rewriteWithPyarrow(jobs);
  const filter = { op: 'in', column: { path: ['id'], type: { kind: 'int64' } }, values: [19_999n, 40_001n] };
  for (const { source, target } of jobs) {
    expect(statSync(source).size / statSync(target).size, source).toBeLessThan(1.1);
    const { rows, pruning } = await readMatching(readFileSync(target), filter);
    expect(rows).toEqual([withoutCreated.rows[19_999], withoutCreated.rows[40_001]]);
    expect(pruning['row groups']).toEqual({ skipped: 3, total: 5 });
  }
});

test('Spark reads our files, seeks by our row index and restores TIMESTAMP_NTZ, and we read what it writes', async () => {
  const directory = scratchDirectory();
  const wallClock = tableOf('t TIMESTAMP_NTZ, nested ARRAY<TIMESTAMP_NTZ>', 3, (i) => [BigInt(i - 1), [BigInt(i)]]);
  const isBetween = ([id]) => (id >= 21_000n && id < 21_500n) || id === 45_678n;
  const cases = [
    { table: wallClock, expected: wallClock.rows },
    { table: orders, expected: orders.rows },
    ...ORC_CODECS.map((compression) => ({
      table: orders,
      compression,
      where: 'id >= 21000 AND id < 21500 OR id = 45678',
      expected: orders.rows.filter(isBetween),
    })),
    ...[
      ["ref < '1001'", (row) => row[10] !== null && row[10] < '1001'],
      ['price >= 99990.00', (row) => row[5] >= 9_999_000n],
      ['weight < 0.01', (row) => row[6] !== null && row[6] < 0.01],
      ["day < DATE '0060-01-01'", (row) => row[7] !== null && row[7] < Date.parse('0060-01-01') / 86_400_000],
      ["created > TIMESTAMP '4250-01-01'", (row) => row[8] > BigInt(Date.parse('4250-01-01')) * 1000n],
    ].map(([where, matches]) => ({ table: orders, where, expected: orders.rows.filter(matches) })),
  ];
  for (const [i, { table, compression, where, expected }] of cases.entries()) {
    const source = await save(directory, i, table, { compression, rowIndexStride: 1003, stripeRows: 30_000 });
    const target = join(directory, `spark-${i}`);
    await spark.save(
      { format: 'orc', paths: [source], where },
      { format: 'orc', path: target, options: { compression } },
    );
    const part = readdirSync(target).find((name) => name.startsWith('part-'));
    const { fields, batches } = await readOrc(readFileSync(join(target, part)));
    expect(formatDdl(fields)).toBe(formatDdl(table.fields));
    const ours = rowsOf(batches);
    const differing = ours.findIndex((row, at) => !isDeepStrictEqual(row, expected[at]));
    expect([ours.length, ours[differing]], where).toEqual([expected.length, expected[differing]]);
  }
});

afterAll(() => spark.stop());
