import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ALL_KINDS, arbitraryTable, rowsOf, SPARK_KINDS } from '../../support/arbitraries.js';
import { openDuckdb } from '../../support/duckdb-values.js';
import { scratchDirectory } from '../../support/files.js';
import { arbitraryLayout, readParquet, writeParquet } from '../../support/parquet.js';

let db;
beforeAll(async () => {
  db = await openDuckdb();
});
afterAll(() => db.close());

test('DuckDB reads random nested tables in tiny pages and row groups', async () => {
  const path = join(scratchDirectory(), 'ours.parquet');
  const tables = arbitraryTable({ kinds: ALL_KINDS, units: ['us'] });
  const property = fc.asyncProperty(tables, arbitraryLayout(), async (table, options) => {
    writeFileSync(path, await writeParquet(table, options, 7));
    expect(await db.rows(`FROM '${path}'`, table.fields)).toEqual(table.rows);
  });
  await fc.assert(property, { numRuns: 60 });
});

test('random nested tables that DuckDB wrote are read, in both of its sets of encodings', async () => {
  const [ours, theirs] = ['ours', 'theirs'].map((name) => join(scratchDirectory(), `${name}.parquet`));
  const tables = arbitraryTable({
    kinds: [...SPARK_KINDS, 'uint8', 'uint32', 'uint64', 'uuid', 'time'],
    units: ['us'],
  });
  const settings = fc.record({
    PARQUET_VERSION: fc.constantFrom('V1', 'V2'),
    COMPRESSION: fc.constantFrom('uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw'),
    DICTIONARY_SIZE_LIMIT: fc.constantFrom(0, 1000),
  });
  const property = fc.asyncProperty(
    tables,
    settings,
    fc.constantFrom(1, 300, 1 << 20),
    async (table, copy, batchBytes) => {
      writeFileSync(ours, await writeParquet(table));
      const options = Object.entries(copy).map((pair) => pair.join(' '));
      await db.run(`COPY (FROM '${ours}') TO '${theirs}' (${options})`);
      const { batches } = await readParquet(readFileSync(theirs), { batchBytes });
      expect(rowsOf(batches)).toEqual(await db.rows(`FROM '${theirs}'`, table.fields));
    },
  );
  await fc.assert(property, { numRuns: 60 });
});
