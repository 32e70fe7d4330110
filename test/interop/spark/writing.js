// The bytes that each side writes under the same options.
import { describe } from 'vitest';
import { compareWrites, FAILS } from './compare.js';

/** Rows of the columns a and b. */
const pairs = (...rows) => rows.map(([a, b]) => JSON.stringify({ a, b })).join('\n');
const strings = (name, ...rows) => ({ name, rows: pairs(...rows), schema: 'a STRING, b STRING' });
const column = (type, ...texts) => ({
  name: texts.join(' '),
  rows: texts.map((text) => `{"a":${text}}`).join('\n'),
  schema: `a ${type}`,
});

const PLAIN = strings('plain text', ['x', 'é'], ['a,b', null], ['c\nd', 'e\rf'], ['#g', '#h'], ["i'j", 'k;l']);
const QUOTES = strings('quotes', ['a"b', '"c"'], ['d\\e', 'f\\,g'], ['h\\"i', 'j#"k']);
const BLANKS = strings('blanks', [' a ', '\tb\t']);
const EMPTY = strings('empty and null', ['', null]);
const SCALARS = [
  column('BOOLEAN', 'true', 'false'),
  column('BIGINT', '-9223372036854775808', '0'),
  column('DOUBLE', '1', '-0.0', '0.001', '0.0001', '9999999', '1e7', '123456789.125', 'NaN', '-Infinity'),
  column('FLOAT', '0.1', '1e10', '3.4028235e38'),
  column('DECIMAL(12,2)', '1.5', '-0.01', '0'),
  column('DATE', '"2024-01-05"', '"0001-01-01"', '"+10000-01-01"', '"-0001-01-01"'),
  column('TIMESTAMP', '"2024-01-05T10:20:30Z"', '"1969-12-31T23:59:59.999Z"'),
  column('TIMESTAMP_NTZ', '"2024-01-05T10:20:30.5"'),
  {
    ...column('TIMESTAMP', '"2024-07-05T10:20:30Z"', '"1800-01-01T00:00:00Z"'),
    options: { timeZone: 'America/New_York' },
  },
  {
    rows: '{"a":"2024-03-05","b":"2024-03-05T10:20:30Z","c":"2024-03-05T10:20:30"}',
    name: 'patterns',
    schema: 'a DATE, b TIMESTAMP, c TIMESTAMP_NTZ',
    options: { dateFormat: 'MMMM d, yy', timestampFormat: 'HH:mm Z', timestampNTZFormat: 'h a', locale: 'de-DE' },
  },
];

const withEach = (entry, ...optionSets) => optionSets.map((options) => ({ ...entry, options }));

describe('CSV: writing', () => {
  compareWrites('csv', [
    ...SCALARS,
    ...withEach(
      PLAIN,
      {},
      { header: true },
      { sep: ';' },
      { sep: '||' },
      { lineSep: ';' },
      { quote: "'", escape: '\\' },
      { comment: 'x' },
      { encoding: 'ISO-8859-1' },
      { encoding: 'UTF-16' },
      { encoding: 'UTF-16LE' },
      { extension: 'tsv' },
    ),
    ...withEach(
      QUOTES,
      { escape: '"' },
      { escape: '\\' },
      { escape: '\\', quoteAll: true },
      { escape: '\\', escapeQuotes: false },
      { escape: '\\', charToEscapeQuoteEscaping: '#' },
    ),
    ...withEach(
      BLANKS,
      { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true },
      { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: false },
      { ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: true },
      { ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false },
    ),
    ...withEach(EMPTY, {}, { nullValue: 'NA' }, { emptyValue: 'none' }, { emptyValue: '' }),
    { ...column('INT'), name: 'no rows', options: { header: true } },
    { ...column('ARRAY<INT>', '[1]'), fails: true },
    ...withEach(strings('two words', ['a', 'b']), { lineSep: '\r\n' }, { quoteAll: true, header: true }),
  ]);
});

