import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { columnOf } from '#dist/columns/scalar.js';
import { RowBatcher, rowsToBatch } from '#dist/rows/from-rows.js';
import { batchToRows, rowReader } from '#dist/rows/to-rows.js';
import { parseDdl, parseType } from '#dist/schema/ddl.js';
import { formatDecimal } from '#dist/schema/decimal.js';
import { BINARY, field, STRING } from '#dist/schema/types.js';
import { arbitraryTable, batchesOf, rowsOf } from '../support/arbitraries.js';
import { thrownBy } from '../support/rows.js';

function batchOfStored(type, values) {
  return { fields: [field('x', type)], columns: [columnOf(type, values)], rows: values.length };
}

const cellsOf = (ddl, values) => batchToRows(batchOfStored(parseType(ddl), values)).map(({ x }) => x);

test.each([
  ['BOOLEAN', true, true],
  ['TINYINT', -128, -128],
  ['INT', 2 ** 31 - 1, 2 ** 31 - 1],
  ['FLOAT', 1.5, 1.5],
  ['DOUBLE', Number.NaN, Number.NaN],
  ['BIGINT', 2n ** 53n + 1n, 2n ** 53n + 1n],
  ['UBIGINT', 2n ** 64n - 1n, 2n ** 64n - 1n],
  ['DECIMAL(12,2)', -5n, '-0.05'],
  ['DECIMAL(38,0)', 10n ** 38n - 1n, '9'.repeat(38)],
  ['STRING', '\ufeff서울😀', '\ufeff서울😀'],
  ['BINARY', Uint8Array.of(0, 255), Uint8Array.of(0, 255)],
  ['DATE', 19_753, '2024-01-31'],
  ['TIME', 45_000_000_001n, '12:30:00.000001'],
  ['TIMESTAMP', 1_706_702_400_123_000n, new Date('2024-01-31T12:00:00.123Z')],
  ['TIMESTAMP_NTZ', 0n, new Date(0)],
  ['UUID', new Uint8Array(16).fill(0xab), 'abababab-abab-abab-abab-abababababab'],
  ['ARRAY<BIGINT>', [1n, null], [1n, null]],
  ['STRUCT<a: INT, b: DATE>', [1, 0], { a: 1, b: '1970-01-01' }],
  ['MAP<INT, STRING>', [[1, 'a']], new Map([[1, 'a']])],
])('a %s has the value of the type table, and a null is null', (ddl, stored, value) => {
  expect(cellsOf(ddl, [stored, null])).toStrictEqual([value, null]);
});

describe('a timestamp', () => {
  test('is a Date that keeps its digits below the millisecond', () => {
    const [date] = cellsOf('TIMESTAMP', [-1n]);
    expect(date).toBeInstanceOf(Date);
    expect([date.getTime(), date.nanoseconds]).toEqual([-1, 999_000]);
    expect(JSON.stringify(date)).toBe('"1969-12-31T23:59:59.999999Z"');
    expect(cellsOf('TIMESTAMP(9)', [1n])[0].toISOString()).toBe('1970-01-01T00:00:00.000000001Z');
  });

  test('drops them when it is set to another time', () => {
    const [date] = cellsOf('TIMESTAMP', [1n]);
    date.setTime(5);
    expect(date.toISOString()).toBe('1970-01-01T00:00:00.005Z');
  });

  test('beyond the range of a Date is an error', () => {
    expect(thrownBy(() => cellsOf('TIMESTAMP', [2n ** 63n - 2n]))).toMatchObject({ code: 'BAD_VALUE', column: 'x' });
  });
});

describe('a trip from a batch to rows and back', () => {
  test('loses nothing when the schema is given', () => {
    fc.assert(
      fc.property(arbitraryTable({ maxRows: 10 }), (table) => {
        const rows = batchToRows(batchesOf(table)[0]);
        expect(rowsOf([rowsToBatch(rows, table.fields)])).toEqual(table.rows);
      }),
    );
  });

  test('loses nothing when the types are inherited', () => {
    fc.assert(
      fc.property(arbitraryTable({ maxRows: 10, notNull: false }), (table) => {
        const batcher = new RowBatcher();
        batcher.inherit(table.fields);
        for (const row of batchToRows(batchesOf(table)[0])) batcher.add(row);
        const batch = batcher.flush();
        expect({ fields: batch.fields, rows: rowsOf([batch]) }).toEqual(table);
      }),
    );
  });
});

