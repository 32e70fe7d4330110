// Jobs on a real standalone cluster. What needs no JVM is in test/cluster/.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { read, runOnSpark, write } from 'rowrace';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { runCli } from '../support/cli.js';
import { filesUnder, loadRows, makeRows, saveRows, scratchTree } from '../support/datasets.js';
import { testExamples } from '../support/examples.js';
import { startSparkCluster } from '../support/spark-cluster.js';

const COUNTRIES = ['NO', 'SE', 'DK'];
/** The ids of the large file, which is cut into ranges. The small ones have those after. */
const LARGE_ROWS = 12_000;
const PATIENCE = { timeout: 600_000, interval: 100 };

let cluster;
beforeAll(async () => {
  cluster = await startSparkCluster();
  for (const [name, value] of Object.entries(cluster.env)) vi.stubEnv(name, value);
});
afterAll(() => cluster?.stop());

function ordersCsv(from, count) {
  const record = (id) =>
    `${id},${COUNTRIES[id % 3]},${id % 5000 === 77 ? 'free' : `${id % 1000}.25`},"${'a line\n'.repeat(50)}"\n`;
  return `id,country,price,note\n${makeRows(count, (row) => record(from + row)).join('')}`;
}

/** The first attempt to reach one row, late in its task, says which process it is and then stands still. */
const TRANSFORM = `
  import { existsSync, writeFileSync } from 'node:fs';
  export default function (row) {
    if (row.id === 5500 && existsSync('armed') && !existsSync('victim')) {
      writeFileSync('victim', String(process.pid));
      return new Promise(() => {});
    }
    return row.id % 10 === 0 ? null : { ...row, note: row.note.length, half: row.id / 2 };
  }`;

function ordersTree() {
  return scratchTree({
    'in/day=1/large.csv': ordersCsv(0, LARGE_ROWS),
    'in/day=2/small.csv': ordersCsv(LARGE_ROWS, 100),
    'in/day=3/small.csv': ordersCsv(LARGE_ROWS + 100, 100),
    'transform.mjs': TRANSFORM,
  });
}

async function convert(cwd, output, ...more) {
  const job = ['--schema', 'id INT, country STRING, price DECIMAL(9,2), note STRING', '--transform', 'transform.mjs'];
  const layout = ['--partition-by', 'country', '--max-records-per-file', '500', '-r', 'maxPartitionBytes=1500kb'];
  const sideFiles = ['--rejects', `${output}.jsonl`, '--report', `${output}.json`];
  const { status, stderr } = await runCli(['convert', 'in', output, ...job, ...layout, ...sideFiles, ...more], { cwd });
  expect(status, stderr).toBe(0);
  const { rows, malformed } = JSON.parse(readFileSync(join(cwd, `${output}.json`), 'utf8'));
  return {
    counts: { rows, malformed },
    rejects: readFileSync(join(cwd, `${output}.jsonl`), 'utf8'),
    entries: readdirSync(join(cwd, output)),
    schema: String(await read.load(join(cwd, output)).schema()),
    rows: await loadRows(read.load(join(cwd, output))),
  };
}

const commandOf = (pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8');
const parentOf = (pid) => Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);

function executorAbove(pid) {
  return commandOf(pid).includes('CoarseGrainedExecutorBackend') ? pid : executorAbove(parentOf(pid));
}

test('a partitioned CSV to Parquet job with a transform gives what a local run gives', async () => {
  const cwd = ordersTree();
  const local = await convert(cwd, 'local');
  expect(local.counts).toEqual({ rows: 10_980, malformed: 3 });
  expect(await convert(cwd, 'shared', '--spark', cluster.master)).toEqual(local);
});

test('an executor that is killed midway loses no row and doubles none', async () => {
  const cwd = ordersTree();
  const local = await convert(cwd, 'local');
  writeFileSync(join(cwd, 'armed'), '');
  async function killExecutor() {
    const victim = join(cwd, 'victim');
    const task = await vi.waitUntil(() => existsSync(victim) && Number(readFileSync(victim, 'utf8')), PATIENCE);
    const staged = filesUnder(join(cwd, 'shared')).filter((path) => /attempts\/0-\w+\/\d+$/.test(path));
    process.kill(executorAbove(task), 'SIGKILL');
    return { task, staged };
  }
  const [shared, { task, staged }] = await Promise.all([
    convert(cwd, 'shared', '--spark', cluster.master),
    killExecutor(),
  ]);
  expect(staged.length, 'files that the killed attempt had written').toBeGreaterThan(0);
  expect(shared).toEqual(local);
  expect(existsSync(`/proc/${task}`) && commandOf(task), 'the task outlived its executor').toBeFalsy();
});

