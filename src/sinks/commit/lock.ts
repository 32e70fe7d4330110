// Node has no file locks, and a lock file that outlives a killed writer cannot be broken without a race. So a job
// raises a flag in its own directory and then looks for others': it holds the lock if no live job has one raised.
import { lstat, unlink, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RowraceError } from '../../errors.js';
import { except } from '../../storage/durable.js';
import { listJobs } from '../../storage/journal.js';
import { isAbandoned, SILENCE_MS } from '../../storage/owner.js';

const FLAG = 'lock';
const PATIENCE_MS = 2 * SILENCE_MS;
const LONGEST_PAUSE_MS = 250;

/** Runs `work` while no other job changes the dataset at `root`. */
export async function withLock<Result>(
  root: string,
  job: string,
  signal: AbortSignal,
  work: () => Promise<Result>,
): Promise<Result> {
  const flag = join(job, FLAG);
  const deadline = Date.now() + PATIENCE_MS;
  for (let pause = 4; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    signal.throwIfAborted();
    await writeFile(flag, '');
    try {
      const rival = await findRival(root, job);
      if (rival === undefined) return await work();
      if (Date.now() > deadline) {
        throw new RowraceError('IO_ERROR', 'another writer has been committing for too long; let it end or stop it', {
          path: rival,
        });
      }
    } finally {
      await unlink(flag).catch(() => {});
    }
    await sleep(Math.random() * pause);
  }
}

async function findRival(root: string, job: string): Promise<string | undefined> {
  for (const other of await listJobs(root)) {
    const raised = other !== job && (await lstat(join(other, FLAG)).catch(except('ENOENT')));
    if (raised && !(await isAbandoned(basename(other), other))) return other;
  }
  return undefined;
}
