import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { read } from '#dist/index.js';
import { loadRows } from '../../../support/datasets.js';
import { ddlOf, failure, idsOf, load, NUMBERED, numbered, queryOf, sortedRows } from './support.js';

const WORDS = ['apple', 'Apple', 'APPLE', 'apple ', 'äpple', 'Zebra', "o'clock", 'back\\slash', '50%', 'a_b', '', null];
const MORE_WORDS = ['a*b', 'a[b', 'a!b', '😀', '\uffee', "'; DROP TABLE words; --", '{fn x}?', 'tab\there', '007'];
const SCHEMA = 'id INT, word STRING, price DECIMAL(10,2), weight DOUBLE, day DATE, seen TIMESTAMP_NTZ, paid BOOLEAN';

const words = [...WORDS, ...MORE_WORDS].map((word, id) => ({
  id,
  word,
  price: id % 7 === 3 ? null : `${id - 5}.10`,
  weight: id / 10,
  day: id === 2 ? null : `2024-01-${String(id + 1).padStart(2, '0')}`,
  seen: new Date(Date.UTC(2024, 0, 1, id, 0, 0, 100 * (id % 2))),
  paid: id === 4 ? null : id % 2 === 0,
}));

const FILTERS = [
  ...[...WORDS, ...MORE_WORDS].flatMap((word) => ['=', '<', '>='].map((operator) => [`word ${operator} ?`, word])),
  ...['a%', '%PLE', '_pple', '50\\%', 'a\\_b', 'a*b', 'a[b', 'a!b', '%\\\\%', '_'].map((like) => ['word LIKE ?', like]),
  ["word IN ('apple', 'Zebra')"],
  ["word NOT IN ('apple', 'äpple')"],
  ["word NOT IN ('apple', NULL)"],
  ["word <> 'apple' OR price IS NULL"],
  ['NOT (price > 0.1 AND paid)'],
  ['price = 2.10 OR price BETWEEN -4.1 AND -3.1'],
  ['weight = 0.3 OR weight > 1.7'],
  ['id < 3.5 AND id = id'],
  ["day >= '2024-01-10' AND day < '+12024-01-01'"],
  ["seen > '2024-01-01 03:00:00' AND seen <= '2024-01-01T07:00:00.1'"],
  ['paid = false'],
];