test("a job that fails gives the task's error, and leaves the old output whole", async () => {
  const root = ordersTree();
  const [path, output] = [join(root, 'in/day=1/large.csv'), join(root, 'out')];
  await saveRows(makeRows(3), write.save(output));
  const before = filesUnder(output);
  const source = read
    .schema('id INT, country STRING, price DECIMAL(9,2), note STRING')
    .options({ header: true, mode: 'failFast', maxPartitionBytes: 1 })
    .csv([join(root, 'in/day=2/small.csv'), path]);
  const options = { master: cluster.master, conf: { 'spark.task.maxFailures': 2 } };
  const error = await runOnSpark(source, write.mode('overwrite').save(output), options).catch((failure) => failure);
  expect(error).toMatchObject({ name: 'RowraceError', code: 'MALFORMED_RECORD', path, column: 'price' });
  // Whichever range fails first: a record has 51 lines.
  expect([77, 5077, 10_077].map((id) => 2 + 51 * id)).toContain(error.line);
  expect(readdirSync(output).sort()).toEqual(before);
  expect(await loadRows(read.load(output))).toEqual(makeRows(3));
});

test("SQL partitions are tasks, and a password reaches neither a command line nor Spark's logs", async () => {
  const password = 'open-sesame-4711';
  const root = scratchTree({
    'ancestors.mjs': `
      import { readFileSync } from 'node:fs';
      const parentOf = (pid) => /^PPid:\\s*(\\d+)/m.exec(readFileSync('/proc/' + pid + '/status', 'utf8'))[1];
      const commandsFrom = (pid) =>
        pid === '${process.pid}' ? [] : [readFileSync('/proc/' + pid + '/cmdline', 'utf8'), ...commandsFrom(parentOf(pid))];
      export default ({ id }) => ({ id, commands: commandsFrom('self').join() });`,
  });
  const [url, output] = [`jdbc:sqlite:${join(root, 'shop.db')}`, join(root, 'out')];
  await saveRows(makeRows(4), write.jdbc(url, 'orders'));
  const source = read.jdbc(url, 'orders', { password, partitionColumn: 'id', numPartitions: 2 });
  const report = await runOnSpark(source, write.save(output), {
    master: cluster.master,
    transform: join(root, 'ancestors.mjs'),
  });
  expect(report).toMatchObject({ rows: 4, tasks: 2 });
  const commands = (await loadRows(read.load(output))).map((row) => row.commands).join();
  const logs = cluster.workerDirectories.flatMap((directory) =>
    filesUnder(directory)
      .filter((path) => /std(out|err)$/.test(path))
      .map((path) => readFileSync(join(directory, path), 'utf8')),
  );
  expect(commands).toContain('CoarseGrainedExecutorBackend');
  expect(logs.join()).toContain('Finished task');
  expect(commands + logs.join()).not.toContain(password);
});

test.each([
  ['Node', { 'spark.rowrace.node': 'no-such-node' }, 'MISSING_DEPENDENCY', /the worker .* has no Node as no-such-node/],
  ['shared path', {}, 'NOT_FOUND', /gone\.mjs: the worker .* cannot see the transform/],
])('a worker with no %s is named before the work starts', async (_, conf, code, message) => {
  // The module is there for this process only.
  const root = scratchTree({
    'in.csv': '1\n',
    'gone.mjs': "import { rmSync } from 'node:fs'; rmSync(import.meta.filename); export default (row) => row;",
  });
  const options = { master: 'local[1]', conf, transform: join(root, 'gone.mjs') };
  const running = runOnSpark(read.csv(join(root, 'in.csv')), write.save(join(root, 'out')), options);
  await expect(running).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  expect(readdirSync(root)).toEqual(['in.csv']);
});

testExamples('spark', (cwd) => {
  cpSync(join(cwd, 'orders.csv'), join(cwd, 'orders/january.csv'));
  return { address: cluster.master, replacements: { '/shared/': `${cwd}/` } };
});
