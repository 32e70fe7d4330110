import { describe, test } from 'vitest';
import { scratchFile } from '../../support/files.js';
import { spark } from '../../support/spark.js';
import { tableOfSource } from '../../support/spark-tables.js';
import { compareReads, FAILS, inEveryMode, judge, ourSource } from './compare.js';

const header = { header: true };
const inferred = { header: true, inferSchema: true };
const CARS = 'year INT, make STRING, model STRING, comment STRING, blank STRING';

describe("CSV: Spark's test files", () => {
  compareReads('csv', [
    { corpus: 'bool.csv', options: inferred, where: 'bool IS NOT NULL' },
    { corpus: 'cars.csv' },
    ...inEveryMode({ corpus: 'cars.csv', options: inferred }),
    { corpus: 'cars.csv', options: header, schema: `${CARS}, _corrupt_record STRING` },
    { corpus: 'cars.csv', options: { ...inferred, multiLine: true } },
    { corpus: 'cars.csv.zst', options: inferred },
    { corpus: 'cars.csv.hadoop.zst', options: inferred },
    { corpus: 'cars-crlf.csv', options: { ...inferred, multiLine: true } },
    { corpus: 'cars-alternative.csv', options: { ...inferred, delimiter: '|', quote: "'" } },
    { corpus: 'cars-empty-value.csv', options: { ...header, emptyValue: 'empty' } },
    ...inEveryMode({ corpus: 'cars-malformed.csv', options: { ...header, comment: '~' } }),
    { corpus: 'cars-multichar-delim.csv', options: { ...inferred, sep: ', ', quote: "'" } },
    { corpus: 'cars_iso-8859-1.csv', options: { ...inferred, sep: 'þ', charset: 'ISO-8859-1' } },
    { corpus: 'cars.tsv', options: { ...inferred, sep: '\\t' } },
    {
      corpus: 'cars.tsv',
      options: { ...header, sep: '\t' },
      schema: 'year INT, make STRING, model STRING, price DECIMAL(9,2)',
    },
    { corpus: 'comments.csv', options: { comment: '~', inferSchema: true, timeZone: 'America/Los_Angeles' } },
    { corpus: 'disable_comments.csv' },
    { corpus: 'date-infer-schema.csv', options: { ...inferred, timeZone: 'UTC' } },
    { corpus: 'date-infer-schema.csv', options: { ...inferred, timeZone: 'UTC', preferDate: false } },
    { corpus: 'decimal.csv', options: { ...header, comment: '~' }, schema: 'a DECIMAL(20,0), b BIGINT, c DOUBLE' },
    { corpus: 'empty.csv' },
    { corpus: 'empty.csv', schema: 'a INT' },
    {
      corpus: 'numbers.csv',
      options: { ...header, nullValue: '--', nanValue: 'NAN', positiveInf: 'INF', negativeInf: '-INF' },
      schema: 'int INT, long BIGINT, float FLOAT, double DOUBLE',
    },
    { corpus: 'timestamps.csv', options: { ...inferred, timestampFormat: 'dd/MM/yyyy HH:mm[XXX]' } },
    ...inEveryMode({ corpus: 'value-malformed.csv', schema: 'a INT, b DATE, _corrupt_record STRING' }),
    { corpus: 'postgresql/agg.data', options: { sep: '\t', inferSchema: true } },
    { corpus: 'postgresql/onek.data', options: { sep: '\t', inferSchema: true } },
    { corpus: 'percentile_approx-input.csv.bz2', schema: 'n INT', where: 'n < -999999 OR n > 99999' },
  ]);
});

