import fc from 'fast-check';
import { expect, test } from 'vitest';
import { conformBatch, conformColumn } from '#dist/columns/conform.js';
import { columnOf, columnValues } from '#dist/columns/scalar.js';
import { batchToRows } from '#dist/rows/to-rows.js';
import { parseDdl, parseType } from '#dist/schema/ddl.js';
import { arrayOf, byteWidth, INT, integerRange } from '#dist/schema/types.js';
import { arbitraryType } from '../support/arbitraries.js';
import { batchOf, thrownBy } from '../support/rows.js';

const conform = (from, to, values) => columnValues(conformColumn(columnOf(parseType(from), values), parseType(to)));

test.each([
  ['INT', 'BIGINT', -1, -1n],
  ['UINT', 'DOUBLE', 2 ** 32 - 1, 2 ** 32 - 1],
  ['BIGINT', 'DOUBLE', -(2n ** 63n), -(2 ** 63)],
  ['BIGINT', 'TINYINT', -128n, -128],
  ['FLOAT16', 'FLOAT', -0, -0],
  ['DOUBLE', 'FLOAT', Number.NaN, Number.NaN],
  ['INT', 'DECIMAL(12,2)', -5, -500n],
  ['DECIMAL(6,3)', 'DECIMAL(4,1)', 1500n, 15n],
  ['DATE', 'TIMESTAMP', -1, -86_400_000_000n],
  ['TIMESTAMP', 'TIMESTAMP(9)', 1_706_702_400_000_001n, 1_706_702_400_000_001_000n],
  ['STRING', 'BINARY', 'é', Uint8Array.of(0xc3, 0xa9)],
  ['BINARY', 'STRING', Uint8Array.of(0xc3, 0xa9), 'é'],
  ['BINARY(1)', 'STRING', Uint8Array.of(97), 'a'],
  ['BINARY', 'UUID', new Uint8Array(16), new Uint8Array(16)],
  ['VOID', 'ARRAY<INT>', null, null],
  ['MAP<INT, ARRAY<INT>>', 'MAP<BIGINT, ARRAY<DOUBLE>>', [[1, [2]]], [[1n, [2]]]],
])('%s becomes %s', (from, to, value, expected) => {
  expect(conform(from, to, [null, value])).toEqual([null, expected]);
});

test.each([
  ['BIGINT', 'INT', [2n ** 31n]],
  ['BIGINT', 'DOUBLE', [2n ** 53n + 1n]],
  ['INT', 'FLOAT', [2 ** 24 + 1]],
  ['INT', 'UINT', [-1]],
  ['DOUBLE', 'FLOAT', [0.1]],
  ['DECIMAL(6,3)', 'DECIMAL(6,2)', [1005n]],
  ['TIMESTAMP(9)', 'TIMESTAMP', [1n]],
  ['DATE', 'TIMESTAMP(9)', [2_932_896]],
  ['BINARY', 'STRING', [Uint8Array.of(0xff)]],
  ['BINARY', 'STRING', [Uint8Array.of(0xc3), Uint8Array.of(0xa9)]],
  ['BINARY', 'BINARY(2)', [Uint8Array.of(1)]],
])('%s as %s would alter %o', (from, to, values) => {
  expect(thrownBy(() => conform(from, to, values))).toMatchObject({ code: 'BAD_VALUE' });
});

test.each([
  ['STRING', 'INT'],
  ['DOUBLE', 'BIGINT'],
  ['TIMESTAMP', 'DATE'],
  ['ARRAY<INT>', 'INT'],
])('%s never becomes %s', (from, to) => {
  expect(thrownBy(() => conform(from, to, []))).toMatchObject({ code: 'SCHEMA_MISMATCH' });
});

test('integers and decimals convert just when bigint arithmetic says that they can', () => {
  const type = arbitraryType({ depth: 0, kinds: ['decimal', 'decimal', 'int8', 'int32', 'int64', 'uint16', 'uint64'] });
  const rangeOf = ({ kind, precision }) =>
    precision ? [1n - 10n ** BigInt(precision), 10n ** BigInt(precision) - 1n] : integerRange(kind);
  const holds = (each, value) => value >= rangeOf(each)[0] && value <= rangeOf(each)[1];
  const stored = (each, value) => (byteWidth(each) < 8 ? Number(value) : value);
  const unitOf = ({ scale = 0 }) => 10n ** BigInt(scale);
  const nearEdges = fc.tuple(
    fc.constantFrom(0, 7, 31, 53, 63),
    fc.bigInt(-2n, 2n),
    fc.constantFrom(1n, -1n),
    fc.nat(20),
  );
  fc.assert(
    fc.property(type, type, nearEdges, (from, to, [bits, nudge, sign, zeros]) => {
      const value = sign * (2n ** BigInt(bits) + nudge) * 10n ** BigInt(zeros % 2 ? zeros : 0);
      fc.pre(holds(from, value));
      const expected = (value * unitOf(to)) / unitOf(from);
      const convert = () => columnValues(conformColumn(columnOf(from, [stored(from, value)]), to))[0];
      const fits = expected * unitOf(from) === value * unitOf(to) && holds(to, expected);
      return fits ? convert() === stored(to, expected) : thrownBy(convert)?.code === 'BAD_VALUE';
    }),
    { numRuns: 1500 },
  );
});

test('what lies under a null is not judged', () => {
  const column = { ...columnOf(parseType('BIGINT'), [2n ** 63n - 1n]), nullCount: 1, validity: Uint8Array.of(0) };
  for (const to of ['INT', 'FLOAT']) expect(columnValues(conformColumn(column, parseType(to)))).toEqual([null]);
});

test('a batch gives its columns by name, in any letter case, and nulls for those it lacks', () => {
  const batch = batchOf('ID INT, extra INT, home STRUCT<city: STRING, zip: INT>', [{ ID: 1, home: { zip: 2 } }]);
  const conformed = conformBatch(batch, parseDdl('home STRUCT<zip: BIGINT, floor: INT>, id DOUBLE, note STRING'));
  expect(batchToRows(conformed)).toEqual([{ home: { zip: 2n, floor: null }, id: 1, note: null }]);
});

test('NOT NULL is enforced, except inside a null struct', () => {
  const batch = batchOf('id INT, home STRUCT<zip: INT>', [{}]);
  expect(conformBatch(batch, parseDdl('home STRUCT<zip: INT NOT NULL>')).rows).toBe(1);
  expect(thrownBy(() => conformBatch(batch, parseDdl('id INT NOT NULL')))).toMatchObject({ column: 'id' });
  expect(() => conformColumn(columnOf(arrayOf(INT), [[null]]), arrayOf(INT, false))).toThrow('NOT NULL');
});
