import type { Batch } from '../../columns/batch.js';
import { batchBytes } from '../../columns/buffers.js';
import { sliceBatch } from '../../columns/reshape.js';
import { quote, RowraceError } from '../../errors.js';
import type { RunContext, Sink, WriteReport, WriteRequest } from '../../streams/contract.js';
import { createTableSql } from './create-table.js';
import type { Database, Isolation, SqlColumn, TableName } from './dialect.js';
import { fitColumn, matchColumns } from './fit.js';
import type { JdbcWriteOptions } from './options.js';
import { Session } from './session.js';
import { type Staging, swapIn, temporaryName } from './swap.js';
import { findTable, tableSql } from './tables.js';

const CLEAN_UP_MS = 10_000;

/** Writes one table through one connection, in one transaction. */
export class TableSink implements Sink {
  ignoring = false;
  readonly #database: Database;
  readonly #request: WriteRequest<JdbcWriteOptions>;
  readonly #session: Session;
  readonly #report: WriteReport = { rows: 0, bytes: 0, files: [] };
  readonly #inTransaction: boolean;
  /** Where the rows go, quoted. */
  #table = '';
  #columns: SqlColumn[] = [];
  /** Set while the rows go to a table that is to take another's name. */
  #staging: Staging | undefined;

  private constructor(database: Database, request: WriteRequest<JdbcWriteOptions>, session: Session) {
    this.#database = database;
    this.#request = request;
    this.#session = session;
    this.#inTransaction = request.options.isolationLevel !== 'NONE';
  }

  static async open(database: Database, request: WriteRequest<JdbcWriteOptions>, context: RunContext): Promise<Sink> {
    const sink = new TableSink(database, request, await Session.open(database, 'write', request.options, context));
    try {
      await sink.#prepare();
      return sink;
    } catch (error) {
      await sink.abort();
      throw error;
    }
  }

  async #prepare(): Promise<void> {
    const session = this.#session;
    const { options, mode, fields } = this.#request;
    const dbtable = options.dbtable as string;
    await session.execute(options.sessionInitStatement);
    const { name, exists } = await findTable(session, dbtable);
    if (exists && mode === 'errorIfExists') {
      const advice = "add to it with .mode('append'), or replace it with .mode('overwrite')";
      throw new RowraceError('ALREADY_EXISTS', `table ${quote(dbtable)} already exists; ${advice}`, {
        path: this.#database.label,
      });
    }
    this.ignoring = exists && mode === 'ignore';
    if (this.ignoring) return;

    this.#table = tableSql(session.syntax, name);
    const creates = !exists || (mode === 'overwrite' && !options.truncate);
    const createsFirst = creates && session.replacing === 'swapAfter';
    if (createsFirst) await this.#create(name, exists);
    const isolation = options.isolationLevel.replace('_', ' ') as Isolation;
    if (this.#inTransaction) await session.run((connection) => connection.beginWrite(isolation));
    if (creates && !createsFirst) await this.#create(name, exists);

    const table = this.#table;
    const from = { sql: table, prefix: '', params: [] };
    this.#columns = matchColumns(fields, await session.run((connection) => connection.describe(from, () => undefined)));
    if (creates || mode !== 'overwrite') return;
    await session.run((connection) => connection.emptyTable?.(table) ?? connection.execute(`DELETE FROM ${table}`));
  }

  async #create(target: TableName, exists: boolean): Promise<void> {
    const { syntax, replacing } = this.#session;
    const stages = exists ? replacing !== 'inPlace' : replacing === 'swapAfter' && this.#inTransaction;
    const name = stages ? temporaryName(target) : target;
    this.#table = tableSql(syntax, name);
    const create = createTableSql(this.#table, this.#request.fields, this.#request.options, syntax);
    if (stages) this.#staging = { name, target, replaces: exists };
    else if (exists) await this.#session.execute(`DROP TABLE ${this.#table}`);
    await this.#session.execute(create);
  }

  async #insert({ fields, columns, rows }: Batch): Promise<void> {
    const fitted = { fields, rows, columns: columns.map((column, i) => fitColumn(column, this.#columns[i])) };
    await this.#session.run((connection) => connection.insert(this.#table, this.#columns, fitted));
    if (!this.#inTransaction) await this.#session.run(async (connection) => connection.endInserts?.());
    this.#report.rows += rows;
  }

  async write(batch: Batch): Promise<void> {
    this.#report.bytes += batchBytes(batch);
    if (this.#inTransaction) return batch.rows > 0 ? this.#insert(batch) : undefined;
    const { batchsize } = this.#request.options;
    try {
      for (let start = 0; start < batch.rows; start += batchsize) {
        await this.#insert(sliceBatch(batch, start, Math.min(batch.rows, start + batchsize)));
      }
    } catch (error) {
      if (!(error instanceof RowraceError) || this.#staging) throw error;
      const landed = `${this.#report.rows} earlier rows stay in the table, because of option isolationLevel=NONE`;
      throw new RowraceError(error.code, `${error.reason}; ${landed}`, { ...error, cause: error.cause });
    }
  }

  async commit(): Promise<WriteReport> {
    const session = this.#session;
    if (!this.ignoring) {
      await session.run(async (connection) => connection.endInserts?.());
      if (session.replacing === 'swapInside') await this.#swap();
      if (this.#inTransaction) await session.run((connection) => connection.commit());
      await this.#swap();
    }
    await session.close();
    return this.#report;
  }

  async #swap(): Promise<void> {
    if (this.#staging) await swapIn(this.#session, this.#staging);
    this.#staging = undefined;
  }

  async abort(): Promise<void> {
    const session = this.#session;
    await session.close();
    if (!this.#staging || (this.#inTransaction && session.replacing === 'swapInside')) return;
    // No rollback takes this table away, and the connection that made it may be gone.
    const supervisor = { signal: AbortSignal.timeout(CLEAN_UP_MS), fail: () => {} };
    const { options } = this.#request;
    const cleaner = await Session.open(this.#database, 'write', options, supervisor).catch(() => undefined);
    try {
      await cleaner?.execute(options.sessionInitStatement);
      await cleaner?.execute(`DROP TABLE ${this.#table}`);
    } catch {
      // It may never have been created.
    }
    await cleaner?.close();
  }
}
