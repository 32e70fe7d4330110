import { pipeline } from 'node:stream/promises';
import { Binary, Decimal128, Double, Int32, Long, MongoClient, ObjectId, Timestamp, UUID } from 'mongodb';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { formatDdl } from '#dist/schema/ddl.js';
import { runCli } from '../support/cli.js';
import { collect } from '../support/datasets.js';
import { testExamples } from '../support/examples.js';
import { startMongodb } from '../support/mongodb.js';
import {
  expectSameWhenPushed,
  readerOf,
  sortedRows,
  testContract,
  testEveryType,
  testKill,
  testRoundTrip,
  writerOf,
} from '../support/stores.js';

let server;
beforeAll(async () => (server = await startMongodb()));
afterAll(() => server?.stop());

const store = { format: 'mongodb', options: (collection) => ({ url: server.url, collection }) };
const HEX = '65ba1f00aaaaaaaaaaaaaaaa';

/** Uses the database with no part of rowrace. */
async function using(work) {
  const client = new MongoClient(server.url, { promoteValues: false });
  return work(client.db()).finally(() => client.close());
}

const insert = (name, documents) => using((database) => database.collection(name).insertMany(documents));
const stored = (name) => using((database) => database.collection(name).find().sort('_id').toArray());
const ddlOf = async (source) => /ReadSchema: (.*)/.exec(await source.explain())[1];

describe('the contract', () => testContract(store, { atomic: false }));

test('infers a type that holds every document exactly', async () => {
  const uuid = '50554d6e-29bb-11e5-b345-feff819cdc9f';
  await insert('inferred', [
    {
      _id: new ObjectId(HEX),
      n: 1,
      price: new Decimal128('1.5'),
      at: new Date(-1),
      mixed: 1,
      real: 1,
      place: { city: 'Oslo' },
      tags: [],
    },
    {
      _id: new ObjectId('f'.repeat(24)),
      n: Long.MAX_VALUE,
      price: new Decimal128('-1.0025E+2'),
      mixed: { a: [Long.MAX_VALUE] },
      real: 0.5,
      place: { zip: 1 },
      tags: ['a', null],
      uuid: new UUID(uuid),
      bytes: new Binary(Buffer.of(1)),
      odd: new Timestamp({ t: 1, i: 2 }),
    },
  ]);
  const source = readerOf(store, 'inferred').load();
  expect(await ddlOf(source)).toBe(
    '_id STRING, n BIGINT, price DECIMAL(5,2), at TIMESTAMP, mixed STRING, real DOUBLE, place STRUCT<city: STRING, zip: INT>, tags ARRAY<STRING>, uuid UUID, bytes BINARY, odd STRING',
  );
  expect(await sortedRows(source, '_id')).toMatchObject([
    {
      _id: HEX,
      n: 1n,
      price: '1.50',
      at: new Date(-1),
      mixed: '1',
      real: 1,
      place: { city: 'Oslo', zip: null },
      tags: [],
    },
    {
      n: 2n ** 63n - 1n,
      price: '-100.25',
      at: null,
      mixed: '{"a":[9223372036854775807]}',
      tags: ['a', null],
      uuid,
      bytes: Uint8Array.of(1),
      odd: '{"$timestamp":{"t":1,"i":2}}',
    },
  ]);
});

test('takes a document with many keys for a map', async () => {
  await insert('maps', [
    { _id: 1, m: { a: 1, b: 2 } },
    { _id: 2, m: { c: 0.5 } },
  ]);
  expect(await ddlOf(readerOf(store, 'maps', { minMapKeys: 3 }).load())).toBe('_id INT, m MAP<STRING, DOUBLE>');
  await expect(readerOf(store, 'maps', { maxColumns: 2 }).load().count()).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
  });
});

