// npm run fuzz -- [TARGET...] [--seconds N] [--from CASE] [--cases N]
// Each target runs in a process of its own. A fault is printed with its case number, which --from takes.
import { spawnSync } from 'node:child_process';
import { setImmediate } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { loadTarget, targetNames } from './harness.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: 'string', default: '600' },
    from: { type: 'string', default: String(Date.now() % 1e9) },
    cases: { type: 'string', default: 'Infinity' },
  },
});

async function fuzz(name) {
  const runCase = await loadTarget(name);
  const current = new Int32Array(new SharedArrayBuffer(4));
  const watchdog = new Worker(new URL('./watchdog.js', import.meta.url), { workerData: { name, current } });
  const counts = { read: 0, refused: 0, faults: 0 };
  const faults = new Set();
  const [first, deadline] = [Number(values.from), Date.now() + Number(values.seconds) * 1000];
  for (let number = first; number < first + Number(values.cases) && Date.now() < deadline; number++) {
    Atomics.store(current, 0, number);
    try {
      counts[await runCase(number)]++;
    } catch (error) {
      const place = String(error?.stack).split('\n')[1];
      if (!faults.has(place)) console.error(`${name}: case ${number} failed:`, error);
      faults.add(place);
      counts.faults++;
    }
    if (number % 64 === 0) await setImmediate();
  }
  await watchdog.terminate();
  const { read, refused } = counts;
  console.log(
    `${name}: ${read + refused + counts.faults} cases, ${read} read, ${refused} refused, ${counts.faults} faults`,
  );
  if (counts.faults > 0) process.exitCode = 1;
}

if (positionals.length === 1) await fuzz(positionals[0]);
else {
  const flags = Object.entries(values).flatMap(([key, value]) => [`--${key}`, value]);
  for (const name of positionals.length > 0 ? positionals : targetNames) {
    const { status } = spawnSync(process.execPath, [import.meta.filename, name, ...flags], { stdio: 'inherit' });
    if (status !== 0) process.exitCode = 1;
  }
}
