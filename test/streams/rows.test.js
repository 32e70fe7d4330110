import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promiseHooks } from 'node:v8';
import parquet from '@dsnp/parquetjs';
import { Field, Int64, RecordBatch, Schema } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromArrow } from '#dist/columns/arrow/from-arrow.js';
import { toArrow } from '#dist/columns/arrow/to-arrow.js';
import { fromRows, mapRows, toRows } from '#dist/index.js';
import { formatDdl } from '#dist/schema/ddl.js';
import { arbitraryTable, batchesOf, rowsOf } from '../support/arbitraries.js';
import { batchOf } from '../support/rows.js';

async function collect(items, ...stages) {
  const collected = [];
  const write = (item, _, done) => done(void collected.push(item));
  await pipeline(Readable.from(items), ...stages, new Writable({ objectMode: true, write }));
  return collected;
}

const arrowOf = (ddl, rows) => toArrow(batchOf(ddl, rows));
const ddlOf = (recordBatch) => formatDdl(fromArrow(recordBatch).fields);
const numbered = (length) => Array.from({ length }, (_, id) => ({ id }));
const ids = (length) => [arrowOf('id INT', numbered(length))];

describe('toRows and fromRows', () => {
  test('lose nothing of any table', () =>
    fc.assert(
      fc.asyncProperty(arbitraryTable({ maxRows: 12 }), async (table) => {
        const batches = batchesOf(table, 5).map(toArrow);
        const result = await collect(batches, toRows(), fromRows(batches[0].schema));
        expect(rowsOf(result.map(fromArrow))).toEqual(table.rows);
      }),
      { numRuns: 40 },
    ));

  test('keep microseconds with no schema', async () => {
    const [batch] = await collect(
      [arrowOf('at TIMESTAMP', [{ at: '1969-12-31T23:59:59.999999Z' }])],
      toRows(),
      fromRows(),
    );
    expect(rowsOf([fromArrow(batch)])).toEqual([[-1n]]);
  });

  test.each([
    ['DDL', 'id BIGINT'],
    ['an Arrow schema', new Schema([new Field('id', new Int64(), true)])],
    ['a ParquetSchema', new parquet.ParquetSchema({ id: { type: 'INT64', optional: true } })],
  ])('fromRows takes %s, and with no rows still gives it', async (_, schema) => {
    expect(await collect([{ id: 1 }], fromRows(schema), toRows())).toEqual([{ id: 1n }]);
    const batches = await collect([], fromRows(schema));
    expect(batches).toEqual([expect.any(RecordBatch)]);
    expect([batches[0].numRows, ddlOf(batches[0])]).toEqual([0, 'id BIGINT']);
  });

  test('a bad schema is refused at once', () => {
    expect(() => fromRows('id BIGNIT')).toThrow('did you mean "BIGINT"');
    expect(() => fromRows({ id: 'INT' })).toThrow(expect.objectContaining({ code: 'BAD_SCHEMA' }));
  });

  test.each([
    [{ big: 2n ** 63n }, 'big'],
    [{ id: 1.5 }, 'id'],
    [{ other: 1 }, 'other'],
  ])('%o fails the pipeline, naming row and column', async (row, column) => {
    const run = collect([...numbered(2), row], fromRows('id INT, big BIGINT'));
    await expect(run).rejects.toMatchObject({ name: 'RowraceError', code: 'BAD_VALUE', row: 3, column });
  });

  test('a stalled consumer stops an endless source', async () => {
    let made = 0;
    const endless = Readable.from(
      (function* () {
        for (;;) yield { text: `${made++}`.padEnd(1000) };
      })(),
    );
    const stalled = new Writable({ objectMode: true, write() {} });
    const run = pipeline(
      endless,
      fromRows(),
      mapRows((row) => row),
      toRows(),
      stalled,
    );
    for (let before = -1; before !== made && made < 100_000; ) {
      before = made;
      for (let turn = 0; turn < 20; turn++) await nextTurn();
    }
    expect(made).toBeLessThan(30_000);
    stalled.destroy(new Error('enough'));
    await expect(run).rejects.toThrow('enough');
  });
});

