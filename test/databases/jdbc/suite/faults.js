import { once } from 'node:events';
import { pipeline } from 'node:stream/promises';
import { inspect } from 'node:util';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { read } from '#dist/index.js';
import { eventually, failure, idsOf, load, NUMBERED, numbered, queryOf, stalledSink } from './support.js';

export function testFaults(db, traits) {
  const endless = (target = db.url) => read.jdbc(target, `(${db.endless}) AS endless`, { checkTypes: false });
  const noConnections = () => traits.server && eventually(db.connections, 0);

  beforeAll(() => load(numbered(2000), db.url, 'source', { schema: NUMBERED }));

  test.each(traits.server ? ['handle', 'pool'] : ['handle'])(
    "the caller's %s of one is used and given back",
    async (kind) => {
      const { handle, ping, close } = await db[kind](1);
      onTestFinished(close);
      const options = { fetchsize: 50, partitionColumn: 'id', numPartitions: 3 };
      const source = read.option('memoryLimit', '1kb').jdbc(handle, 'source', options);
      await load(source, handle, `from_${kind}`);
      expect(await idsOf(read.jdbc(handle, `from_${kind}`))).toHaveLength(2000);
      await failure(load([{ id: 1 }, { id: 1 }], handle, 'twice', { createTableColumnTypes: 'id INT UNIQUE' }));
      const long = traits.buffersOnHandles ? read.jdbc(handle, 'source', { fetchsize: 10 }) : endless(handle);
      for await (const _ of long.rows()) break;
      await ping();
      expect(await Promise.all([1, 2, 3].map(() => read.jdbc(handle, 'source').count()))).toEqual([2000, 2000, 2000]);
    },
  );

  test('break, destroy and abort free the connection', async () => {
    for await (const _ of endless().rows()) break;
    await noConnections();
    for (const stop of [(source) => source.destroy(), (_, controller) => controller.abort()]) {
      const [source, sink, controller] = [endless(), stalledSink(), new AbortController()];
      const ended = pipeline(source, sink, { signal: controller.signal }).catch(({ code }) => code);
      await once(sink, 'stalled');
      stop(source, controller);
      expect(await ended).toMatch(/ABORT_ERR|PREMATURE_CLOSE/);
      await source.done;
      await noConnections();
    }
    await db.query('CREATE TABLE unlocked (id INT)');
  });

  if (!traits.server) return;

  test('queryTimeout stops a statement on the server too', async () => {
    const error = await failure(idsOf(queryOf(db.url, db.sleeping, { queryTimeout: 1.5 })));
    expect(error.message).toContain('option queryTimeout');
    await noConnections();
  });

  test('a connection that dies while reading rejects', async () => {
    let killed;
    const reading = async () => {
      for await (const _ of endless()) killed ??= db.kill();
    };
    expect((await failure(reading())).code).toBe('DATABASE_ERROR');
    await killed;
  });

  test.skipIf(traits.deafWhilePaused)('a connection that dies while paused rejects', async () => {
    const sink = stalledSink();
    const failed = failure(pipeline(endless(), sink));
    await once(sink, 'stalled');
    await new Promise((resolve) => setTimeout(resolve, 700));
    await db.kill();
    expect((await failed).code).toBe('DATABASE_ERROR');
  });

  test.skipIf(traits.slow)('a read goes on after a long pause, and leaves its connection in order', async () => {
    const { handle, ping, close } = await db.handle();
    onTestFinished(close);
    let rows = 0;
    for await (const { numRows } of endless(handle).limit(150_000)) {
      if (rows === 0) await new Promise((resolve) => setTimeout(resolve, 2000));
      rows += numRows;
    }
    expect(rows).toBe(150_000);
    await ping();
  });

  test('a connection that dies while writing commits nothing', async () => {
    const before = await db.tables();
    async function* rows() {
      yield* numbered(100);
      await eventually(db.connections, 1);
      await new Promise((resolve) => setTimeout(resolve, 700));
      await db.kill();
      yield* numbered(100);
    }
    await failure(load(rows(), db.url, 'source', { mode: 'overwrite', schema: NUMBERED }));
    expect(await read.jdbc(db.url, 'source').count()).toBe(2000);
    expect(await db.tables()).toEqual(before);
  });

  test('numPartitions caps the connections', async () => {
    const predicates = Array.from({ length: 8 }, () => '1 = 1');
    const [source, sink] = [queryOf(db.url, db.endless, { predicates, numPartitions: 3 }), stalledSink()];
    source.pipe(sink);
    await once(sink, 'stalled');
    await eventually(db.connections, 3);
    await source.destroy().done;
    await noConnections();
  });

  test('no message or plan shows a password', async () => {
    expect(await read.jdbc(db.url, 'source').explain()).not.toContain(db.password);
    const wrong = 'wrong-horse';
    for (const source of [read.jdbc(db.url.replace(db.password, wrong), 'source'), read.jdbc(db.url, 'missing')]) {
      const shown = inspect(await failure(source.count()), { depth: 10 });
      expect(shown).not.toContain(wrong);
      expect(shown).not.toContain(db.password);
    }
  });
}
