// What a kind of database must provide. Errors are the driver's own: `Session` translates them.
import type { Batch } from '../../columns/batch.js';
import type { Scalar } from '../../columns/scalar.js';
import type { DataType, Field } from '../../schema/types.js';
import type { RunContext } from '../../streams/contract.js';
import type { Settings } from './options.js';

/** What each dialect's `dialect.ts` exports. It loads the driver, and connects to nothing. */
export type OpenDatabase = (settings: Settings, context: RunContext) => Promise<Database>;

export interface Database {
  syntax: Syntax;
  /** The address as messages show it. */
  label: string;
  /** Passwords, which no message may show. */
  secrets?: (string | undefined)[];
  /** Set when connections are scarce: the caller's pool or handle, or a file that a read locks against writes. */
  shared?: Shared;
  /** `onLost` reports a connection that died. */
  connect(purpose: Purpose, onLost: (error: unknown) => void): Promise<Connection>;
}

export type Purpose = 'read' | 'write';

export interface Shared {
  /** The same for all who use this pool, handle or file. */
  key: unknown;
  /** How many connections can be at work at once. */
  size: number;
  /** Who must queue here, because the driver would let them all in at once. */
  queued: Purpose[];
}

/** A table's name after its schema's, without quotes. */
export type TableName = string[];

/** What rows are selected from. */
export interface From {
  /** What follows FROM. */
  sql: string;
  /** What goes before SELECT. */
  prefix: string;
  params: unknown[];
  /** Set when it is a plain table or view. */
  table?: TableName;
}

export interface SqlColumn {
  field: Field;
  /** The expression that reads it. */
  select: string;
  /** An expression that compares as `where` does. Without one, comparisons and DISTINCT stay out of the SQL. */
  operand?: string;
  /** An expression that an index can serve, and that equals an ASCII value at least whenever `operand` does. */
  indexed?: string;
  /** The digits of a second that a time or timestamp keeps. */
  secondDigits?: number;
  /** Whether it is a NUMERIC with no declared size, so that its type here is a guess. */
  unsized?: boolean;
}

/** The type that the caller wants a column in, if any. */
export type WantedType = (name: string) => DataType | undefined;

/** Calls never overlap, except that `close` may come at any time. */
export interface Connection<Described extends SqlColumn = SqlColumn> {
  /** Runs statements that give no rows. */
  execute(sql: string): Promise<void>;
  hasTable(name: TableName): Promise<boolean>;
  /** The tables and views that a misspelt name may have meant. */
  tableNames(): Promise<string[]>;
  describe(from: From, wanted: WantedType): Promise<Described[]>;
  /** Starts a consistent read, of the `snapshot` that another connection exported if there is one. */
  beginRead(snapshot?: string): Promise<void>;
  exportSnapshot?(): Promise<string | undefined>;
  read(sql: string, params: unknown[], columns: Described[]): AsyncIterable<Batch>;
  /** The column by which `read` gives `COUNT(*)`. */
  countColumn: Described;
  /** Stops what is running, rolls back what is not committed, and frees the connection. It does not throw. */
  close(): Promise<void>;
}

export interface Syntax {
  quoteName(name: string): string;
  /** What a name without quotes stands for. */
  foldName(name: string): string;
  /** Undefined for a value that cannot be written exactly, so that its filter stays out of the SQL. */
  literal(value: Scalar, type: DataType): string | undefined;
  /** A test that `column` matches a LIKE pattern, letter case included. */
  like(column: SqlColumn, pattern: string): string | undefined;
  /** Ends a SELECT so that it gives at most `rows`. */
  limit(rows: number): string;
  /** Rewrites the placeholders of the caller's SQL as the driver takes them. */
  placeholders?(sql: string): string;
}
