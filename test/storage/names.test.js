import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  bucketOfFile,
  isPartitionName,
  parsePartitionName,
  partFileName,
  partitionName,
  sortKeyOf,
} from '#dist/storage/names.js';

const awkward = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'./=%_a2F\0é'), minLength: 1 }),
  fc.constantFrom('..', '__HIVE_DEFAULT_PARTITION__', 'a._COPYING_'),
);

test('any column and value make one visible directory that reads back as they were', () => {
  fc.assert(
    fc.property(awkward, fc.option(awkward), (column, value) => {
      const name = partitionName(column, value);
      expect([isPartitionName(name), /[/\0]/.test(name)]).toEqual([true, false]);
      expect(parsePartitionName(name)).toEqual({ column, value });
    }),
    { numRuns: 500 },
  );
});

test('part files sort in the order in which they were written, and name their bucket', () => {
  const nameOf = (sequence) =>
    partFileName({ task: 0, jobId: 'j', partitioned: false, bucket: 7, sequence, extension: '.csv' });
  const keys = [0, 9, 999, 1000, 9999, 10_000].map((sequence) => sortKeyOf(nameOf(sequence)));
  expect(keys.toSorted()).toEqual(keys);
  expect(bucketOfFile(nameOf(1000))).toBe(7);
});
