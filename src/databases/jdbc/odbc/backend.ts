// ODBC hides neither a database's SQL nor its types, and the odbc package reads decimals as doubles and cuts values to
// the size that a driver guesses. A backend says how to get exact values in and out of one kind of database.
import type { Column } from '../../../columns/batch.js';
import type { DataType } from '../../../schema/types.js';
import type { From, Purpose, Replacing, SqlColumn, Syntax, WantedType } from '../dialect.js';
import type { Cells } from '../inserts.js';
import type { Settings } from '../options.js';
import type { Converter } from '../values.js';
import type { Definition } from './driver.js';

/** What a backend has to go on when it describes columns. */
export interface Probe {
  from: From;
  definitions: Definition[];
  wanted: WantedType;
  purpose: Purpose;
  settings: Settings;
  query(sql: string, params?: unknown[]): Promise<unknown[][]>;
}

export interface Backend<Described extends SqlColumn = SqlColumn> {
  syntax: Syntax;
  replacing: Replacing;
  countColumn: Described;
  /** Connection attributes without which the driver would hold a whole result in memory. */
  streaming?: string;
  /** Statements that start every read. */
  readSettings?: string[];
  /** The rows of a fetch, where more would not arrive whole. */
  fetchRows?: number;
  /** Gives a row if the table exists. Without it, the table is selected from, and any error is a no. */
  hasTableSql?(table: string): string;
  describe(probe: Probe): Promise<Described[]>;
  /** Rewrites a SELECT so that its values arrive whole. */
  transfer?(sql: string, columns: Described[]): string;
  /** The type in which a column arrives, if that is not its field's. */
  sentType?(column: Described): DataType;
  converter?(type: DataType): Converter;
  /** The most parameters of a statement. With none, `cells` gives literals. */
  maxParams?: number;
  /** The most rows of an INSERT. */
  maxRows?: number;
  cells(column: Column, target: Described): Cells;
}
