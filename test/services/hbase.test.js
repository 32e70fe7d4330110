import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { pipeline } from 'node:stream/promises';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { runCli } from '../support/cli.js';
import { collect } from '../support/datasets.js';
import { testExamples } from '../support/examples.js';
import { SPLIT_TABLE, startHbase } from '../support/hbase.js';
import {
  expectSameWhenPushed,
  readerOf,
  sortedRows,
  testContract,
  testKill,
  testRoundTrip,
  writerOf,
} from '../support/stores.js';

let server;
beforeAll(async () => (server = await startHbase()));
afterAll(() => server?.stop());

const store = { format: 'hbase', options: (table) => ({ url: server.url, table }), writeOptions: { rowKey: 'id' } };

/** Speaks to the gateway with no part of rowrace. */
async function rest(method, path, body) {
  const headers = { accept: 'application/json', 'content-type': 'application/json', connection: 'close' };
  const response = await fetch(`${server.httpUrl}/${path}`, { method, headers, body: body && JSON.stringify(body) });
  expect(response.ok).toBe(true);
  return JSON.parse((await response.text()) || 'null');
}

const base64 = (text, encoding) => Buffer.from(text, encoding).toString('base64');

describe('the contract', () => testContract(store, { atomic: false }));

test("writes cells as HBase's Bytes class does", async () => {
  const columns =
    'id STRING :key, n INT a:n, ok BOOLEAN a:ok, price DECIMAL(5,2) b:p, at TIMESTAMP b:at, x MAP<INT, STRUCT<y: BIGINT>> b:x';
  const row = { id: 'k', n: -2, ok: true, price: '-1.29', at: new Date(258), x: new Map([[1, { y: 2n }]]) };
  const schema = columns.replace(/ \w*:\w+(?=,|$)/g, '');
  await pipeline([row], writerOf(store, 'bytes', { columns, cellTimestamp: 1000 }).schema(schema).save());
  const [{ Cell }] = (await rest('GET', 'bytes/k')).Row;
  expect(
    Object.fromEntries(Cell.map(({ column, $ }) => [atob(column), Buffer.from($, 'base64').toString('hex')])),
  ).toEqual({
    'a:n': 'fffffffe',
    'a:ok': 'ff',
    'b:p': '00000002ff7f',
    'b:at': '0000000000000102',
    'b:x': Buffer.from('[[1,{"y":"2"}]]').toString('hex'),
  });
  expect(await sortedRows(readerOf(store, 'bytes').load())).toEqual([row]);
  expect(await readerOf(store, 'bytes', { minTimestamp: 1001 }).load().count()).toBe(0);
  expect(await readerOf(store, 'bytes', { minTimestamp: 1000, maxTimestamp: 1001 }).load().count()).toBe(1);
});

test("reads another client's table by a mapping or by Spark's catalog", async () => {
  await rest('PUT', 'people/schema', { ColumnSchema: [{ name: 'info' }] });
  const Row = [
    { key: base64('a'), Cell: [{ column: base64('info:age'), $: base64('0000002a', 'hex') }] },
    { key: base64('b'), Cell: [{ column: base64('info:city'), $: base64('Oslo') }] },
  ];
  await rest('PUT', 'people/rows', { Row });
  const expected = [
    { id: 'a', age: 42 },
    { id: 'b', age: null },
  ];
  const mapped = (columns) => readerOf(store, 'people', { 'hbase.columns.mapping': columns }).load();
  expect(await sortedRows(mapped('id STRING :key, age INT info:age'))).toEqual(expected);
  const catalog = {
    table: { namespace: 'default', name: 'people' },
    rowkey: 'key',
    columns: { id: { cf: 'rowkey', col: 'key', type: 'string' }, age: { cf: 'info', col: 'age', type: 'int' } },
  };
  expect(await sortedRows(read.format('hbase').options({ url: server.httpUrl, catalog }).load())).toEqual(expected);

  await expect(sortedRows(mapped('id STRING :key, age BIGINT info:age'))).rejects.toMatchObject({
    code: 'BAD_VALUE',
    column: 'age',
  });
  await expect(mapped('id STRING :key, age INT other:age').count()).rejects.toThrow(
    'no column family "other"; use "info"',
  );
  await expect(mapped('age INT info:age').count()).rejects.toThrow('exactly one column must be the row key');
  await expect(readerOf(store, 'people').load().count()).rejects.toThrow('say where the columns are kept');
});