describe('mapRows', () => {
  const copies = ({ id }) => [null, { id }, [{ id }, null, { id: -id }], []][id];

  test.each([
    ['at once', copies],
    ['as a promise', (row) => nextTurn(copies(row))],
    ['either way', (row) => (row.id % 2 ? nextTurn(copies(row)) : copies(row))],
  ])('takes a row, an array or null, given %s', async (_, mapper) => {
    expect(await collect(ids(4), mapRows(mapper), toRows())).toEqual([{ id: 1 }, { id: 2 }, { id: -2 }]);
  });

  test('keeps the type of a column that keeps its name and kind of value', async () => {
    const ddl = 'id SMALLINT, price DECIMAL(12,2), day DATE, at TIMESTAMP_NTZ, gone INT, code INT, none DOUBLE';
    const input = [arrowOf(ddl, [{ id: 1, price: '19.99', day: '2024-01-31', at: new Date(0), code: 7 }])];
    const mapper = ({ gone: _, ...row }) => ({ ...row, id: row.id + 1, code: `#${row.code}`, copy: row.price });
    expect((await collect(input, mapRows(mapper))).map(ddlOf)).toEqual([
      'id SMALLINT, price DECIMAL(12,2), day DATE, at TIMESTAMP_NTZ, code STRING, none DOUBLE, copy STRING',
    ]);
  });

  test('types its results by its own schema, or by that of the next stage', async () => {
    const mapper = ({ id }) => ({ total: `${id}.5` });
    const ddl = 'total DECIMAL(4,2)';
    expect(await collect(ids(1), mapRows(mapper, ddl), toRows())).toEqual([{ total: '0.50' }]);
    expect(await collect(ids(1), mapRows(mapper), fromRows(ddl), toRows())).toEqual([{ total: '0.50' }]);
  });

  test('follows an input whose schema widens, and never narrows its own', async () => {
    const input = [
      arrowOf('n INT', [{ n: 1 }]),
      arrowOf('n DECIMAL(4,1), day DATE', [{ n: '2.0', day: '2024-01-31' }]),
    ];
    const mapper = (row) => ({ ...row, half: row.n / 2 });
    expect((await collect(input, mapRows(mapper))).map(ddlOf)).toEqual([
      'n INT, half DOUBLE',
      'n DECIMAL(4,1), half DOUBLE, day DATE',
    ]);
  });

  test("gives one empty batch of the input's schema when it drops every row", async () => {
    const batches = await collect(
      [...ids(2), ...ids(2)],
      mapRows(() => null),
    );
    expect(batches.map((batch) => [batch.numRows, ddlOf(batch)])).toEqual([[0, 'id INT']]);
  });

  test('cuts a large result into batches', async () => {
    const batches = await collect(
      ids(1),
      mapRows(() => Array(3000).fill({ text: 'x'.repeat(1000) })),
    );
    expect(batches.map(({ numRows }) => numRows)).toEqual([1045, 1045, 910]);
  });

  test('makes no promise for each row of a synchronous function', async () => {
    let promises = 0;
    const stop = promiseHooks.onInit(() => promises++);
    await collect(
      ids(20_000),
      mapRows((row) => row),
    ).finally(stop);
    expect(promises).toBeLessThan(500);
  });

  test("passes the caller's own error through", async () => {
    const error = new Error('mine');
    const fail = () => {
      throw error;
    };
    await expect(collect(ids(1), mapRows(fail))).rejects.toBe(error);
    await expect(
      collect(
        ids(1),
        mapRows(async () => fail()),
      ),
    ).rejects.toBe(error);
  });

  test('does not take a forgotten return for a dropped row', async () => {
    const run = collect(
      ids(3),
      mapRows((row) => (row.id < 2 ? row : undefined)),
    );
    await expect(run).rejects.toMatchObject({ code: 'BAD_USAGE', row: 3 });
  });

  test('stops calling the function once the pipeline is aborted', async () => {
    const controller = new AbortController();
    let calls = 0;
    const stage = mapRows((row) => {
      if (++calls === 3) controller.abort();
      return nextTurn(row);
    });
    const run = pipeline(Readable.from(ids(1000)), stage, toRows().resume(), { signal: controller.signal });
    await expect(run).rejects.toMatchObject({ name: 'AbortError' });
    await stage.done;
    expect(calls).toBe(3);
  });
});
