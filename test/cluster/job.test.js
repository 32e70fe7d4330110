import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { read, runOnSpark, write } from '#dist/index.js';
import { runCli } from '../support/cli.js';
import { filesUnder, layoutOf, loadRows, makeRows, saveRows, scratchTree } from '../support/datasets.js';
import { scratchDirectory, scratchFile } from '../support/files.js';
import { runInProcess } from './in-process.js';

const byId = (rows) => rows.toSorted((a, b) => Number(a.id) - Number(b.id));
const newOutput = () => join(scratchDirectory(), 'out');
const moduleOf = (code) => scratchFile('transform.mjs', code);
/** Each file, row group or stripe is a task. */
const finely = read.option('maxPartitionBytes', 1);

/** Three files of two rows, with the ids 1 to 6. */
function orders(builder = finely) {
  const root = scratchTree({
    'day=1/a.csv': 'id,country\n1,NO\n2,SE\n',
    'day=1/b.csv': 'id,country\n3,NO\n4,SE\n',
    'day=2/a.csv': 'id,country\n5,NO\n6,DK\n',
  });
  return builder.csv(root, { header: true, inferSchema: true });
}

describe('sources', () => {
  test('a partitioned dataset is filtered and projected as on one machine', async () => {
    const query = (source) => source.where("day = 1 AND (country = 'NO' OR id > day)");
    const output = newOutput();
    const report = await runInProcess(query(orders()).select('day', 'id'), write.save(output));
    expect(report).toMatchObject({ tasks: 2, rows: 4 });
    expect(await loadRows(read.load(output))).toEqual(await loadRows(query(orders()).select('day', 'id')));
  });

  test('small files share a task', async () => {
    expect(await runInProcess(orders(read), write.save(newOutput()))).toMatchObject({ tasks: 1, rows: 6 });
  });

  test.each([
    ['parquet', { rowGroupRows: 100 }],
    ['orc', { stripeRows: 100 }],
  ])('the parts of one %s file are tasks, less those that a filter rules out', async (format, options) => {
    const [input, output] = [newOutput(), newOutput()];
    await saveRows(makeRows(400), write.format(format).options(options).saveFile(input));
    const report = await runInProcess(finely.format(format).load(input).where('id >= ?', 150n), write.save(output));
    expect(report.tasks).toBe(3);
    expect(await loadRows(read.load(output))).toEqual(makeRows(400).slice(150));
  });

  test('a Parquet file that is compressed as a whole is unpacked by its task', async () => {
    const [plain, output] = [newOutput(), newOutput()];
    await saveRows(makeRows(5), write.saveFile(plain));
    await runInProcess(read.load(scratchFile('in.parquet.gz', gzipSync(readFileSync(plain)))), write.save(output));
    expect(await loadRows(read.load(output))).toEqual(makeRows(5));
  });

  test('each SQL partition is a task', async () => {
    const [url, output] = [`jdbc:sqlite:${newOutput()}.db`, newOutput()];
    await saveRows(makeRows(90), write.jdbc(url, 'numbers'));
    const source = () => read.jdbc(url, 'numbers', { partitionColumn: 'id', numPartitions: 3 });
    expect(await runInProcess(source(), write.save(output))).toMatchObject({ tasks: 3, rows: 90 });
    expect(byId(await loadRows(read.load(output)))).toEqual(byId(await loadRows(source())));
  });
});

