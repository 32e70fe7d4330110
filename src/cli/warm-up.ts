// What the command does for speed, and a library may not do to its host's process.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { startEarly, WORTH_STARTING_BYTES } from '../backpressure/pool.js';

const LARGE_HEAP_BYTES = 32 << 20;
const HEAP_WATCH_MS = 250;

function isLargeFile(path: string): boolean {
  try {
    return statSync(path).size >= WORTH_STARTING_BYTES;
  } catch {
    return false;
  }
}

/**
 * The hot loops are WebAssembly. With its usual budget, V8 11 spends a tenth of a large job optimising the glue between
 * them, on every thread. A changed flag makes Node's own modules slower to load, so it waits until a worker is running.
 */
function optimizeLess(worker: Worker): void {
  worker.once('message', async () => (await import('node:v8')).setFlagsFromString('--interrupt-budget=4000000'));
}

/**
 * V8 lets the main heap grow to four times what is live before it collects, and the objects of 20,000 columns take
 * 100 MB. A small heap is left alone, since it would only be collected more often.
 */
function collectSooner(): void {
  const watch = setInterval(async () => {
    if (process.memoryUsage().heapUsed < LARGE_HEAP_BYTES) return;
    clearInterval(watch);
    (await import('node:v8')).setFlagsFromString('--heap-growing-percent=40');
  }, HEAP_WATCH_MS).unref();
}

/** For a large file, starts a worker while the rest of the command is still loading. */
export function warmUp(args: string[]): void {
  if (process.versions.v8.startsWith('11.')) process.once('worker', optimizeLess);
  collectSooner();
  const isSingleThreaded = availableParallelism() === 1 || /threads[= ]0*1\b/i.test(args.join(' '));
  if (args[0] === 'convert' && !isSingleThreaded && isLargeFile(args[1])) startEarly();
}