test('loses no value to a sample or a schema that does not fit it', async () => {
  await insert('varied', [
    { _id: 1, n: 1 },
    { _id: 2, n: 2, late: true },
    { _id: 3, n: 'three' },
  ]);
  const sampled = readerOf(store, 'varied', { sampleSize: 1 }).load();
  await expect(sortedRows(sampled)).rejects.toMatchObject({ code: 'MALFORMED_RECORD', column: 'late' });
  const typed = (mode) => readerOf(store, 'varied', { mode }).schema('_id INT, n INT, _corrupt_record STRING').load();
  await expect(sortedRows(typed())).rejects.toThrow('the string "three" does not fit INT');
  const [permissive, dropping] = [typed('permissive'), typed('dropMalformed')];
  expect(await sortedRows(permissive.where('n IS NULL'))).toEqual([
    { _id: 3, n: null, _corrupt_record: '{"_id":3,"n":"three"}' },
  ]);
  expect(await collect(dropping.rows())).toHaveLength(2);
  expect(dropping.report).toEqual({ rows: 2, malformed: 1, dropped: 1 });
});

test('pushes filters that lose no row, whatever the documents hold', async () => {
  const mixed = ['5', 5, 'abc', 'a.c', new ObjectId(HEX), HEX, [null], ['abc'], null, true];
  const reals = [Number.NaN, 0.5, -1, 7, null];
  const documents = mixed.map((value, id) => ({
    _id: id,
    id,
    mixed: value,
    real: reals[id % 5],
    at: new Date(id),
    name: `n${id}`,
    price: new Decimal128(`${id}.25`),
    place: id % 2 ? { zip: id } : null,
    'a.b': id,
  }));
  await insert('filtered', documents);
  const source = readerOf(store, 'filtered').load();
  expect(await source.where("id > 3 AND name LIKE 'n%'").explain()).toContain(
    'Query: {"$and":[{"id":{"$gt":3}},{"name":{"$regex":"^n"}}]}',
  );
  const conditions = [
    ...[
      "mixed = '5'",
      `mixed = '${HEX}'`,
      `mixed >= '${HEX}'`,
      "mixed < '7'",
      "mixed <> 'abc'",
      "mixed IN ('true', 'abc')",
    ],
    ...[
      "mixed LIKE 'a.%'",
      "mixed LIKE '65%'",
      'mixed IS NULL',
      'mixed IS NOT NULL',
      'NOT id > 4',
      'id = 1 OR name = mixed',
    ],
    ...['real > 0', 'real <> 7', 'real <= 0.5', 'price >= 4.25', 'place.zip > 3', 'place.zip IS NULL', '`a.b` = 2'],
    ...["at > '1970-01-01 00:00:00.004'", "at <= '1970-01-01 00:00:00.0045'"],
  ];
  await expectSameWhenPushed(source, conditions);
  await expectSameWhenPushed(
    readerOf(store, 'filtered')
      .schema(await source.schema())
      .load(),
    conditions,
  );
});

test('splits by _id range, and misses no type of _id', async () => {
  const ids = [...Array.from({ length: 200 }, (_, id) => id), 2.5, 'text', new ObjectId(HEX), new Date(0)];
  await insert(
    'split',
    ids.map((_id, id) => ({ _id, id })),
  );
  const source = readerOf(store, 'split', { numPartitions: 4, fetchsize: 16 }).load();
  expect(await source.explain()).toContain('Splits: 4');
  expect((await sortedRows(source)).map(({ id }) => id)).toEqual([...ids.keys()]);
  const grouped = {
    'connection.uri': `${server.url}.split`,
    'aggregation.pipeline': '{"$group": {"_id": "all", "n": {"$sum": 1}}}',
  };
  expect(await sortedRows(read.format('mongodb').options(grouped).load().where('n > 1'))).toEqual([
    { _id: 'all', n: 204 },
  ]);
});

