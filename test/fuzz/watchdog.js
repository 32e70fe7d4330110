// Runs beside the fuzzer, and kills it when a case hangs or its memory runs away.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';

const PATIENCE_MS = 20_000;
const MAX_GROWTH_BYTES = 512 << 20;

const { name, current } = workerData;
const baseline = process.memoryUsage.rss();
let watched = { number: -1, since: 0 };

setInterval(() => {
  const number = Atomics.load(current, 0);
  if (number !== watched.number) watched = { number, since: Date.now() };
  const grown = process.memoryUsage.rss() - baseline;
  const fault =
    Date.now() - watched.since > PATIENCE_MS ? 'hangs' : grown > MAX_GROWTH_BYTES && 'takes too much memory';
  if (!fault) return;
  writeSync(2, `${name}: case ${number} ${fault}\n`);
  process.kill(process.pid, 'SIGKILL');
}, 50);
