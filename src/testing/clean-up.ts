// Every exit leaves no connection, descriptor, timer or half-written data.
import assert from 'node:assert/strict';
import { readdir } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { setTimeout } from 'node:timers/promises';
import type { Checks, Trial } from './trial.js';

/** Enough rows for several batches, so that an exit comes in the middle. */
const ROWS = 3000;
const WIDE = { first: 100, padding: 2048 };
const PATIENCE_MS = 5000;

/** How many there are of each thing that keeps a process alive, and of descriptors where the system lists them. */
async function resources(): Promise<Map<string, number>> {
  const counts = new Map([['file descriptor', (await readdir('/dev/fd').catch(() => [])).length]]);
  await setTimeout(20);
  for (const kind of process.getActiveResourcesInfo()) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  return counts;
}

async function assertTidy(exit: string, action: () => Promise<unknown>): Promise<void> {
  const before = await resources();
  await action();
  for (const deadline = Date.now() + PATIENCE_MS; ; ) {
    const left = [...(await resources())].filter(([kind, count]) => count > (before.get(kind) ?? 0));
    if (left.length === 0) return;
    assert.ok(Date.now() < deadline, `left open after ${exit}: ${left.map(([kind]) => kind).join(', ')}`);
  }
}

async function* thenInterrupted(trial: Trial, interrupt: () => void): AsyncGenerator<object> {
  yield* trial.rows(ROWS, WIDE);
  interrupt();
}

export const cleanUpChecks: Checks = {
  async 'cleans up after a read, however it ends'(trial) {
    const target = await trial.filled(trial.rows(ROWS, WIDE));
    await trial.source(target).limit(1).count();
    await assertTidy('the last row', () => trial.source(target).toArray());
    await assertTidy('schema()', () => trial.source(target).schema());
    await assertTidy('a break', async () => {
      for await (const _ of trial.source(target).rows()) break;
    });
    await assertTidy('an abort', async () => {
      const [source, controller] = [trial.source(target), new AbortController()];
      async function abortAtOnce(batches: AsyncIterable<unknown>): Promise<void> {
        for await (const _ of batches) controller.abort();
      }
      await assert.rejects(pipeline(source, abortAtOnce, { signal: controller.signal }), { name: 'AbortError' });
      await source.done;
    });
    await assertTidy('a missing target', async () => {
      const missing = trial.source(await trial.newTarget());
      await assert.rejects(missing.count(), { name: 'RowraceError' });
    });
  },

  async 'cleans up after a write, however it ends'(trial) {
    const target = await trial.filled(trial.rows(10));
    await assertTidy('a commit', () => trial.save(target, trial.rows(10), { mode: 'overwrite' }));
    await assertTidy('a refusal', () => assert.rejects(trial.save(target, trial.rows(10))));
    const files = async (): Promise<string[]> => (await readdir(trial.directory, { recursive: true })).sort();
    const before = await files();

    const failure = new Error('the producer failed');
    const failing = thenInterrupted(trial, () => assert.fail(failure));
    await assertTidy('a failure', () => assert.rejects(trial.save(target, failing, { mode: 'overwrite' }), failure));
    const controller = new AbortController();
    const aborting = thenInterrupted(trial, () => controller.abort());
    const settings = { mode: 'append', signal: controller.signal } as const;
    await assertTidy('an abort', () => assert.rejects(trial.save(target, aborting, settings), { name: 'AbortError' }));

    if (trial.subject.atomic === false) return;
    await trial.assertHolds(target, trial.rows(10));
    assert.deepEqual(await files(), before);
  },
};
