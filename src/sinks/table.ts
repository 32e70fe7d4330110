// What saveAsTable() adds to a dataset's write: where it goes, and the records that describe it.
import { randomUUID } from 'node:crypto';
import { join, resolve } from 'node:path';
import { quote, RowraceError } from '../errors.js';
import type { Json } from '../formats/format.js';
import { type Field, field } from '../schema/types.js';
import { findTable, formatLocation, formatTable, type Table, tableDirectory } from '../sources/table.js';
import { writeDurably } from '../storage/durable.js';
import { TABLE_RECORD_PREFIX } from '../storage/names.js';
import type { RunContext, SaveMode } from '../streams/contract.js';
import { type StagedFile, Transaction } from './commit/transaction.js';
import { createTableSql } from './create-table.js';
import { fieldsNamed, storedFields } from './layout.js';
import type { Job } from './part-file.js';

/** Options that both builders have, and that do not say how the files are to be read. */
const UNRECORDED_OPTIONS = ['path', 'mode', 'compression', 'threads', 'memoryLimit', 'warehouseDir'];

export class TableWrite {
  /** Where the data goes. */
  readonly path: string;
  readonly #name: string;
  /** Records the location in the warehouse, when the data lies elsewhere. */
  readonly #pointer?: Transaction;

  private constructor(name: string, path: string, pointer?: Transaction) {
    this.path = path;
    this.#name = name;
    this.#pointer = pointer;
  }

  /** Gives undefined when the mode is `ignore` and the table exists. `close` must follow otherwise. */
  static async begin(
    name: string,
    { path, mode, warehouseDir }: { path?: string; mode: SaveMode; warehouseDir: string },
    context: RunContext,
  ): Promise<TableWrite | undefined> {
    const home = tableDirectory(name, warehouseDir);
    const existing = mode === 'append' ? await findTable(home, context) : undefined;
    if (existing && path !== undefined && resolve(path) !== resolve(existing.path)) {
      const reason = `the table ${quote(name)} is at ${quote(existing.path, 200)}; leave option path out to append to it`;
      throw new RowraceError('BAD_OPTION', reason);
    }
    if (existing || path === undefined || resolve(path) === resolve(home)) {
      return new TableWrite(name, existing?.path ?? home);
    }
    const pointer = await Transaction.begin(home, { mode }, context);
    return pointer && new TableWrite(name, path, pointer);
  }

  /** Writes the table's record, to be published with its files. */
  stageRecord(transaction: Transaction, job: Job, fields: Field[]): Promise<StagedFile> {
    return stage(transaction, formatTable(describeTable(job, fields)));
  }

  /** Makes the name lead to the data, once that has been published. */
  async publishLocation(): Promise<void> {
    await this.#pointer?.publish([await stage(this.#pointer, formatLocation(resolve(this.path)))], true);
  }

  createTable(job: Job, fields: Field[]): string {
    return createTableSql(this.#name, describeTable(job, fields));
  }

  async close(): Promise<void> {
    await this.#pointer?.close();
  }
}

/** Each record has a name of its own, so that a commit can swap it as it swaps any file. */
async function stage(transaction: Transaction, text: string): Promise<StagedFile> {
  const path = TABLE_RECORD_PREFIX + randomUUID();
  const staged = join(transaction.directory, path);
  await writeDurably(staged, text);
  return { staged, path };
}

function describeTable({ path, format, options, layout }: Job, fields: Field[]): Table {
  const { partitionBy, bucketBy, sortBy } = layout;
  const recorded = options.given.filter(
    (name) =>
      (name in format.readOptions || name === 'encoding' || name === 'timeZone') && !UNRECORDED_OPTIONS.includes(name),
  );
  // An empty string is stored as null.
  const partitionFields = fieldsNamed(fields, partitionBy).map(({ name, type }) => field(name, type));
  return {
    path,
    format: format.name,
    options: Object.fromEntries(
      recorded.map((name) => [name, options[name] as Json]).filter(([, value]) => value !== null),
    ),
    fields: [...storedFields(fields, layout), ...partitionFields],
    partitionBy,
    bucketBy,
    sortBy,
  };
}
