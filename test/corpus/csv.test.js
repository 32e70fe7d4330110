import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { collect, csvSource } from '../formats/csv/read-csv.js';
import { corpusPath } from '../support/files.js';

const readCorpus = (path, options) => collect(csvSource(corpusPath(path), options));
const namesIn = (directory) => readdirSync(corpusPath(directory)).map((name) => name.replace(/\.csv$/, ''));
const jsonOf = (path) => JSON.parse(readFileSync(corpusPath(path), 'utf8'));
const asStrings = (rows) => rows.map((row) => row.map((value) => value ?? ''));
const withNames = (objects) => [Object.keys(objects[0]), ...objects.map(Object.values)];
const mentioning = (text) => expect.arrayContaining([expect.stringContaining(text)]);

test.each(namesIn('csv-spectrum/csvs'))('csv-spectrum: %s', async (name) => {
  const { rows } = await readCorpus(`csv-spectrum/csvs/${name}.csv`);
  expect(asStrings(rows)).toEqual(withNames(jsonOf(`csv-spectrum/json/${name}.json`)));
});

test.each(namesIn('csv-test-data/csv'))('csv-test-data: %s', async (name) => {
  const expected = jsonOf(`csv-test-data/json/${name}.json`);
  const { rows } = await readCorpus(`csv-test-data/csv/${name}.csv`);
  expect(asStrings(rows)).toEqual(name.startsWith('header-') ? withNames(expected) : expected);
});

describe("Spark's files", () => {
  const TESLA = ['2012', 'Tesla', 'S', 'No comment', null];
  const typed = { header: true, inferSchema: true };

  test.each([
    ['cars.csv', {}],
    ['cars-crlf.csv', {}],
    ['cars.csv.zst', {}],
    ['cars.csv.hadoop.zst', {}],
    ['cars-alternative.csv', { sep: '|', quote: "'", ignoreLeadingWhiteSpace: true }],
    ['cars-multichar-delim.csv', { sep: ', ', quote: "'" }, ['2012', 'Tesla', 'S', 'No comment,', null]],
    ['cars_iso-8859-1.csv', { sep: 'þ', encoding: 'iso-8859-1' }],
    ['cars-malformed.csv', { comment: '~' }],
    ['cars-empty-value.csv', {}, ['2012', 'Tesla', 'S', '', '']],
  ])('%s', async (name, options, first = TESLA) => {
    const { rows } = await readCorpus(`spark/test-data/${name}`, { header: true, ...options });
    expect([rows[0], rows.map(([year]) => year)]).toEqual([first, ['2012', '1997', '2015']]);
  });

  // biome-ignore format: a table
  test.each([
    ['bool.csv', typed, 'bool BOOLEAN', 4],
    ['comments.csv', { comment: '~', inferSchema: true }, '_c0 INT, _c1 INT, _c2 INT, _c3 INT, _c4 DOUBLE, _c5 TIMESTAMP_NTZ', 3],
    ['disable_comments.csv', {}, '_c0 STRING, _c1 STRING, _c2 STRING', 2],
    ['decimal.csv', { ...typed, comment: '~' }, 'decimal DECIMAL(20,0), long BIGINT, double DECIMAL(21,1)', 3],
    ['date-infer-schema.csv', typed, 'date DATE, `timestamp-date` TIMESTAMP_NTZ, `date-timestamp` TIMESTAMP_NTZ', 3],
    ['timestamps.csv', { ...typed, timestampFormat: 'dd/MM/yyyy HH:mm[XXX]' }, 'timestamp TIMESTAMP', 5],
    ['numbers.csv', { ...typed, nullValue: '--', nanValue: 'NAN', positiveInf: 'INF', negativeInf: '-INF' }, 'int INT, long INT, float STRING, double DOUBLE', 8],
  ])('%s', async (name, options, schema, rows) => {
    expect(await readCorpus(`spark/test-data/${name}`, options)).toMatchObject({ schema, report: { rows, malformed: 0 } });
  });

  test('unescaped-quotes.csv gives the values that Spark does, and reports the bad record', async () => {
    const { rows, malformed } = await readCorpus('spark/test-data/unescaped-quotes.csv');
    expect(rows).toEqual([
      ['"a"b', 'ccc', 'ddd'],
      ['ab', 'cc"c', 'ddd"'],
    ]);
    expect(malformed).toMatchObject([{ line: 1 }]);
  });

  test('value-malformed.csv', async () => {
    const { rows } = await readCorpus('spark/test-data/value-malformed.csv', { schema: 'a INT, b DATE' });
    expect(rows).toEqual([
      [0, null],
      [1, '1983-08-04'],
    ]);
  });
});

