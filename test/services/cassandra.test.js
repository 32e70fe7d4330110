import { pipeline } from 'node:stream/promises';
import cassandra from 'cassandra-driver';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { childFields, isNested, structOf } from '#dist/schema/types.js';
import { startCassandra } from '../support/cassandra.js';
import { runCli } from '../support/cli.js';
import { testExamples } from '../support/examples.js';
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

/** Runs statements with no part of rowrace, and gives the last one's rows. */
async function cql(...statements) {
  const contactPoints = [`${server.host}:${server.port}`];
  const client = new cassandra.Client({
    contactPoints,
    localDataCenter: 'datacenter1',
    socketOptions: { readTimeout: 0 },
  });
  try {
    let result;
    for (const statement of statements) result = await client.execute(statement);
    return result.rows;
  } finally {
    await client.shutdown();
  }
}

beforeAll(async () => {
  server = await startCassandra();
  await cql(
    "CREATE KEYSPACE IF NOT EXISTS shop WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}",
  );
});
afterAll(() => server?.stop());

const store = {
  format: 'cassandra',
  options: (table) => ({ url: server.url, table }),
  writeOptions: { partitionKey: 'id', 'confirm.truncate': true },
};

describe('the contract', () => testContract(store, { atomic: false }));

test("reads each of Cassandra's types, and writes it back the same", async () => {
  const columns = {
    id: ['timeuuid', '50554d6e-29bb-11e5-b345-feff819cdc9f', '50554d6e-29bb-11e5-b345-feff819cdc9f'],
    ascii: ['ascii', "'abc'", 'abc'],
    big: ['varint', '-123456789012345678901234567890', '-123456789012345678901234567890'],
    day: ['date', "'0001-01-01'", '0001-01-01'],
    exact: ['decimal', '1.25', '1.250000000000000000'],
    get: ['bigint', '-9223372036854775808', -(2n ** 63n)],
    ip: ['inet', "'::1'", '::1'],
    list: ['list<frozen<set<int>>>', '[{2, 1}, {}]', [[1, 2], []]],
    map: ['map<date, blob>', "{'2024-01-31': 0x01ff}", new Map([['2024-01-31', Uint8Array.of(1, 255)]])],
    moment: ['timestamp', '-1', new Date(-1)],
    pair: ['tuple<smallint, text>', "(null, 'b')", { 0: null, 1: 'b' }],
    place: ['address', "{city: 'Oslo'}", { city: 'Oslo', zip: null }],
    span: ['duration', '1mo2d3h', '1mo2d3h'],
    time: ['time', "'23:59:59.123456789'", '23:59:59.123456789'],
    vector: ['vector<float, 2>', '[0.5, -2]', [0.5, -2]],
  };
  const entries = Object.entries(columns);
  const definition = `(${entries.map(([name, [type]]) => `"${name}" ${type}`)}, PRIMARY KEY (id))`;
  await cql(
    'CREATE TYPE shop.address (city text, zip int)',
    `CREATE TABLE shop.types ${definition}`,
    `CREATE TABLE shop.copy ${definition}`,
    `INSERT INTO shop.types (${entries.map(([name]) => `"${name}"`)}) VALUES (${entries.map(([, [, literal]]) => literal)})`,
  );
  const expected = Object.fromEntries(entries.map(([name, [, , value]]) => [name, value]));
  expect(await sortedRows(readerOf(store, 'types').load())).toEqual([expected]);
  await pipeline(readerOf(store, 'types').load(), writerOf(store, 'copy').save());
  const json = async (table) => JSON.parse((await cql(`SELECT JSON * FROM shop.${table}`))[0]['[json]']);
  expect(await json('copy')).toEqual(await json('types'));
  expect(await sortedRows(readerOf(store, 'copy').load())).toEqual([expected]);

  expect(await sortedRows(readerOf(store, 'types').schema('exact STRING').load())).toEqual([{ exact: '1.25' }]);
  const narrow = readerOf(store, 'types').schema('exact DECIMAL(5,1)').load();
  await expect(sortedRows(narrow)).rejects.toThrow('"1.25" does not fit DECIMAL(5,1)');
});

