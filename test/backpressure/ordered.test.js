import { setImmediate as turn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mapAhead, mergeInputs } from '#dist/backpressure/ordered.js';
import { ByteQueue } from '#dist/backpressure/queue.js';
import { collect } from '../support/datasets.js';

async function turns(count) {
  for (let i = 0; i < count; i++) await turn();
}

test('a queue holds its producer back by bytes, not by items', async () => {
  const queue = new ByteQueue(100);
  for (let i = 0; i < 100; i++) expect(queue.put(i, 1)).toBeUndefined();
  let hasRoom = false;
  queue.put('large', 50).then(() => (hasRoom = true));
  const reader = queue[Symbol.asyncIterator]();
  for (let i = 0; i < 50; i++) await reader.next();
  expect(hasRoom).toBe(false);
  await reader.next();
  await turn();
  expect(hasRoom).toBe(true);
});

test('a queue gives its items before a failure, and none after a cancellation', async () => {
  const [failed, cancelled] = [new ByteQueue(9), new ByteQueue(9)];
  for (const queue of [failed, cancelled]) queue.put('item', 1);
  failed.fail(new Error('late'));
  cancelled.cancel(new Error('now'));
  const reader = failed[Symbol.asyncIterator]();
  expect((await reader.next()).value).toBe('item');
  await expect(reader.next()).rejects.toThrow('late');
  await expect(cancelled[Symbol.asyncIterator]().next()).rejects.toThrow('now');
});

test('mapAhead keeps the order, and never runs more than it may', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.nat(5)), fc.integer({ min: 1, max: 5 }), async (delays, ahead) => {
      let [running, most] = [0, 0];
      const results = mapAhead(delays.entries(), ahead, async ([position, delay]) => {
        most = Math.max(most, ++running);
        await turns(delay);
        running--;
        return position;
      });
      expect(await collect(results)).toEqual([...delays.keys()]);
      expect(most).toBeLessThanOrEqual(ahead);
    }),
  ));

test('mergeInputs gives every item, and has closed every input after an early exit', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.array(fc.nat(3))), fc.boolean(), fc.nat(30), async (inputs, unordered, wanted) => {
      let open = 0;
      async function* read([input, delays]) {
        open++;
        try {
          for (const [position, delay] of delays.entries()) yield await turns(delay).then(() => input * 100 + position);
        } finally {
          await turn();
          open--;
        }
      }
      const settings = { concurrency: 3, bytes: 6, bytesOf: () => 1, unordered, interrupt() {} };
      const all = await collect(mergeInputs([...inputs.entries()], read, settings));
      const expected = inputs.flatMap((delays, input) => delays.map((_, position) => input * 100 + position));
      expect(unordered ? all.sort((a, b) => a - b) : all).toEqual(expected);
      let taken = 0;
      for await (const _ of mergeInputs([...inputs.entries()], read, settings)) if (++taken > wanted) break;
      expect(open).toBe(0);
    }),
    { numRuns: 50 },
  ));
