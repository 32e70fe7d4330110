import { expect, onTestFinished, test } from 'vitest';
import { Job, stayIfTooWide } from '#dist/backpressure/job.js';
import { RowraceError } from '#dist/index.js';
import { Run } from '#dist/streams/run.js';

const LARGE = 64 << 20;
const NOTHING = { value: null, buffers: [] };

function startJob(threads, name = 'job', columns = 1) {
  const run = new Run({ threads });
  stayIfTooWide(run.context, columns);
  const job = new Job(new URL('./thread-job.js', import.meta.url), { name }, run.context);
  onTestFinished(() => job.close().then(() => run.end()));
  return job;
}

async function threadsUsed(job, bytes) {
  const places = await Promise.all(Array.from({ length: 6 }, () => job.run('where', NOTHING, bytes)));
  return new Set(places.map(({ threadId }) => threadId));
}

test('a run of very wide batches stays on the calling thread', async () => {
  const { threadId } = await import('node:worker_threads');
  expect(await threadsUsed(startJob(2, 'job', 20_000), LARGE)).toEqual(new Set([threadId]));
  expect(await threadsUsed(startJob(2, 'job', 2000), LARGE)).not.toContain(threadId);
});

test('small work, and all work with threads=1, stays on the calling thread', async () => {
  const { threadId } = await import('node:worker_threads');
  expect(await threadsUsed(startJob(2), 1000)).toEqual(new Set([threadId]));
  expect(await threadsUsed(startJob(1), LARGE)).toEqual(new Set([threadId]));
  const workers = await threadsUsed(startJob(2), LARGE);
  expect(workers.size).toBe(2);
  expect(workers).not.toContain(threadId);
});

test("a worker's RowraceError arrives whole", async () => {
  const error = await startJob(2)
    .run('fail', NOTHING, LARGE)
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(RowraceError);
  expect(error).toMatchObject({ code: 'BAD_VALUE', line: 7, column: 'total' });
});

test('workers that die fail their own job, and no other', async () => {
  const [doomed, bystander] = [startJob(2), startJob(2, 'bystander')];
  const counting = bystander.stream('count', 4, LARGE);
  const counted = [(await counting.next()).value, (await counting.next()).value];
  const deaths = Promise.allSettled([doomed.run('die', NOTHING, LARGE), doomed.run('die', NOTHING, LARGE)]);
  const waiting = bystander.run('where', NOTHING, LARGE);
  expect((await deaths).map(({ reason }) => reason.code)).toEqual(['WORKER_FAILED', 'WORKER_FAILED']);
  expect((await waiting).name).toBe('bystander');
  for await (const number of counting) counted.push(number);
  expect(counted).toEqual([0, 1, 2, 3]);
});