test('writes each type as its BSON counterpart', async () => {
  const schema =
    '_id STRING, n TINYINT, big BIGINT, real DOUBLE, price DECIMAL(9,2), day DATE, json STRING, gone STRING';
  const row = {
    _id: HEX,
    n: 1,
    big: 2n,
    real: 3,
    price: '4.50',
    day: '1970-01-02',
    json: '{"a": 9223372036854775807}',
  };
  const options = { objectIdFields: '_id', convertJson: 'objectOrArrayOnly', ignoreNullValues: true };
  await pipeline([row], writerOf(store, 'typed', options).schema(schema).save());
  expect(await stored('typed')).toStrictEqual([
    {
      _id: new ObjectId(HEX),
      n: new Int32(1),
      big: Long.fromInt(2),
      real: new Double(3),
      price: new Decimal128('4.50'),
      day: new Date(86_400_000),
      json: { a: Long.MAX_VALUE },
    },
  ]);
  const wide = writerOf(store, 'wide').schema('n DECIMAL(38,0)').save();
  await expect(pipeline([{ n: '1'.repeat(38) }], wide)).rejects.toThrow(/34 digits.*\(0 rows landed/);
});

test('replaces, updates or inserts by the id fields', async () => {
  const append = (rows, options) => pipeline(rows, writerOf(store, 'upserts', options).mode('append').save());
  await append([
    { _id: 1, a: 1 },
    { _id: 2, a: 2 },
  ]);
  await append([{ _id: 1, b: 1 }]);
  await append(
    [
      { a: 2, b: 2 },
      { a: 9, b: 9 },
    ],
    { operationType: 'update', idFieldList: 'a', upsertDocument: false },
  );
  expect(await sortedRows(readerOf(store, 'upserts').load(), '_id')).toEqual([
    { _id: 1, a: null, b: 1 },
    { _id: 2, a: 2, b: 2 },
  ]);
  await expect(append([{ _id: 3 }, { _id: 1 }, { _id: 4 }], { operationType: 'insert' })).rejects.toThrow(
    /duplicate key.*\(1 row landed\)/,
  );
  expect(await stored('upserts')).toHaveLength(3);
});

test('an overwrite that fails leaves the old documents', async () => {
  await insert('kept', [{ _id: 1 }]);
  const rows = Array.from({ length: 2000 }, (_, n) => ({ _id: n % 1500 }));
  const sink = writerOf(store, 'kept', { operationType: 'insert' }).mode('overwrite').save();
  await expect(pipeline(rows, sink)).rejects.toThrow('(0 rows landed');
  expect(await stored('kept')).toHaveLength(1);
});

test('can overwrite the collection that it reads, and leaves no other behind', async () => {
  await insert(
    'own',
    Array.from({ length: 3000 }, (_, _id) => ({ _id })),
  );
  await pipeline(readerOf(store, 'own').load().where('_id >= 10'), writerOf(store, 'own').mode('overwrite').save());
  expect(await stored('own')).toHaveLength(2990);
  await pipeline([{ _id: 1 }], writerOf(store, 'own', { truncateMode: 'truncate' }).mode('overwrite').save());
  expect(await stored('own')).toHaveLength(1);
  const collections = await using((database) => database.listCollections().toArray());
  expect(collections.filter(({ name }) => name.includes('.rowrace-'))).toEqual([]);
});

test('the command line takes its address', async () => {
  const input = '{"_id":1,"__proto__":{"a":"x"}}\n';
  expect(await runCli(['convert', '-', server.url, '--table', 'cli'], { input })).toMatchObject({ status: 0 });
  expect(await runCli(['convert', server.url, '-', '--table', 'cli'])).toMatchObject({ status: 0, stdout: input });
});

// Decimal128 has 34 digits, and a key cannot hold a NUL.
testEveryType(store, {
  keyKinds: ['int64', 'date'],
  holds: ({ fields }) => !/DECIMAL\(3[5-8]/.test(formatDdl(fields)),
});
testExamples('mongodb', () => ({ address: server.url }));
testRoundTrip(store, { needsSchema: true });
testKill(store, () => server.stop());
