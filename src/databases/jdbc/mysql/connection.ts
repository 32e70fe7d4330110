import { ByteQueue } from '../../../backpressure/queue.js';
import type { Batch } from '../../../columns/batch.js';
import { locate, RowraceError } from '../../../errors.js';
import { backticked } from '../../../schema/quoting.js';
import { BIGINT, field } from '../../../schema/types.js';
import type { Connection, From, Isolation, Purpose, SqlColumn, TableName, WantedType } from '../dialect.js';
import { startHeartbeat } from '../heartbeat.js';
import { insertSql, mapCells, plainCells, rowGroups } from '../inserts.js';
import { plainParam } from '../literals.js';
import { type Loan, Statements } from '../loans.js';
import type { Settings } from '../options.js';
import { RowGatherer } from '../values.js';
import { killStatement } from './clients.js';
import type { Client, Definition, RawRow } from './driver.js';
import { mysqlSyntax, stringLiteral, valueLiteral } from './syntax.js';
import { mysqlColumn } from './types.js';

const RAW_ROWS = { rowsAsArray: true, typeCast: false, nestTables: false, namedPlaceholders: false };
/** No such table, no such database, and a name that neither can have. */
const MISSING_TABLE_ERRORS = [1146, 1049, 1102, 1103, 1059];
/** COM_STMT_CLOSE of statement 0, which has no effect and no answer. */
const CLOSE_NO_STATEMENT = Uint8Array.of(5, 0, 0, 0, 0x19, 0, 0, 0, 0);
const IN_TRANSACTION_FLAG = 1;
/** The server's default of a minute would end a read whose consumer is slow. */
const WRITE_TIMEOUT_SECONDS = 31_536_000;

function paramLiteral(value: unknown): string {
  const plain = plainParam(value);
  return Number.isSafeInteger(plain) ? String(plain) : valueLiteral(plain);
}

export class MysqlConnection implements Connection {
  readonly syntax = mysqlSyntax;
  readonly replacing = 'swapAfter';
  readonly countColumn = { field: field('count', BIGINT), select: 'COUNT(*)' };
  readonly #loan: Loan<Client>;
  readonly #client: Client;
  readonly #purpose: Purpose;
  readonly #settings: Settings;
  readonly #onLost: (error: unknown) => void;
  readonly #statements = new Statements();
  /** What ends the transaction in progress if it is not committed. */
  #ending: string | undefined;
  /** What puts the session's variables back. */
  #restoring: string | undefined;
  /** Whether the caller has a transaction open on their own connection, which is theirs to end. */
  #joins = false;

  constructor(loan: Loan<Client>, purpose: Purpose, settings: Settings, onLost: (error: unknown) => void) {
    this.#loan = loan;
    this.#client = loan.client.on('error', onLost);
    this.#purpose = purpose;
    this.#settings = settings;
    this.#onLost = onLost;
  }

  /** Sets the session to UTC, and to refuse what it would otherwise cut. */
  async prepare(): Promise<this> {
    try {
      const { rows } = await this.#query('SELECT @@time_zone, @@sql_mode, @@net_write_timeout, @@character_set_client');
      const [zone, mode, timeout, charset] = rows[0].map(String);
      if (charset !== 'utf8mb4') {
        throw new RowraceError('BAD_OPTION', `option connection must have the charset utf8mb4, not ${charset}`);
      }
      const set = (zone: string, mode: string, timeout: unknown): string =>
        `SET time_zone = ${stringLiteral(zone)}, sql_mode = ${stringLiteral(mode)}, net_write_timeout = ${timeout}`;
      this.#restoring = set(zone, mode, timeout);
      const status = await this.#query(set('+00:00', `STRICT_ALL_TABLES,${mode}`, WRITE_TIMEOUT_SECONDS));
      const { serverStatus } = status.rows as unknown as { serverStatus: number };
      this.#joins = !this.#loan.end && (serverStatus & IN_TRANSACTION_FLAG) !== 0;
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  #send(sql: string): Promise<{ rows: RawRow[]; definitions: Definition[] }> {
    return new Promise((resolve, reject) => {
      this.#client.query({ sql, ...RAW_ROWS }, (error, rows, definitions) =>
        error ? reject(error) : resolve({ rows, definitions }),
      );
    });
  }

