import { describe, expect, test } from 'vitest';
import { PreciseDate } from '#dist/rows/dates.js';
import { RowBatcher } from '#dist/rows/from-rows.js';
import { batchToRows } from '#dist/rows/to-rows.js';
import { formatDdl, formatType, parseDdl } from '#dist/schema/ddl.js';
import { batchOf, thrownBy } from '../support/rows.js';

function inferred(rows, inherited) {
  const batcher = new RowBatcher();
  if (inherited) batcher.inherit(parseDdl(inherited));
  for (const row of rows) batcher.add(row);
  return batcher.flush();
}

/** The type that some values get, and how they read back. */
function columnFrom(values, inheritedType) {
  const rows = values.map((x) => ({ x }));
  const batch = inferred(rows, inheritedType && `x ${inheritedType}`);
  return [formatType(batch.fields[0].type), batchToRows(batch).map(({ x }) => x)];
}

describe('with a schema', () => {
  test.each([
    ['BIGINT', 5, 5n],
    ['INT', 5n, 5],
    ['DOUBLE', 2n ** 60n, 2 ** 60],
    ['FLOAT', 0.1, Math.fround(0.1)],
    ['DECIMAL(6,2)', 19.9, '19.90'],
    ['DECIMAL(6,2)', '1e2', '100.00'],
    ['DECIMAL(6,0)', -12n, '-12'],
    ['DATE', new Date('2024-01-31'), '2024-01-31'],
    ['TIMESTAMP', '2024-01-31T13:00:00+01:00', new Date('2024-01-31T12:00:00Z')],
    ['BINARY', Buffer.from('a'), Uint8Array.of(97)],
    ['ARRAY<DOUBLE>', Float32Array.of(1.5), [1.5]],
    ['MAP<STRING, INT>', { a: 1 }, new Map([['a', 1]])],
    ['STRUCT<a: INT, b: INT>', { b: 1 }, { a: null, b: 1 }],
    ['INT', undefined, null],
  ])('a %s takes %o', (type, value, expected) => {
    expect(batchToRows(batchOf(`x ${type}`, [{ x: value }]))).toStrictEqual([{ x: expected }]);
  });

  test.each([
    ['BIGINT', 2n ** 63n],
    ['BIGINT', 2 ** 53],
    ['INT', 1.5],
    ['INT', 2 ** 31],
    ['INT', '1'],
    ['UINT', -1],
    ['DOUBLE', 2n ** 53n + 1n],
    ['FLOAT', 1e39],
    ['DECIMAL(4,2)', '1.005'],
    ['DECIMAL(4,2)', '100.00'],
    ['DECIMAL(4,2)', 0.1 + 0.2],
    ['DECIMAL(4,0)', '-'],
    ['BOOLEAN', 1],
    ['STRING', 7],
    ['STRING', 'half \ud83d'],
    ['DATE', '2023-02-29'],
    ['DATE', '2024-0x-01'],
    ['DATE', new Date(1)],
    ['TIMESTAMP', new Date(Number.NaN)],
    ['TIMESTAMP', new PreciseDate(0, 1)],
    ['TIMESTAMP(9)', new Date('9999-01-01')],
    ['TIMESTAMP_NTZ', '2024-01-31T13:00:00+01:00'],
    ['BINARY(2)', Uint8Array.of(1)],
    ['ARRAY<INT>', [1, 'a']],
    ['MAP<STRING, INT>', new Map([[null, 1]])],
  ])('a %s refuses %o, naming row and column', (type, value) => {
    const error = thrownBy(() => batchOf(`x ${type}`, [{}, { x: value }]));
    expect(error).toMatchObject({ name: 'RowraceError', code: 'BAD_VALUE', row: 2, column: 'x' });
    expect(error.message).toMatch(/^row 2, column "x": /);
  });

  test('a key that the schema lacks is an error, at any depth', () => {
    const ddl = 'name STRING, home STRUCT<city: STRING>';
    expect(() => batchOf(ddl, [{ nmae: 'a' }])).toThrow(/row 1, column "nmae": .*did you mean "name"/);
    expect(thrownBy(() => batchOf(ddl, [{ home: { zip: 1 } }]))).toMatchObject({ row: 1, column: 'home.zip' });
  });

  test('NOT NULL is enforced, except inside a null struct', () => {
    const ddl = 'id INT NOT NULL, home STRUCT<city: STRING NOT NULL>';
    expect(batchToRows(batchOf(ddl, [{ id: 1 }]))).toEqual([{ id: 1, home: null }]);
    expect(thrownBy(() => batchOf(ddl, [{}]))).toMatchObject({ code: 'BAD_VALUE', column: 'id' });
    expect(thrownBy(() => batchOf(ddl, [{ id: 1, home: {} }]))).toMatchObject({ column: 'home.city' });
  });

  test('keys may come in any order, or from the getters of a class', () => {
    class Order {
      a = 5;
      get b() {
        return this.a + 1;
      }
    }
    expect(batchToRows(batchOf('a INT, b INT', [{ b: 2, a: 1 }, new Order()]))).toEqual([
      { a: 1, b: 2 },
      { a: 5, b: 6 },
    ]);
  });

  test.each([[5], ['text'], [[1]], [new Date(0)]])('%o is not a row', (row) => {
    expect(thrownBy(() => batchOf('x INT', [row]))).toMatchObject({ code: 'BAD_VALUE', row: 1 });
  });
});

