import type { Batch } from '../../columns/batch.js';
import type { RunContext } from '../../streams/contract.js';
import type { Database, SqlColumn } from './dialect.js';
import type { JdbcReadOptions } from './options.js';
import { Session } from './session.js';

/** The sessions of one read. More are opened as partitions need them, on the first one's snapshot. */
export class Readers {
  readonly #database: Database;
  readonly #options: JdbcReadOptions;
  readonly #context: RunContext;
  readonly #all: Session[] = [];
  readonly #idle: Session[] = [];
  #snapshot: string | undefined;
  #closed = false;

  constructor(database: Database, options: JdbcReadOptions, context: RunContext) {
    this.#database = database;
    this.#options = options;
    this.#context = context;
  }

  async #take(): Promise<Session> {
    const idle = this.#idle.pop();
    if (idle) return idle;
    const session = await Session.open(this.#database, 'read', this.#options, this.#context);
    this.#all.push(session);
    if (this.#closed) await session.close();
    await session.run((connection) => connection.beginRead(this.#snapshot));
    await session.execute(this.#options.sessionInitStatement);
    return session;
  }

  async use<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    const session = await this.#take();
    const result = await work(session);
    this.#idle.push(session);
    return result;
  }

  async shareSnapshot(): Promise<void> {
    this.#snapshot ??= await this.use((session) => session.run(async (connection) => connection.exportSnapshot?.()));
  }

  async *read(sql: string, params: unknown[], columns: SqlColumn[]): AsyncGenerator<Batch> {
    const session = await this.#take();
    let finished = false;
    try {
      yield* session.read(sql, params, columns);
      finished = true;
    } finally {
      if (finished) this.#idle.push(session);
      else await session.close();
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(this.#all.map((session) => session.close()));
  }
}
