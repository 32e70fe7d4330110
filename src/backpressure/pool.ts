// The worker threads of the process. All pipelines share them, so twenty at once cost no more threads than one.
import { Worker } from 'node:worker_threads';
import { keepFreedMemory } from '../columns/buffers.js';
import { RowraceError } from '../errors.js';
import { type JobRecipe, type Reply, type Request, unpackError } from './messages.js';

/** Starting the workers takes about as long as working through this much on one thread. */
export const WORTH_STARTING_BYTES = 6 << 20;
/** Workers keep their data outside the heap, so a small nursery costs no speed and saves tens of megabytes. */
const NURSERY_MB = 4;
/** Under a limit of 2 GB or more, V8 lets a heap grow to four times what is live before it collects; under this, 1.6. */
const HEAP_MB = 1024;

export interface Task {
  job: number;
  recipe: JobRecipe;
  request: Request;
  buffers: ArrayBuffer[];
  /** How many of the pool's threads it may choose from. */
  threads: number;
  /** The thread that holds its iterator. */
  pinned?: Thread;
  /** Whether it is quick enough for another task to wait behind it. */
  quick: boolean;
  resolve(outcome: { value: unknown; thread: Thread }): void;
  reject(error: unknown): void;
}

/** Tells a pinned task that its thread died while it ran something else, so that its work can start again. */
export const THREAD_LOST = Symbol('thread lost');

/** A worker holds the tasks of one job at a time, so its death fails one pipeline only. */
export class Thread {
  readonly running: Task[] = [];
  readonly jobs = new Set<number>();
  dead = false;
  readonly #worker: Worker;

  constructor() {
    this.#worker = new Worker(new URL('./worker.js', import.meta.url), {
      // A worker that inherits --input-type refuses to load a file.
      execArgv: process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined,
      resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MB, maxOldGenerationSizeMb: HEAP_MB },
    });
    this.#worker.on('message', (reply: Reply) => this.#settle(reply));
    this.#worker.on('messageerror', (error) => this.#settle({ error: { foreign: error } }));
    this.#worker.on('error', (error) => this.#die(error));
    this.#worker.on('exit', (code) => this.#die(new Error(`it exited with code ${code}`)));
    this.#worker.unref();
  }

  accepts(task: Task): boolean {
    const [current, queued] = this.running;
    return !current || (!queued && current.quick && current.job === task.job);
  }

  start(task: Task): void {
    const { request, job, recipe, buffers } = task;
    try {
      this.#worker.postMessage(this.jobs.has(job) ? request : { ...request, recipe }, buffers);
    } catch (error) {
      task.reject(error);
      return;
    }
    this.jobs.add(job);
    this.running.push(task);
    this.#worker.ref();
  }

  forget(job: number): void {
    if (this.jobs.delete(job)) this.#worker.postMessage({ kind: 'forget', job });
  }

  async stop(): Promise<void> {
    this.#worker.ref();
    await this.#worker.terminate();
  }

  #settle({ value, error }: Reply): void {
    const task = this.running.shift();
    if (!task) return;
    dispatch();
    if (this.running.length === 0) this.#worker.unref();
    if (error) task.reject(unpackError(error));
    else task.resolve({ value, thread: this });
  }

  #die(cause: Error): void {
    if (this.dead) return;
    this.dead = true;
    threads = threads.filter((thread) => thread !== this);
    for (const task of this.running.splice(0)) task.reject(workerFailure(cause));
    dispatch();
  }
}

function workerFailure(cause: Error): RowraceError {
  const reason = `a worker thread stopped (${cause.message}); option threads=1 runs without workers`;
  return new RowraceError('WORKER_FAILED', reason, { cause });
}

let threads: Thread[] = [];
let waiting: Task[] = [];
let leases = 0;

/** Starts waiting tasks, oldest first. A task that must wait holds its thread, so that later ones cannot starve it. */
function dispatch(): void {
  const held = new Set<Thread>();
  waiting = waiting.filter((task) => {
    try {
      if (task.pinned?.dead) throw THREAD_LOST;
      const candidates = (task.pinned ? [task.pinned] : firstThreads(task.threads)).filter((one) => !held.has(one));
      candidates.sort((a, b) => load(a) - load(b));
      const thread = candidates.find((candidate) => candidate.accepts(task));
      if (thread) thread.start(task);
      else held.add(candidates[0]);
      return !thread;
    } catch (error) {
      task.reject(error);
      return false;
    }
  });
}

function load({ running }: Thread): number {
  return running.reduce((sum, { quick }) => sum + (quick ? 1 : 10), 0);
}

function firstThreads(count: number): Thread[] {
  try {
    while (threads.length < count) threads.push(new Thread());
  } catch (error) {
    throw workerFailure(error as Error);
  }
  return threads.slice(0, count);
}

export function submit(task: Task): void {
  waiting.push(task);
  dispatch();
}

/** Rejects the job's tasks that have not started, except those that close an iterator. */
export function withdraw(job: number, reason: unknown): void {
  waiting = waiting.filter((task) => {
    const withdrawn = task.job === job && task.request.kind !== 'return';
    if (withdrawn) task.reject(reason);
    return !withdrawn;
  });
}

export function forget(job: number): void {
  for (const thread of threads) thread.forget(job);
}

/** Starts one thread ahead of a lease. If none follows, it does not keep the process alive. */
export function startEarly(): void {
  try {
    firstThreads(1);
  } catch {
    // The lease will meet the same failure, and report it.
  }
}

/** Starts `count` threads and keeps them. The function given back ends the lease; the last to end stops them all. */
export function lease(count: number): () => Promise<void> {
  keepFreedMemory();
  firstThreads(count);
  leases++;
  return async () => {
    if (--leases === 0) await Promise.all(threads.splice(0).map((thread) => thread.stop()));
  };
}
