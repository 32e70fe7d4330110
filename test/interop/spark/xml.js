// XML: Spark's test files, and a file of ours.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { write } from '#dist/index.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { corpusPath, scratchDirectory } from '../../support/files.js';
import { spark } from '../../support/spark.js';
import { ourSource, ourTable } from './compare.js';

const DIRECTORY = corpusPath('spark', 'test-data', 'xml-resources');

/** The row of each file, by the start of its name. The others have `ROW`. */
const ROW_TAGS = Object.entries({
  ages: 'person',
  attributesStart: 'note',
  basket: 'basket',
  'books-unicode': '書',
  books: 'book',
  'date.': 'book',
  fias: 'House',
  manual: 'row',
  map: 'PMSetup',
  'mixed_children.': 'root',
  mixed_children_: 'book',
  nested: 'parent',
  'null-empty': 'row',
  'null-nested': 'item',
  processing: 'foo',
  timestamps: 'book',
  topics: 'Topic',
  unclosed: 'book',
  whitespace: 'Books',
});

/** Spark's inference loses a leading zero, or an attribute, in these. They are compared under Spark's schema. */
const LOSSY_IN_SPARK = /^(books-complicated|fias_house|manual_schema_corrupt_record|textColumn)\./;
/** Spark's default parser gives up the rest of a file at a bad row. Its other parser spoils only that row, as ours does. */
const MALFORMED = ['cars-malformed.xml', 'unclosed_tag.xml'];

function caseOf(name, options = {}, schema = undefined) {
  const rowTag = ROW_TAGS.find(([start]) => name.startsWith(start))?.[1] ?? 'ROW';
  return { format: 'xml', name, paths: [join(DIRECTORY, name)], options: { rowTag, ...options }, schema };
}

const files = readdirSync(DIRECTORY).filter((name) => name.includes('.xml'));
const cases = [
  ...files.filter((name) => !MALFORMED.includes(name)).map((name) => caseOf(name)),
  ...MALFORMED.map((name) =>
    caseOf(name, { useLegacyXMLParser: true, mode: 'dropMalformed' }, 'make STRING, year INT'),
  ),
  caseOf('cars-malformed.xml', { useLegacyXMLParser: true }, 'year INT'),
  caseOf('ages.xml', { attributePrefix: '@', valueTag: '#text' }),
  caseOf('ages.xml', { excludeAttribute: true }),
  caseOf('ages.xml', { inferSchema: false }),
  caseOf('books.xml', { ignoreSurroundingSpaces: false, nullValue: 'Computer' }),
  caseOf('topics-namespaces.xml', { ignoreNamespace: true }),
  caseOf('date.xml', { dateFormat: 'MM-dd-yyyy' }, 'date2 DATE'),
  caseOf('timestamps.xml', { timestampFormat: 'dd/MM/yyyy HH:mm', timeZone: 'Asia/Tokyo' }, 'time3 TIMESTAMP'),
  caseOf('map-attribute.xml', {}, 'PMTarget MAP<STRING, STRING>'),
  caseOf('mixed_children_as_string.xml', {}, 'text STRING'),
  caseOf('cars.xml', {}, 'year INT, xs_any ARRAY<STRING>'),
];

const WRITTEN_SCHEMA = `_id BIGINT, text STRING, price STRUCT<_unit: STRING, _VALUE: DOUBLE>, tag ARRAY<STRING>, day DATE,
  at TIMESTAMP, paid BOOLEAN, counts MAP<STRING, INT>`;
const WRITTEN_ROWS = [
  {
    _id: 1n,
    text: '<é> & "]]>"\r\n😀',
    price: { _unit: '"<\t&', _VALUE: 1e21 },
    tag: ['a', 'b'],
    day: '2024-01-31',
    at: new Date(1_700_000_000_123),
    paid: true,
    counts: new Map(Object.entries({ a: 1, _b: 2 })),
  },
  { _id: 2n, text: '', price: null, tag: null, day: null, at: null, paid: null, counts: null },
];

/** Rows as objects, since Spark sorts the columns that it infers. */
function byName([ddl, ...rows]) {
  const names = rows.length > 0 ? parseDdl(ddl).map(({ name }) => name) : [];
  return rows.map((row) => Object.fromEntries(names.map((name, column) => [name, row[column]])));
}

describe('XML', () => {
  // One file has attributes that differ only in letter case.
  beforeAll(() => spark.rows('SET spark.sql.caseSensitive = true'));
  afterAll(() => spark.rows('RESET spark.sql.caseSensitive'));

  test.each(cases)('$name with $options', async ({ name, ...input }) => {
    const theirs = await spark.table(input);
    const schema = LOSSY_IN_SPARK.test(name) ? theirs[0] : input.schema;
    expect(byName(await ourTable({ ...input, schema }))).toEqual(byName(theirs));
  });

  test('attributes, markup and nested values go both ways', async () => {
    const [original, ours, theirs] = ['original', 'ours', 'theirs'].map((name) => join(scratchDirectory(), name));
    await pipeline(WRITTEN_ROWS, write.schema(WRITTEN_SCHEMA).saveFile(original));
    const input = { format: 'parquet', paths: [original] };
    const xml = { format: 'xml', options: { rowTag: 'ROW' } };
    await pipeline(ourSource(input), write.xml(ours));
    await spark.save(input, { ...xml, path: theirs });
    const reading = (path) => ({ ...xml, paths: [path], schema: WRITTEN_SCHEMA });
    expect(await spark.table(reading(ours))).toEqual(await ourTable(input));
    // Spark leaves tabs and line breaks unescaped, so XML's rules change them, whoever reads them.
    expect(await ourTable(reading(theirs))).toEqual(await spark.table(reading(theirs)));
  });
});
