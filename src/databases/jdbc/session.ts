import type { Batch } from '../../columns/batch.js';
import { RowraceError } from '../../errors.js';
import type { RunContext } from '../../streams/contract.js';
import { type Advice, databaseError } from '../common/errors.js';
import type { Connection, Database, Purpose, Replacing, SqlColumn, Syntax } from './dialect.js';
import { type Lease, takeLease } from './leases.js';
import type { Settings } from './options.js';

const MAX_TIMER_MS = 2 ** 31 - 1;

const TLS_ADVICE: Advice = [/certificate|\bSSL\b|secure connection/i, 'check option sslmode and option sslrootcert'];

type Supervisor = Pick<RunContext, 'signal' | 'fail'>;

/** A connection whose every wait ends when the run is aborted, the connection dies or the time is up. */
export class Session {
  readonly #database: Database;
  readonly #settings: Settings;
  readonly #signal: AbortSignal;
  readonly #lease: Lease | undefined;
  readonly #waiting = new Set<(error: unknown) => void>();
  readonly #onAbort = (): void => this.#fail(this.#signal.reason);
  #connection: Connection | undefined;
  #failure: unknown;
  #closed: Promise<void> | undefined;

  private constructor(database: Database, purpose: Purpose, settings: Settings, signal: AbortSignal) {
    this.#database = database;
    this.#settings = settings;
    this.#signal = signal;
    this.#lease = database.shared && takeLease(database.shared, purpose);
    signal.addEventListener('abort', this.#onAbort);
  }

  static async open(database: Database, purpose: Purpose, settings: Settings, context: Supervisor): Promise<Session> {
    context.signal.throwIfAborted();
    const session = new Session(database, purpose, settings, context.signal);
    try {
      await session.#wait(session.#connect(purpose, context), 'connectTimeout');
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  async #connect(purpose: Purpose, context: Supervisor): Promise<void> {
    await this.#lease?.turn;
    if (this.#closed) return;
    const connection = await this.#database.connect(purpose, (error) => {
      if (this.#failure !== undefined) return;
      this.#fail(databaseError(error, this.#database, TLS_ADVICE));
      context.fail(this.#failure);
    });
    if (this.#closed) await connection.close();
    else this.#connection = connection;
  }

  #fail(error: unknown): void {
    this.#failure ??= error;
    for (const reject of this.#waiting) reject(this.#failure);
  }

  #wait<Result>(work: Promise<Result>, limit: 'connectTimeout' | 'queryTimeout'): Promise<Result> {
    const seconds = this.#settings[limit];
    const expire = (): void => {
      const awaited = limit === 'connectTimeout' ? 'no connection could be had' : 'the database did not answer';
      const reason = `${awaited} within ${seconds} s; allow longer with option ${limit}`;
      this.#fail(new RowraceError('DATABASE_ERROR', reason, { path: this.#database.label }));
    };
    const timer = seconds > 0 ? setTimeout(expire, Math.min(seconds * 1000, MAX_TIMER_MS)) : undefined;
    let interrupt: (error: unknown) => void;
    return new Promise<Result>((resolve, reject) => {
      interrupt = reject;
      this.#waiting.add(interrupt);
      work.then(resolve, (error) => reject(databaseError(error, this.#database, TLS_ADVICE)));
    }).finally(() => {
      clearTimeout(timer);
      this.#waiting.delete(interrupt);
    });
  }

  async run<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    if (this.#failure !== undefined) throw this.#failure;
    return this.#wait(work(this.#connection as Connection), 'queryTimeout');
  }

  execute(sql: string | undefined): Promise<void> {
    return this.run(async (connection) => (sql ? connection.execute(sql) : undefined));
  }

  get syntax(): Syntax {
    return (this.#connection as Connection).syntax;
  }

  get replacing(): Replacing {
    return (this.#connection as Connection).replacing;
  }

  get countColumn(): SqlColumn {
    return (this.#connection as Connection).countColumn;
  }

  /** A read that is left early leaves the session fit only to be closed. */
  async *read(sql: string, params: unknown[], columns: SqlColumn[]): AsyncGenerator<Batch> {
    const batches = (this.#connection as Connection).read(sql, params, columns)[Symbol.asyncIterator]();
    for (;;) {
      const { done, value } = await this.run(() => batches.next());
      if (done) return;
      yield value;
    }
  }

  close(): Promise<void> {
    this.#closed ??= this.#release();
    return this.#closed;
  }

  async #release(): Promise<void> {
    this.#signal.removeEventListener('abort', this.#onAbort);
    this.#fail(new RowraceError('BAD_USAGE', 'the connection was used after its run had ended'));
    await this.#connection?.close();
    this.#lease?.release();
  }
}
