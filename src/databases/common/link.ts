import type { RowraceError } from '../../errors.js';
import { databaseError } from './errors.js';

/** Waits for `work`, or until `signal` fires. */
export async function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  let giveUp = (): void => {};
  const aborted = new Promise<never>((_, reject) => (giveUp = () => reject(signal.reason)));
  if (signal.aborted) giveUp();
  signal.addEventListener('abort', giveUp);
  try {
    return await Promise.race([aborted, work]);
  } finally {
    signal.removeEventListener('abort', giveUp);
  }
}

/** What a run needs around a driver: its waits end with the run, and its errors become ours, with no password. */
export class Link {
  /** The table's address, safe to show. */
  readonly label: string;
  readonly #password: string | undefined;
  readonly #signal: AbortSignal;

  constructor(label: string, password: string | undefined, signal: AbortSignal) {
    this.label = label;
    this.#password = password;
    this.#signal = signal;
  }

  async call<Result>(request: () => Promise<Result>): Promise<Result> {
    this.#signal.throwIfAborted();
    try {
      return await unlessAborted(request(), this.#signal);
    } catch (error) {
      this.#signal.throwIfAborted();
      throw this.explain(error);
    }
  }

  explain(error: unknown): RowraceError {
    return databaseError(error, { label: this.label, secrets: [this.#password] });
  }
}
