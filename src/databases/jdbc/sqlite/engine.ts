// The calls into better-sqlite3. All block, so they run on a thread of their own where that is worth it.
import type Sqlite from 'better-sqlite3';
import type { Batch } from '../../../columns/batch.js';
import type { Field } from '../../../schema/types.js';
import { loadDriver } from '../../common/drivers.js';
import { RowGatherer } from '../values.js';
import type { DeclaredColumn } from './types.js';

export interface FileSettings {
  path: string;
  mustExist: boolean;
}

/** Version 13 crashes on Node 20. Version 12, when built for Node 24.19 or later, aborts the process in a collection. */
export function loadSqlite(): typeof Sqlite {
  try {
    if (Number.parseInt(process.versions.node, 10) >= 22) return loadDriver('better-sqlite3-13', 'SQLite');
  } catch {
    // The user may have installed the driver under its own name, as the error below advises.
  }
  return loadDriver('better-sqlite3', 'SQLite');
}

export function openFile({ path, mustExist }: FileSettings): Sqlite.Database {
  const Driver = loadSqlite();
  // SQLite's own wait for a lock would block the thread, and with it whoever in this process holds the lock.
  return new Driver(path, { fileMustExist: mustExist, timeout: 0 });
}

export class Engine {
  readonly #database: Sqlite.Database;
  readonly #owned: boolean;
  #cursor: { rows: IterableIterator<unknown[]>; gatherer: RowGatherer } | undefined;

  constructor(database: Sqlite.Database, owned: boolean) {
    this.#database = database;
    this.#owned = owned;
  }

  #prepare(sql: string): Sqlite.Statement<unknown[], unknown[]> {
    return this.#database.prepare<unknown[], unknown[]>(sql).raw().safeIntegers();
  }

  execute(sql: string): void {
    this.#database.exec(sql);
  }

  all(sql: string, params: unknown[]): unknown[][] {
    return this.#prepare(sql).all(params);
  }

  columns(sql: string): DeclaredColumn[] {
    return this.#prepare(sql).columns();
  }

  startRead(sql: string, params: unknown[], fields: Field[], fetchsize: number | undefined): void {
    this.#cursor = { rows: this.#prepare(sql).iterate(params), gatherer: new RowGatherer(fields, fetchsize) };
  }

  /** Undefined after the last. */
  nextBatch(): Batch | undefined {
    if (!this.#cursor) return undefined;
    const { rows, gatherer } = this.#cursor;
    for (let row = rows.next(); !row.done; row = rows.next()) if (gatherer.add(row.value)) return gatherer.take();
    this.#cursor = undefined;
    return gatherer.rows > 0 ? gatherer.take() : undefined;
  }

  insert(sql: string, rows: unknown[][]): void {
    const statement = this.#database.prepare(sql);
    for (const row of rows) statement.run(row);
  }

  inTransaction(): boolean {
    return this.#database.inTransaction;
  }

  /** `ending` ends the transaction, unless a failure already has. */
  close(ending: string | undefined): void {
    try {
      this.#cursor?.rows.return?.();
      if (ending && this.#database.inTransaction) this.#database.exec(ending);
    } finally {
      if (this.#owned) this.#database.close();
    }
  }
}