test('scans each region by itself, and only the keys that a filter allows', async () => {
  const rows = [...'abcdefghijklmnopqrstuvwxyzé'].flatMap((letter, n) => [
    { id: letter, n },
    { id: `${letter}x`, n: null },
  ]);
  const { name, family } = SPLIT_TABLE;
  await pipeline(rows, writerOf(store, name, { columnFamily: family }).schema('id STRING, n INT').save());
  const source = readerOf(store, name, { rowKey: 'id', fetchsize: 1 }).schema('id STRING, n INT').load();
  expect(await collect(source.rows())).toEqual(rows);
  expect(await source.explain()).toContain('Splits: 4');
  expect(await source.where("id >= 'h' AND id < 'p'").explain()).toMatch(/Splits: 2\n.*KeyRanges: \[68, 70\)/);
  await expectSameWhenPushed(source, [
    ...['=', '<', '<=', '>', '>='].map((comparison) => `id ${comparison} 'n'`),
    ...[
      "id LIKE 'g%'",
      "id LIKE 'é_'",
      "id IN ('a', 'tx', '')",
      "id < 'b' OR id > 'y'",
      "id < 'b' OR n = 20",
      "id < ''",
    ],
  ]);
});

test('pushes ranges of signed keys, whose negative ones sort last', async () => {
  const rows = [-(2 ** 31), -256, -1, 0, 1, 255, 2 ** 31 - 1].map((id) => ({ id }));
  await pipeline(rows, writerOf(store, 'signed').schema('id INT').save());
  const source = readerOf(store, 'signed').load();
  expect(await sortedRows(source)).toEqual(rows);
  const comparisons = ['<', '<=', '>', '>='].flatMap((comparison) =>
    [-256, -1, 0, 255].map((id) => `id ${comparison} ${id}`),
  );
  await expectSameWhenPushed(source, [...comparisons, 'id BETWEEN -1 AND 1', 'id IN (-1, 255)']);
});

test('joins a row that spans pages, and refuses to overwrite a table that is being read', async () => {
  const wide = (id) => ({
    id,
    ...Object.fromEntries(Array.from({ length: 70 }, (_, k) => [`c${k}`, `${id}-${k}`.repeat(200)])),
  });
  const rows = Array.from({ length: 200 }, (_, id) => wide(id));
  await pipeline(rows, writerOf(store, 'wide').save());
  expect(await sortedRows(readerOf(store, 'wide').load())).toEqual(rows);
  const copy = pipeline(
    readerOf(store, 'wide', { memoryLimit: '1MB' }).load(),
    writerOf(store, 'wide').mode('overwrite').save(),
  );
  await expect(copy).rejects.toMatchObject({ code: 'UNSAFE_OVERWRITE' });
  expect(await readerOf(store, 'wide').load().count()).toBe(200);
});

test('goes on from the same row when its scanner has gone', async () => {
  const rows = Array.from({ length: 4000 }, (_, id) => ({ id, a: 'a'.repeat(1000), b: 'b' }));
  await pipeline(rows, writerOf(store, 'expiring').save());
  const scanners = new Set();
  const note = ({ request }) => request.method === 'GET' && scanners.add(/\/(.*scanner\/\w+)/.exec(request.path)?.[1]);
  subscribe('http.client.request.start', note);
  onTestFinished(() => unsubscribe('http.client.request.start', note));
  const reading = readerOf(store, 'expiring', { memoryLimit: '1MB', fetchsize: 50 }).load().rows();
  const { value: first } = await reading.next();
  await rest('DELETE', [...scanners].find(Boolean));
  expect([first, ...(await collect(reading))]).toEqual(rows);
});

test('a bad row stops the write, which says how many landed', async () => {
  const rows = [{ id: 'a' }, { id: 'b' }, { id: '' }];
  const failure = { code: 'BAD_VALUE', row: 3, column: 'id', message: expect.stringContaining('(2 rows landed)') };
  await expect(pipeline(rows, writerOf(store, 'keys', { batchsize: 2 }).save())).rejects.toMatchObject(failure);
  expect(await readerOf(store, 'keys').load().count()).toBe(2);
  const unmapped = write.format('hbase').options(store.options('unmapped')).save();
  await expect(pipeline(rows, unmapped)).rejects.toThrow('option rowKey=id');
});

test('the command line takes its address', async () => {
  const input = '{"id":"a","n":1}\n';
  expect(await runCli(['convert', '-', server.url, '--table', 'cli', '-w', 'rowKey=id'], { input })).toMatchObject({
    status: 0,
  });
  expect(await runCli(['convert', server.url, '-', '--table', 'cli'])).toMatchObject({ status: 0, stdout: input });
});

testExamples('hbase', () => ({ address: server.url }));
testRoundTrip(store);
testKill(store, () => server.stop());