  async #query(sql: string): Promise<{ rows: RawRow[]; definitions: Definition[] }> {
    const finish = this.#statements.start();
    return this.#send(sql).finally(finish);
  }

  /** Has the server bind `params`, and gives the statement that runs `sql` with them. Its rows come as text. */
  async #bind(sql: string, params: unknown[]): Promise<string> {
    if (params.length === 0) return sql;
    const names = params.map((_, i) => `@rowrace_${i}`);
    await this.#query(`SET ${names.map((name, i) => `${name} = ${paramLiteral(params[i])}`).join(', ')}`);
    await this.#query(`PREPARE rowrace FROM ${stringLiteral(sql)}`);
    return `EXECUTE rowrace USING ${names.join(', ')}`;
  }

  async execute(sql: string): Promise<void> {
    if (this.#joins && /^(CREATE|DROP) TABLE/.test(sql)) {
      const reason = 'creating a table would commit the transaction that is open on option connection';
      throw new RowraceError('BAD_USAGE', `${reason}; end it first, or append to a table that exists`);
    }
    await this.#query(sql);
  }

  async hasTable(name: TableName): Promise<boolean> {
    if (name.length > 2) return false;
    try {
      await this.#query(`SELECT 1 FROM ${name.map(backticked).join('.')} LIMIT 0`);
      return true;
    } catch (error) {
      if (MISSING_TABLE_ERRORS.includes((error as { errno: number }).errno)) return false;
      throw error;
    }
  }

  async tableNames(): Promise<string[]> {
    const sql = 'SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE() ORDER BY 1';
    return (await this.#query(sql)).rows.map(String);
  }

  async describe({ prefix, sql, params }: From, wanted: WantedType): Promise<SqlColumn[]> {
    const { definitions } = await this.#query(await this.#bind(`${prefix}SELECT * FROM ${sql} LIMIT 0`, params));
    return definitions.map((column) => mysqlColumn(column, wanted(column.name), this.#purpose, this.#settings));
  }

  async beginRead(): Promise<void> {
    if (this.#joins) return;
    this.#ending = 'COMMIT';
    await this.#query('START TRANSACTION');
  }

  async *read(sql: string, params: unknown[], columns: SqlColumn[]): AsyncGenerator<Batch> {
    const statement = await this.#bind(sql, params);
    const client = this.#client;
    const batches = new ByteQueue<Batch>(1);
    const fields = columns.map((column) => column.field);
    const gatherer = new RowGatherer(fields, this.#settings.fetchsize);
    const deliver = (): void => {
      try {
        const room = batches.put(gatherer.take(), 1);
        if (room) client.pause();
        void room?.then(() => client.resume());
      } catch (error) {
        batches.fail(error);
      }
    };
    const stopHeartbeat = client.config.compress ? () => {} : startHeartbeat(client.stream, CLOSE_NO_STATEMENT);
    const finish = this.#statements.start(() => {
      stopHeartbeat();
      batches.cancel();
    });
    const query = client.query({ sql: statement, ...RAW_ROWS });
    query.on('result', (row: RawRow) => !batches.closed && gatherer.add(row) && deliver());
    query.on('error', (error) => batches.fail(error));
    query.on('end', () => {
      if (gatherer.rows > 0 && !batches.closed) deliver();
      batches.end();
      stopHeartbeat();
      finish();
    });
    yield* batches;
  }

  async beginWrite(isolation: Isolation): Promise<void> {
    if (!this.#joins) await this.#query(`SET TRANSACTION ISOLATION LEVEL ${isolation}`);
    this.#ending = this.#joins ? 'ROLLBACK TO SAVEPOINT rowrace' : 'ROLLBACK';
    await this.#query(this.#joins ? 'SAVEPOINT rowrace' : 'START TRANSACTION');
  }

  async insert(table: string, columns: SqlColumn[], batch: Batch): Promise<void> {
    const cells = batch.columns.map((column, i) =>
      mapCells(plainCells(column), (value) => {
        try {
          return valueLiteral(value);
        } catch (error) {
          throw locate(error, { column: columns[i].field.name });
        }
      }),
    );
    for (const rows of rowGroups(batch, cells, this.#settings.batchsize)) {
      await this.#query(insertSql(table, columns, this.syntax, rows));
    }
  }

  async commit(): Promise<void> {
    await this.#query(this.#joins ? 'RELEASE SAVEPOINT rowrace' : 'COMMIT');
    this.#ending = undefined;
  }

  async close(): Promise<void> {
    const { client, end } = this.#loan;
    const busy = this.#statements.close();
    let broken = client.stream.destroyed || (busy && end !== undefined);
    if (busy) await killStatement(client);
    this.#statements.abandon();
    for (const sql of [this.#ending, this.#restoring]) {
      if (sql && !broken) await this.#send(sql).catch(() => (broken = true));
    }
    await end?.(broken);
    client.off('error', this.#onLost);
  }
}
