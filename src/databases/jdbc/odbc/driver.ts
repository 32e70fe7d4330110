// The parts of the odbc package that are used. It is an optional peer, so its own types may be missing.

export interface Definition {
  name: string;
  /** One of ODBC's SQL type codes. */
  dataType: number;
  columnSize: number;
  decimalDigits: number;
}

/** Rows are arrays on our own connections, and may be objects on the caller's. */
export type Rows = Record<string, unknown>[] & { columns: Definition[] };

interface Cursor {
  noData: boolean;
  fetch(): Promise<Rows>;
}

/** Cursors come from statements, since closing one that came from `query` can corrupt V8's heap (odbc 2.6). */
export interface Statement {
  prepare(sql: string): Promise<void>;
  bind(params: unknown[]): Promise<void>;
  execute(options: { cursor: true; fetchSize: number }): Promise<Cursor>;
  cancel(): Promise<void>;
  close(): Promise<void>;
}

export interface Handle {
  query(sql: string, params: unknown[] | null): Promise<Rows>;
  createStatement(): Promise<Statement>;
  tables(catalog: null, schema: null, table: null, type: string): Promise<Rows>;
  autocommit: boolean | (() => boolean);
  setIsolationLevel(level: number): Promise<void>;
  beginTransaction(): Promise<void>;
  commit(): Promise<void>;
  rollback(): Promise<void>;
  cancel?(): Promise<void>;
  close(): Promise<void>;
}

export interface Pool {
  maxSize: number;
  connect(): Promise<Handle>;
}

export interface Driver {
  connect(settings: { connectionString: string; loginTimeout: number; fetchArray: boolean }): Promise<Handle>;
}

export function valuesOf(rows: Rows): unknown[][] {
  return rows.map((row) => (Array.isArray(row) ? row : rows.columns.map(({ name }) => row[name])));
}
