import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bindFilter } from '#dist/filter/bind.js';
import { parseFilter } from '#dist/filter/parse.js';
import { isNested } from '#dist/schema/types.js';
import { arbitraryTable, arbitraryValue, tableOf } from '../../support/arbitraries.js';
import { duckdb } from '../../support/duckdb.js';
import { openDuckdb } from '../../support/duckdb-values.js';
import { scratchDirectory } from '../../support/files.js';
import { arbitraryLayout, readMatching, readParquet, withFooter, writeParquet } from '../../support/parquet.js';

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];

/** Tests of each column and struct member, mostly against values that it holds. */
function arbitraryTests(fields, rows, parents = []) {
  return fields.flatMap(({ name, type }, i) => {
    const column = { path: [...parents, name], type };
    const held = rows.map((row) => row[i]).filter((value) => value !== null);
    const isNull = fc.constant({ op: 'isNull', column });
    if (type.kind === 'struct') return [isNull, ...arbitraryTests(type.fields, held, column.path)];
    if (isNested(type) || held.length === 0) return [isNull];
    const value = fc.oneof({ arbitrary: fc.constantFrom(...held), weight: 4 }, arbitraryValue(type));
    return [
      isNull,
      fc
        .tuple(fc.constantFrom(...COMPARISONS), value)
        .map(([comparison, value]) => ({ op: 'compare', column, comparison, value })),
      fc.array(value, { minLength: 1, maxLength: 3 }).map((values) => ({ op: 'in', column, values })),
    ];
  });
}

function arbitraryFilter({ fields, rows }) {
  const plain = fc.oneof(...arbitraryTests(fields, rows));
  const operand = fc.oneof(plain, plain, fc.record({ op: fc.constant('not'), operand: plain }));
  return fc.oneof(operand, fc.record({ op: fc.constantFrom('and', 'or'), operands: fc.tuple(operand, operand) }));
}

test('a pushed filter gives exactly the rows of an unpushed one', async () => {
  const cases = arbitraryTable({ minRows: 1, depth: 2 }).chain((table) =>
    fc.tuple(fc.constant(table), fc.array(arbitraryFilter(table), { minLength: 4, maxLength: 4 })),
  );
  const skipped = { 'row groups': 0, pages: 0 };
  const settings = [arbitraryLayout(), fc.boolean(), fc.constantFrom(40, 1 << 20)];
  const property = fc.asyncProperty(cases, ...settings, async ([table, filters], layout, bloom, batchBytes) => {
    const bloomFilterColumns = bloom ? table.fields.map(({ name }) => name) : undefined;
    const bytes = await writeParquet(table, { ...layout, bloomFilterColumns });
    for (const filter of filters) {
      const { rows, pruning } = await readMatching(bytes, filter, { batchBytes });
      expect(rows).toEqual((await readMatching(bytes, filter, { push: false })).rows);
      for (const unit in pruning) skipped[unit] += pruning[unit].skipped;
    }
  });
  await fc.assert(property, { numRuns: 80 });
  expect(Math.min(...Object.values(skipped))).toBeGreaterThan(100);
});

