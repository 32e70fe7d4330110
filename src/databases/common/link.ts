import { printable, RowraceError } from '../../errors.js';

const MAX_REASON_LENGTH = 500;

const ADVICE: [RegExp, string][] = [
  [/authenticat|unauthorized|password/i, 'check the user and the password'],
  [/ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH/, 'check that the server is running at this address'],
  [/ECONNRESET|EPIPE|hang up|closed|aborted|considered as DOWN/i, 'the connection was lost, so run the job again'],
];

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
  readonly #secrets: string[];
  readonly #signal: AbortSignal;

  constructor(label: string, password: string | undefined, signal: AbortSignal) {
    this.label = label;
    this.#secrets = password ? [password, encodeURIComponent(password)] : [];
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
    if (error instanceof RowraceError) return error;
    const { message, code } = error as NodeJS.ErrnoException;
    const said = String(message || code || error);
    const safe = this.#secrets.reduce((text, secret) => text.replaceAll(secret, '***'), said);
    const advice = ADVICE.find(([sign]) => sign.test(said))?.[1];
    const reason = printable(safe.slice(0, MAX_REASON_LENGTH).replace(/\.$/, '')) + (advice ? `; ${advice}` : '');
    return new RowraceError('DATABASE_ERROR', reason, { path: this.label, cause: safe === said ? error : undefined });
  }
}
