// Runs beside the fuzzer, and kills it when a case hangs or its memory runs away.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';

// A case that spins uses processor time. One that waits for ever uses none, and a busy machine must not pass for that.
const [MAX_CPU_MS, MAX_WAIT_MS] = [10_000, 180_000];
const MAX_GROWTH_BYTES = 512 << 20;

const { name, current } = workerData;
const baseline = process.memoryUsage.rss();
let watched = { number: -1, since: 0, cpu: 0 };

setInterval(() => {
  const [number, cpu] = [Atomics.load(current, 0), process.cpuUsage().user / 1000];
  if (number !== watched.number) watched = { number, since: Date.now(), cpu };
  const hangs = cpu - watched.cpu > MAX_CPU_MS || Date.now() - watched.since > MAX_WAIT_MS;
  if (!hangs && process.memoryUsage.rss() - baseline < MAX_GROWTH_BYTES) return;
  writeSync(2, `${name}: case ${number} ${hangs ? 'hangs' : 'takes too much memory'}\n`);
  process.kill(process.pid, 'SIGKILL');
}, 100);