describe('CSV: dialects', () => {
  const utf16 = Buffer.from('a,b\né,😀\n', 'utf16le');
  compareReads('csv', [
    { text: 'a,b\r1,2\r\n3,4\n5,6', options: inferred },
    { text: '\ufeffa,b\n1,2\n', options: inferred },
    { text: 'a,b\n\n  \n1,2\n\t\n', options: inferred },
    { text: 'a;b,c;d', options: { sep: ';' } },
    { text: 'a||b|c||"d||e"', options: { sep: '||' } },
    { text: 'a\u0001b', options: { sep: '\u0001' } },
    { text: 'a\\b', options: { sep: '\\\\' } },
    { text: 'a,b', options: { sep: '' }, fails: true },
    { text: 'a,b;c,d;', options: { lineSep: ';' } },
    { text: 'a,b\r\nc,d\r\n', options: { lineSep: '\r\n' } },
    { text: 'a,b\r\nc,d\r\n', options: { lineSep: '\n' } },
    { text: 'a,"b;c";d,e', options: { lineSep: ';', multiLine: true } },
    { text: '\'a,b\',"c"', options: { quote: "'" } },
    { text: '"a,b",c', options: { quote: '' } },
    { text: 'a,b', options: { quote: 'ab' }, fails: true },
    { text: '"a\\"b",c' },
    { text: '"a""b","""",c\\d', options: { escape: '"' } },
    { text: '"a\\"b","c\\\\d","e\\f",g\\\\h', options: { escape: '\\' } },
    { text: '"a""b",c', options: { escape: '\\' } },
    { text: '"a#"b","c##d"', options: { escape: '#' } },
    { text: '"a\\"b","c#\\",d', options: { escape: '\\', charToEscapeQuoteEscaping: '#' } },
    { text: 'a"b,c"d"' },
    { text: '"a" ,"b"  , "c"' },
    { text: '"a\nb",c\n"d\r\ne",f\n', options: { multiLine: true } },
    { text: '"a\nb",c\n', options: { multiLine: false, unescapedQuoteHandling: 'STOP_AT_DELIMITER' } },
    { text: '"a\nb",c\n', options: { multiLine: false } },
    { text: '#a,b\nc,#d\n#e\n"#f",g', options: { comment: '#' } },
    { text: 'a,b\n #c,d\n', options: { comment: '#' } },
    { text: ' a , b\t, " c " ,\t', options: { ignoreLeadingWhiteSpace: true } },
    { text: ' a , b\t," c " ,\t', options: { ignoreTrailingWhiteSpace: true } },
    {
      text: ' 1 , " c " , NA ',
      options: { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true, nullValue: 'NA', inferSchema: true },
    },
    { text: 'NA,"NA",,"",na', options: { nullValue: 'NA' } },
    { text: '"",,x', options: { emptyValue: 'none' } },
    { text: '"",,x', options: { nullValue: '' } },
    { text: '"",,x', options: { emptyValue: '5' }, schema: 'a INT, b INT, c STRING' },
    { name: 'UTF-16', text: utf16, options: { ...header, encoding: 'UTF-16LE', multiLine: true } },
    { name: 'Latin-1', text: Buffer.from('é,ÿ', 'latin1'), options: { encoding: 'ISO-8859-1' } },
    { text: 'a,b,c', options: { maxColumns: 3 } },
    { text: 'a,b,c,d', options: { maxColumns: 2 }, fails: true },
    { text: 'abc,d', options: { maxCharsPerColumn: 3 } },
    { text: 'abcd,e', options: { maxCharsPerColumn: 3 }, fails: true },
    { text: 'a,b', options: { inputBufferSize: 128, samplingRatio: 1 } },
    ...['STOP_AT_DELIMITER', 'STOP_AT_CLOSING_QUOTE', 'SKIP_VALUE', 'RAISE_ERROR'].flatMap((name) =>
      [{ corpus: 'unescaped-quotes.csv' }, { text: '1,"a "b" c, d",2\n3,"e"f"g",4' }].map((input) => ({
        ...input,
        options: { unescapedQuoteHandling: name, escape: '\\', multiLine: false },
        schema: 'a STRING, b STRING, c STRING',
        fails: name === 'RAISE_ERROR',
      })),
    ),
  ]);
});

describe('CSV: headers', () => {
  compareReads('csv', [
    { text: 'a,a,A,,b\n1,2,3,4,5', options: header },
    { text: 'NA,"", b ,"c,d"\n1,2,3,4', options: { ...header, nullValue: 'NA' } },
    { text: 'a,b\n', options: inferred },
    { text: 'a,b\n1,2\na,b\n', options: header },
    { text: 'x,y\n1,2', options: header, schema: 'a INT, b INT' },
    { text: 'b,a\n1,2', options: { ...header, enforceSchema: true }, schema: 'a INT, b INT' },
    { text: 'b,a\n1,2', options: { ...header, enforceSchema: false }, schema: 'a INT, b INT', fails: true },
    { text: 'A,B\n1,2', options: { ...header, enforceSchema: false }, schema: 'a INT, b INT' },
    { text: 'a\n1', options: { ...header, enforceSchema: false }, schema: 'a INT, b INT', fails: true },
    { name: 'a header in each file', files: { 1: 'a,b\n1,2\n', 2: '\na,b\n3.5,x\n' }, options: inferred },
  ]);
});

describe('CSV: bad records', () => {
  const text = '1,2\nx,3\n4\n5,6,7\n,\n"8",y\n';
  compareReads('csv', [
    ...inEveryMode({ text, schema: 'a INT, b INT' }),
    ...inEveryMode({ text, schema: 'a INT, _corrupt_record STRING, b INT' }),
    { text, options: { columnNameOfCorruptRecord: 'bad' }, schema: 'bad STRING, a INT, b INT' },
    { text, options: { columnPruning: false }, schema: 'a INT, b INT, _corrupt_record STRING' },
    { text, options: { inferSchema: true } },
    { text, schema: 'a INT, b INT, _corrupt_record INT', fails: true },
    { text, schema: 'a ARRAY<INT>', fails: true },
    { text: '1,"a\nb"\nx,"c\nd"\n', options: { multiLine: true }, schema: 'a INT, b STRING, _corrupt_record STRING' },
  ]);
});

