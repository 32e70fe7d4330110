// A connector holds a bounded part of the data, however much there is.
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Checks } from './trial.js';

const MEGABYTE = 2 ** 20;
const WIDE = { padding: 2048 };
const ROWS = 20 * 1024;
const MAX_HELD_MEGABYTES = 24;
const WARM_UP_ROWS = 2 * 1024;
const STALL_MS = 300;
const MAX_STALLS = 40;

function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}

/** What this thread holds, with its buffers and its WebAssembly memory. */
async function heldMegabytes(): Promise<number> {
  collectGarbage();
  // Buffers are freed a moment after they are collected.
  await setTimeout(10);
  collectGarbage();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / MEGABYTE;
}

async function heldOnceLevel(): Promise<number> {
  let held = await heldMegabytes();
  for (let stalls = 0, before = 0; stalls < MAX_STALLS && held - before > 0.25; stalls++) {
    await setTimeout(STALL_MS);
    [before, held] = [held, await heldMegabytes()];
  }
  return held;
}

function assertBounded(megabytes: number, what: string): void {
  assert.ok(
    megabytes < MAX_HELD_MEGABYTES,
    `${what} held ${Math.round(megabytes)} MB while ${(ROWS * WIDE.padding) / MEGABYTE} MB passed through`,
  );
}

export const backpressureChecks: Checks = {
  async 'holds back a fast producer, and waits for a stalled consumer'(trial) {
    // Code, drivers and kernels are loaded before anything is measured.
    await trial.source(await trial.filled(trial.rows(WARM_UP_ROWS, WIDE))).toArray();

    const beforeWriting = await heldMegabytes();
    const target = await trial.newTarget();
    async function* producer(): AsyncGenerator<object> {
      yield* trial.rows(ROWS, WIDE);
      assertBounded((await heldMegabytes()) - beforeWriting, 'the sink');
    }
    await trial.save(target, producer());

    const beforeReading = await heldMegabytes();
    const source = trial.source(target);
    let rows = 0;
    try {
      for await (const { numRows } of source) {
        if (rows === 0) assertBounded((await heldOnceLevel()) - beforeReading, 'the source');
        rows += numRows;
      }
    } finally {
      await source.done;
    }
    assert.equal(rows, ROWS, `${rows} rows of ${ROWS} were read after a stall`);
  },
};