describe('with no schema', () => {
  const precise = new PreciseDate(0, 1);

  test.each([
    ['BOOLEAN', [true, null]],
    ['INT', [null, 1]],
    ['BIGINT', [1, 2 ** 40, 5n], [1n, 2n ** 40n, 5n]],
    ['DOUBLE', [1, 2 ** 40, 1.5]],
    ['STRING', ['2024-01-31', '12']],
    ['BINARY', [Uint8Array.of(1)]],
    ['TIMESTAMP', [new Date(0)]],
    ['TIMESTAMP(9)', [new Date(0), precise]],
    ['VOID', [null]],
    ['ARRAY<DOUBLE>', [[], [1], [null, 1.5]]],
    ['MAP<INT, STRING>', [new Map([[1, 'a']])]],
    ['STRUCT<a: INT>', [{}, { a: 1 }], [{ a: null }, { a: 1 }]],
    ['STRING', [2n ** 53n + 1n, 1.5], ['9007199254740993', '1.5']],
    ['STRING', [7, '007', true, { a: [1n, 'b'] }], ['7', '007', 'true', '{"a":[1,"b"]}']],
  ])('a %s comes from %o', (type, values, expected = values) => {
    expect(columnFrom(values)).toEqual([type, expected]);
  });

  test.each([[2n ** 63n], [() => 1], [Symbol('s')], [/a/], [new Date(Number.NaN)]])('no column takes %o', (value) => {
    expect(thrownBy(() => inferred([{ x: value }]))).toMatchObject({ code: 'BAD_VALUE', row: 1, column: 'x' });
    expect(thrownBy(() => inferred([{ x: 1 }, { x: value }]))).toMatchObject({ code: 'BAD_VALUE', row: 2 });
  });

  test('a cycle is refused', () => {
    const row = {};
    row.self = [row];
    expect(thrownBy(() => inferred([row]))).toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('__proto__ is an ordinary column', () => {
    const text = '[{"__proto__":{"admin":true}},{"__proto__":null}]';
    expect(JSON.stringify(batchToRows(inferred([JSON.parse(text)[0], {}])))).toBe(text);
    expect({}.admin).toBeUndefined();
  });

  test('a row is copied when it is added', () => {
    const batcher = new RowBatcher();
    const row = { list: [1] };
    batcher.add(row);
    row.list.push(2);
    batcher.add(row);
    expect(batchToRows(batcher.flush())).toEqual([{ list: [1] }, { list: [1, 2] }]);
  });

  test('a later value or key widens later batches, which say where', () => {
    const batcher = new RowBatcher();
    const batches = [{ a: 1 }, { a: 2 }, { a: 1.5 }, { b: 'x' }, { a: 3 }].map((row) => {
      batcher.add(row);
      return batcher.flush();
    });
    expect(batches.map(({ fields, widening }) => [formatDdl(fields), widening])).toEqual([
      ['a INT', undefined],
      ['a INT', undefined],
      ['a DOUBLE', { column: 'a', row: 3 }],
      ['a DOUBLE, b STRING', { column: 'b', row: 4 }],
      ['a DOUBLE, b STRING', undefined],
    ]);
  });

  test('a batch is full by its bytes', () => {
    const batcher = new RowBatcher();
    while (!batcher.full) batcher.add({ text: 'x'.repeat(100_000) });
    expect(batcher.pending).toBe(11);
  });
});

test.each([
  ['DECIMAL(4,2)', ['19.99', null], 'DECIMAL(4,2)'],
  ['DECIMAL(4,2)', ['19.99', '1234.567'], 'DECIMAL(38,3)', ['19.990', '1234.567']],
  ['DECIMAL(4,2)', [0, '19.99'], 'DECIMAL(4,2)', ['0.00', '19.99']],
  ['DECIMAL(4,2)', [19.99], 'DOUBLE'],
  ['DECIMAL(4,2)', ['19.99', '$5'], 'STRING'],
  ['DECIMAL(4,0)', ['007'], 'STRING'],
  ['DATE', ['2024-01-31'], 'DATE'],
  ['DATE', ['2024-01'], 'STRING'],
  ['DATE', [null], 'DATE'],
  ['TIMESTAMP_NTZ', [new Date(0)], 'TIMESTAMP_NTZ'],
  ['TINYINT', [1, 300], 'INT'],
  ['FLOAT', [0.5, 0.1], 'DOUBLE'],
  ['DOUBLE', [1], 'DOUBLE'],
  ['BIGINT', ['1'], 'STRING'],
  ['STRUCT<a: DATE, b: INT>', [{ a: '2024-01-31' }], 'STRUCT<a: DATE>'],
])('a column that was %s and is given %o becomes %s', (before, values, after, expected = values) => {
  expect(columnFrom(values, before)).toEqual([after, expected]);
});
