import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ALL_KINDS, arbitraryTable, rowsOf, SPARK_KINDS, tableOf } from '../support/arbitraries.js';
import { scratchDirectory } from '../support/files.js';
import { arbitraryLayout, readParquet, writeParquet } from '../support/parquet.js';
import { comparableRows, readWithPyarrow } from '../support/pyarrow-values.js';

const CODECS = ['snappy', 'none', 'gzip', 'zstd', 'lz4', 'lz4_raw'];

/** Writes random tables with each codec in turn, and gives them with their paths. */
function writeSamples(directory, count, settings, codecs) {
  const samples = fc.sample(fc.tuple(arbitraryTable(settings), arbitraryLayout()), count);
  return Promise.all(
    samples.map(async ([table, layout], i) => {
      const path = join(directory, `${i}.parquet`);
      writeFileSync(
        path,
        await writeParquet(table, i === 0 ? {} : { ...layout, compression: codecs[i % codecs.length] }),
      );
      return { ...table, path };
    }),
  );
}

function rewriteWith(engine, directory) {
  const script = join(import.meta.dirname, 'parquet_rewrite.py');
  const env = { ...process.env, SPARK_LOCAL_IP: '127.0.0.1', TZ: 'UTC' };
  execFileSync(process.env.ROWRACE_PYTHON, [script, engine, directory], { env, stdio: 'pipe' });
}

async function readBack(path) {
  const { fields, batches } = await readParquet(readFileSync(path), { batchBytes: 2000 });
  return { fields, rows: rowsOf(batches) };
}

function partFileIn(directory) {
  return join(
    directory,
    readdirSync(directory).find((name) => name.endsWith('.parquet')),
  );
}

test('pyarrow reads every type and codec', async () => {
  const tables = await writeSamples(scratchDirectory(), 150, {}, [...CODECS, 'brotli']);
  for (const [i, theirs] of readWithPyarrow(tables.map(({ path }) => path)).entries()) {
    expect(theirs.error).toBeUndefined();
    expect(theirs.rows).toEqual(comparableRows(tables[i].fields, tables[i].rows));
  }
});

test('what pyarrow writes back, in every encoding, has the same types and values', async () => {
  const directory = scratchDirectory();
  const tables = await writeSamples(directory, 60, { kinds: ALL_KINDS, maxRows: 300, notNull: false }, CODECS);
  rewriteWith('pyarrow', directory);
  for (const { path, fields, rows } of tables) {
    for (const variant of ['fallback', 'delta', 'split']) {
      expect(await readBack(`${path}.${variant}`)).toEqual({ fields, rows });
    }
  }
});

test('Spark reads, filters and writes back, in its standard and legacy layouts', async () => {
  const directory = scratchDirectory();
  const settings = { kinds: SPARK_KINDS, units: ['us'], notNull: false, minRows: 10, maxFields: 12, depth: 2 };
  const tables = await writeSamples(directory, CODECS.length + 1, settings, CODECS);
  const sorted = tableOf('id INT, name STRING, price DECIMAL(20,2), weight DOUBLE', 1000, (i) => [
    i - 500,
    `é${i}`,
    BigInt(i - 500),
    i === 900 ? Number.NaN : i,
  ]);
  const path = join(directory, 'sorted.parquet');
  writeFileSync(path, await writeParquet(sorted, { rowGroupRows: 100, pageRows: 10, bloomFilterColumns: 'name' }));
  const matching = [0, 1, 77, 497, 498, 499, 500, 501, 502, 503, 900].map((row) => sorted.rows[row]);
  rewriteWith('spark', directory);
  for (const table of [...tables, { path, fields: sorted.fields, rows: matching }]) {
    for (const variant of ['standard', 'legacy']) {
      expect(await readBack(partFileIn(`${table.path}.${variant}`))).toEqual({
        fields: table.fields,
        rows: table.rows,
      });
    }
  }
});
