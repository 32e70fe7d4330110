import { expect, test } from 'vitest';
import { cutsBetween } from '#dist/databases/jdbc/partitions.js';
import { read } from '#dist/index.js';
import { failure } from './suite/support.js';

test.each([
  [0, 100, 3, [33, 66]],
  [1, 100, 10, [15, 24, 33, 42, 51, 60, 69, 78, 87]],
  [0, 3, 10, [1, 2]],
  [-10, 10, 4, [-5, 0, 5]],
  [5, 5, 4, []],
  [0, 100, 1, []],
])("from %i to %i in %i, the cuts are Spark's", (lower, upper, partitions, cuts) => {
  expect(cutsBetween(BigInt(lower), BigInt(upper), partitions).map(Number)).toEqual(cuts);
});

test.each([
  [{ partitionColumn: 'id' }, 'needs option numPartitions'],
  [{ lowerBound: 1 }, 'need option partitionColumn'],
  [{ partitionColumn: 'id', numPartitions: 2, predicates: ['1'] }, 'not both'],
  [{ partitionColumn: 'id', numPartitions: 2, lowerBound: 2, upperBound: 1 }, 'swap them'],
  [{ partitionColumn: 'id', numPartitions: 2, lowerBound: '1 OR 1' }, 'takes a whole number'],
  [{ partitionColumn: 'name', numPartitions: 2 }, 'not STRING'],
])('%j is refused', async (options, reason) => {
  const source = read.jdbc('sqlite::memory:', "(SELECT 1 AS id, 'a' AS name)", options);
  expect((await failure(source.count())).message).toContain(reason);
});
