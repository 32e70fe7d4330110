// npm run bench -- [speed] [memory] [limits] [--only REGEXP] [--pairs N] [--chart FILE]
// Prints Markdown tables, marks each missed target with ✗, and then exits with 1. docs/performance.md has the method.
import { mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.js';
import { checkSameRows } from './check.js';
import { DIRECTORY, data, installPeers } from './data.js';
import { jobs } from './jobs.js';
import { growing, hostile } from './limits.js';
import { median, rowrace, run } from './measure.js';

const [MAX_MB, MAX_FRUGAL_MB, MAX_HOSTILE_MB, MAX_DELAY_MS] = [256, 160, 512, 50];
const FRUGAL = { threads: 1, memory: '64MB' };
const OUTPUTS = join(DIRECTORY, 'outputs');

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    pairs: { type: 'string', default: '5' },
    chart: { type: 'string' },
  },
});
const isChosen = (name) => new RegExp(values.only, 'i').test(name);
const output = (name) => join(OUTPUTS, name);

function clearOutputs() {
  rmSync(OUTPUTS, { recursive: true, force: true });
  mkdirSync(OUTPUTS, { recursive: true });
}

function judged(value, limit, digits = 2) {
  if (value === undefined) return '';
  if (value > limit) process.exitCode = 1;
  return `${value.toFixed(digits)}${value > limit ? ' ✗' : ''}`;
}

function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

function printHeader(...cells) {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}

async function race({ name, peerName, target, prepare, pairsFactor = 1 }) {
  const { ours, peer, check, sizes, close } = await prepare(output);
  try {
    clearOutputs();
    const { delayMs } = await run(ours(), { PROBE_DELAY: '1' });
    clearOutputs();
    const frugal = await run(ours(FRUGAL));
    const pairs = [];
    while (pairs.length < Math.max(1, Number(values.pairs) * pairsFactor)) {
      clearOutputs();
      pairs.push([await run(ours()), await run(peer)]);
    }
    await check(pairs.at(-1)[0]);
    const ratio = median(pairs.map(([a, b]) => a.seconds / b.seconds));
    const [seconds, peerSeconds] = [0, 1].map((side) => median(pairs.map((pair) => pair[side].seconds)));
    const [peak, peerPeak] = [0, 1].map((side) => Math.max(...pairs.map((pair) => pair[side].peakMb ?? 0)));
    printRow(
      ...[name, peerName, judged(ratio, target), target ?? '', seconds.toFixed(2), peerSeconds.toFixed(2)],
      ...[judged(peak, MAX_MB, 0), peerPeak ? peerPeak.toFixed(0) : '', judged(frugal.peakMb, MAX_FRUGAL_MB, 0)],
      judged(sizes && statSync(sizes.ours).size / statSync(sizes.theirs).size, sizes?.target),
      judged(delayMs, MAX_DELAY_MS, 0),
    );
    return { name, peerName, ratio };
  } finally {
    await close?.();
  }
}

async function speed() {
  const times = ['Ratio', 'Target', 'Seconds', "Peer's"];
  printHeader('Job', 'Peer', ...times, 'MB', "Peer's", 'MB, frugal', 'Size ratio', 'Delay, ms');
  const results = [];
  for (const job of jobs) if (isChosen(`${job.name} ${job.peerName}`)) results.push(await race(job));
  if (values.chart) writeFileSync(values.chart, drawChart(results));
}

async function convertOrders(name, isPiped, runs) {
  const input = await data(name);
  const command = rowrace('convert', isPiped ? '-' : input, output('out.parquet'), '--threads', '2');
  const results = [];
  while (results.length < runs) {
    clearOutputs();
    results.push(await run({ ...command, stdin: isPiped ? input : undefined }));
  }
  await checkSameRows(input, output('out.parquet'));
  return { seconds: median(results.map((each) => each.seconds)), peakMb: median(results.map((each) => each.peakMb)) };
}

async function memory() {
  printHeader('Ten times the orders, CSV → Parquet', 'Seconds', 'Times as long', 'MB', 'Times the memory');
  for (const source of ['from a file', 'from a pipe'].filter(isChosen)) {
    const small = await convertOrders('orders.csv', source === 'from a pipe', 3);
    const large = await convertOrders('orders-x10.csv', source === 'from a pipe', 1);
    const [time, peak] = [large.seconds / small.seconds, large.peakMb / small.peakMb];
    printRow(
      source,
      large.seconds.toFixed(1),
      judged(time, 11, 1),
      judged(large.peakMb, MAX_MB, 0),
      judged(peak, 1.15),
    );
  }
  printHeader('Large input → Parquet', 'Its MB', 'Seconds', 'MB');
  const inputs = [['gigabyte-array.json'], ['gigabyte.xml', '-r', 'rowTag=order'], ['one-row-group.parquet']];
  for (const [name, ...flags] of inputs.filter(([each]) => isChosen(each))) {
    const input = await data(name);
    clearOutputs();
    const { seconds, peakMb } = await run(rowrace('convert', input, output('out.parquet'), '--threads', '2', ...flags));
    if (!name.endsWith('.xml')) await checkSameRows(input, output('out.parquet'));
    printRow(name, (statSync(input).size / 2 ** 20).toFixed(0), seconds.toFixed(1), judged(peakMb, MAX_MB, 0));
  }
}

function file(name, content) {
  if (content !== undefined) writeFileSync(output(name), content);
  return output(name);
}

async function limits() {
  printHeader('Toward a limit', 'Seconds', 'Times as long for four times the size', 'MB');
  for (const { name, sizes, command } of growing.filter((each) => isChosen(each.name))) {
    const runs = [];
    for (const size of sizes) {
      clearOutputs();
      runs.push(await run(command(size, file)));
    }
    const seconds = runs.map((each) => each.seconds.toFixed(2)).join(', ');
    printRow(
      name,
      seconds,
      judged(runs[2].seconds / runs[0].seconds, 4.8, 1),
      judged(runs[2].peakMb, MAX_HOSTILE_MB, 0),
    );
  }
  printHeader('Past a limit', 'Seconds to refuse', 'MB', 'Names');
  for (const { name, command } of hostile.filter((each) => isChosen(each.name))) {
    clearOutputs();
    const { seconds, peakMb, stderr } = await run({ ...command(file), expectedStatus: 1 });
    printRow(
      name,
      judged(seconds, 10, 1),
      judged(peakMb, MAX_HOSTILE_MB, 0),
      /max\w+/.exec(stderr)?.[0] ?? stderr.trim(),
    );
  }
}

installPeers();
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
for (const part of positionals.length > 0 ? positionals : ['speed', 'memory', 'limits'])
  await { speed, memory, limits }[part]();
rmSync(OUTPUTS, { recursive: true, force: true });
