// The contract between a store of rows (a set of files, a database) and the streams that read and write it.
import type { Batch } from '../columns/batch.js';
import type { Predicate } from '../filter/predicate.js';
import type { Json, Warning } from '../formats/format.js';
import type { OptionTable, OptionValues } from '../options/table.js';
import type { Field } from '../schema/types.js';
import type { Draft } from './draft.js';

/** What is known of a store before its code and its driver are loaded. */
export interface Source {
  name: string;
  readOptions: OptionTable;
  writeOptions: OptionTable;
  /** Whether a command-line argument, such as `postgres://…`, is an address of this store. It becomes option `url`. */
  recognizes?(address: string): boolean;
  /** The URL of a module that exports `openRelation`, `createSink` or both. */
  module: string;
}

/** The module that `Source.module` names. */
export interface SourceModule {
  openRelation?(request: ReadRequest, context: RunContext): Promise<Relation>;
  /** Called when the first batch has arrived, so the schema is known. */
  createSink?(request: WriteRequest, context: RunContext): Promise<Sink>;
}

/** What one run of a source or a sink may use. */
export interface RunContext {
  /** Fires when the run ends early: whatever is waiting should give up at once. */
  signal: AbortSignal;
  threads: number;
  /** The bytes of data that the whole pipeline may hold. */
  memoryLimit: number;
  warn(warning: Warning): void;
  /** Has `cleanUp` called when the run ends, however it ends. The last to be deferred runs first. */
  defer(cleanUp: () => Promise<void>): void;
  /** Fails the stream now, though it is stalled, as when a connection dies. The next read or write must fail too. */
  fail(error: unknown): void;
  /** Tells how far a source has got. */
  progress(update: Partial<Progress>): void;
  /**
   * Set when the rows go straight to a sink that can start over.
   * @internal
   */
  draft?: Draft;
}

/** How far a read has got. The totals are there when they are known. */
export interface Progress {
  /** A file with no schema may be read twice: for its types, then for its rows. The counts then start again. */
  phase: 'inferring' | 'reading';
  rows: number;
  totalRows?: number;
  /** The bytes of input that this phase has read. */
  bytes: number;
  totalBytes?: number;
}

/** What a store is asked to open. */
export interface ReadRequest<Options = OptionValues> {
  /** The arguments of `load()`. */
  paths: string[];
  options: Options;
  /** The user's schema, when there is one. */
  schema?: Field[];
}

/** A table that has been opened. `close` is always called, also after a failure. */
export interface Relation<Split = Json> {
  fields: Field[];
  scan(query: Query): Promise<Scan<Split>>;
  close(): Promise<void>;
}

/** What is wanted of a relation. A source may ignore all of it: what it does not do is done after it. */
export interface Query {
  /** The columns of the result, in the relation's order. None, when rows are only counted. */
  columns: string[];
  /** Conditions that must all hold. A filter that is not applied exactly needs its columns read too. */
  filters: Predicate[];
  /** Repeated rows of `columns` may be left out, but only if every filter is applied exactly. */
  distinct: boolean;
  /** Reading may stop after this many rows, but only if every filter, and `distinct`, is applied exactly. */
  limit?: number;
}

/** A planned read. A split is plain JSON with no password: another process can read it from a scan of its own. */
export interface Scan<Split = Json> {
  splits: Split[];
  /** Batches hold, by name and in any order, the query's columns and those of the filters that are not `exact`. */
  read(split: Split): AsyncIterable<Batch>;
  /** How many splits may be read at once. The default is 1. */
  concurrency?: number;
  /** Whether batches may be delivered as they come, and not in the order of the splits. */
  unordered?: boolean;
  /** The query's filters that the source uses to read less. */
  pushed?: Predicate[];
  /** Those of `pushed` that it applies exactly, so that they need no second check. */
  exact?: Predicate[];
  /** Whether no row is given twice, as the query asked. */
  distinct?: boolean;
  /** Counts the rows without reading them. Used only when every filter, and `distinct`, is applied exactly. */
  count?(): Promise<number>;
  /** More lines for `explain()`, such as `{ SQL: 'SELECT …' }`. */
  details?: Record<string, string>;
}

/** What a write does when its target exists. */
export type SaveMode = 'errorIfExists' | 'overwrite' | 'append' | 'ignore';

/** What a store is asked to write. */
export interface WriteRequest<Options = OptionValues> {
  /** The argument of `save()`. */
  path?: string;
  options: Options;
  mode: SaveMode;
  fields: Field[];
}

/** What a sink wrote. */
export interface WriteReport {
  rows: number;
  bytes: number;
  /** The paths of the files that were written. */
  files: string[];
  /** After `saveAsTable`: the SQL by which Spark adopts the table. */
  createTable?: string;
}

/** A write in progress. Calls never overlap. The last is a `commit` that succeeds, or else `abort`. */
export interface Sink {
  /** True when the save mode is `ignore` and the target exists: nothing is written, and `commit` comes next. */
  ignoring?: boolean;
  /** Whether batches of `fields` may follow, when the schema widens. The default is no. */
  canContinueWith?(fields: Field[]): boolean;
  /** Resolves when the sink is ready for more. */
  write(batch: Batch): Promise<void>;
  commit(): Promise<WriteReport>;
  /** Undoes what it can and frees everything. It does not throw. */
  abort(): Promise<void>;
}
