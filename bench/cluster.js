// What a cluster costs: for each job, for each task, and in the calling process. It prints the table of docs/cluster.md.
//   npm run build && node scripts/with-python.js --spark node bench/cluster.js
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { planJob } from '../dist/cluster/plan.js';
import { mapRows, read, write } from '../dist/index.js';
import { Transaction } from '../dist/sinks/commit/transaction.js';
import { Run } from '../dist/streams/run.js';
import { startSparkCluster, WORKERS } from '../test/support/spark-cluster.js';
import { data } from './data.js';
import { rowrace, run } from './measure.js';

const TASKS = 24;
const FILES = 20_000;
const root = mkdtempSync(join(tmpdir(), 'rowrace-bench-'));
const csv = read.format('csv').option('header', true);

/** Processor time, summed over all threads. */
async function seconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

async function inRun(work) {
  const own = new Run({});
  try {
    return await work(own.context);
  } finally {
    await own.end();
  }
}

function tinyFiles(name, count) {
  const directory = join(root, name);
  mkdirSync(directory);
  for (let id = 0; id < count; id++) writeFileSync(join(directory, `${id}.csv`), `id,note\n${id},text\n`);
  return directory;
}

/** Tasks of one row each. The pace at which their files appear is free of the time that Spark takes to start. */
async function clusterCosts() {
  const input = tinyFiles('tasks', TASKS);
  const cluster = await startSparkCluster();
  try {
    const output = join(root, 'from-tasks');
    const job = await run(
      rowrace('convert', input, output, '-r', 'maxPartitionBytes=1', '--spark', cluster.master),
      cluster.env,
    );
    const times = (await read.load(output).count()) === TASKS ? partTimes(output) : [];
    if (times.length !== TASKS) throw new Error('the job did not give one row and one file for each task');
    const perTask = (WORKERS * (times.at(-1) - times[WORKERS - 1])) / (TASKS - WORKERS);
    return [
      [
        "Each job: Spark's start and stop, the checks, the commit",
        `${(job.seconds - (perTask * TASKS) / WORKERS).toFixed(1)} s`,
      ],
      ['Each task: scheduling, Python, a new Node process', `${perTask.toFixed(2)} s of a core`],
    ];
  } finally {
    await cluster.stop();
  }
}

function partTimes(directory) {
  const parts = readdirSync(directory).filter((name) => name.startsWith('part-'));
  return parts.map((name) => statSync(join(directory, name)).mtimeMs / 1000).sort((a, b) => a - b);
}

async function textRates() {
  const path = await data('orders.csv');
  const rate = async (work) => `${Math.round(statSync(path).size / 1e6 / (await seconds(work)))} MB/s a core`;
  const plan = (reader) =>
    inRun((context) => planJob(reader.option('maxPartitionBytes', '16MB').load(path).reading, context));
  const inferring = csv.option('inferSchema', true);
  const typed = csv.schema(await inferring.load(path).schema());
  const oneCore = (...middle) =>
    pipeline(typed.option('threads', 1).load(path), ...middle, write.mode('overwrite').save(join(root, 'orders')));
  return [
    ["A task's work, CSV to Parquet", await rate(oneCore)],
    ['The same with a transform that copies each row', await rate(() => oneCore(mapRows((row) => ({ ...row }))))],
    ['Planning CSV: inferring types and finding borders', await rate(() => plan(inferring))],
    ['Planning CSV with a schema: finding borders in large files', await rate(() => plan(typed))],
  ];
}

async function fileCosts() {
  const input = tinyFiles('files', FILES);
  const perFile = async (work) => `${Math.round(((await seconds(work)) * 1e6) / FILES)} µs of a core a file`;
  const plan = (reader) => inRun((context) => planJob(reader.load(input).reading, context));
  const listing = await perFile(() => plan(csv.schema('id INT, note STRING')));
  const opening = await perFile(() => plan(csv.option('inferSchema', true)));
  const committing = await inRun(async (context) => {
    const transaction = await Transaction.begin(join(root, 'committed'), { mode: 'overwrite' }, context);
    context.defer(() => transaction.close());
    const files = Array.from({ length: FILES }, (_, n) => ({
      staged: join(transaction.directory, `${n}`),
      path: `part-${n}`,
    }));
    for (const { staged } of files) writeFileSync(staged, '');
    return perFile(() => transaction.publish(files, true));
  });
  return [
    ['Planning with a schema: listing', listing],
    ['Planning with none: listing and opening', opening],
    ['The commit', committing],
  ];
}

try {
  const rows = [...(await clusterCosts()), ...(await textRates()), ...(await fileCosts())];
  console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}\n`);
  console.log(['| Cost | Measured |', '|---|---|', ...rows.map((row) => `| ${row.join(' | ')} |`)].join('\n'));
} finally {
  rmSync(root, { recursive: true, force: true });
}