describe('with detect', () => {
  test.each(namesIn('pollock/csv'))('pollock: %s gives the clean table, or names the cause', async (name) => {
    const found = await readCorpus(`pollock/csv/${name}.csv`, { detect: true, inferSchema: false });
    const clean = parse(readFileSync(corpusPath(`pollock/clean/${name}.csv`)), {
      skip_empty_lines: true,
      relax_quotes: true,
      relax_column_count: true,
    });
    const trimmed = (rows) => rows.map((row) => row.map((value) => value.trim()));
    const hasHeader = jsonOf(`pollock/parameters/${name}.csv_parameters.json`).header_lines !== '0';
    const expected = hasHeader || clean.length > found.rows.length ? clean.slice(1) : clean;
    const extra = name === 'Sun2014-Rs' ? 1 : 0;
    if (extra > 0) expect(found.warnings).toEqual(mentioning('headerRows=2'));
    // The only record of this file has a field too many, in the clean table too.
    if (name.startsWith('Resultsgk06'))
      expect(found.malformed).toMatchObject([{ reason: 'the record has 17 fields, not 16' }]);
    else expect(trimmed(asStrings(found.rows.slice(extra)))).toEqual(trimmed(expected));
  });

  test.each([
    ['csvkit/examples/blanks.csv', 1, 6],
    ['csvkit/examples/dummy.csv', 1, 3],
    ['csvkit/examples/dummy.csv.gz', 1, 3],
    ['csvkit/examples/dummy.tsv', 1, 3],
    ['csvkit/examples/iris.csv', 150, 5],
    ['csvkit/examples/mac_newlines.csv', 2, 3],
    ['csvkit/examples/test_header_newline.csv', 1, 3],
    ['csvkit/examples/test_latin1.csv', 2, 3],
    ['csvkit/examples/test_utf16_little.csv', 2, 3],
    ['csvkit/examples/test_utf8_bom.csv', 2, 3],
    ['csvkit/examples/realdata/FY09_EDU_Recipients_by_State.csv', 52, 9, '`Montgomery GI Bill-Active Duty` INT'],
    ['csvkit/examples/realdata/acs2012_5yr_population.csv', 93, 4],
    ['csvkit/examples/realdata/ks_1033_data.csv', 1575, 14, 'ship_date TIMESTAMP_NTZ'],
    ['duckdb-csv/real/greek_utf8.csv', 8, 3],
    ['duckdb-csv/real/imdb_movie_info_escaped.csv', 201, 5],
    ['duckdb-csv/real/lineitem_sample.csv', 10, 16, '_c10 DATE'],
    ['duckdb-csv/real/nfc_normalization.csv', 18_819, 3],
    ['duckdb-csv/real/tmp2013-06-15.csv.gz', 37_459, 10, 'date DATE'],
    ['definitive-guide/retail-data/by-day', 14_022, 8, 'InvoiceDate TIMESTAMP_NTZ'],
  ])('%s has %i rows of %i columns', async (path, rows, columns, column = '') => {
    const found = await readCorpus(path, { detect: true });
    expect([found.rows.length, found.rows[0].length, found.malformed]).toEqual([rows, columns, []]);
    expect(found.schema).toContain(column);
  });
});
