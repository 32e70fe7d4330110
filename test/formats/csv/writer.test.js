import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { csvFormat } from '#dist/formats/csv/format.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { field, STRING } from '#dist/schema/types.js';
import { batchesOf } from '../../support/arbitraries.js';
import { duckdb } from '../../support/duckdb.js';
import { scratchFile } from '../../support/files.js';
import { writeBatches, writerOf } from '../../support/formats.js';

const PAIR = 'a STRING, b STRING';

async function csv(schema, rows, options, context) {
  const fields = typeof schema === 'string' ? parseDdl(schema) : schema;
  return String(await writeBatches(csvFormat, batchesOf({ fields, rows }), options, context));
}

describe('by default', () => {
  test.each([
    [['a', ' b '], 'a, b \n'],
    [[null, ''], ',""\n'],
    [['a,b', 'c,d'], '"a,b","c,d"\n'],
    [['a\nb', 'c\rd'], '"a\nb","c\rd"\n'],
    [['"a" b', 'c "d" \\'], '"""a"" b","c ""d"" \\"\n'],
    [['#a', '#b'], '"#a",#b\n'],
    [['\ufeffa', '=1'], '"\ufeffa",=1\n'],
  ])('%j is written as %j', async (row, text) => {
    expect(await csv(PAIR, [row])).toBe(text);
  });

  test('one column keeps null, empty and blank apart', async () => {
    expect(await csv('a STRING', [[null], [''], [' ']])).toBe('\n""\n" "\n');
    expect(await csv('a BINARY', [[null], [new Uint8Array(0)], [Uint8Array.of(1, 171)]])).toBe('\n""\n\\x01\\xAB\n');
  });

  test('DuckDB reads back exact values', async () => {
    const types = {
      a: 'BIGINT',
      b: 'DECIMAL(38,2)',
      c: 'DOUBLE',
      d: 'BOOLEAN',
      e: 'DATE',
      f: 'TIMESTAMP',
      g: 'STRING',
    };
    const ddl = Object.entries(types).map((entry) => entry.join(' '));
    const rows = [
      [-(2n ** 63n), 10n ** 38n - 1n, 1e-7, true, 2_932_896, -1n, 'say "hi",\nthen go'],
      [2n ** 53n + 1n, -1999n, 0.1, false, 0, 0n, ''],
      [null, null, null, null, null, null, null],
    ];
    const path = scratchFile('a.csv', await csv(ddl.join(), rows, { header: true }));
    const columns = JSON.stringify(types).replaceAll('"', "'");
    const read = await duckdb(`FROM read_csv('${path}', header=true, allow_quoted_nulls=false, columns=${columns})`);
    expect(read.map(Object.values)).toEqual([
      [
        '-9223372036854775808',
        `${'9'.repeat(36)}.99`,
        1e-7,
        true,
        '9999-12-31',
        '1969-12-31 23:59:59.999999',
        rows[0][6],
      ],
      ['9007199254740993', '-19.99', 0.1, false, '1970-01-01', '1970-01-01 00:00:00', ''],
      rows[2],
    ]);
  });
});

test.each([
  [{ sep: '\\t' }, ['a,b', 'c\td'], 'a,b\t"c\td"\n'],
  [{ delimiter: '||' }, ['a|b', 'c|'], 'a|b||"c|"\n'],
  [{ sep: '§' }, ['°', 'a§'], '°§"a§"\n'],
  [{ quote: "'" }, ['"a"', "it's"], `"a",'it''s'\n`],
  [{ quote: '«' }, ['»', 'a«'], '»,«a«««\n'],
  [{ quote: '' }, ['"a"', ''], '"a",\n'],
  [{ escape: '\\' }, ['a\\b', '"c\\'], 'a\\b,"\\"c\\\\"\n'],
  [{ escape: '\\', charToEscapeQuoteEscaping: '^' }, ['a', '"c\\'], 'a,"\\"c^\\"\n'],
  [{ comment: ';' }, [';a', ';b'], '";a",;b\n'],
  [{ comment: '' }, ['#a', 'b'], '#a,b\n'],
  [{ quoteAll: true }, ['a', null], '"a",\n'],
  [{ escapeQuotes: false }, ['a "b"', '"c" d'], 'a "b","""c"" d"\n'],
  [{ escapeFormulas: true }, ['=1+2', '@a,b'], `'=1+2,"'@a,b"\n`],
  [{ escapeFormulas: true }, ['\t-1', 'a=b'], "'\t-1,a=b\n"],
  [{ escapeFormulas: true, quote: "'" }, ['+1', 'a'], "'''+1',a\n"],
  [{ lineSep: '\r\n' }, ['a', 'b'], 'a,b\r\n'],
  [{ lineSep: ';' }, ['a', 'b;'], 'a,"b;";'],
  [{ nullValue: 'NA' }, [null, 'NA'], 'NA,"NA"\n'],
  [{ nullValue: 'no, none' }, [null, 'a'], '"no, none",a\n'],
  [{ emptyValue: 'EMPTY' }, ['', null], 'EMPTY,\n'],
  [{ ignoreLeadingWhiteSpace: true }, [' \ta ', '  '], 'a ,""\n'],
  [{ ignoreTrailingWhiteSpace: true }, [' a \n', 'b'], ' a,b\n'],
])('with %j, %j is written as %j', async (options, row, text) => {
  expect(await csv(PAIR, [row], options)).toBe(text);
});

