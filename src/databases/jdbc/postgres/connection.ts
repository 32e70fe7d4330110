import type { Client, CustomTypesConfig, QueryArrayResult } from 'pg';
import type QueryStream from 'pg-query-stream';
import type { Batch } from '../../../columns/batch.js';
import { RowraceError } from '../../../errors.js';
import { doubleQuoted } from '../../../schema/quoting.js';
import { BIGINT, type Field, field } from '../../../schema/types.js';
import { loadDriver } from '../../common/drivers.js';
import type { Connection, From, Isolation, Replacing, Syntax, TableName, WantedType } from '../dialect.js';
import { startHeartbeat } from '../heartbeat.js';
import { type Loan, Statements } from '../loans.js';
import type { Settings } from '../options.js';
import { castColumn, RowGatherer } from '../values.js';
import { cancelStatement } from './clients.js';
import { CopyIn } from './copy-in.js';
import { CopyOut } from './copy-out.js';
import { describeColumns, type ProbedField } from './describe.js';
import { postgresSyntax, stringLiteral } from './syntax.js';
import { TEXT_SETTINGS, textConverter } from './text.js';
import type { PostgresColumn } from './types.js';

const DEFAULT_FETCH_ROWS = 1000;
const FLUSH_MESSAGE = Buffer.from([0x48, 0, 0, 0, 4]);
const RAW_TEXT = { getTypeParser: () => (text: string) => text } as CustomTypesConfig;

/** pg would print a Date in the process's zone. */
function paramOf(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  return Array.isArray(value) ? value.map(paramOf) : value;
}

export class PostgresConnection implements Connection<PostgresColumn> {
  readonly syntax: Syntax = postgresSyntax;
  readonly replacing: Replacing = 'swapInside';
  readonly countColumn = { field: field('count', BIGINT), select: 'COUNT(*)', sent: BIGINT };
  protected readonly settings: Settings;
  protected readonly textSettings = TEXT_SETTINGS;
  readonly #loan: Loan<Client>;
  readonly #client: Client;
  readonly #onLost: (error: unknown) => void;
  readonly #statements = new Statements();
  /** What ends the transaction in progress if it is not committed. */
  #ending: string | undefined;
  #committing = 'COMMIT';
  #copyIn: { copy: CopyIn; finish(): void } | undefined;

  constructor(loan: Loan<Client>, settings: Settings, onLost: (error: unknown) => void) {
    this.#loan = loan;
    this.#client = loan.client.on('error', onLost);
    this.#onLost = onLost;
    this.settings = settings;
  }

  protected async query(text: string, params: unknown[] = []): Promise<QueryArrayResult<(string | null)[]>> {
    const finish = this.#statements.start();
    return this.#client.query({ text, values: params.map(paramOf), rowMode: 'array', types: RAW_TEXT }).finally(finish);
  }

  async execute(sql: string): Promise<void> {
    await this.query(sql);
  }

  async hasTable(name: TableName): Promise<boolean> {
    const { rows } = await this.query('SELECT pg_catalog.to_regclass($1)', [name.map(doubleQuoted).join('.')]);
    return rows[0][0] !== null;
  }

  async tableNames(): Promise<string[]> {
    const { rows } = await this.query(`
      SELECT CASE WHEN pg_table_is_visible(c.oid) THEN relname::text ELSE nspname || '.' || relname END
      FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
      WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname NOT IN ('pg_catalog', 'information_schema') ORDER BY 1`);
    return rows.map(([name]) => name as string);
  }

  protected async probe({ prefix, sql, params }: From): Promise<ProbedField[]> {
    return (await this.query(`${prefix}SELECT * FROM ${sql} LIMIT 0`, params)).fields;
  }

  async describe(from: From, wanted: WantedType): Promise<PostgresColumn[]> {
    return describeColumns(async (sql) => (await this.query(sql)).rows, from, await this.probe(from), wanted);
  }

