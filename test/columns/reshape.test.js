import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batchBuffers } from '#dist/columns/buffers.js';
import { concatBatches, constantColumn, sliceBatch, takeBatch } from '#dist/columns/reshape.js';
import { columnOf, columnValues } from '#dist/columns/scalar.js';
import { STRING } from '#dist/schema/types.js';
import { arbitraryTable, arbitraryType, arbitraryValue, batchesOf } from '../support/arbitraries.js';

const tables = arbitraryTable({ minRows: 1, maxRows: 20, maxFields: 2 });

/** The result must be the very buffers that building those rows afresh gives, and share none with its source. */
function expectFresh(result, sources, table) {
  expect(result).toEqual(batchesOf(table)[0]);
  const old = new Set(sources.flatMap(batchBuffers));
  expect(batchBuffers(result).some((buffer) => old.has(buffer))).toBe(false);
}

test('slice', () => {
  fc.assert(
    fc.property(tables, fc.nat(), fc.nat(), ({ fields, rows }, a, b) => {
      const [start, end] = [a, b].map((n) => n % (rows.length + 1)).sort((x, y) => x - y);
      const batches = batchesOf({ fields, rows });
      expectFresh(sliceBatch(batches[0], start, end), batches, { fields, rows: rows.slice(start, end) });
    }),
  );
});

test('concat', () => {
  fc.assert(
    fc.property(tables, fc.integer({ min: 1, max: 20 }), (table, size) => {
      const batches = batchesOf(table, size);
      expectFresh(concatBatches(batches), batches, table);
    }),
  );
});

test('take, with repeats and in any order', () => {
  fc.assert(
    fc.property(tables, fc.array(fc.nat()), ({ fields, rows }, picks) => {
      const positions = picks.map((pick) => pick % rows.length);
      const batches = batchesOf({ fields, rows });
      const taken = takeBatch(batches[0], Int32Array.from(positions));
      expectFresh(taken, batches, { fields, rows: positions.map((position) => rows[position]) });
    }),
  );
});

test('a constant column repeats a value or a null', () => {
  const typed = arbitraryType().chain((type) => fc.tuple(fc.constant(type), fc.option(arbitraryValue(type))));
  fc.assert(
    fc.property(typed, fc.nat(10), ([type, value], length) => {
      expect(columnValues(constantColumn(type, value, length))).toEqual(Array(length).fill(value));
    }),
  );
});

test('a column that would pass 2 GiB is refused before it is allocated', () => {
  const batch = { fields: [], columns: [columnOf(STRING, ['x'.repeat(1 << 20)])], rows: 1 };
  expect(() => takeBatch(batch, new Int32Array(2048))).toThrow('2 GiB');
});
