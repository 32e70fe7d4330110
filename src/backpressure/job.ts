import { setImmediate } from 'node:timers/promises';
import type { JobModule, JobRecipe, Parcel, Request } from './messages.js';
import { forget, lease, submit, type Task, THREAD_LOST, type Thread, WORTH_STARTING_BYTES, withdraw } from './pool.js';

/** A smaller task costs less to do than to send. */
export const WORTH_SENDING_BYTES = 32 << 10;
/** A wider batch has few rows. Cloning its columns' objects costs more than the work, and fills a heap on each thread. */
const MAX_SENT_COLUMNS = 8192;
const QUICK_TASK_BYTES = 3 << 20;
/** How long tasks on the calling thread may keep its event loop waiting. */
const TURN_MS = 8;

/** What a job needs of the run that it is part of. */
interface JobContext {
  signal: AbortSignal;
  threads: number;
  defer(cleanUp: () => Promise<void>): void;
}

/** The bytes of work that each run has met, by its signal. Infinity once it has leased the workers; -Infinity if it does without. */
const workMet = new WeakMap<AbortSignal, number>();

/** Tells of `bytes` of work to come, and starts the workers once the run has enough. Gives whether they run. */
export function expectWork({ signal, threads, defer }: JobContext, bytes: number): boolean {
  const before = workMet.get(signal) ?? 0;
  if (before === Number.POSITIVE_INFINITY) return true;
  const worthwhile = threads > 1 && before + bytes >= WORTH_STARTING_BYTES && !signal.aborted;
  if (worthwhile) defer(lease(threads));
  workMet.set(signal, worthwhile ? Number.POSITIVE_INFINITY : before + bytes);
  return worthwhile;
}

/** Keeps the rest of a run on the calling thread if its batches are too wide to send. Gives whether they are. */
export function stayIfTooWide({ signal }: JobContext, columns: number): boolean {
  if (columns > MAX_SENT_COLUMNS) workMet.set(signal, Number.NEGATIVE_INFINITY);
  return columns > MAX_SENT_COLUMNS;
}

let lastTurn = 0;

/** Lets the event loop turn, if it has waited long enough. */
export async function shareThread(): Promise<void> {
  while (performance.now() - lastTurn > TURN_MS) {
    const turn = lastTurn;
    await setImmediate();
    if (lastTurn === turn) lastTurn = performance.now();
  }
}

type InputOf<Method> = Method extends (input: infer Input) => unknown ? Input : never;
type OutputOf<Method> = Method extends (input: never) => Parcel<infer Value> | AsyncIterable<Parcel<infer Value>>
  ? Value
  : never;

let lastNumber = 0;

/**
 * Runs the methods of a job on the workers, or on the calling thread while the run is too small to repay them.
 * A method takes one value and gives a Parcel, or an async generator of them. `bytes` is the size of a task.
 */
export class Job<Methods> {
  readonly #number = ++lastNumber;
  readonly #recipe: JobRecipe;
  readonly #context: JobContext;
  readonly #unsettled = new Set<Promise<unknown>>();
  #local: ReturnType<JobModule['createJob']> | undefined;
  #closed = false;

  constructor(module: URL, setup: unknown, context: JobContext) {
    this.#recipe = { module: module.href, setup };
    this.#context = context;
  }

  async run<Name extends keyof Methods & string>(
    method: Name,
    { value, buffers }: Parcel<InputOf<Methods[Name]>>,
    bytes: number,
  ): Promise<OutputOf<Methods[Name]>> {
    const request: Request = { kind: 'call', job: this.#number, method, input: value };
    const result = this.#isForWorkers(bytes)
      ? await this.#send(request, { buffers, quick: bytes <= QUICK_TASK_BYTES })
      : await this.#callLocally(method, value);
    return (result as { value: OutputOf<Methods[Name]> }).value;
  }

  /** Runs a generator a step at a time, as its values are asked for. It must give the same values each time. */
  async *stream<Name extends keyof Methods & string>(
    method: Name,
    input: InputOf<Methods[Name]>,
    bytes: number,
  ): AsyncGenerator<OutputOf<Methods[Name]>> {
    type Output = OutputOf<Methods[Name]>;
    if (!this.#isForWorkers(bytes)) {
      for await (const { value } of (await this.#callLocally(method, input)) as AsyncIterable<Parcel<Output>>) {
        yield value;
        await shareThread();
      }
      return;
    }
    for (let given = 0; ; ) {
      let seen = 0;
      try {
        for await (const value of this.#streamRemotely(method, input)) {
          if (++seen <= given) continue;
          given++;
          yield value as Output;
        }
        return;
      } catch (error) {
        if (error !== THREAD_LOST) throw error;
      }
    }
  }

  /** Drops the tasks that have not started, and waits for the others. */
  async close(): Promise<void> {
    this.#closed = true;
    withdraw(this.#number, new DOMException('The job was closed', 'AbortError'));
    await Promise.allSettled(this.#unsettled);
    forget(this.#number);
  }

  #isForWorkers(bytes: number): boolean {
    return bytes >= WORTH_SENDING_BYTES && expectWork(this.#context, bytes);
  }

  #checkOpen(): void {
    this.#context.signal.throwIfAborted();
    if (this.#closed) throw new DOMException('The job was closed', 'AbortError');
  }

  async #callLocally(method: string, input: unknown): Promise<unknown> {
    const { module, setup } = this.#recipe;
    this.#local ??= import(module).then(({ createJob }: JobModule) => createJob(setup));
    const methods = await this.#local;
    await shareThread();
    this.#checkOpen();
    return methods[method](input);
  }

  async *#streamRemotely(method: string, input: unknown): AsyncGenerator<unknown> {
    const stream = ++lastNumber;
    let { value, thread } = await this.#send({ kind: 'call', job: this.#number, method, input, stream }, {});
    try {
      while (value !== undefined) {
        yield value;
        ({ value } = await this.#send({ kind: 'next', stream }, { pinned: thread }));
      }
    } finally {
      if (value !== undefined) await this.#send({ kind: 'return', stream }, { pinned: thread }).catch(() => {});
    }
  }

  #send(request: Request, settings: Partial<Task>): Promise<{ value: unknown; thread: Thread }> {
    const reply = new Promise<{ value: unknown; thread: Thread }>((resolve, reject) => {
      if (request.kind !== 'return') this.#checkOpen();
      const task = { job: this.#number, recipe: this.#recipe, threads: this.#context.threads, request };
      submit({ ...task, buffers: [], quick: true, resolve, reject, ...settings });
    });
    const settle = (): boolean => this.#unsettled.delete(reply);
    this.#unsettled.add(reply);
    reply.then(settle, settle);
    return reply;
  }
}
