import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseDdl } from '#dist/schema/ddl.js';
import { ExternalSorter } from '#dist/streams/sort/sorter.js';
import { batchesOf, rowsOf } from '../../support/arbitraries.js';
import { scratchDirectory } from '../../support/files.js';
import { compareRows } from './reference.js';

const fields = parseDdl('key STRING, arrival INT, tags ARRAY<INT>');

async function sortAll(batches, budget) {
  const directory = scratchDirectory();
  const sorter = new ExternalSorter({ keysOf: () => [0], budget, directory, signal: new AbortController().signal });
  for (const batch of batches) await sorter.add(batch);
  const { hasSpilled } = sorter;
  expect(readdirSync(directory)).toEqual([]);
  const rows = [];
  for await (const batch of sorter.sorted()) rows.push(...rowsOf([batch]));
  await sorter.close();
  return { rows, hasSpilled };
}

test.each([
  ['scattered keys in memory', (i) => `k${(i * 7919) % 10_007}`, 1 << 30],
  ['scattered keys', (i) => (i % 97 ? `k${(i * 7919) % 10_007}` : null), 0],
  ['one key', () => 'same', 0],
  ['descending keys', (i) => String(1e6 - i), 0],
  ['a few long keys', (i) => (i % 5000 ? `k${i % 3}` : 'k1'.repeat(100_000)), 0],
])('sorts %s stably', async (_, keyOf, budget) => {
  const rows = Array.from({ length: 30_000 }, (_, i) => [keyOf(i), i, i % 3 ? [i] : null]);
  const sorted = await sortAll(batchesOf({ fields, rows }, 700), budget);
  expect(sorted.hasSpilled).toBe(budget === 0);
  expect(JSON.stringify(sorted.rows)).toBe(JSON.stringify(rows.sort((a, b) => compareRows(fields, [a[0]], [b[0]]))));
});

test('converts spilled rows when the schema widens', async () => {
  const narrow = { fields: parseDdl('n INT'), rows: Array.from({ length: 20_000 }, (_, i) => [20_000 - i]) };
  const wide = { fields: parseDdl('n DOUBLE, note STRING'), rows: [[1.5, 'late']] };
  const { rows } = await sortAll([...batchesOf(narrow, 1000), ...batchesOf(wide)], 0);
  expect(rows).toHaveLength(20_001);
  expect(rows.slice(0, 3)).toEqual([
    [1, null],
    [1.5, 'late'],
    [2, null],
  ]);
});