export function testReading(db, traits) {
  const table = (name, options) => read.jdbc(db.url, name, options);

  beforeAll(async () => {
    const createTableColumnTypes = db.caseless && `word ${db.caseless}`;
    await load(words, db.url, 'words', { schema: SCHEMA, createTableColumnTypes });
    await load([...numbered(100), { id: null, name: 'none' }], db.url, 'hundred', {
      schema: NUMBERED,
      createTableColumnTypes: 'name VARCHAR(20)',
    });
  });

  test('a table, a subquery and a query give their rows', async () => {
    expect(await sortedRows(table('words'))).toEqual(words.map((row) => traits.asStored?.(row) ?? row));
    expect(await idsOf(table('(SELECT id FROM hundred WHERE id < 2) AS few'))).toEqual([0, 1]);
    expect(await idsOf(queryOf(db.url, 'SELECT id FROM hundred WHERE id > 97; '))).toEqual([98, 99]);
    expect(await idsOf(queryOf(db.url, 'SELECT id FROM hundred WHERE id = 5 -- five'))).toEqual([5]);
  });

  test('params are bound, also under a pushed filter', async () => {
    const query = "SELECT id FROM words WHERE (word = ? OR id < ?) AND word <> '?'";
    const source = queryOf(db.url, query, { params: [MORE_WORDS[5], 2] });
    expect(await idsOf(source)).toEqual([0, 1, 17]);
    expect(await source.where('id > 0').count()).toBe(2);
  });

  test('the schema comes from the database, also for no rows', async () => {
    expect(await ddlOf(table('hundred'))).toBe(NUMBERED);
    const batches = await table('hundred').where('id < 0').toArray();
    expect(batches.map(({ numRows, schema }) => [numRows, schema.names])).toEqual([[0, ['id', 'name']]]);
  });

  test('customSchema changes some types, exactly or not at all', async () => {
    const source = table('words', { customSchema: 'ID STRING, price DOUBLE' }).select('id', 'price');
    expect(await loadRows(source.where("id = '1'"))).toEqual([{ id: '1', price: -4.1 }]);
    const error = await failure(loadRows(table('words', { customSchema: 'price INT' })));
    expect(error).toMatchObject({ code: 'BAD_VALUE', column: 'price' });
    expect((await failure(loadRows(table('words', { customSchema: 'prise INT' })))).message).toMatch(
      /did you mean "price"/,
    );
  });

  test('fetchsize caps the batches', async () => {
    const sizes = (await table('hundred', { fetchsize: 40 }).toArray()).map(({ numRows }) => numRows);
    expect(sizes).toEqual([40, 40, 21]);
  });

  test('a pushed filter gives the rows of one that is not pushed', async () => {
    const filters = traits.asStored ? FILTERS.filter(([sql]) => !sql.includes('paid')) : FILTERS;
    const { handle, close } = await db.handle();
    onTestFinished(close);
    for (const filter of filters) {
      const expected = await idsOf(read.jdbc(handle, 'words', { pushDownPredicate: false }).where(...filter));
      expect(await idsOf(read.jdbc(handle, 'words').where(...filter)), filter.join(' with ')).toEqual(expected);
    }
  });

  test('select, where, distinct, limit and count become SQL', async () => {
    const plan = await table('hundred').where("id > 5 AND name IN ('name 7')").select('id').explain();
    expect(plan).toMatch(/PushedFilters: \[\*?GreaterThan\(id,5\), \*?In\(name, \[name 7\]\)\]/);
    expect(plan).toMatch(/SQL: SELECT .* FROM .hundred. WHERE .id. > 5 AND .*'name 7'/i);
    const few = table('hundred').select('id').distinct().limit(3);
    expect(await few.explain()).toMatch(/SELECT DISTINCT .* LIMIT 3/);
    expect(await loadRows(few)).toHaveLength(3);
    expect(await table('hundred').where('id >= 90').count()).toBe(10);
    expect(await table('words').select('word').distinct().count()).toBe(words.length);
    expect(await loadRows(table('words').select('word').distinct())).toHaveLength(words.length);
  });

  test('a long IN list is answered', async () => {
    const list = Array.from({ length: 20_000 }, (_, i) => 90 + i).join(',');
    expect(await table('hundred').where(`id IN (${list})`).count()).toBe(10);
  });

  test.each([
    { partitionColumn: 'id', lowerBound: 20, upperBound: 60, numPartitions: 4 },
    { partitionColumn: 'ID', numPartitions: 3 },
    { predicates: ['id < 50', 'id >= 50', 'id IS NULL'], numPartitions: 2 },
  ])('partitions keep every row once: %j', async (options) => {
    expect(await table('hundred', options).explain()).toMatch(/Predicates: \[.*, .*\]/);
    expect((await loadRows(table('hundred', options))).map(({ name }) => name).sort()).toEqual(
      [...numbered(100).map(({ name }) => name), 'none'].sort(),
    );
    expect(await table('hundred', options).where('id < 70').count()).toBe(70);
  });

  test.each(['day', 'seen', 'price', 'weight'])('a table is cut by %s', async (partitionColumn) => {
    const source = table('words', { partitionColumn, numPartitions: 2 });
    expect(await source.explain()).toContain('IS NULL');
    expect(await idsOf(source)).toEqual(words.map(({ id }) => id));
  });

  test('predicates that overlap give a row twice, and distinct once', async () => {
    const source = table('hundred', { predicates: ['id < 10 OR id = 50', 'id < 10'] });
    expect(await source.count()).toBe(21);
    expect(await source.where('id <> 50').distinct().count()).toBe(10);
  });

  test('a wrong table name lists the near ones', async () => {
    const error = await failure(table('hundrd').count());
    expect(error.code).toBe('NOT_FOUND');
    expect(error.message).toContain('did you mean "hundred"?');
    expect((await failure(table('hundred; DROP TABLE hundred').count())).code).toBe('NOT_FOUND');
    expect((await failure(queryOf(db.url, 'SELEKT 1').count())).code).toBe('DATABASE_ERROR');
  });
}
