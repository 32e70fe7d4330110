import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { batchBytes } from '#dist/columns/buffers.js';
import { orcFormat } from '#dist/formats/orc/format.js';
import { formatDdl } from '#dist/schema/ddl.js';
import { isNested, sameFields } from '#dist/schema/types.js';
import { arbitraryTable, rowsOf, tableOf } from '../../support/arbitraries.js';
import { arbitraryLayout, orcWriter, readMatching, readOrc, writeOrc } from '../../support/orc.js';

test('random tables of every type come back the same, in any layout and batch size', async () => {
  const sizes = fc.integer({ min: 1, max: 40 });
  const property = fc.asyncProperty(arbitraryTable(), arbitraryLayout(), sizes, async (table, layout, size) => {
    const { fields, batches, rows } = await readOrc(await writeOrc(table, layout, size), { batchBytes: size * 40 });
    expect(sameFields(fields, table.fields), formatDdl(fields)).toBe(true);
    expect(rows).toBe(table.rows.length);
    expect(rowsOf(batches)).toEqual(table.rows);
  });
  await fc.assert(property, { numRuns: 120 });
});

test('timestamps around 1970 and at the ends of their range keep every digit', async () => {
  const fractions = [0n, 1n, 999n, 1000n, 999_999n, 1_000_000n, 999_000_001n, 999_999_999n];
  const values = [-2n, -1n, 0n, 1n].flatMap((second) => fractions.map((nanos) => second * 10n ** 9n + nanos));
  const rows = [...values, -(2n ** 63n), 2n ** 63n - 1n].map((value) => [value]);
  for (const unit of ['us', 'ns']) {
    const fields = [{ name: 't', type: { kind: 'timestamp', unit, utc: true }, nullable: true }];
    const kept = unit === 'ns' ? rows : rows.slice(0, -2);
    expect(rowsOf((await readOrc(await writeOrc({ fields, rows: kept }))).batches)).toEqual(kept);
  }
});

test('timestampUnit=us drops finer digits, and ns refuses what it cannot hold', async () => {
  const fields = (unit) => [{ name: 't', type: { kind: 'timestamp', unit, utc: true }, nullable: true }];
  const fine = await writeOrc({ fields: fields('ns'), rows: [[1999n]] });
  expect(rowsOf((await readOrc(fine, { options: { timestampUnit: 'us' } })).batches)).toEqual([[1n]]);
  const far = await writeOrc({ fields: fields('us'), rows: [[2n ** 57n]] });
  await expect(readOrc(far, { options: { timestampUnit: 'ns' } })).rejects.toThrow(/column "t".*timestampUnit=us/);
});

describe('reading less', () => {
  const orders = tableOf('id BIGINT, tag STRING, note STRING', 6000, (i) => [
    BigInt(i),
    `t${i % 7}`,
    `note ${i * 7919}`,
  ]);
  const file = writeOrc(orders, { stripeRows: 2000, rowIndexStride: 500, compression: 'none' });

  test('a column needs only its streams, and a count only the footer', async () => {
    const bytes = await file;
    const one = await readOrc(bytes, { columns: ['tag'] });
    expect(rowsOf(one.batches)).toEqual(orders.rows.map(([, tag]) => [tag]));
    expect(one.bytesRead).toBeLessThan(bytes.length / 10);
    const none = await readOrc(bytes, { columns: [] });
    expect(none.batches.map(({ rows }) => rows)).toEqual([2000, 2000, 2000]);
    expect(none.bytesRead).toBeLessThan(600);
  });

  test('a filter skips stripes and row groups', async () => {
    const filter = { op: 'in', column: { path: ['id'], type: { kind: 'int64' } }, values: [2600n, 3999n] };
    const { rows, batches, pruning } = await readMatching(await file, filter);
    expect(rows).toEqual([orders.rows[2600], orders.rows[3999]]);
    expect(rowsOf(batches)).toHaveLength(1000);
    expect(pruning).toEqual({ stripes: { skipped: 2, total: 3 }, 'row groups': { skipped: 10, total: 12 } });
  });

  test('skipping never changes what a filter finds', async () => {
    let skipped = 0;
    const picks = fc.tuple(fc.nat(), fc.nat(), fc.constantFrom('=', '<>', '<', '>=', 'isNull'));
    const tables = arbitraryTable({ minRows: 20, depth: 2 });
    const property = fc.asyncProperty(
      tables,
      arbitraryLayout(),
      picks,
      async (table, layout, [at, row, comparison]) => {
        const position = at % table.fields.length;
        let { name, type } = table.fields[position];
        let value = table.rows[row % table.rows.length][position];
        const path = [name];
        for (; type.kind === 'struct' && value !== null; [value] = value) {
          ({ name, type } = type.fields[0]);
          path.push(name);
        }
        const column = { path, type };
        const comparable = comparison !== 'isNull' && value !== null && !isNested(type);
        const filter = comparable ? { op: 'compare', column, comparison, value } : { op: 'isNull', column };
        const bytes = await writeOrc(table, layout);
        const pushed = await readMatching(bytes, filter);
        expect(pushed.rows).toEqual((await readMatching(bytes, filter, { push: false })).rows);
        skipped += pushed.pruning['row groups']?.skipped ?? 0;
      },
    );
    await fc.assert(property, { numRuns: 120 });
    expect(skipped).toBeGreaterThan(100);
  });

  test('strings too long for the statistics are still found', async () => {
    const long = tableOf('s STRING', 4, (i) => [`${'é'.repeat(700)}${i}`]);
    const column = { path: ['s'], type: { kind: 'string' } };
    const bytes = await writeOrc(long, { rowIndexStride: 1 });
    const find = (value) => readMatching(bytes, { op: 'compare', column, comparison: '=', value });
    expect((await find(long.rows[2][0])).rows).toEqual([long.rows[2]]);
    expect((await find('a')).batches).toEqual([]);
  });
});

test('batches stay small when values suddenly grow', async () => {
  const big = 'x'.repeat(20_000);
  const table = tableOf('s STRING, l ARRAY<STRING>', 20_300, (i) => (i < 20_000 ? [null, []] : [big, [big, big]]));
  const { batches } = await readOrc(await writeOrc(table), { batchBytes: 200_000 });
  expect(Math.max(...batches.map(batchBytes))).toBeLessThan(400_000);
  expect(batches.reduce((sum, { rows }) => sum + rows, 0)).toBe(20_300);
});

test('a dictionary is used where it pays', async () => {
  const table = tableOf('s STRING', 20_000, (i) => [`customer number ${(i * 7919) % 100}`]);
  const sizeWith = async (options) => (await writeOrc(table, { compression: 'none', ...options })).length;
  expect(await sizeWith({})).toBeLessThan((await sizeWith({ dictionaryKeyThreshold: 0 })) / 10);
});

test("part files are named as Spark's, and a file is told from text by its start", async () => {
  const table = tableOf('a INT', 3, (i) => [i]);
  expect((await orcWriter(table.fields)).extension).toBe('.snappy.orc');
  expect((await orcWriter(table.fields, { 'orc.compress': 'NONE' })).extension).toBe('.orc');
  for (const rows of [table.rows, []]) expect(orcFormat.recognizes(await writeOrc({ ...table, rows }))).toBe(true);
  expect(orcFormat.recognizes(Buffer.from('ORCID,name\n1,a\n'))).toBe(false);
});