test.each([
  [{ nanValue: 'n/a' }, 'DOUBLE', Number.NaN, 'n/a'],
  [{ nanValue: 'no, none' }, 'FLOAT', Number.NaN, '"no, none"'],
  [{ positiveInf: 'Inf' }, 'DOUBLE', Number.POSITIVE_INFINITY, 'Inf'],
  [{ negativeInf: '-Inf' }, 'DOUBLE', Number.NEGATIVE_INFINITY, '-Inf'],
  [{ quoteAll: true }, 'INT', 7, '"7"'],
  [{ sep: '.' }, 'DOUBLE', 1.5, '"1.5"'],
  [{ escapeFormulas: true }, 'INT', -7, '-7'],
  [{ escapeFormulas: true, quoteAll: true }, 'INT', -7, '"-7"'],
  [{ dateFormat: 'MMM d, yyyy' }, 'DATE', 31, '"Feb 1, 1970"'],
  [{ dateFormat: 'MMMM', locale: 'de' }, 'DATE', 31, 'Februar'],
  [{ timeZone: 'Asia/Tokyo' }, 'TIMESTAMP', 1n, '1970-01-01T09:00:00.000001+09:00'],
  [{ timeZone: 'Asia/Tokyo' }, 'TIMESTAMP_NTZ', 0n, '1970-01-01T00:00:00.000'],
  [{ timestampFormat: 'HH:mmX' }, 'TIMESTAMP', 60_000_000n, '00:01Z'],
  [{ timestampNTZFormat: 'yy/MM' }, 'TIMESTAMP_NTZ', 0n, '70/01'],
])('with %j, the %s %s is written as %s', async (options, type, value, text) => {
  expect(await csv(`a ${type}`, [[value]], options)).toBe(`${text}\n`);
});

test('csv-parse reads back any strings in any dialect', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab ,|"\'\\\r\n#§°😀', 'sixteen bytes ok'), maxLength: 8 });
  const dialects = fc.record({
    sep: fc.constantFrom(',', '||', '§', ', '),
    quote: fc.constantFrom('"', "'"),
    escape: fc.constantFrom(undefined, '\\'),
    lineSep: fc.constantFrom('\n', '\r\n', '°'),
    quoteAll: fc.boolean(),
  });
  const record = fc.tuple(text, fc.option(text));
  await fc.assert(
    fc.asyncProperty(dialects, fc.array(record), async (dialect, rows) => {
      const { sep, quote, lineSep } = dialect;
      const cast = (value, { quoting }) => (value === '' && !quoting ? null : value);
      const settings = { delimiter: sep, quote, escape: dialect.escape ?? quote, record_delimiter: lineSep, cast };
      expect(parse(await csv(PAIR, rows, dialect), settings)).toEqual(rows);
    }),
    { numRuns: 200 },
  );
});

test('a batch too large to print at once comes out whole and in order', async () => {
  const rows = Array.from({ length: 40 }, (_, i) => [String(i), '"'.repeat(i === 7 ? 4_000_000 : 50_000)]);
  expect((await csv(PAIR, rows)) === rows.map(([a, b]) => `${a},"${b}${b}"\n`).join('')).toBe(true);
});

describe('the header', () => {
  test('is quoted as values are, and keeps repeated and empty names', async () => {
    const fields = ['a,b', 'x', 'x', ''].map((name) => field(name, STRING));
    expect(await csv(fields, [], { header: true })).toBe('"a,b",x,x,""\n');
  });

  test('is left out when appending', async () => {
    expect(await csv('a INT', [[1]], { header: true }, { appending: true })).toBe('1\n');
  });
});

test('a file can go on with the same columns in wider types, and has the extension asked for', async () => {
  const writer = await writerOf(csvFormat, parseDdl('a INT, b INT'), { extension: 'tsv' });
  expect(writer).toMatchObject({ extension: '.tsv', appendable: true });
  const later = ['a DOUBLE, b STRING', 'b INT, a INT', 'a INT, b INT, c INT', 'a INT, b ARRAY<INT>'];
  expect(later.map((ddl) => writer.canContinueWith(parseDdl(ddl)))).toEqual([true, false, false, false]);
});

test.each([
  ['a INT, tags ARRAY<INT>', [], {}, /column "tags".*ARRAY<INT>.*json, parquet, orc/],
  [PAIR, [['a', 'b,c']], { quote: '' }, /column "b": "b,c" holds a separator/],
  [PAIR, [], { sep: '"' }, /option sep and option quote overlap/],
  [PAIR, [], { sep: '\n' }, /option sep and option lineSep overlap/],
  ['a DATE', [], { dateFormat: 'YYYY' }, /y is the year/],
])('%s is refused with rows %j and options %j', async (schema, rows, options, message) => {
  await expect(csv(schema, rows, options)).rejects.toThrow(message);
});
