import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchDirectory } from '../../support/files.js';
import { collect, csvSource, readCsv } from './read-csv.js';

const time = (text) => new Date(text);

// biome-ignore format: a table
const EFFECTS = [
  [{ sep: ';' }, 'a;b,c\n', [['a', 'b,c']]],
  [{ delimiter: '\\t' }, 'a\tb\n', [['a', 'b']]],
  [{ sep: '||' }, 'a|b||"c||d"||\n', [['a|b', 'c||d', null]]],
  [{ header: true }, 'x\n1\n', [['1']]],
  [{ header: true, headerRows: 2 }, 'x,y\nkg,m\n1,2\n', [['1', '2']]],
  [{ skipLines: 2 }, 'a "title\r\n\r\n1,2\r\n', [['1', '2']]],
  [{ inferSchema: true }, '1,1.5,true,x\n', [[1, 1.5, true, 'x']]],
  [{ inferSchema: true, preferDate: false }, '2024-01-31\n', [[time('2024-01-31T00:00Z')]]],
  [{ quote: "'" }, `'a,''b',"c"\n`, [["a,'b", '"c"']]],
  [{ quote: '' }, '"a,b"\n', [['"a', 'b"']]],
  [{ quote: '«', escape: '\\' }, '«a,\\«b«,«C:\\dir«\n', [['a,«b', 'C:\\dir']]],
  [{ escape: '\\' }, '"a\\"b","c\\\\","C:\\dir",d\\\\\n', [['a"b', 'c\\', 'C:\\dir', 'd\\\\']]],
  [{ escape: '\\', charToEscapeQuoteEscaping: '#' }, '"a#\\","b\\"#"\n', [['a\\', 'b"#']]],
  [{ comment: '#' }, '# "one\na,#b\n#two', [['a', '#b']]],
  [{ encoding: 'latin1' }, Buffer.from('é,ü\n', 'latin1'), [['é', 'ü']]],
  [{ lineSep: '~~' }, 'a,b\nc~~d~,"e~~"~~', [['a', 'b\nc'], ['d~', 'e~~']]],
  [{ ignoreLeadingWhiteSpace: true }, ' a , " b,",  \n', [['a ', ' b,', null]]],
  [{ ignoreTrailingWhiteSpace: true }, ' a ,"b " \n', [[' a', 'b ']]],
  [{ ignoreTrailingSep: true }, 'a,b,\nc,d\ne,,\n', [['a', 'b'], ['c', 'd'], ['e', null]]],
  [{ ignoreEmptyRows: true }, 'a,b\n,\n"",\n', [['a', 'b'], ['', null]]],
  [{ nullValue: 'NA', inferSchema: true }, 'NA,"NA",\n1,x,y\n', [[null, null, null], [1, 'x', 'y']]],
  [{ nullValue: '' }, '"",a\n', [[null, 'a']]],
  [{ emptyValue: '-' }, '"",,a\n', [['-', null, 'a']]],
  [{ nanValue: '?', positiveInf: 'big', negativeInf: 'low', inferSchema: true }, '?\nbig\nlow\n1\n', [[NaN], [Infinity], [-Infinity], [1]]],
  [{ decimalSeparator: ',', sep: ';', inferSchema: true }, '1.234;1,5\n', [[1234, 1.5]]],
  [{ decimalSeparator: '.', schema: 'a DECIMAL(8,2)' }, '"1,234.5"\n', [['1234.50']]],
  [{ roundDecimals: true, schema: 'a DECIMAL(4,1)' }, '1.25\n', [['1.3']]],
  [{ dateFormat: 'dd/MM/yyyy', inferSchema: true }, '01/02/2024\n', [['2024-02-01']]],
  [{ dateFormat: 'd MMMM yyyy', locale: 'de', schema: 'a DATE' }, '3 März 2024\n', [['2024-03-03']]],
  [{ dateFormat: 'd/M/yyyy', enableDateTimeParsingFallback: true, schema: 'a DATE' }, '2024-01-31\n', [['2024-01-31']]],
  [{ timestampFormat: 'd/M/yyyy H:mmXXX', schema: 'a TIMESTAMP' }, '1/2/2024 9:30+01:00\n', [[time('2024-02-01T08:30Z')]]],
  [{ timestampNTZFormat: 'yyyyMMddHHmm', schema: 'a TIMESTAMP_NTZ' }, '202402010930\n', [[time('2024-02-01T09:30Z')]]],
  [{ timeZone: 'Asia/Tokyo', schema: 'a TIMESTAMP' }, '2024-02-01 09:30:00\n', [[time('2024-02-01T00:30Z')]]],
  [{ unescapedQuoteHandling: 'STOP_AT_DELIMITER' }, '"a,b"c,d\n', [['"a,b"c', 'd']]],
  [{ unescapedQuoteHandling: 'BACK_TO_DELIMITER' }, '"a,b"c,d\n', [['"a', 'b"c', 'd']]],
  [{ unescapedQuoteHandling: 'STOP_AT_CLOSING_QUOTE' }, '"a "b" c,d",e\n', [['a "b" c,d', 'e']]],
  [{ unescapedQuoteHandling: 'SKIP_VALUE' }, '"a"b,c\n', [[null, 'c']]],
];

test.each(EFFECTS)('%j', async (options, text, rows) => {
  expect(await readCsv(text, options)).toMatchObject({ rows, malformed: [], warnings: [] });
});

