import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDdl, parseDdl } from '#dist/schema/ddl.js';
import { formatTree } from '#dist/schema/tree.js';
import { field, INT, sameFields } from '#dist/schema/types.js';
import { arbitraryFields } from '../support/arbitraries.js';
import { thrownBy } from '../support/rows.js';

test.each([
  ['a long,b: Integer not null', 'a BIGINT, b INT NOT NULL'],
  ['a decimal, b NUMERIC(5), c dec( 12 , 2 )', 'a DECIMAL(10,0), b DECIMAL(5,0), c DECIMAL(12,2)'],
  ['a VARCHAR(20), b char(1)', 'a STRING, b STRING'],
  ['a TIMESTAMP_LTZ, b timestamp_ntz(9), c TIME(3)', 'a TIMESTAMP, b TIMESTAMP_NTZ(9), c TIME'],
  ["a INT NOT NULL COMMENT 'it''s, <odd>', b INT", 'a INT NOT NULL, b INT'],
  [String.raw`a INT COMMENT 'it\'s', b INT`, 'a INT, b INT'],
  ['struct<a:int,b:array<map<string,struct<>>>>', 'a INT, b ARRAY<MAP<STRING, STRUCT<>>>'],
  ['struct STRUCT<a INT>', 'struct STRUCT<a: INT>'],
  ['\n  größe INT,\n  `a ``b` INT\n', '`größe` INT, `a ``b` INT'],
])('%j is %s', (text, usual) => {
  expect(formatDdl(parseDdl(text))).toBe(usual);
});

test('what is printed parses back', () => {
  fc.assert(fc.property(arbitraryFields(), (fields) => sameFields(parseDdl(formatDdl(fields)), fields)));
  fc.assert(
    fc.property(
      fc.string({ unit: 'binary-ascii' }),
      (name) => parseDdl(formatDdl([field(name, INT)]))[0].name === name,
    ),
  );
});

test.each([
  ['', 'expected a column name'],
  ['id', 'expected a type'],
  ['id BIGNIT', 'did you mean "BIGINT"?'],
  ['first name STRING', 'there is no type "name"'],
  ['id INT name STRING', 'expected a comma'],
  ['id INT,', 'expected a column name'],
  ['id INT, id INT', 'appears twice'],
  ['`id INT', 'closing ` is missing'],
  ['a DECIMAL(39,0)', 'from 1 to 38'],
  ['a DECIMAL(4,5)', 'from 0 to 4'],
  ['a ARRAY<INT', 'expected ">"'],
  [`a ${'ARRAY<'.repeat(100_000)}`, 'nested more than'],
])('mistake %# is explained', (text, message) => {
  const error = thrownBy(() => parseDdl(text));
  expect(error).toMatchObject({ code: 'BAD_SCHEMA', message: expect.stringContaining(message) });
});

test("the tree is Spark's printSchema", () => {
  const ddl = 'id BIGINT NOT NULL, `a\nb` DECIMAL(12,2), tags ARRAY<STRUCT<n: INT>>, seen MAP<STRING, TIMESTAMP_NTZ>';
  expect(formatTree(parseDdl(ddl)).split('\n')).toEqual([
    'root',
    ' |-- id: long (nullable = false)',
    ' |-- a\\nb: decimal(12,2) (nullable = true)',
    ' |-- tags: array (nullable = true)',
    ' |    |-- element: struct (containsNull = true)',
    ' |    |    |-- n: integer (nullable = true)',
    ' |-- seen: map (nullable = true)',
    ' |    |-- key: string',
    ' |    |-- value: timestamp_ntz (valueContainsNull = true)',
    '',
  ]);
});
