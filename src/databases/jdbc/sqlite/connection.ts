import { setTimeout } from 'node:timers/promises';
import { quietly } from '../../../backpressure/ordered.js';
import type { Batch } from '../../../columns/batch.js';
import { doubleQuoted } from '../../../schema/quoting.js';
import { BIGINT, field } from '../../../schema/types.js';
import type { Connection, From, Purpose, SqlColumn, TableName, WantedType } from '../dialect.js';
import { insertSql, rowGroups } from '../inserts.js';
import { plainParam } from '../literals.js';
import type { Settings } from '../options.js';
import { sqliteCells } from './cells.js';
import { describeColumns } from './describe.js';
import type { Call, Runner } from './runner.js';
import { sqliteSyntax } from './syntax.js';
import { type TargetColumn, targetColumn } from './types.js';

const LOCK_RETRY_MS = 20;

/** better-sqlite3 binds every number as a REAL, which a TEXT column would compare as '1.0'. */
function paramOf(value: unknown): unknown {
  const plain = plainParam(value);
  return Number.isSafeInteger(plain) ? BigInt(plain as number) : plain;
}

export class SqliteConnection implements Connection<TargetColumn> {
  readonly syntax = sqliteSyntax;
  readonly replacing = 'inPlace';
  readonly countColumn = { field: field('count', BIGINT), select: 'COUNT(*)' };
  readonly #runner: Runner;
  readonly #purpose: Purpose;
  readonly #settings: Settings;
  #committing = 'COMMIT';
  /** What ends the transaction in progress if it is not committed. */
  #ending: string | undefined;

  constructor(runner: Runner, purpose: Purpose, settings: Settings) {
    this.#purpose = purpose;
    this.#runner = runner;
    this.#settings = settings;
  }

  /** Tries again while another connection has the file locked. */
  readonly #call: Call = async (method, ...args) => {
    const deadline = Date.now() + (this.#settings.connectTimeout * 1000 || Number.POSITIVE_INFINITY);
    for (; ; await setTimeout(LOCK_RETRY_MS)) {
      try {
        return await this.#runner.call(method, ...args);
      } catch (error) {
        if ((error as Error).message !== 'database is locked' || Date.now() > deadline) throw error;
      }
    }
  };

  execute(sql: string): Promise<void> {
    return this.#call('execute', sql);
  }

  async hasTable(name: TableName): Promise<boolean> {
    if (name.length > 2) return false;
    try {
      await this.#call('columns', `SELECT 1 FROM ${name.map(doubleQuoted).join('.')}`);
      return true;
    } catch (error) {
      if ((error as Error).message.startsWith('no such table')) return false;
      throw error;
    }
  }

  async tableNames(): Promise<string[]> {
    const sql =
      "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' ORDER BY 1";
    return (await this.#call('all', sql, [])).map(([name]) => name as string);
  }

  async describe(from: From, wanted: WantedType): Promise<SqlColumn[]> {
    const declared = await this.#call('columns', `${from.prefix}SELECT * FROM ${from.sql}`);
    if (this.#purpose === 'write') return declared.map(targetColumn);
    const firstRow = async (sql: string, params: unknown[]): Promise<unknown[]> =>
      (await this.#call('all', sql, params.map(paramOf)))[0];
    return describeColumns(firstRow, from, declared, wanted, this.#settings.checkTypes === true);
  }

  /** The caller's handle gets no transaction: it would take in whatever else the caller did meanwhile. */
  async beginRead(): Promise<void> {
    if (this.#settings.connection) return;
    await this.execute('BEGIN');
    this.#ending = 'COMMIT';
  }

  async *read(sql: string, params: unknown[], columns: SqlColumn[]): AsyncGenerator<Batch> {
    const fields = columns.map((column) => column.field);
    // The lock is taken here, where it can be waited for. A cursor that met it would be spent.
    await this.#call('all', 'PRAGMA schema_version', []);
    await this.#call('startRead', sql, params.map(paramOf), fields, this.#settings.fetchsize);
    for (let next = this.#runner.call('nextBatch'); ; ) {
      const batch = await next;
      if (!batch) return;
      next = quietly(this.#runner.call('nextBatch'));
      yield { ...batch, fields };
    }
  }

  /** A transaction that the caller has open on their own handle is theirs to end. */
  async beginWrite(): Promise<void> {
    const joins = await this.#call('inTransaction');
    await this.execute(joins ? 'SAVEPOINT rowrace' : 'BEGIN IMMEDIATE');
    this.#committing = joins ? 'RELEASE rowrace' : 'COMMIT';
    this.#ending = joins ? 'ROLLBACK TO rowrace; RELEASE rowrace' : 'ROLLBACK';
  }

  async insert(table: string, columns: TargetColumn[], batch: Batch): Promise<void> {
    const sql = insertSql(table, columns, this.syntax, [columns.map(() => '?')]);
    const cells = batch.columns.map((column, i) => sqliteCells(column, columns[i]));
    // With no transaction, each row would be synced to disk by itself.
    const standsAlone = this.#ending === undefined;
    for (const rows of rowGroups(batch, cells, this.#settings.batchsize)) {
      if (standsAlone) await this.beginWrite();
      await this.#runner.call('insert', sql, rows);
      if (standsAlone) await this.commit();
    }
  }

  async commit(): Promise<void> {
    await this.execute(this.#committing);
    this.#ending = undefined;
  }

  async close(): Promise<void> {
    await this.#runner.close(this.#ending).catch(() => {});
  }
}
