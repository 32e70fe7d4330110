// What the command does for speed, and a library may not do to its host's process.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { startEarly, WORTH_STARTING_BYTES } from '../backpressure/pool.js';

const ROOMY_HEAP_BYTES = 16 << 20;
const LARGE_HEAP_BYTES = 32 << 20;
const HEAP_WATCH_MS = 100;
const V8_MAJOR = Number.parseInt(process.versions.v8, 10);

async function setFlags(flags: string): Promise<void> {
  (await import('node:v8')).setFlagsFromString(flags);
}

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
  worker.once('message', () => setFlags('--interrupt-budget=700000'));
}

/** Keeps the main heap from growing with the length of a job, or far beyond what a wide table needs. */
function restrainHeap(): void {
  let isNurseryHeld = false;
  const watch = setInterval(() => {
    const { heapTotal, heapUsed } = process.memoryUsage();
    if (heapUsed >= LARGE_HEAP_BYTES) {
      clearInterval(watch);
      // V8 would let it grow to four times what is live, and the objects of 20,000 columns take 100 MB.
      void setFlags('--heap-growing-percent=40 --semi-space-growth-factor=2');
    } else if (heapTotal >= ROOMY_HEAP_BYTES && !isNurseryHeld) {
      isNurseryHeld = true;
      // The nursery doubles whenever enough has survived in it, however slowly, until it takes 32 MB or more.
      void setFlags('--semi-space-growth-factor=1');
    }
  }, HEAP_WATCH_MS).unref();
}

/** For a large file, starts a worker while the rest of the command is still loading. */
export function warmUp(args: string[]): void {
  if (V8_MAJOR === 11) process.once('worker', optimizeLess);
  // V8 prints a complaint about a flag that it no longer has.
  if (V8_MAJOR <= 14) restrainHeap();
  const isSingleThreaded = availableParallelism() === 1 || /threads[= ]0*1\b/i.test(args.join(' '));
  if (args[0] === 'convert' && !isSingleThreaded && isLargeFile(args[1])) startEarly();
}
