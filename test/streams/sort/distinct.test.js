import { expect, test } from 'vitest';
import { parseDdl } from '#dist/schema/ddl.js';
import { distinctBatches } from '#dist/streams/sort/distinct.js';
import { batchesOf, rowsOf } from '../../support/arbitraries.js';

const { signal } = new AbortController();

async function distinctRows(batches, memoryLimit = 1 << 30) {
  const rows = [];
  for await (const batch of distinctBatches(batches, { memoryLimit, signal })) rows.push(...rowsOf([batch]));
  return rows;
}

test('takes nulls, NaNs and the two zeros as equal', async () => {
  const rows = [null, Number.NaN, 0, -0, null, Number.NaN, 1].map((value) => [value]);
  const found = await distinctRows(batchesOf({ fields: parseDdl('x DOUBLE'), rows }, 3));
  expect(found.flat()).toEqual([null, Number.NaN, 0, 1]);
});

test.each([1 << 30, 64 << 10])('keeps first rows in their order, within %i bytes', async (memoryLimit) => {
  const rows = Array.from({ length: 40_000 }, (_, i) => [(i * i) % 30_011, i % 2 ? 'odd' : null]);
  const found = await distinctRows(batchesOf({ fields: parseDdl('n INT, s STRING'), rows }, 900), memoryLimit);
  expect(found.join(';')).toBe([...new Set(rows.map(String))].join(';'));
});

test.each([1 << 30, 1])('knows a row again after the schema widens, within %i bytes', async (memoryLimit) => {
  const narrow = batchesOf({ fields: parseDdl('n INT'), rows: [[1], [2], [3]] }, 2);
  const wide = batchesOf({ fields: parseDdl('n DOUBLE'), rows: [[2], [2.5], [3]] });
  expect((await distinctRows([...narrow, ...wide], memoryLimit)).flat()).toEqual([1, 2, 3, 2.5]);
});

test('gives rows before its input ends', async () => {
  async function* endless() {
    for (let n = 0; ; n++) yield* batchesOf({ fields: parseDdl('n INT'), rows: [[n], [n]] });
  }
  const batches = distinctBatches(endless(), { memoryLimit: 1 << 20, signal });
  expect(rowsOf([(await batches.next()).value])).toEqual([[0]]);
  await batches.return();
});
