import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { jsonFormat } from '#dist/formats/json/format.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { field, INT } from '#dist/schema/types.js';
import { arbitraryTable, batchesOf } from '../../support/arbitraries.js';
import { duckdb } from '../../support/duckdb.js';
import { scratchFile } from '../../support/files.js';
import { writeBatches, writerOf } from '../../support/formats.js';

async function json(schema, rows, options) {
  const fields = typeof schema === 'string' ? parseDdl(schema) : schema;
  return String(await writeBatches(jsonFormat, batchesOf({ fields, rows }, 2), options));
}

/** What `JSON.parse` should make of a stored value. */
function parsed(value, type) {
  if (value === null) return null;
  switch (type.kind) {
    case 'struct':
      return Object.fromEntries(type.fields.map((member, i) => [member.name, parsed(value[i], member.type)]));
    case 'array':
      return value.map((item) => parsed(item, type.element.type));
    case 'map':
      return Object.fromEntries(value.map(([key, item]) => [key, parsed(item, type.value.type)]));
    case 'binary':
      return Buffer.from(value).toString('base64');
    default:
      return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
  }
}

test('JSON.parse reads back any nested table in any style', async () => {
  const tables = arbitraryTable({ kinds: ['null', 'boolean', 'int32', 'float64', 'string', 'binary'], maxRows: 8 });
  const styles = fc.record({ pretty: fc.boolean(), writeNonAsciiCharacterAsCodePoint: fc.boolean() });
  await fc.assert(
    fc.asyncProperty(tables, styles, async ({ fields, rows }, style) => {
      const text = await json(fields, rows, { ...style, multiLine: true });
      expect(JSON.parse(text)).toEqual(rows.map((row) => parsed(row, { kind: 'struct', fields })));
      if (style.writeNonAsciiCharacterAsCodePoint) expect(Buffer.byteLength(text)).toBe(text.length);
    }),
    { numRuns: 100 },
  );
});

test('every type has the text of the type table', async () => {
  const schema = 'a BIGINT, b DECIMAL(38,10), c FLOAT, d BINARY, e DATE, f TIMESTAMP, g TIMESTAMP_NTZ, h MAP<DATE,INT>';
  expect(
    await json(schema, [[2n ** 63n - 1n, 1n, Number.NaN, Uint8Array.of(255), 19_753, -1n, 1000n, [[0, null]]]]),
  ).toBe(
    '{"a":9223372036854775807,"b":0.0000000001,"c":"NaN","d":"/w==","e":"2024-01-31",' +
      '"f":"1969-12-31T23:59:59.999999Z","g":"1970-01-01T00:00:00.001","h":{"1970-01-01":null}}\n',
  );
});

test('DuckDB finds the types and the exact values', async () => {
  const path = scratchFile(
    'a.jsonl',
    await json('a BIGINT, b DOUBLE, c ARRAY<STRUCT<d: DATE>>', [[2n ** 53n + 1n, 1, [[1]]]]),
  );
  expect(await duckdb(`SELECT a, typeof(b) b, c[1].d + 1 d FROM '${path}'`)).toEqual([
    { a: '9007199254740993', b: 'DOUBLE', d: '1970-01-03' },
  ]);
});

test('keys and strings are escaped', async () => {
  expect(await json([field('"\n', { kind: 'string' })], [['\\"\b\t\n\v\f\r\0\x7f/é']])).toBe(
    '{"\\"\\n":"\\\\\\"\\b\\t\\n\\u000B\\f\\r\\u0000\x7f/é"}\n',
  );
});

test('a map key that is nested is the string of its JSON', async () => {
  expect(await json('a MAP<ARRAY<STRING>, INT>', [[[[['x'], 1]]]])).toBe('{"a":{"[\\"x\\"]":1}}\n');
});

describe('option', () => {
  const NESTED = 'a INT, b STRUCT<c: INT>, d ARRAY<INT>, e MAP<STRING,INT>';
  const rows = [
    [1, [2], [3, 4], [['k', 5]]],
    [null, [null], [null], [['k', null]]],
    [null, null, [], []],
  ];
  const objects = rows.map((row) => parsed(row, { kind: 'struct', fields: parseDdl(NESTED) }));

  test('multiLine gives one array, even of no rows', async () => {
    expect(await json('a INT', [[1], [2], [3]], { multiLine: true })).toBe('[\n{"a":1},\n{"a":2},\n{"a":3}\n]\n');
    expect(await json('a INT', [], { multiLine: true })).toBe('[]\n');
  });

  test('pretty indents as JSON.stringify does', async () => {
    expect(await json(NESTED, rows, { pretty: true, multiLine: true })).toBe(`${JSON.stringify(objects, null, 2)}\n`);
    expect(await json(NESTED, rows, { pretty: true })).toBe(
      objects.map((row) => `${JSON.stringify(row, null, 2)}\n`).join(''),
    );
  });

  test('ignoreNullFields leaves nulls only in arrays and maps', async () => {
    expect(await json(NESTED, [rows[1], [null, null, null, null]], { ignoreNullFields: true })).toBe(
      '{"b":{},"d":[null],"e":{"k":null}}\n{}\n',
    );
  });

  test.each([
    [{ lineSep: '\r\n' }, 'a INT', 1, '{"a":1}\r\n'],
    [{ lineSep: '|', multiLine: true }, 'a INT', 1, '[\n{"a":1}\n]\n'],
    [{ writeNonAsciiCharacterAsCodePoint: true }, '`é` STRING', '中😀', '{"\\u00E9":"\\u4E2D\\uD83D\\uDE00"}\n'],
    [{ dateFormat: 'd"MMMM', locale: 'es' }, 'a ARRAY<DATE>', [0, null], '{"a":["1\\"enero",null]}\n'],
    [{ timeZone: '-03:30' }, 'a TIMESTAMP', 0n, '{"a":"1969-12-31T20:30:00.000-03:30"}\n'],
    [{ timestampFormat: 'HH:mm' }, 'a TIMESTAMP', 0n, '{"a":"00:00"}\n'],
    [{ timestampNTZFormat: 'yyyy' }, 'a TIMESTAMP_NTZ', 0n, '{"a":"1970"}\n'],
  ])('%j shows in %s', async (options, schema, value, text) => {
    expect(await json(schema, [[value]], options)).toBe(text);
  });
});

test('any schema can follow, and only JSON Lines can be appended to', async () => {
  const [lines, array] = [await writerOf(jsonFormat, []), await writerOf(jsonFormat, [], { multiLine: true })];
  expect([lines.appendable, array.appendable]).toEqual([true, false]);
  expect(array.canContinueWith(parseDdl('a ARRAY<INT>'))).toBe(true);
});

test('a repeated key is refused', async () => {
  await expect(json([field('a', INT), field('a', INT)], [])).rejects.toThrow(/column "a": .*key twice/);
});