test('filtered DuckDB queries miss no row', async () => {
  const db = await openDuckdb();
  onTestFinished(db.close);
  const path = join(scratchDirectory(), 'ours.parquet');
  const kinds = [
    'int8',
    'int32',
    'int64',
    'uint32',
    'uint64',
    'float32',
    'float64',
    'decimal',
    'string',
    'binary',
    'date',
    'timestamp',
    'boolean',
  ];
  const tables = arbitraryTable({ kinds, units: ['us'], depth: 0, maxFields: 1, minRows: 1 });
  const property = fc.asyncProperty(tables, arbitraryLayout(), fc.nat(), async (table, layout, pick) => {
    // DuckDB looks up a BLOB by its escaped text, and so misses rows in the bloom filters of every writer.
    const bloomFilterColumns = table.fields[0].type.kind === 'binary' ? undefined : 'c0';
    writeFileSync(path, await writeParquet(table, { ...layout, bloomFilterColumns }));
    await db.run(`CREATE OR REPLACE TABLE whole AS FROM '${path}'`);
    await db.run(`SET VARIABLE probe = (FROM whole LIMIT 1 OFFSET ${pick % table.rows.length})`);
    for (const test of ["= getvariable('probe')", "<= getvariable('probe')", ">= getvariable('probe')", 'IS NULL']) {
      const expected = await db.rows(`FROM whole WHERE (c0 ${test}) IS TRUE`, table.fields);
      expect(await db.rows(`FROM '${path}' WHERE c0 ${test}`, table.fields)).toEqual(expected);
    }
  });
  await fc.assert(property, { numRuns: 100 });
});

describe('a selective query reads a small part of the file', async () => {
  const scattered = (i) => ((Math.imul(i, 0x9e3779b1) >>> 0) * 2).toString(36);
  const table = tableOf('id BIGINT, ref STRING, tags ARRAY<INT>, flag BOOLEAN', 60_000, (i) => [
    BigInt(i),
    scattered(i),
    [i, -i].slice(i % 3),
    i % 2 === 0,
  ]);
  const bytes = await writeParquet(table, { rowGroupRows: 3000, pageRows: 300, bloomFilterColumns: 'ref' });
  const where = (text) => bindFilter(parseFilter(text), table.fields);
  const footerBytes = (await readParquet(bytes, { columns: [] })).bytesRead;

  test('a count reads the footer', () => {
    expect(footerBytes).toBe(bytes.readUInt32LE(bytes.length - 8) + 8);
  });

  test('one column', async () => {
    expect((await readParquet(bytes, { columns: ['flag'] })).bytesRead).toBeLessThan(bytes.length / 15);
  });

  test('a range of rows, by statistics and the page index', async () => {
    const property = fc.asyncProperty(fc.nat(59_000), async (first) => {
      const { rows, bytesRead } = await readMatching(bytes, where(`id BETWEEN ${first} AND ${first + 9}`));
      expect(rows).toEqual(table.rows.slice(first, first + 10));
      expect(bytesRead - footerBytes).toBeLessThan(bytes.length / 40);
    });
    await fc.assert(property, { numRuns: 30 });
  });

  test('a scattered value, by bloom filters', async () => {
    const { rows, pruning } = await readMatching(bytes, where(`ref = '${scattered(31_000)}'`));
    expect(rows).toEqual([table.rows[31_000]]);
    expect(pruning['row groups'].skipped).toBeGreaterThan(16);
  });

  test('columns with no page index are passed over row by row', async () => {
    const partlyIndexed = withFooter(bytes, ({ rowGroups }) => {
      for (const chunk of rowGroups.flatMap(({ columns }) => columns.slice(1))) chunk.offsetIndexOffset = undefined;
    });
    const { rows } = await readMatching(partlyIndexed, where('id IN (4000, 5999)'));
    expect(rows).toEqual([table.rows[4000], table.rows[5999]]);
  });
});

test("DuckDB's statistics and bloom filters skip row groups", async () => {
  const path = join(scratchDirectory(), 'theirs.parquet');
  const query = `SELECT i AS id, 'é' || (i % 10 * 10 + i // 2048) AS name FROM range(8192) t(i)`;
  await duckdb(`COPY (${query}) TO '${path}' (ROW_GROUP_SIZE 2048)`);
  const bytes = readFileSync(path);
  const { fields } = await readParquet(bytes, { columns: [] });
  for (const [text, count] of Object.entries({ 'id < 100': 100, "name = 'é52'": 204 })) {
    const { rows, pruning } = await readMatching(bytes, bindFilter(parseFilter(text), fields));
    expect([rows.length, pruning['row groups']]).toEqual([count, { skipped: 3, total: 4 }]);
  }
});
