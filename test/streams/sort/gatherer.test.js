import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Gatherer } from '#dist/streams/sort/gatherer.js';
import { arbitraryTable, batchesOf, rowsOf } from '../../support/arbitraries.js';

test('takes any rows of any types', () => {
  const cases = arbitraryTable({ depth: 1 }).chain((table) =>
    fc.tuple(fc.constant(table), fc.array(fc.shuffledSubarray([...table.rows.keys()]), { maxLength: 3 })),
  );
  fc.assert(
    fc.property(cases, ([table, picks]) => {
      const gatherer = new Gatherer(batchesOf(table)[0]);
      const pieces = picks.map((rows) => gatherer.take(Int32Array.from(rows)));
      gatherer.release();
      expect(rowsOf(pieces)).toEqual(picks.flat().map((row) => table.rows[row]));
    }),
  );
});
