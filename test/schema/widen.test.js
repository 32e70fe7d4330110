import fc from 'fast-check';
import { expect, test } from 'vitest';
import { conformColumn } from '#dist/columns/conform.js';
import { columnOf } from '#dist/columns/scalar.js';
import { formatDdl, formatType, parseDdl, parseType } from '#dist/schema/ddl.js';
import { widenFields, widenType } from '#dist/schema/widen.js';
import { arbitraryType, arbitraryValue } from '../support/arbitraries.js';
import { thrownBy } from '../support/rows.js';

test.each([
  ['VOID', 'DATE', 'DATE'],
  ['INT', 'BIGINT', 'BIGINT'],
  ['TINYINT', 'UTINYINT', 'SMALLINT'],
  ['BIGINT', 'UBIGINT', 'DECIMAL(20,0)'],
  ['INT', 'FLOAT', 'DOUBLE'],
  ['INT', 'DECIMAL(4,2)', 'DECIMAL(12,2)'],
  ['DECIMAL(10,0)', 'DECIMAL(5,4)', 'DECIMAL(14,4)'],
  ['DATE', 'TIMESTAMP_NTZ', 'TIMESTAMP_NTZ'],
  ['TIME', 'TIME(9)', 'TIME(9)'],
  ['BINARY(2)', 'BINARY(3)', 'BINARY'],
  ['MAP<INT, VOID>', 'MAP<BIGINT, ARRAY<INT>>', 'MAP<BIGINT, ARRAY<INT>>'],
  ['BIGINT', 'DOUBLE', undefined],
  ['DECIMAL(38,0)', 'DECIMAL(2,1)', undefined],
  ['TIMESTAMP', 'TIMESTAMP_NTZ', undefined],
  ['INT', 'STRING', undefined],
  ['ARRAY<INT>', 'INT', undefined],
])('%s and %s widen to %s, in either order', (a, b, expected) => {
  const [first, second] = [parseType(a), parseType(b)];
  const widened = [widenType(first, second), widenType(second, first)];
  expect(widened.map((type) => type && formatType(type))).toEqual([expected, expected]);
});

test('every value conforms to the widened type', () => {
  // Nanoseconds span only the years 1677 to 2262, so they are the one widening that a value may not survive.
  const type = arbitraryType({ depth: 0, units: ['us'] });
  const column = type.chain((each) => fc.array(arbitraryValue(each)).map((values) => columnOf(each, values)));
  fc.assert(
    fc.property(column, type, (narrow, other) => {
      const wide = widenType(narrow.type, other);
      return !wide || conformColumn(narrow, wide).nullCount === narrow.nullCount;
    }),
    { numRuns: 1000 },
  );
});

test('schemas unite by name, and a column that one lacks is nullable', () => {
  const earlier = parseDdl('id INT NOT NULL, old INT NOT NULL, home STRUCT<city: STRING>');
  const later = parseDdl('new DATE NOT NULL, home STRUCT<zip: INT>, id BIGINT NOT NULL');
  expect(formatDdl(widenFields(earlier, later))).toBe(
    'id BIGINT NOT NULL, old INT, home STRUCT<city: STRING, zip: INT>, new DATE',
  );
  expect(thrownBy(() => widenFields(earlier, parseDdl('id DATE')))).toMatchObject({
    code: 'SCHEMA_MISMATCH',
    column: 'id',
  });
});
