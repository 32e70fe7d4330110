// Prints the time and peak memory of dataset jobs, each a whole process on two threads, beside DuckDB's where it has
// the same job. Usage: node bench/datasets.js [JOB...]
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';

const ROWS = 2_000_000;
const DESCRIPTORS = 256;
const RUNS = Number(process.env.RUNS ?? 3);

async function duckdb(sql) {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create(':memory:', { threads: '2' })).connect();
  return (await connection.runAndReadAll(sql)).getRowsJson();
}

function answers(sql, row) {
  return async () => assert.deepEqual(await duckdb(sql), [row]);
}

async function convert(input, sinkOf) {
  const { read, write } = await import('../dist/bundle/index.js');
  const format = input.endsWith('csv') ? 'csv' : 'parquet';
  const options = { threads: 2, header: true, inferSchema: true };
  await pipeline(read.format(format).options(options).load(input), sinkOf(write.option('threads', 2)));
}

async function makeEvents() {
  await duckdb(`COPY (
    SELECT i AS id, (hash(i) % 20)::INT AS key20, (hash(i) % 200)::INT AS key200, (i * 7919 % 5000)::INT AS key5000,
      md5(i::VARCHAR) AS token, 'customer ' || hash(i + 1) % 50000 AS customer, (hash(i + 2) % 100000) / 100 AS price,
      TIMESTAMP '2024-01-01' + to_seconds(i) AS created
    FROM range(${ROWS}) t(i)) TO 'events.parquet'`);
}

function partitioned(keys, withPeer) {
  const sql = `COPY (FROM 'events.parquet') TO 'out' (FORMAT parquet, PARTITION_BY key${keys})`;
  return {
    prepare: makeEvents,
    rowrace: () => convert('events.parquet', (write) => write.partitionBy(`key${keys}`).save('out')),
    duckdb: withPeer ? () => duckdb(sql) : undefined,
    check: answers(`SELECT count(*)::INT, count(DISTINCT filename)::INT FROM 'out/*/*.parquet'`, [ROWS, keys]),
  };
}

function smallFiles(count, format) {
  const input = `files/*.${format}`;
  return {
    async prepare() {
      const rows = `SELECT i AS id, md5(i::VARCHAR) AS token, i / 4 AS price FROM range(100) t(i)`;
      await duckdb(`COPY (${rows}) TO 'one.${format}'`);
      mkdirSync('files');
      for (let i = 0; i < count; i++) copyFileSync(`one.${format}`, `files/${i}.${format}`);
    },
    rowrace: () => convert(input, (write) => write.saveFile('out')),
    duckdb: () => duckdb(`COPY (FROM '${input}') TO 'out' (FORMAT parquet)`),
    check: answers(`SELECT count(*)::INT FROM read_parquet('out')`, [100 * count]),
  };
}

const JOBS = {
  'partition-20': partitioned(20, true),
  'partition-200': partitioned(200, true),
  'partition-5000': partitioned(5000, false),
  // The rows take about 180 MB as columns.
  'sort-in-16MB': {
    prepare: makeEvents,
    rowrace: () =>
      convert('events.parquet', (write) => write.option('memoryLimit', '16MB').sortBy('token').save('out')),
    check: answers(
      `SELECT count(*)::INT, count_if(token < previous)::INT
       FROM (SELECT token, lag(token) OVER () AS previous FROM 'out/*.parquet')`,
      [ROWS, 0],
    ),
  },
  'parquet-1000': smallFiles(1000, 'parquet'),
  'parquet-10000': smallFiles(10_000, 'parquet'),
  'csv-1000': smallFiles(1000, 'csv'),
  'csv-10000': smallFiles(10_000, 'csv'),
};

function runStep(name, step) {
  const limited = ['-c', `ulimit -n ${DESCRIPTORS} && exec "$@"`, 'sh', process.execPath, import.meta.filename];
  return JSON.parse(execFileSync('sh', [...limited, '--step', name, step]));
}

function measure(name, step) {
  rmSync('out', { recursive: true, force: true });
  const start = performance.now();
  const usage = runStep(name, step);
  return { seconds: (performance.now() - start) / 1000, ...usage };
}

function summarize(runs) {
  const median = (key) => runs.map((run) => run[key]).sort((a, b) => a - b)[runs.length >> 1];
  const cpu = (median('userCPUTime') + median('systemCPUTime')) / 1e6;
  return `${median('seconds').toFixed(2)} s (${cpu.toFixed(2)} s of CPU), ${Math.round(median('maxRSS') / 1024)} MB`;
}

function report(name) {
  const [ours, theirs] = [[], []];
  runStep(name, 'prepare');
  for (let run = 0; run < RUNS; run++) {
    if (JOBS[name].duckdb) theirs.push(measure(name, 'duckdb'));
    ours.push(measure(name, 'rowrace'));
  }
  runStep(name, 'check');
  console.log(`${name.padEnd(16)}${summarize(ours)}${theirs.length > 0 ? `; DuckDB ${summarize(theirs)}` : ''}`);
}

const args = process.argv.slice(2);
if (args[0] === '--step') {
  await JOBS[args[1]][args[2]]();
  console.log(JSON.stringify(process.resourceUsage()));
} else {
  for (const name of args.length > 0 ? args : Object.keys(JOBS)) {
    const directory = mkdtempSync(join(tmpdir(), 'rowrace-bench-'));
    process.chdir(directory);
    try {
      report(name);
    } finally {
      process.chdir(tmpdir());
      rmSync(directory, { recursive: true });
    }
  }
}