test('multiLine=false ends a record at every line break', async () => {
  const { rows, malformed } = await readCsv('1,"a\nb",2\n', { multiLine: false });
  expect(rows).toEqual([
    ['1', 'a'],
    ['b"', '2'],
  ]);
  expect(malformed).toMatchObject([{ line: 1, reason: expect.stringContaining('multiLine=false') }]);
});

test('samplingRatio infers from a part, and what contradicts it is malformed', async () => {
  const { schema, malformed } = await readCsv(`${'1\n'.repeat(1000)}x\n`, { inferSchema: true, samplingRatio: 0.1 });
  expect([schema, malformed]).toMatchObject(['_c0 INT', [{ line: 1001 }]]);
});

test.each([
  [{ sep: '"' }, 'BAD_OPTION'],
  [{ sep: '\\n' }, 'BAD_OPTION'],
  [{ sep: ';', lineSep: ';' }, 'BAD_OPTION'],
  [{ quote: '«', unescapedQuoteHandling: 'BACK_TO_DELIMITER' }, 'UNSUPPORTED'],
  [{ schema: 'a ARRAY<INT>' }, 'UNSUPPORTED'],
  [{ schema: 'a INT, _corrupt_record INT' }, 'BAD_SCHEMA'],
])('%j is refused', async (options, code) => {
  await expect(readCsv('1\n', options)).rejects.toMatchObject({ code });
});

describe('with no options', () => {
  test('an empty field is null, and two quotes are the empty string', async () => {
    expect((await readCsv('a,,""\n')).rows).toEqual([['a', null, '']]);
  });

  test('two quotes are null in a column that is not text', async () => {
    expect(await readCsv('"1"\n""\n', { inferSchema: true })).toMatchObject({ rows: [[1], [null]], malformed: [] });
  });

  test('a blank line is skipped, but in one column it is a null', async () => {
    expect((await readCsv('\na,b\n\n \t\nc,d')).rows).toEqual([
      ['a', 'b'],
      ['c', 'd'],
    ]);
    expect((await readCsv('x\n\n1\n\n', { header: true })).rows).toEqual([[null], ['1'], [null]]);
  });

  test('backslashes escape quotes only when the start of the file asks for it', async () => {
    expect(await readCsv('1,"a \\"b\\", c"\n')).toMatchObject({ rows: [['1', 'a "b", c']], malformed: [] });
    expect((await readCsv('1,"C:\\"\n')).rows).toEqual([['1', 'C:\\']]);
    const { malformed } = await readCsv(`${'1,"plain"\n'.repeat(8000)}2,"a \\"b\\""\n`);
    expect(malformed).toMatchObject([{ line: 8001, reason: expect.stringContaining('option escape=\\') }]);
  });

  test('one column full of semicolons gives a warning', async () => {
    expect((await readCsv('a;b\n1;2\n')).warnings).toEqual([expect.stringContaining('option sep=;')]);
  });

  test('an empty file has no columns and no rows', async () => {
    expect(await csvSource(scratchDirectoryWith({ 'a.csv': '' }), { header: true }).count()).toBe(0);
  });
});

describe('inference', () => {
  test.each([
    ['1.5', 'DOUBLE', 1.5],
    ['007', 'STRING', '007'],
    ['+4420', 'STRING', '+4420'],
    ['9007199254740993', 'BIGINT', 9007199254740993n],
  ])('sees %s after 30,000 integers', async (last, type, value) => {
    const { schema, rows } = await readCsv(`${'12\n'.repeat(30_000)}${last}\n`, { inferSchema: true });
    expect([schema, rows.at(-1)]).toEqual([`_c0 ${type}`, [value]]);
  });
});

function scratchDirectoryWith(files) {
  const directory = scratchDirectory();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text);
  return directory;
}

describe('a header', () => {
  const reordered = (options) => readCsv('B,a\nx,1\n', { header: true, schema: 'a STRING, b STRING', ...options });

  test('keeps its repeated and empty names as columns', async () => {
    const { schema } = await readCsv('a,,A,a0,__proto__\n1,2,3,4,5\n', { header: true });
    expect(schema).toBe('a0_0 STRING, _c1 STRING, A2 STRING, a0 STRING, __proto__ STRING');
  });

  test("binds by name when it has the schema's names in another order", async () => {
    expect(await reordered()).toMatchObject({ rows: [['1', 'x']], warnings: [] });
  });

  test('binds by position under enforceSchema=true, with a warning', async () => {
    const warnings = [expect.stringContaining('column 1 is "B" in the header')];
    expect(await reordered({ enforceSchema: true })).toMatchObject({ rows: [['x', '1']], warnings });
  });

  test('must match under enforceSchema=false', async () => {
    await expect(reordered({ enforceSchema: false })).rejects.toMatchObject({ code: 'SCHEMA_MISMATCH' });
  });

  test('binds each file of an inferred schema', async () => {
    const files = { '0.csv': '', '1.csv': 'a,b\n1,x\n', '2.csv': 'b,a\ny,2.5\n', '3.csv': 'a,c\n3,z\n' };
    expect(await collect(csvSource(scratchDirectoryWith(files), { header: true, inferSchema: true }))).toMatchObject({
      schema: 'a DOUBLE, b STRING',
      rows: [
        [1, 'x'],
        [2.5, 'y'],
        [3, 'z'],
      ],
      warnings: [expect.stringContaining('column 2 is "c" in the header')],
    });
  });

  test('with an unclosed quote is an error', async () => {
    await expect(readCsv('a,"b\n1,2\n', { header: true })).rejects.toMatchObject({ code: 'MALFORMED_RECORD', line: 1 });
  });
});