test('decimals of every size agree with their bigint text', () => {
  const sized = fc.integer({ min: 1, max: 70 }).chain((bits) => fc.bigInt(-(2n ** BigInt(bits)), 2n ** BigInt(bits)));
  fc.assert(
    fc.property(fc.array(sized, { minLength: 10 }), fc.nat(38), (values, scale) => {
      const texts = cellsOf(`DECIMAL(38,${scale})`, values);
      expect(texts).toEqual(values.map((value) => formatDecimal(value, scale)));
      const rows = texts.map((x) => ({ x }));
      expect(rowsOf([rowsToBatch(rows, parseDdl(`x DECIMAL(38,${scale})`))]).flat()).toEqual(values);
    }),
    { numRuns: 300 },
  );
});

describe('strings', () => {
  test('are right across the windows in which they are decoded, in any order', () => {
    const pieces = ['', 'plain', 'é', '서울', '😀'];
    const sizeOf = (i) => (i % 701 === 0 ? 9000 : i % 40);
    const values = Array.from({ length: 3000 }, (_, i) => pieces[i < 1000 ? i % 2 : i % 5].repeat(sizeOf(i)) + i);
    const read = rowReader(batchOfStored(STRING, values));
    expect(values.filter((value, i) => read(i).x !== value)).toEqual([]);
    expect([2999, 0, 1402, 1401].map((i) => read(i).x)).toEqual([2999, 0, 1402, 1401].map((i) => values[i]));
  });

  test('that are not UTF-8 do not spoil their neighbours', () => {
    const halves = columnOf(BINARY, [Uint8Array.of(0xc3), Uint8Array.of(0xa9), Buffer.from('ok')]);
    const rows = batchToRows({ fields: [field('x', STRING)], columns: [{ ...halves, type: STRING }], rows: 3 });
    expect(rows.map(({ x }) => x)).toEqual(['\ufffd', '\ufffd', 'ok']);
  });
});

describe('column names', () => {
  const NAMES = ['__proto__', 'constructor', '', 'a"b\\', '}); throw 1; ({', '\u2028'];

  test.each([[[]], [['--disallow-code-generation-from-strings']]])('are only names, under node %j', (flags) => {
    const script = `
      import { rowsToBatch } from '#dist/rows/from-rows.js';
      import { batchToRows } from '#dist/rows/to-rows.js';
      const names = ${JSON.stringify(NAMES)};
      const fields = names.map((name) => ({ name, type: { kind: 'int32' }, nullable: true }));
      const rows = batchToRows(rowsToBatch([Object.fromEntries(names.map((name, i) => [name, i])), {}], fields));
      console.log(JSON.stringify([Object.getPrototypeOf(rows[1]) === Object.prototype, ...rows.map(Object.entries)]));`;
    const output = execFileSync(process.execPath, [...flags, '--input-type=module', '--eval', script]);
    expect(JSON.parse(output)).toEqual([true, NAMES.map((name, i) => [name, i]), NAMES.map((name) => [name, null])]);
  });

  test('may be 20,000', () => {
    const row = Object.fromEntries(Array.from({ length: 20_000 }, (_, i) => [`c${i}`, i]));
    const batcher = new RowBatcher();
    batcher.add(row);
    expect(JSON.stringify(batchToRows(batcher.flush()))).toBe(JSON.stringify([row]));
  });

  test('that repeat are refused, since an object would lose one', () => {
    const { fields, columns } = batchOfStored(STRING, ['a']);
    const twice = { fields: [...fields, ...fields], columns: [...columns, ...columns], rows: 1 };
    expect(thrownBy(() => batchToRows(twice))).toMatchObject({ code: 'BAD_SCHEMA' });
  });
});
