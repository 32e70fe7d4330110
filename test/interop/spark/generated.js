// Random files, with good and bad records, under each parse mode.
import fc from 'fast-check';
import { describe } from 'vitest';
import { compareReads, inEveryMode } from './compare.js';

const RECORDS = 400;
const lines = (record) => fc.sample(record, RECORDS).join('\n');
const textOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 5 });

/** A field in the dialect, with every character that the dialect gives a meaning to. */
function csvField({ sep = ',', quote = '"', escape: mark, multiLine }) {
  const escapes = [mark + quote, mark + mark];
  const quoted = textOf('a', 'é', ' ', '1', sep, ...escapes, ...(multiLine ? ['\n'] : []));
  return fc.oneof(
    fc.integer({ min: -999, max: 999 }).map(String),
    fc.constantFrom('', '1.5', 'true'),
    textOf('a', 'é', ' ', '\t', '\\', `a${quote}`),
    quoted.map((text) => quote + text + quote),
  );
}

describe('generated CSV', () => {
  const DIALECTS = [
    { escape: '\\' },
    { escape: '"' },
    { escape: '"', multiLine: true },
    { escape: '\\', multiLine: true, sep: '\t' },
    { escape: '#', quote: "'", sep: ';', emptyValue: 'none' },
    { escape: '"', ignoreLeadingWhiteSpace: true },
    { escape: '\\', ignoreTrailingWhiteSpace: true },
  ];
  for (const dialect of DIALECTS) {
    const text = lines(
      fc
        .array(csvField(dialect), { minLength: 2, maxLength: 4 })
        .map((fields) => `x${dialect.sep ?? ','}${fields.join(dialect.sep)}`),
    );
    const options = { nullValue: '', ...dialect };
    const schema = 'x STRING, a STRING, b DOUBLE, c STRING';
    compareReads('csv', inEveryMode({ name: 'random records', text, options, schema }));
  }
});

describe('generated JSON', () => {
  const scalar = fc.oneof(fc.integer(), fc.constantFrom(null, true, 1.5, 3e9), textOf('a', 'é', '"', '\n', '😀'));
  const objectOf = (value) => fc.dictionary(fc.constantFrom('a', 'b', 'c', 'd', 'e'), value);
  const nested = (value) => fc.oneof(scalar, fc.array(value, { maxLength: 3 }), objectOf(value));
  const text = lines(objectOf(nested(nested(scalar))).map((record) => JSON.stringify(record)));
  for (const schema of [
    'a INT, b DOUBLE, c BOOLEAN, d STRING, _corrupt_record STRING',
    'a ARRAY<STRING>, b MAP<STRING, STRING>, c STRUCT<a: STRING, b: STRING>, _corrupt_record STRING',
    'a ARRAY<BIGINT>, b MAP<STRING, BIGINT>, c STRUCT<a: BIGINT, b: STRING>, d STRING, _corrupt_record STRING',
    'a ARRAY<STRUCT<a: BIGINT>>, b STRUCT<a: ARRAY<BIGINT>, b: STRUCT<a: BIGINT>>, d STRING, _corrupt_record STRING',
  ]) {
    compareReads('json', inEveryMode({ name: 'random records', text, schema }));
  }
});
