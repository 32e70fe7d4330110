import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { createReadStream, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PassThrough, Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { RecordBatch, Schema } from 'apache-arrow';
import { describe, expect, test, vi } from 'vitest';
import { limit, mapRows, RowraceError, read, toRows, write } from '#dist/index.js';
import { duckdb } from '../support/duckdb.js';
import { scratchDirectory, scratchFile } from '../support/files.js';

const csv = read.format('csv').options({ header: true, inferSchema: true });
const SMALL = 'id,name\n1,a\n2,"b,c"\n3,\n';

/** Large enough for workers, with line breaks in quotes wherever a block may be cut. */
function largeCsv(rows = 150_000) {
  const lines = Array.from({ length: rows }, (_, id) => `${id},"first\n""${id}"",\nlast line of the note"`);
  return `id,note\n${lines.join('\n')}\n`;
}

function runScript(script, cwd, prefix = []) {
  const imports = `import { pipeline } from 'node:stream/promises';
    import { read, write } from ${JSON.stringify(import.meta.resolve('../../dist/index.js'))};`;
  const [file, ...args] = [...prefix, process.execPath, '--input-type=module', '-e', imports + script];
  return promisify(execFile)(file, args, { cwd, timeout: 60_000 });
}

describe('the endings', () => {
  test('are Transforms that carry RecordBatches', async () => {
    const path = scratchFile('a.csv', SMALL);
    for (const ending of [csv.load(path), csv.decode(), write.encode(), write.saveFile('x'), write.save('x')]) {
      expect(ending).toBeInstanceOf(Transform);
    }
    const [batch, ...others] = await csv.load(path).toArray();
    expect(batch).toBeInstanceOf(RecordBatch);
    expect(others).toEqual([]);
    expect(batch.toArray().map((row) => row.toJSON())).toEqual([
      { id: 1, name: 'a' },
      { id: 2, name: 'b,c' },
      { id: 3, name: null },
    ]);
    expect(await csv.load(path).schema()).toBeInstanceOf(Schema);
  });

  test('leave their builder as it was', async () => {
    const path = scratchFile('a.csv', SMALL);
    csv.option('header', false).schema('x STRING');
    expect(await csv.load(path).count()).toBe(3);
  });

  test('an empty result is one batch of no rows, with the schema', async () => {
    const batches = await csv.load(scratchFile('a.csv', SMALL)).where('id > 9').toArray();
    expect(batches.map(({ numRows, schema }) => [numRows, schema.names])).toEqual([[0, ['id', 'name']]]);
  });

  test('a sink with no reader reports, closes and is done', async () => {
    const path = join(scratchDirectory(), 'new/dir/out.parquet');
    const [source, sink] = [csv.load(scratchFile('a.csv', SMALL)), write.saveFile(path)];
    await pipeline(source, sink);
    expect(sink.report).toEqual({ rows: 3, bytes: readFileSync(path).length, files: [path] });
    expect(source.report).toEqual({ rows: 3, malformed: 0, dropped: 0 });
    await Promise.all([source.done, sink.done]);
    await vi.waitFor(() => expect([source.closed, sink.closed]).toEqual([true, true]));
  });

  test('a sink with a reader gives one report', async () => {
    const sink = write.format('json').saveFile(join(scratchDirectory(), 'out.json'));
    const reports = await pipeline([{ a: 1 }, { a: 2 }], sink, (items) => Readable.from(items).toArray());
    expect(reports).toEqual([expect.objectContaining({ rows: 2, bytes: 16 })]);
  });

  test('Parquet goes through encode and decode with no seeking', async () => {
    const rows = await pipeline([SMALL], csv.decode(), write.encode(), read.decode(), toRows(), (items) =>
      items.toArray(),
    );
    expect(rows.map(({ id }) => id)).toEqual([1, 2, 3]);
  });

  test('a source is piped once, and takes no input', async () => {
    const source = csv.load(scratchFile('a.csv', SMALL));
    await pipeline(source, write.encode().resume());
    await expect(pipeline(source, write.encode())).rejects.toMatchObject({ code: 'BAD_USAGE' });
    expect(await source.count()).toBe(3);
    const fed = pipeline([SMALL], csv.load(scratchFile('a.csv', SMALL)), write.encode().resume());
    await expect(fed).rejects.toThrow('.decode()');
  });

  test('an option or a format that does not exist suggests the nearest', () => {
    expect(() => read.csv('x', { heder: true })).toThrow('did you mean "header"');
    expect(() => read.format('parqet').load('x')).toThrow('did you mean "parquet"');
    expect(() => write.mode('overwite').save('x')).toThrow('did you mean "overwrite"');
    expect(() => write.partitionBy('a').saveFile('x')).toThrow('.save()');
    expect(read.json('x', { inferSchema: true, driver: 'any' })).toBeInstanceOf(Transform);
  });
});

describe('threads', () => {
  test.each([1, 3])('%i give every row in order, from a file and from a pipe', async (threads) => {
    const path = scratchFile('large.csv', largeCsv());
    const reader = csv.option('threads', threads);
    for (const [name, ...source] of [
      ['file', reader.load(path)],
      ['pipe', createReadStream(path), reader.decode()],
    ]) {
      const output = join(dirname(path), `${name}.parquet`);
      await pipeline(...source, write.option('rowGroupRows', 40_000).saveFile(output));
      const sql = `SELECT count(*)::INT AS matching FROM read_parquet('${output}', file_row_number = true)
        WHERE id = file_row_number AND note = 'first' || chr(10) || '"' || id || '",' || chr(10) || 'last line of the note'`;
      expect(await duckdb(sql)).toEqual([{ matching: 150_000 }]);
    }
  });

  test.each([1, 3])('%i number the lines of bad records alike', async (threads) => {
    const path = scratchFile('large.csv', largeCsv().replace('\n70000,', '\nx,').replace('\n149999,', '\ny,'));
    const reader = csv.schema('id INT, note STRING').option('threads', threads);
    const source = reader.option('mode', 'dropMalformed').load(path);
    const lines = [];
    await source.on('malformed', ({ line }) => lines.push(line)).forEach(() => {});
    expect(lines).toEqual([2 + 3 * 70_000, 2 + 3 * 149_999]);
    expect(source.report).toEqual({ rows: 149_998, malformed: 2, dropped: 2 });
    const failure = reader.option('mode', 'failFast').load(path).count();
    await expect(failure).rejects.toMatchObject({ code: 'MALFORMED_RECORD', path, line: 210_002, column: 'id' });
  });
});

describe('backpressure', () => {
  async function* endlessText() {
    for (;;) yield '1,text\n'.repeat(1000);
  }

  function endless() {
    const newChunk = () => Buffer.from(Array.from({ length: 1000 }, (_, id) => `${id},${randomUUID()}\n`).join(''));
    const source = new Readable({
      read() {
        const chunk = newChunk();
        source.pulled += chunk.length;
        setImmediate(() => this.push(chunk));
      },
    });
    return Object.assign(source, { pulled: 0 });
  }

  test.each([
    ['batches', () => []],
    ['rows', () => [toRows()]],
    ['JSON', () => [write.format('json').encode()]],
    ['Parquet', () => [write.encode()]],
    ['gzip', () => [write.format('csv').option('compression', 'gzip').encode()]],
  ])('with a stalled consumer of %s, the bytes pulled from an endless source level off', async (_, stages) => {
    const [source, controller] = [endless(), new AbortController()];
    const limits = { memoryLimit: '8MB', threads: 2 };
    const middle = [
      read
        .format('csv')
        .options({ inferSchema: true, ...limits })
        .decode(),
      ...stages(),
    ];
    let hasOutput = false;
    const stalled = new Writable({ objectMode: true, highWaterMark: 1, write: () => (hasOutput = true) });
    const run = pipeline(source, ...middle, stalled, { signal: controller.signal });
    for (let before = -1, still = 0; still < 3 || !hasOutput; before = source.pulled, await sleep(250)) {
      still = before === source.pulled ? still + 1 : 0;
      expect(source.pulled).toBeLessThan(64 << 20);
    }
    controller.abort();
    await expect(run).rejects.toMatchObject({ name: 'AbortError' });
    await Promise.all(middle.map(({ done }) => done));
  });

  test('limit ends an endless source cleanly', async () => {
    const [source, sink] = [endless(), write.format('json').saveFile(join(scratchDirectory(), 'out.json'))];
    await pipeline(source, read.format('csv').decode(), limit(50_000), sink);
    expect(sink.report.rows).toBe(50_000);
    expect(source.destroyed).toBe(true);
  });

  test.each([
    ['a file', (path) => [createReadStream(path), csv.decode()]],
    ["another's Transform", (path) => [createReadStream(path), new PassThrough(), csv.decode()]],
    ['an iterable', (path) => [[readFileSync(path)], csv.decode()]],
    ['an endless generator', () => [endlessText, csv.decode()]],
    ['several stages', (path) => [csv.load(path), mapRows((row) => row), toRows()]],
  ])('limit ends %s cleanly', async (_, stages) => {
    const sink = write.format('json').saveFile(join(scratchDirectory(), 'out.json'));
    await pipeline(...stages(scratchFile('a.csv', largeCsv(70_000))), limit(5), sink);
    expect(sink.report.rows).toBe(5);
  });

  test('a record passes while the input is held open', async () => {
    const [input, encoder] = [new PassThrough(), write.format('json').encode()];
    const run = pipeline(
      input,
      csv.decode(),
      mapRows((row) => row),
      encoder,
    );
    input.write('id\n1\n');
    const lines = encoder[Symbol.asyncIterator]();
    expect(String((await lines.next()).value)).toBe('{"id":1}\n');
    input.end('2\n');
    expect(String((await lines.next()).value)).toBe('{"id":2}\n');
    await Promise.all([run, lines.next()]);
  });
});

describe('a failure', () => {
  test('of a missing file comes from the run, not the call', async () => {
    const directory = scratchDirectory();
    const sink = write.saveFile(join(directory, 'out.parquet'));
    const error = await pipeline(csv.load(join(directory, 'none.csv')), sink).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RowraceError);
    expect(error).toMatchObject({ code: 'NOT_FOUND', path: join(directory, 'none.csv') });
    await sink.done;
    expect(readdirSync(directory)).toEqual([]);
  });

  test("of the caller's own code passes through, and leaves no partial output", async () => {
    const [directory, failure] = [scratchDirectory(), new Error('mine')];
    const source = csv.load(scratchFile('large.csv', largeCsv()));
    const sink = write.format('json').saveFile(join(directory, 'new/out.json'));
    const failing = mapRows((row) => (row.id < 100_000 ? row : Promise.reject(failure)));
    await expect(pipeline(source, failing, sink)).rejects.toBe(failure);
    await Promise.all([source.done, sink.done]);
    expect(readdirSync(directory)).toEqual([]);
  });

  test.runIf(process.platform !== 'win32')('of a full disk is named, and the process exits by itself', async () => {
    const directory = dirname(scratchFile('large.csv', largeCsv()));
    const script = `await pipeline(read.csv('large.csv'), write.format('json').saveFile('out.json'))
      .catch((error) => console.log(error.name, error.code, error.path));`;
    const { stdout } = await runScript(script, directory, ['sh', '-c', 'ulimit -f 2000; exec "$@"', 'sh']);
    expect(stdout).toBe('RowraceError IO_ERROR out.json\n');
    expect(readdirSync(directory)).toEqual(['large.csv']);
  });

  test('of a consumer, or a loop that is left, lets the process exit by itself', async () => {
    const directory = dirname(scratchFile('large.csv', largeCsv()));
    const script = `await pipeline(read.csv('large.csv'), async (batches) => { for await (const _ of batches) throw 'no'; })
        .catch(console.log);
      for await (const row of read.csv('large.csv').rows()) break;
      await read.csv('large.csv').rows().next();`;
    expect(await runScript(script, directory)).toEqual({ stdout: 'no\n', stderr: '' });
  });

  test('by an abort keeps the old file', async () => {
    const [path, controller] = [scratchFile('out.json', 'old'), new AbortController()];
    async function* rows() {
      for (let id = 0; ; id++) {
        if (id === 200_000) controller.abort();
        yield { id };
      }
    }
    const sink = write.format('json').mode('overwrite').saveFile(path);
    await expect(pipeline(rows, sink, { signal: controller.signal })).rejects.toMatchObject({ name: 'AbortError' });
    await sink.done;
    expect([readdirSync(dirname(path)), readFileSync(path, 'utf8')]).toEqual([['out.json'], 'old']);
  });
});