  /** The caller's own client may be in a transaction, which is the caller's to end. Gives whether it is. */
  protected async joinTransaction(): Promise<boolean> {
    if (this.#loan.end) return false;
    try {
      await this.query('SAVEPOINT rowrace');
    } catch (error) {
      if ((error as { code?: string }).code === '25P01') return false;
      throw error;
    }
    this.#ending = 'ROLLBACK TO SAVEPOINT rowrace; RELEASE SAVEPOINT rowrace';
    this.#committing = 'RELEASE SAVEPOINT rowrace';
    return true;
  }

  async beginRead(snapshot?: string): Promise<void> {
    const statements = this.textSettings.map((setting) => `SET LOCAL ${setting}`);
    if (snapshot) statements.unshift(`SET TRANSACTION SNAPSHOT ${stringLiteral(snapshot)}`);
    if (!(await this.joinTransaction())) {
      statements.unshift('BEGIN ISOLATION LEVEL REPEATABLE READ');
      // What option sessionInitStatement did stays done.
      this.#ending = 'COMMIT';
    }
    await this.query(statements.join('; '));
  }

  async exportSnapshot(): Promise<string | undefined> {
    return (await this.query('SELECT pg_catalog.pg_export_snapshot()')).rows[0][0] as string;
  }

  protected copies(params: unknown[]): boolean {
    const { readMode } = this.settings;
    if (readMode === 'copy' && params.length > 0) {
      throw new RowraceError('BAD_OPTION', 'COPY takes no parameters; leave out option readMode or option params');
    }
    return readMode !== 'cursor' && params.length === 0;
  }

  async *read(sql: string, params: unknown[], columns: PostgresColumn[]): AsyncGenerator<Batch> {
    const fields = columns.map((column) => column.field);
    const sent = columns.map((column) => ({ ...column.field, type: column.sent }));
    const batches = this.copies(params) ? this.#readCopy(sql, sent) : this.#readCursor(sql, params, sent);
    for await (const { columns, rows } of batches) {
      yield { fields, columns: columns.map((column, i) => castColumn(column, fields[i])), rows };
    }
  }

  async *#readCopy(sql: string, fields: Field[]): AsyncGenerator<Batch> {
    const copy = new CopyOut(sql, fields, this.settings.fetchsize);
    const stopHeartbeat = startHeartbeat(this.#client.connection.stream, FLUSH_MESSAGE);
    const finish = this.#statements.start(() => {
      stopHeartbeat();
      copy.batches.cancel();
    });
    yield* this.#client.query(copy).batches;
    stopHeartbeat();
    finish();
  }

  async *#readCursor(sql: string, params: unknown[], fields: Field[]): AsyncGenerator<Batch> {
    const { fetchsize } = this.settings;
    const Cursor = loadDriver<typeof QueryStream>('pg-query-stream', 'A PostgreSQL cursor');
    const config = { batchSize: fetchsize || DEFAULT_FETCH_ROWS, rowMode: 'array' as const, types: RAW_TEXT };
    const cursor = new Cursor(sql, params.map(paramOf), config).on('error', () => {});
    // A cursor that has failed waits for ever to be closed if its server has gone, so its stream cannot be relied on.
    cursor.cursor.on('error', this.#onLost);
    const finish = this.#statements.start(() => cursor.destroy());
    const converters = fields.map(({ type }) => textConverter(type));
    const gatherer = new RowGatherer(fields, fetchsize, converters);
    for await (const first of this.#client.query(cursor)) {
      for (let row = first; row !== null; row = cursor.read()) if (gatherer.add(row)) yield gatherer.take();
    }
    finish();
    if (gatherer.rows > 0) yield gatherer.take();
  }

  async beginWrite(isolation: Isolation): Promise<void> {
    if (await this.joinTransaction()) return;
    this.#ending = 'ROLLBACK';
    await this.query(`BEGIN ISOLATION LEVEL ${isolation}`);
  }

  /** TRUNCATE would wait for every reader of the table, and one of them may be feeding this write. */
  async emptyTable(table: string): Promise<void> {
    const isPartitioned = `SELECT 1 FROM pg_catalog.pg_class WHERE oid = ${stringLiteral(table)}::regclass AND relkind = 'p'`;
    const target = (await this.query(isPartitioned)).rows.length > 0 ? table : `ONLY ${table}`;
    const body = `BEGIN
      LOCK TABLE ${target} NOWAIT; TRUNCATE TABLE ${target}${this.settings.cascadeTruncate ? ' CASCADE' : ''};
      EXCEPTION WHEN lock_not_available THEN DELETE FROM ${target}; END`;
    await this.query(`DO ${stringLiteral(body)}`);
  }

  async insert(table: string, columns: PostgresColumn[], batch: Batch): Promise<void> {
    if (!this.#copyIn) {
      const finish = this.#statements.start(() => copy.abandon());
      const copy = new CopyIn(this.#client, table, columns);
      this.#copyIn = { copy, finish };
    }
    await this.#copyIn.copy.write(batch);
  }

  async endInserts(): Promise<void> {
    await this.#copyIn?.copy.end();
    this.#copyIn?.finish();
    this.#copyIn = undefined;
  }

  async commit(): Promise<void> {
    await this.query(this.#committing);
    this.#ending = undefined;
  }

  async close(): Promise<void> {
    const { client, end } = this.#loan;
    const busy = this.#statements.close();
    if (busy && !client.connection.stream.destroyed) await cancelStatement(client);
    let broken = busy && end !== undefined;
    if (broken) client.connection.stream.destroy();
    this.#statements.abandon();
    if (!broken)
      broken = await client.query(this.#ending ?? '').then(
        () => false,
        () => true,
      );
    await end?.(broken);
    client.off('error', this.#onLost);
  }
}