describe('JSON: writing', () => {
  const nested = {
    name: 'nested values',
    rows: '{"a":[1,null],"b":{"c":null,"d":[]},"e":{"k":null,"l":{}},"f":null}\n{"a":[],"e":{}}',
    schema: 'a ARRAY<INT>, b STRUCT<c: INT, d: ARRAY<INT>>, e MAP<STRING, STRUCT<g: INT>>, f INT',
  };
  const escapes = strings('escapes', ['"\\/\b\f\n\r\t\u0000\u001f\u007f', 'é\u2028😀']);
  compareWrites('json', [
    ...SCALARS,
    ...withEach(nested, { ignoreNullFields: true }, { ignoreNullFields: false }),
    ...withEach(escapes, {}, { writeNonAsciiCharacterAsCodePoint: true }, { lineSep: '||' }, { encoding: 'UTF-16LE' }),
    column('BINARY', '"AWGr"'),
  ]);
});

describe('writing: differences', () => {
  const trimmed = { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true };
  const precise = column('TIMESTAMP', '"2024-01-05T10:20:30.123456Z"');
  const back = { timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSXXX" };
  compareWrites('csv', [
    { ...strings('a quote', ['a"b', 'c']), spark: '"a\\"b",c\n', ours: '"a""b",c\n', back: { escape: '\\' } },
    { ...strings('spaces', [' a ', ' ']), spark: 'a,""\n', ours: ' a , \n', back: trimmed },
    { ...strings('the text of null', ['NA', null]), options: { nullValue: 'NA' }, spark: 'NA,NA\n', ours: '"NA",NA\n' },
    { ...EMPTY, options: { quoteAll: true }, spark: '"",""\n', ours: '"",\n', back: { nullValue: '""' } },
    { ...column('INT', '1', 'null'), spark: '1\n', ours: '1\n\n' },
    {
      ...strings('a line break', ['a\nb', 'c']),
      options: { lineSep: '\r\n' },
      spark: '"a\r\nb",c\r\n',
      ours: '"a\nb",c\r\n',
    },
    { ...strings('a separator', ['a,b', 'c']), options: { quote: '' }, spark: '\0a,b\0,c\n', ours: FAILS },
    { ...strings('a euro sign', ['€', 'c']), options: { encoding: 'ISO-8859-1' }, spark: '?,c\n', ours: FAILS },
    { ...column('BINARY', '"AWGr"'), spark: '[01 61 AB]\n', ours: '\\x01a\\xAB\n' },
    { ...column('DOUBLE', '2e23', '4.9e-324'), spark: '1.9999999999999998E23\n4.9E-324\n', ours: '2.0E23\n5.0E-324\n' },
    { ...column('DOUBLE', 'NaN'), options: { nanValue: '?' }, spark: 'NaN\n', ours: '?\n' },
    { ...column('DECIMAL(12,10)', '0'), spark: '0E-10\n', ours: '0.0000000000\n' },
    { ...precise, spark: '2024-01-05T10:20:30.123Z\n', ours: '2024-01-05T10:20:30.123456Z\n', back },
  ]);
  compareWrites('json', [
    { ...column('INT', 'null'), spark: '{}\n', ours: '{"a":null}\n', back: { ignoreNullFields: true } },
    { ...precise, spark: '{"a":"2024-01-05T10:20:30.123Z"}\n', ours: '{"a":"2024-01-05T10:20:30.123456Z"}\n', back },
    { ...column('DECIMAL(12,10)', '0'), spark: '{"a":0E-10}\n', ours: '{"a":0.0000000000}\n' },
    {
      ...column('ARRAY<INT>', '[1]'),
      options: { pretty: true },
      spark: '{\n  "a" : [ 1 ]\n}\n',
      ours: '{\n  "a": [\n    1\n  ]\n}\n',
    },
  ]);
});