describe('the commit', () => {
  test('publishes the files and the malformed records of the winning attempts only', async () => {
    const root = scratchTree({ 'a.csv': '1\nbad\n', 'b.csv': '2\n3\nworse\n' });
    const [output, malformed] = [newOutput(), []];
    const source = finely.schema('id INT').csv(root, { mode: 'dropMalformed' });
    source.on('malformed', ({ path, line, raw }) => malformed.push([path, line, raw]));
    const sink = write.save(output);
    const report = await runInProcess(source, sink, { attempts: 2 });
    expect(report).toEqual({ ...sink.report, rows: 3, malformed: 2, dropped: 2, tasks: 2 });
    expect(source.report).toEqual({ rows: 3, malformed: 2, dropped: 2 });
    expect(malformed).toEqual([
      [join(root, 'a.csv'), 2, 'bad'],
      [join(root, 'b.csv'), 3, 'worse'],
    ]);
    const parts = ['part-00000-ID-c000.snappy.parquet', 'part-00001-ID-c000.snappy.parquet'];
    expect(layoutOf(output)).toEqual(['_SUCCESS', ...parts]);
    await Promise.all([source.done, sink.done]);
  });

  test("a failure gives the transform's own error and leaves the old data whole", async () => {
    const output = newOutput();
    await saveRows(makeRows(3), write.save(output));
    const before = filesUnder(output);
    const transform = moduleOf("export default (row) => { if (row.id === 1) throw new RangeError('no'); return row; }");
    const running = runInProcess(orders(), write.mode('overwrite').save(output), { transform });
    await expect(running).rejects.toMatchObject({ name: 'RangeError', message: 'no' });
    expect(readdirSync(output).sort()).toEqual(before);
  });

  test('an abort leaves nothing', async () => {
    const [output, controller] = [newOutput(), new AbortController()];
    const options = { signal: controller.signal, beforeRound: () => controller.abort() };
    await expect(runInProcess(orders(), write.save(output), options)).rejects.toMatchObject({ name: 'AbortError' });
    expect(existsSync(output)).toBe(false);
  });

  test('save modes are settled before any task runs', async () => {
    const [output, rounds] = [newOutput(), []];
    await saveRows([{ id: 'text' }], write.save(output));
    const run = (mode) => runInProcess(orders(), write.mode(mode).save(output), { rounds });
    await expect(run('errorIfExists')).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
    await expect(run('append')).rejects.toMatchObject({ code: 'SCHEMA_MISMATCH' });
    expect(await run('ignore')).toMatchObject({ rows: 0, tasks: 0 });
    expect(rounds).toEqual([]);
  });

  test('a dynamic overwrite replaces only the partitions that get rows', async () => {
    const output = newOutput();
    const writer = write.partitionBy('country').option('partitionOverwriteMode', 'dynamic');
    await runInProcess(orders(), writer.mode('append').save(output));
    await runInProcess(orders().where('id = 3'), writer.mode('overwrite').save(output));
    expect(byId(await loadRows(read.load(output))).map(({ id }) => id)).toEqual([2, 3, 4, 6]);
  });

  test('a bucketed table is recorded with its data', async () => {
    const warehouseDir = scratchDirectory();
    const report = await runInProcess(orders(), write.options({ warehouseDir }).bucketBy(4, 'id').saveAsTable('t'));
    expect(report.createTable).toMatch(/INTO 4 BUCKETS/);
    const found = finely.options({ warehouseDir }).table('t').where('id = 5');
    const output = newOutput();
    await runInProcess(found, write.save(output));
    expect(await loadRows(read.load(output))).toEqual([{ id: 5, country: 'NO', day: 2 }]);
  });

  test('no rows leave one file, which keeps the schema', async () => {
    const output = newOutput();
    expect((await runInProcess(orders().where('day = 9'), write.save(output))).files).toHaveLength(1);
    expect((await read.load(output).schema()).names).toEqual(['id', 'country', 'day']);
  });
});