test('splits by token range, and pushes conditions on the keys', async () => {
  const rows = Array.from({ length: 240 }, (_, id) => ({ id, a: `p${id % 4}`, b: id % 3, c: (id % 20) - 10, d: id }));
  const keys = { partitionKey: 'a,b', clusteringKey: ['c', 'd'] };
  await pipeline(rows, writerOf(store, 'keyed', keys).schema('id INT, a STRING, b INT, c INT, d INT').save());
  const source = readerOf(store, 'keyed', { splitCount: 7, fetchsize: 16 }).load();
  expect(await sortedRows(source)).toEqual(rows);
  expect(await source.explain()).toMatch(/Splits: 7\n.*WHERE token\("a", "b"\) > \?/);
  const pushed = await source.where("a = 'p1' AND b IN (1, 2) AND c = 3 AND d > 7 AND id > 0").explain();
  expect(pushed).toMatch(/Splits: 1\n.*WHERE "a" = \? AND "b" IN \(\?, \?\) AND "c" = \? AND "d" > \?\n/);
  await expectSameWhenPushed(source, [
    "a = 'p1' AND b IN (1, 2) AND c = 3 AND d > 7",
    "a IN ('p0', 'p3') AND b = 0 AND c > -5 AND c >= 0 AND c < 8 AND d = 12",
    ...["a = 'p1'", "a = '' AND b = 1", 'c <= -9', 'c = 1 AND c = 2', 'c > 5 AND c < 0', 'd = 5', "a > 'p1' AND b = 1"],
  ]);
});

test("takes Spark's options, and applies ttl, writetime and ignoreNulls", async () => {
  const options = {
    'spark.cassandra.connection.host': server.host,
    'spark.cassandra.connection.port': server.port,
    keyspace: 'shop',
    table: 'spark',
  };
  const writer = write.format('cassandra').options(options).schema('id INT, n INT, m INT').mode('append');
  await pipeline([{ id: 1, n: 1, m: 1 }], writer.options({ partitionKey: 'id', ttl: 5000, writetime: 77 }).save());
  await pipeline([{ id: 1, n: null, m: 2 }], writer.option('spark.cassandra.output.ignoreNulls', true).save());
  expect(await sortedRows(read.format('cassandra').options(options).load())).toEqual([{ id: 1, n: 1, m: 2 }]);
  const [{ left, at }] = await cql('SELECT ttl(n) AS left, writetime(n) AS at FROM shop.spark');
  expect([left > 4000, String(at)]).toEqual([true, '77']);
  await expect(pipeline([{ id: 2 }], writer.mode('overwrite').save())).rejects.toThrow('option confirm.truncate=true');
});

test('refuses what would be lost, and says how many rows landed', async () => {
  await cql('CREATE TABLE shop.strict (id int PRIMARY KEY, at timestamp, tags list<text>)');
  const save = (schema, rows, options) =>
    pipeline(rows, writerOf(store, 'strict', options).schema(schema).mode('append').save());
  const times = [
    { id: 1, at: '2024-01-31T00:00:00.001Z' },
    { id: 2, at: '2024-01-31T00:00:00.001999Z' },
  ];
  const finer = {
    code: 'BAD_VALUE',
    row: 2,
    column: 'at',
    message: expect.stringMatching(/timestampMode.*\(1 row landed\)/),
  };
  await expect(save('id INT, at TIMESTAMP', times)).rejects.toMatchObject(finer);
  await save('id BIGINT, at TIMESTAMP', times, { timestampMode: 'truncate' });
  expect((await sortedRows(readerOf(store, 'strict').load())).map(({ at }) => at.toISOString())).toEqual([
    times[0].at,
    times[0].at,
  ]);

  await expect(save('id INT, tags ARRAY<STRING>', [{ id: 3, tags: [null] }])).rejects.toThrow('cannot hold a null');
  await expect(save('id INT, tag STRING', [{ id: 3 }])).rejects.toThrow('no such column; did you mean "tags"?');
  await expect(save('at TIMESTAMP', [{}])).rejects.toMatchObject({ code: 'SCHEMA_MISMATCH', column: 'id' });
  await expect(save('id BIGINT', [{ id: 2n ** 40n }])).rejects.toMatchObject({ code: 'BAD_VALUE', column: 'id' });
  await expect(pipeline([{ id: 1 }], writerOf(store, 'keyless', { partitionKey: null }).save())).rejects.toThrow(
    'option partitionKey is needed',
  );
  await expect(pipeline([{ id: 1 }], writerOf(store, 'nowhere.t').save())).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test('the command line takes its address, and odd names stay names', async () => {
  const input = '{"id":1,"a\\"; DROP \'":"x"}\n';
  expect(
    await runCli(['convert', '-', server.url, '--table', 'Cli', '-w', 'partitionKey=id'], { input }),
  ).toMatchObject({ status: 0 });
  expect(await runCli(['convert', server.url, '-', '--table', 'shop.Cli'])).toMatchObject({ status: 0, stdout: input });
});

function fitsCollections(value, type) {
  if (value === null || !isNested(type)) return true;
  const members = childFields(type);
  if (type.kind === 'struct') return members.every((member, k) => fitsCollections(value[k], member.type));
  const items = type.kind === 'map' ? value.map(([, item]) => item) : value;
  return items.every((item) => item !== null && fitsCollections(item, members.at(-1).type));
}

testEveryType(store, { holds: ({ fields, rows }) => rows.every((row) => fitsCollections(row, structOf(fields))) });
testExamples('cassandra', () => ({ address: server.url }));
testRoundTrip(store);
testKill(store, () => server.stop());