describe('bad records that nobody provided for', () => {
  const reader = csv.schema('id INT, name STRING');
  test.each([
    [1, 'nothing', (path) => reader.load(path)],
    [0, 'a mode', (path) => reader.option('mode', 'permissive').load(path)],
    [0, 'a corrupt column', (path) => csv.schema('id INT, name STRING, _corrupt_record STRING').load(path)],
    [0, 'a listener', (path) => reader.load(path).on('malformed', () => {})],
  ])('give %i process warnings with %s', async (count, _, load) => {
    const emitWarning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    await load(scratchFile('a.csv', 'id,name\nx,a\ny,b\n')).toArray();
    expect(emitWarning.mock.calls.map(([message]) => message)).toEqual(
      Array(count).fill(expect.stringMatching(/^2 malformed records, the first at .*line 2/)),
    );
    emitWarning.mockRestore();
  });
});

test('a FIFO is read as a pipe, and a silent one can be left', { skip: !existsSync('/usr/bin/mkfifo') }, async () => {
  const path = join(scratchDirectory(), 'fifo');
  await promisify(execFile)('mkfifo', [path]);
  const writer = execFile('sh', ['-c', 'exec > "$0"; printf "id\\n1\\n2\\n"; exec sleep 600', path]);
  try {
    expect(await csv.load(path).limit(2).count()).toBe(2);
  } finally {
    writer.kill();
  }
});

test('done follows a scan that is made beside the stream, and then the stream', async () => {
  const source = csv.load(scratchFile('small.csv', SMALL));
  for await (const _ of source.rows()) break;
  await source.done;
  await source.count();
  await source.done;
  source.pipe(write.format('json').encode()).resume();
  await source.done;
  expect(source.report.rows).toBe(3);
});

test.each([
  ['a second path', () => read.csv('a.csv', 'b.csv')],
  ['predicates', () => read.jdbc('shop.db', 'orders', ['id < 5'])],
  ['a flag', () => write.csv('out', true)],
])('%s in place of options is refused', (_, call) => {
  expect(call).toThrow('options are an object');
});
