// What a kind of database must provide. Errors are the driver's own: `Session` translates them.

import type { Batch } from '../../columns/batch.js';
import type { Scalar } from '../../columns/scalar.js';
import type { DataType, Field } from '../../schema/types.js';
import type { RunContext } from '../../streams/contract.js';
import type { Server } from '../common/errors.js';
import type { Settings } from './options.js';

/** What each dialect's `dialect.ts` exports. It loads the driver, and connects to nothing. */
export type OpenDatabase = (settings: Settings, context: RunContext) => Promise<Database>;

export interface Database extends Server {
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
  /** Whether a write might wait for a read even with a connection of its own. */
  readsBlockWrites?: boolean;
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
  /** Whether `operand` would not be read exactly, so that DISTINCT must take `select`, which is as exact. */
  distinctBySelect?: boolean;
  /** An expression that an index can serve. It equals an ASCII value whenever `where` would say so, and maybe oftener. */
  indexed?: string;
  /** The digits of a second that a time or timestamp keeps. */
  secondDigits?: number;
  /** Whether it takes values that its type here cannot hold, as a NUMERIC with no size does. */
  loose?: boolean;
}

/** The type that the caller wants a column in, if any. */
export type WantedType = (name: string) => DataType | undefined;

/** Calls never overlap, except that `close` may come at any time. Tables that are given as text are already quoted. */
export interface Connection<Described extends SqlColumn = SqlColumn> {
  readonly syntax: Syntax;
  /** Runs a statement that gives no rows. */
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
  readonly countColumn: Described;

  readonly replacing: Replacing;
  beginWrite(isolation: Isolation): Promise<void>;
  /** Deletes every row, in a way that can be rolled back. The default is DELETE. */
  emptyTable?(table: string): Promise<void>;
  /** The batch holds `columns`, in their order. Its rows may still be on their way when this resolves. */
  insert(table: string, columns: Described[], batch: Batch): Promise<void>;
  /** Waits until the database has taken every row. */
  endInserts?(): Promise<void>;
  commit(): Promise<void>;

  /** Stops what is running, rolls back what is not committed, and frees the connection. It does not throw. */
  close(): Promise<void>;
}

/**
 * How a table is replaced. Where DDL can be rolled back, `inPlace` drops and creates it, and `swapInside` fills another
 * and renames that last, so that readers go on meanwhile. Where DDL commits, `swapAfter` renames after the commit.
 */
export type Replacing = 'inPlace' | 'swapInside' | 'swapAfter';

/** In SQL's words. */
export type Isolation = 'READ UNCOMMITTED' | 'READ COMMITTED' | 'REPEATABLE READ' | 'SERIALIZABLE';

export interface Syntax {
  quoteName(name: string): string;
  /** What a name without quotes stands for. */
  foldName(name: string): string;
  /** Undefined for a value that cannot be written exactly, so that its filter stays out of the SQL. */
  literal(value: Scalar, type: DataType): string | undefined;
  /** A test that `column` matches a LIKE pattern, letter case included. */
  like(column: SqlColumn, pattern: string): string | undefined;
  /** Ends a SELECT so that it gives at most `rows`. It is empty where that cannot be said. */
  limit(rows: number): string;
  /** The type of a new column. */
  columnType(type: DataType): string;
  /** One statement that renames each pair's first table to its second. The default is ALTER TABLE for each. */
  renameTables?(moves: string[][]): string;
  /** Rewrites the placeholders of the caller's SQL as the driver takes them. */
  placeholders?(sql: string): string;
}
