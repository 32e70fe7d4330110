import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDdl } from '#dist/schema/ddl.js';
import { KeyTable } from '#dist/streams/sort/key-table.js';
import { bucketsOf, sortRows, sparkHashes } from '#dist/streams/sort/keys.js';
import { arbitraryTable, batchesOf, SPARK_KINDS } from '../../support/arbitraries.js';
import { compareRows, hashRow } from './reference.js';

test.each([
  ['a STRING, b ARRAY<INT>, c INT', ['Spark', [123], 2], -1321691492],
  ['a INT', [1], -559580957],
  ['a BIGINT', [1n], -1712319331],
  ['a STRING', ['é'], 2119106806],
  ['a STRING', [null], 42],
])('hashes %s as Spark does', (ddl, row, hash) => {
  const [{ columns }] = batchesOf({ fields: parseDdl(ddl), rows: [row] });
  expect([...sparkHashes(columns, 1)]).toEqual([hash]);
  expect([...bucketsOf(columns, 1, 7)]).toEqual([((hash % 7) + 7) % 7]);
});

test('hashes every Spark type like the reference', () => {
  const tables = arbitraryTable({ kinds: SPARK_KINDS, units: ['us'], nested: ['array', 'struct'], maxRows: 20 });
  fc.assert(
    fc.property(tables, (table) => {
      const [{ columns, rows }] = batchesOf(table);
      expect([...sparkHashes(columns, rows)]).toEqual(table.rows.map((row) => hashRow(table.fields, row)));
    }),
  );
});

test('sorts rows of any type stably, with nulls first and NaN last', () => {
  fc.assert(
    fc.property(arbitraryTable({ maxFields: 3, depth: 2 }), (table) => {
      const [{ columns, rows }] = batchesOf(table);
      const expected = [...table.rows.keys()].sort((a, b) => compareRows(table.fields, table.rows[a], table.rows[b]));
      expect([...sortRows(columns, rows).order]).toEqual(expected);
    }),
  );
});

test('numbers equal rows alike, across batches', () => {
  fc.assert(
    fc.property(arbitraryTable({ maxFields: 2, depth: 1 }), (table) => {
      const distinct = [];
      const expected = table.rows.map((row) => {
        const id = distinct.findIndex((other) => compareRows(table.fields, row, other) === 0);
        return id < 0 ? distinct.push(row) - 1 : id;
      });
      const keys = new KeyTable();
      expect(batchesOf(table, 7).flatMap(({ columns, rows }) => [...keys.add(columns, rows)])).toEqual(expected);
      keys.release();
    }),
  );
});
