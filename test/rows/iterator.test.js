import { expect, test } from 'vitest';
import { RowIterator } from '#dist/rows/iterator.js';
import { field, TIMESTAMP } from '#dist/schema/types.js';
import { batchesOf } from '../support/arbitraries.js';

/** An iterator over batches of these timestamps, and a log of what their source did. */
function iterate(...parts) {
  const log = [];
  async function* batches() {
    try {
      for (const part of parts) {
        if (part instanceof Error) throw part;
        log.push('batch');
        yield batchesOf({ fields: [field('at', TIMESTAMP)], rows: part.map((millis) => [BigInt(millis) * 1000n]) })[0];
      }
    } finally {
      log.push('closed');
    }
  }
  return { rows: new RowIterator(batches()), log };
}

test('calls made together are answered in order, across batches', async () => {
  const { rows } = iterate([1, 2], [], [3]);
  const steps = await Promise.all(Array.from({ length: 5 }, () => rows.next()));
  expect(steps.map(({ value, done }) => done || value.at.getTime())).toEqual([1, 2, 3, true, true]);
});

test('nothing is read until it is asked for, and a break closes the source', async () => {
  const { rows, log } = iterate([1, 2], [3]);
  expect(log).toEqual([]);
  for await (const _ of rows) break;
  expect(log).toEqual(['batch', 'closed']);
  expect(await rows.next()).toEqual({ value: undefined, done: true });
});

test.each([
  ['the source', [[1], new Error('lost')], 'lost'],
  ['a row', [[1, 9e15, 2]], 'a Date holds'],
])('a failure of %s closes the source and ends the rows', async (_, parts, message) => {
  const { rows, log } = iterate(...parts);
  await rows.next();
  await expect(rows.next()).rejects.toThrow(message);
  expect(log.at(-1)).toBe('closed');
  expect((await rows.next()).done).toBe(true);
});
