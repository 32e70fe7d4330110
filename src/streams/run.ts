import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { byteSize, integer } from '../options/kinds.js';
import type { RunContext } from './contract.js';

const MAX_DEFAULT_THREADS = 8;

/** The options of both builders that bound a run. */
export const resourceOptions = {
  threads: integer(undefined, 'How many threads work at once. The default is the cores available, at most 8.', {
    min: 1,
    max: 256,
  }),
  memoryLimit: byteSize(
    undefined,
    'How much data may be buffered. The default is 64MB, and 16MB more for each thread.',
  ),
};

export type RunSettings = Partial<Pick<RunContext, 'threads' | 'memoryLimit' | 'warn' | 'progress' | 'fail'>>;

/** One execution of a source, a sink or an operator: its limits, and what must be cleaned up after it. */
export class Run {
  readonly context: RunContext;
  readonly #controller = new AbortController();
  readonly #cleanUps: (() => Promise<void>)[] = [];

  /** It is aborted when `parent` is. */
  constructor(settings: RunSettings, parent?: AbortSignal) {
    const { threads = Math.min(availableParallelism(), MAX_DEFAULT_THREADS) } = settings;
    const { memoryLimit = (64 + 16 * threads) * 2 ** 20, warn = () => {}, progress = () => {} } = settings;
    const { fail = () => {} } = settings;
    const { signal } = this.#controller;
    setMaxListeners(0, signal);
    this.context = {
      signal,
      threads,
      memoryLimit,
      warn,
      progress,
      fail,
      defer: (cleanUp) => this.#cleanUps.push(cleanUp),
    };
    if (!parent) return;
    const follow = (): void => this.abort(parent.reason);
    if (parent.aborted) follow();
    parent.addEventListener('abort', follow);
    this.#cleanUps.push(async () => parent.removeEventListener('abort', follow));
  }

  abort(reason?: unknown): void {
    this.#controller.abort(reason);
  }

  /** Runs what was deferred. A clean-up that fails must not hide the outcome of the run, so this never rejects. */
  async end(): Promise<void> {
    for (let cleanUp = this.#cleanUps.pop(); cleanUp; cleanUp = this.#cleanUps.pop()) await cleanUp().catch(() => {});
  }

  /** Gives the items of `work`, and ends the run after the last, a failure or an early exit. */
  async *through<Item>(work: (context: RunContext) => AsyncIterable<Item>): AsyncGenerator<Item> {
    let complete = false;
    try {
      yield* work(this.context);
      complete = true;
    } finally {
      if (!complete) this.abort();
      await this.end();
    }
  }
}
