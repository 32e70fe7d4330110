import { setTimeout } from 'node:timers/promises';
import type { Batch } from '../../../columns/batch.js';
import { RowraceError } from '../../../errors.js';
import type {
  Connection,
  From,
  Isolation,
  Purpose,
  Replacing,
  SqlColumn,
  Syntax,
  TableName,
  WantedType,
} from '../dialect.js';
import { insertSql, rowGroups, rowsPerStatement } from '../inserts.js';
import { plainParam } from '../literals.js';
import type { Settings } from '../options.js';
import { tableSql } from '../tables.js';
import { castColumn, converterOf, RowGatherer } from '../values.js';
import type { Backend } from './backend.js';
import { type Definition, type Handle, type Rows, type Statement, valuesOf } from './driver.js';
import { SQL_TYPE } from './standard.js';

const DEFAULT_FETCH_ROWS = 100;
/** A call that its driver cannot cancel is left to close the connection when it returns. */
const CLOSE_WAIT_MS = 2000;
const ISOLATION_LEVELS = { 'READ COMMITTED': 2, 'REPEATABLE READ': 4, SERIALIZABLE: 8 };
const LONG_TYPES = [-1, -4, -10];

/** Whether a text fills the buffer that the odbc package made for it, and so may have been cut. */
function mayBeCut(text: string, { dataType, columnSize }: Definition): boolean {
  if (columnSize === 0 || dataType === SQL_TYPE.wchar || dataType === SQL_TYPE.wvarchar) return false;
  return !LONG_TYPES.includes(dataType) && text.length > columnSize && Buffer.byteLength(text) >= 4 * columnSize;
}

function checkedRow(row: unknown[], { columns: definitions }: Rows, columns: SqlColumn[]): unknown[] {
  return row.map((value, i) => {
    if (typeof value !== 'string' || !mayBeCut(value, definitions[i])) {
      return value instanceof ArrayBuffer ? new Uint8Array(value) : value;
    }
    const reason = `a value is longer than the ${definitions[i].columnSize} characters that the ODBC driver declares`;
    throw new RowraceError('BAD_VALUE', `${reason}; cast it to a longer type in option query`, {
      column: columns[i].field.name,
    });
  });
}

function refuseNul(value: unknown): void {
  if (typeof value !== 'string' || !value.includes('\0')) return;
  throw new RowraceError('BAD_VALUE', 'ODBC would cut a text at its NUL character; write the column as BINARY');
}

export class OdbcConnection implements Connection {
  readonly syntax: Syntax;
  readonly replacing: Replacing;
  readonly countColumn: SqlColumn;
  readonly #handle: Handle;
  readonly #closesHandle: boolean;
  readonly #backend: Backend;
  readonly #purpose: Purpose;
  readonly #settings: Settings;
  #pending: { settled: Promise<unknown>; cancellable: boolean } | undefined;
  /** Held until it is closed, or the collector would free it under a call. */
  #statement: Statement | undefined;
  /** What ends our transaction if it is not committed. */
  #ending: 'commit' | 'rollback' | undefined;
  #closed = false;

  constructor(handle: Handle, closesHandle: boolean, backend: Backend, purpose: Purpose, settings: Settings) {
    ({ syntax: this.syntax, replacing: this.replacing, countColumn: this.countColumn } = backend);
    this.#handle = handle;
    this.#closesHandle = closesHandle;
    this.#backend = backend;
    this.#purpose = purpose;
    this.#settings = settings;
  }

