// The program of a worker thread.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { type JobModule, type Parcel, packError, type Request } from './messages.js';

const port = parentPort as MessagePort;
const jobs = new Map<number, ReturnType<JobModule['createJob']>>();
const streams = new Map<number, AsyncIterator<Parcel<unknown>>>();

async function perform(request: Request): Promise<Parcel<unknown> | undefined> {
  if (request.kind !== 'call') return advance(request.stream, request.kind);
  const { job, recipe, method, input, stream } = request;
  if (recipe) {
    const created = import(recipe.module).then((module: JobModule) => module.createJob(recipe.setup));
    jobs.set(job, created);
  }
  const result = (await jobs.get(job))?.[method](input);
  if (stream === undefined) return result as Parcel<unknown>;
  streams.set(stream, result as AsyncIterator<Parcel<unknown>>);
  return advance(stream, 'next');
}

async function advance(stream: number, step: 'next' | 'return'): Promise<Parcel<unknown> | undefined> {
  const iterator = streams.get(stream);
  streams.delete(stream);
  const result = await iterator?.[step]?.();
  if (!iterator || !result || result.done) return undefined;
  streams.set(stream, iterator);
  return result.value;
}

async function answer(request: Request): Promise<void> {
  try {
    const parcel = await perform(request);
    port.postMessage({ value: parcel?.value }, parcel?.buffers);
  } catch (error) {
    port.postMessage({ error: packError(error) });
  }
}

let previous = Promise.resolve();
port.on('message', (message: Request | { kind: 'forget'; job: number }) => {
  previous = previous.then(() => (message.kind === 'forget' ? void jobs.delete(message.job) : answer(message)));
});
