import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ALL_KINDS, arbitraryTable } from '../../support/arbitraries.js';
import { openDuckdb } from '../../support/duckdb-values.js';
import { scratchDirectory } from '../../support/files.js';
import { arbitraryLayout, writeParquet } from '../../support/parquet.js';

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
  await fc.assert(property, { numRuns: 100 });
});