  /** Calls run on other threads, so a handle must not be freed under one. */
  async #call<Result>(work: (handle: Handle) => Promise<Result>, cancellable = true): Promise<Result> {
    if (this.#closed) throw new Error('the connection is closed');
    const pending = work(this.#handle);
    this.#pending = { settled: pending, cancellable };
    return pending.finally(() => (this.#pending = undefined));
  }

  #query(sql: string, params: unknown[] = []): Promise<Rows> {
    [sql, ...params].forEach(refuseNul);
    return this.#call((handle) => handle.query(sql, params.length > 0 ? params.map(plainParam) : null));
  }

  async execute(sql: string): Promise<void> {
    await this.#query(sql);
  }

  async hasTable(name: TableName): Promise<boolean> {
    const table = tableSql(this.syntax, name);
    const { hasTableSql } = this.#backend;
    if (hasTableSql) return (await this.#query(hasTableSql(table))).length > 0;
    return this.#query(`SELECT 1 FROM ${table} WHERE 1 = 0`).then(Boolean, () => false);
  }

  async tableNames(): Promise<string[]> {
    const rows = await this.#call((handle) => handle.tables(null, null, null, 'TABLE,VIEW'));
    return valuesOf(rows).map(([, , name]) => name as string);
  }

  async describe(from: From, wanted: WantedType): Promise<SqlColumn[]> {
    const { columns: definitions } = await this.#query(
      `${from.prefix}SELECT * FROM ${from.sql} WHERE 1 = 0`,
      from.params,
    );
    const query = async (sql: string, params?: unknown[]): Promise<unknown[][]> =>
      valuesOf(await this.#query(sql, params));
    return this.#backend.describe({
      from,
      definitions,
      wanted,
      query,
      purpose: this.#purpose,
      settings: this.#settings,
    });
  }

  /** A transaction that the caller has open is theirs to end. */
  async #begin(ending: 'commit' | 'rollback'): Promise<void> {
    const { autocommit } = this.#handle;
    if (!(typeof autocommit === 'function' ? autocommit.call(this.#handle) : autocommit)) return;
    this.#ending = ending;
    await this.#call((handle) => handle.beginTransaction());
  }

  async beginRead(): Promise<void> {
    const { readSettings } = this.#backend;
    if (readSettings) await this.#begin('commit');
    for (const sql of readSettings ?? []) await this.#query(sql);
  }

  async *read(sql: string, params: unknown[], columns: SqlColumn[]): AsyncGenerator<Batch> {
    const { transfer, sentType, converter = converterOf, fetchRows } = this.#backend;
    const { fetchsize } = this.#settings;
    const fields = columns.map((column) => column.field);
    const sent = columns.map((column) => ({ ...column.field, type: sentType?.(column) ?? column.field.type }));
    const converters = sent.map(({ type }) => converter(type));
    const gatherer = new RowGatherer(sent, fetchsize, converters);
    const take = (): Batch => {
      const batch = gatherer.take();
      return { fields, rows: batch.rows, columns: batch.columns.map((column, i) => castColumn(column, fields[i])) };
    };
    const statement = await this.#call(async (handle) => {
      this.#statement = await handle.createStatement();
      return this.#statement;
    });
    await this.#call(() => statement.prepare(transfer?.(sql, columns) ?? sql));
    if (params.length > 0) await this.#call(() => statement.bind(params.map(plainParam)));
    const fetchSize = fetchRows ?? (fetchsize || DEFAULT_FETCH_ROWS);
    const cursor = await this.#call(() => statement.execute({ cursor: true, fetchSize }));
    while (!cursor.noData) {
      const rows = await this.#call(() => cursor.fetch());
      for (const row of valuesOf(rows)) if (gatherer.add(checkedRow(row, rows, columns))) yield take();
    }
    await this.#call(() => this.#closeStatement(), false);
    if (gatherer.rows > 0) yield take();
  }

  async #closeStatement(): Promise<void> {
    await this.#statement?.close().catch(() => {});
    this.#statement = undefined;
  }

  async beginWrite(isolation: Isolation): Promise<void> {
    // As in Spark, a level that the database lacks leaves its default.
    if (isolation !== 'READ UNCOMMITTED') {
      await this.#call((handle) => handle.setIsolationLevel(ISOLATION_LEVELS[isolation])).catch(() => {});
    }
    await this.#begin('rollback');
  }

  async insert(table: string, columns: SqlColumn[], batch: Batch): Promise<void> {
    const { maxParams, maxRows = Number.POSITIVE_INFINITY, cells } = this.#backend;
    const allowed = rowsPerStatement(this.#settings.batchsize, maxParams ?? Number.POSITIVE_INFINITY, columns);
    const readers = batch.columns.map((column, i) => cells(column, columns[i]));
    for (const rows of rowGroups(batch, readers, Math.min(allowed, maxRows))) {
      const tuples = maxParams ? rows.map((row) => row.map(() => '?')) : (rows as string[][]);
      await this.#query(insertSql(table, columns, this.syntax, tuples), maxParams ? rows.flat() : []);
    }
  }

  async commit(): Promise<void> {
    if (this.#ending) await this.#call((handle) => handle.commit());
    this.#ending = undefined;
  }

  async close(): Promise<void> {
    this.#closed = true;
    const handle = this.#handle;
    const steps = [
      () => this.#pending?.cancellable && (this.#statement ?? handle).cancel?.(),
      () => this.#pending?.settled,
      () => this.#closeStatement(),
      () => this.#ending && handle[this.#ending](),
      () => this.#closesHandle && handle.close(),
    ];
    const closed = steps.reduce<Promise<unknown>>(
      (before, step) => before.then(step).catch(() => {}),
      Promise.resolve(),
    );
    await Promise.race([closed, setTimeout(CLOSE_WAIT_MS, undefined, { ref: false })]);
  }
}
