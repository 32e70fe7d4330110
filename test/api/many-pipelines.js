// Runs a thousand pipelines in the working directory, twenty at a time, and prints what the process holds after the
// first half, by when most code has been compiled, and after all.
import { getEventListeners, setMaxListeners } from 'node:events';
import { createReadStream, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { distinct, mapRows, read, write } from '#dist/index.js';

const FORMATS = ['csv', 'json', 'parquet', 'orc'];
const OPTIONS = { header: true, inferSchema: true, threads: 2 };
const lasting = new AbortController();
const outcomes = {};
let [workers, workersStarted, seed] = [0, 0, 1];

function random(below) {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed % below;
}

const pick = (items) => items[random(items.length)];
const lines = (count) =>
  Array.from({ length: count }, (_, id) => `${id},k${id % 3},${'text '.repeat(id % 40)}\n`).join('');

function sourceStages(fate) {
  const format = pick(FORMATS);
  const reader = read.format(format).options(OPTIONS);
  if (fate === 'bad record') return [read.schema('id INT, kind INT').csv('small.csv', { mode: 'failFast' })];
  if (random(60) === 0) return [read.csv('large.csv', OPTIONS)];
  return random(2) ? [reader.load(`small.${format}`)] : [createReadStream(`small.${format}`), reader.decode()];
}

function sinkStage(path) {
  const writer = write.format(pick(FORMATS));
  return pick([
    () => writer.saveFile(path),
    () => writer.partitionBy('kind').save(path),
    () => writer.encode().resume(),
  ])();
}

function outcomeOf({ name, code }, signal) {
  // On Node 26, pipeline() reports an abort this way when a file stream is the last to close.
  if (signal.aborted && code === 'ERR_STREAM_PREMATURE_CLOSE') return 'AbortError';
  return name === 'AbortError' ? name : (code ?? (name === 'Error' ? 'thrown' : name));
}

async function runOne(number) {
  const fate = pick(['finish', 'finish', 'bad record', 'throw', 'abort']);
  const failingId = random(300);
  const middle = fate === 'throw' ? [mapRows((row) => (row.id < failingId ? row : Promise.reject(new Error())))] : [];
  const stages = [...sourceStages(fate), ...middle, ...(random(4) ? [] : [distinct()]), sinkStage(`out/${number}`)];
  const signal = fate === 'abort' ? AbortSignal.timeout(random(80)) : lasting.signal;
  const outcome = await pipeline(stages, { signal }).then(
    () => 'finished',
    (error) => outcomeOf(error, signal),
  );
  await Promise.all(stages.map(({ done }) => done));
  outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  if (outcome !== 'finished' && outcome !== 'AbortError' && existsSync(`out/${number}`))
    throw new Error('partial output');
}

async function runUpTo(first, end) {
  let next = first;
  const lane = async () => {
    while (next < end) await runOne(next++);
  };
  await Promise.all(Array.from({ length: 20 }, lane));
  // Buffers are freed in the background after a collection.
  for (let round = 0; round < 3; round++) await sleep(150, globalThis.gc());
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const staged = readdirSync('out', { recursive: true }).filter((path) => /(^|\/)(\.|_(?!SUCCESS))/.test(path));
  return {
    descriptors: existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 0,
    listeners: process
      .eventNames()
      .map((name) => process.listenerCount(name))
      .concat(getEventListeners(lasting.signal, 'abort').length),
    resources: process.getActiveResourcesInfo(),
    workers,
    leftovers: [...staged, ...readdirSync('tmp')],
    heap: heapUsed + arrayBuffers,
  };
}

process.on('worker', (worker) => {
  workers++;
  workersStarted++;
  worker.on('exit', () => workers--);
});
setMaxListeners(40, lasting.signal);
mkdirSync('out');
writeFileSync('large.csv', `id,kind,note\n${lines(65_000)}`);
writeFileSync('small.csv', `id,kind,note\n${lines(300)}`);
for (const format of FORMATS.slice(1)) {
  await pipeline(read.csv('small.csv', OPTIONS), write.format(format).saveFile(`small.${format}`));
}
await read.csv('large.csv', OPTIONS).count();
const early = await runUpTo(0, 500);
const late = await runUpTo(500, 1000);
console.log(JSON.stringify({ outcomes, workersStarted, early, late }));
