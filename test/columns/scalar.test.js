import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromFloat16, toFloat16 } from '#dist/columns/float16.js';
import { columnOf } from '#dist/columns/scalar.js';
import { parseType } from '#dist/schema/ddl.js';
import { arbitraryTable, batchesOf, rowsOf } from '../support/arbitraries.js';

test('values of any type read back as they were stored', () => {
  fc.assert(
    fc.property(arbitraryTable({ maxRows: 10 }), (table) => {
      expect(rowsOf(batchesOf(table))).toEqual(table.rows);
    }),
  );
});

test("columns have Arrow's layout", () => {
  expect(columnOf(parseType('ARRAY<STRING>'), [['é', 'b'], null, [null]])).toMatchObject({
    length: 3,
    nullCount: 1,
    validity: Uint8Array.of(0b101),
    offsets: Int32Array.of(0, 2, 2, 3),
    children: [
      { validity: Uint8Array.of(0b011), offsets: Int32Array.of(0, 2, 3, 3), values: Uint8Array.of(195, 169, 98) },
    ],
  });
  expect(columnOf(parseType('DECIMAL(4,2)'), [-2n]).values).toEqual(new Uint8Array(16).fill(255).with(0, 254));
});

test('every FLOAT16 keeps its bits, and other numbers round to the nearest even one', () => {
  const patterns = Array.from({ length: 0x10000 }, (_, bits) => bits).filter(
    (bits) => !Number.isNaN(fromFloat16(bits)),
  );
  expect(patterns.filter((bits) => toFloat16(fromFloat16(bits)) !== bits)).toEqual([]);
  const rounded = [2049, 2051, 65_519, 65_520, 2 ** -25].map((value) => fromFloat16(toFloat16(value)));
  expect(rounded).toEqual([2048, 2052, 65_504, Number.POSITIVE_INFINITY, 0]);
});