describe('CSV: differences', () => {
  const TWO = '_c0 STRING, _c1 STRING';
  const KEPT = 'a STRING, b STRING, _corrupt_record STRING';
  const INTS = 'a INT, b INT';
  const LONG = 'x'.repeat(1_000_001);
  const stray = { unescapedQuoteHandling: 'STOP_AT_DELIMITER' };
  compareReads('csv', [
    { text: '"a""b",c', spark: [TWO, ['"a""b"', 'c']], ours: [TWO, ['a"b', 'c']], back: { escape: '\\' } },
    { text: '"a\\\\b",c', spark: [TWO, ['a\\b', 'c']], ours: [TWO, ['a\\\\b', 'c']], back: { escape: '\\' } },
    {
      text: '"a"b,c',
      schema: KEPT,
      spark: [KEPT, ['"a"b', 'c', null]],
      ours: [KEPT, ['"a"b', 'c', '"a"b,c']],
      back: stray,
    },
    { text: 'a,"b', schema: KEPT, spark: [KEPT, ['a', 'b', null]], ours: [KEPT, ['a', null, 'a,"b']] },
    {
      text: '1,"a "b" c, d"\n2,"e"f"g"',
      options: { unescapedQuoteHandling: 'BACK_TO_DELIMITER' },
      schema: 'a INT, b STRING',
      spark: ['a INT, b STRING', [1, '"a b" c'], [2, 'efg']],
      ours: ['a INT, b STRING', [1, '"a "b" c'], [2, '"e"f"g"']],
    },
    {
      text: '"a\nb",c\n',
      spark: ['_c0 STRING', ['a'], ['b"']],
      ours: [TWO, ['a\nb', 'c']],
      back: { multiLine: false },
    },
    {
      text: 'a,b\r\n"c\r\nd",e\r\n',
      options: { ...header, multiLine: true },
      spark: ['a STRING, b STRING', ['c\nd', 'e']],
      ours: ['a STRING, b STRING', ['c\r\nd', 'e']],
    },
    { text: '"",', spark: [TWO, [null, null]], ours: [TWO, ['', null]], back: { nullValue: '' } },
    {
      text: 'b,a\n1,2',
      options: header,
      schema: INTS,
      spark: [INTS, [1, 2]],
      ours: [INTS, [2, 1]],
      back: { enforceSchema: true },
    },
    {
      text: '"",1',
      options: { nullValue: 'NA', mode: 'failFast' },
      schema: INTS,
      spark: FAILS,
      ours: [INTS, [null, 1]],
    },
    { text: 'a::b"', options: { sep: '::' }, spark: [TWO, ['a', 'b""']], ours: [TWO, ['a', 'b"']] },
    { text: 'a\n\nb\n', spark: ['_c0 STRING', ['a'], ['b']], ours: ['_c0 STRING', ['a'], [null], ['b']] },
    { text: '1,', schema: `${INTS} NOT NULL`, spark: [INTS, [1, null]], ours: FAILS, back: { schema: INTS } },
    {
      text: '1.005',
      schema: 'a DECIMAL(3,2)',
      spark: ['a DECIMAL(3,2)', ['1.01']],
      ours: ['a DECIMAL(3,2)', [null]],
      back: { roundDecimals: true },
    },
    {
      text: '2024-01-05 10:20:30',
      options: { inferSchema: true },
      spark: ['_c0 TIMESTAMP', ['2024-01-05T10:20:30']],
      ours: ['_c0 TIMESTAMP_NTZ', ['2024-01-05T10:20:30']],
      back: { timeZone: 'UTC' },
    },
    {
      name: 'a long value',
      text: `${LONG},b`,
      spark: [TWO, [LONG, 'b']],
      ours: FAILS,
      back: { maxCharsPerColumn: -1 },
    },
    { text: 'a,b', options: { mode: 'lenient' }, spark: [TWO, ['a', 'b']], ours: FAILS },
    { text: 'a,b', options: { heder: true }, spark: [TWO, ['a', 'b']], ours: FAILS },
    {
      name: 'invalid UTF-8',
      text: Buffer.from('a\xff,b', 'latin1'),
      spark: [TWO, ['a\ufffd', 'b']],
      ours: [TWO, [null, 'b']],
    },
    {
      name: 'a euro sign',
      text: Buffer.of(0x80),
      options: { encoding: 'windows-1252' },
      spark: FAILS,
      ours: ['_c0 STRING', ['€']],
    },
  ]);

  test('a bad value in a column that is not selected', async () => {
    const path = scratchFile('input.csv', '1,2\n3,x');
    await spark.rows(
      `CREATE OR REPLACE TEMP VIEW pruned (${INTS}) USING csv OPTIONS (path '${path}', mode 'dropMalformed')`,
    );
    const pin = { spark: ['a INT', [1], [3]], ours: ['a INT', [1]], back: { columnPruning: true } };
    await judge(pin, await spark.table('SELECT a FROM pruned'), (more) => {
      const options = { mode: 'dropMalformed', ...more };
      return tableOfSource(ourSource({ format: 'csv', paths: [path], options, schema: INTS }).select('a'));
    });
  });
});