describe('the types of a transform', () => {
  async function transformed(code, sink = write) {
    const [output, rounds] = [newOutput(), []];
    const { files } = await runInProcess(orders(), sink.save(output), { transform: moduleOf(code), rounds });
    const schemas = await Promise.all(files.map(async (file) => String(await read.load(file).schema())));
    expect(new Set(schemas).size).toBe(1);
    return { rounds, rows: await loadRows(read.load(output)) };
  }

  test('tasks that inferred narrower ones run again with those of all', async () => {
    const { rounds, rows } = await transformed(
      "export default ({ id }) => (id < 5 ? { n: id, late: null } : { n: id + 0.5, late: 'yes' })",
    );
    expect(rounds).toEqual([3, 2]);
    expect(rows.slice(3, 5)).toEqual([
      { n: 4, late: null },
      { n: 5.5, late: 'yes' },
    ]);
  });

  test('a task whose own rows widen runs again', async () => {
    const { rounds, rows } = await transformed(
      'export default ({ id }) => Array(id === 1 ? 70_000 : 1).fill({ n: id === 1 ? 1 : id + 0.5 })',
    );
    expect(rounds).toEqual([3, 1]);
    expect(rows).toHaveLength(70_005);
  });

  test('a task that keeps no row has no say', async () => {
    expect(await transformed('export default ({ id }) => (id > 4 ? { n: id } : null)')).toEqual({
      rounds: [3],
      rows: [{ n: 5 }, { n: 6 }],
    });
  });

  test("the module's schema or the writer's needs no second round", async () => {
    const code = 'export default ({ id }) => ({ n: id < 5 ? id : id + 0.5 });';
    expect((await transformed(`${code} export const schema = 'n DOUBLE';`)).rounds).toEqual([3]);
    expect((await transformed(code, write.schema('n DOUBLE'))).rounds).toEqual([3]);
  });

  test('those that nothing holds both of are an error that names the column', async () => {
    await expect(transformed("export default ({ id }) => ({ n: id < 5 ? id : 'many' })")).rejects.toMatchObject({
      code: 'SCHEMA_MISMATCH',
      column: 'n',
      message: expect.stringMatching(/INT.*STRING.*export const schema/),
    });
  });
});

describe('what is said before the work starts', () => {
  const master = 'local';

  test.each([
    ['.distinct()', () => [orders().distinct(), write.save(newOutput())]],
    ['.limit()', () => [orders().limit(1), write.save(newOutput())]],
    ['.repartition()', () => [orders(), write.repartition(2).save(newOutput())]],
    ['commitEachFile', () => [orders(), write.option('commitEachFile', true).save(newOutput())]],
    ['one file', () => [orders(), write.saveFile(newOutput())]],
    ['a write to jdbc', () => [orders(), write.jdbc(`${newOutput()}.db`, 't')]],
    ['a pipe', () => [read.csv('/dev/null'), write.save(newOutput())]],
    ['"connection"', () => [read.jdbc({}, 't'), write.save(newOutput())]],
    ['a sink from .save()', () => [orders(), write.encode()]],
  ])('%s', async (words, streams) => {
    const expected = { code: 'BAD_USAGE', message: expect.stringContaining(words) };
    await expect(runOnSpark(...streams(), { master })).rejects.toMatchObject(expected);
  });

  test('a transform must be a module, and a master must be named', async () => {
    const run = (options) => runOnSpark(orders(), write.save(newOutput()), options);
    await expect(run({ master, transform: (row) => row })).rejects.toThrow(/path of a module/);
    await expect(run({ master, transform: newOutput() })).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await expect(run()).rejects.toThrow(/needs the cluster's master/);
  });

  async function convert(sparkHome, ...flags) {
    const cwd = scratchTree({ 'in.csv': 'id\n1\n' });
    const env = { ...process.env, SPARK_HOME: sparkHome };
    const outcome = await runCli(['convert', 'in.csv', 'out/', '--spark', master, ...flags], { cwd, env });
    expect(readdirSync(cwd)).toEqual(['in.csv']);
    return outcome;
  }

  test('the command names its flags', async () => {
    const { status, stderr } = await convert(scratchDirectory(), '--distinct');
    expect([status, stderr]).toEqual([2, expect.stringContaining('--distinct cannot run on a cluster')]);
  });

  test('a missing spark-submit', async () => {
    const { status, stderr } = await convert(scratchDirectory());
    expect([status, stderr]).toEqual([1, expect.stringContaining('there is no spark-submit')]);
  });

  test('a spark-submit that cannot start is quoted', async () => {
    const home = scratchTree({ 'bin/README': '' });
    writeFileSync(join(home, 'bin/spark-submit'), '#!/bin/sh\necho JAVA_HOME is not set >&2\nexit 1\n', {
      mode: 0o755,
    });
    const { status, stderr } = await convert(home);
    expect([status, stderr]).toEqual([1, expect.stringContaining('ended early, saying: JAVA_HOME is not set')]);
  });
});
