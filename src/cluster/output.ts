// The dataset that a job writes: attempts stage their files in its transaction, and one commit publishes the winners'.
import { randomUUID } from 'node:crypto';
import { mkdir, rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { Writing } from '../api/sink.js';
import { fileError } from '../errors.js';
import type { Format } from '../formats/format.js';
import type { Field } from '../schema/types.js';
import { appendCheck } from '../sinks/append.js';
import { type StagedFile, Transaction } from '../sinks/commit/transaction.js';
import { checkPath, commitMode, openWriter } from '../sinks/dataset.js';
import { resolveLayout } from '../sinks/layout.js';
import type { Job, WrittenFile } from '../sinks/part-file.js';
import { TableWrite } from '../sinks/table.js';
import { TaskWriter } from '../sinks/task-writer.js';
import type { RunContext, WriteReport } from '../streams/contract.js';

export function partJobOf(id: string, { path, connector, options, layout }: Writing, fields: Field[]): Job {
  return {
    id,
    path: path as string,
    format: connector as Format,
    options: options as Job['options'],
    layout: resolveLayout(layout, fields),
  };
}

/** What it leaves unpublished is removed when the run ends. */
export class JobOutput {
  readonly id = randomUUID();
  readonly path: string;
  readonly #writing: Writing;
  readonly #table: TableWrite | undefined;
  readonly #context: RunContext;
  #transaction!: Transaction;
  #checkExisting: (() => Promise<void>) | undefined;
  #isSealed = false;

  private constructor(writing: Writing, table: TableWrite | undefined, context: RunContext) {
    this.path = checkPath(table?.path ?? writing.path);
    this.#writing = { ...writing, path: this.path };
    this.#table = table;
    this.#context = context;
  }

  /** Gives undefined when the mode is `ignore` and the dataset exists. */
  static async begin(writing: Writing, context: RunContext): Promise<JobOutput | undefined> {
    const { path, mode, layout, options } = writing;
    let table: TableWrite | undefined;
    if (layout.table !== undefined) {
      table = await TableWrite.begin(
        layout.table,
        { path, mode, warehouseDir: options.warehouseDir as string },
        context,
      );
      if (!table) return undefined;
      context.defer(async () => table?.close());
    }
    const output = new JobOutput(writing, table, context);
    return (await output.#begin()) ? output : undefined;
  }

  /** Where the attempts' directories lie. */
  get attempts(): string {
    return join(this.#transaction.directory, this.#isSealed ? 'sealed' : 'attempts');
  }

  /** Refuses a schema that does not suit the layout, the format, or the data that is there. */
  async accept(fields: Field[]): Promise<void> {
    const job = partJobOf(this.id, this.#writing, fields);
    await openWriter(job.format, fields, job.layout, job.options);
    if (this.#mode !== 'append' && this.#mode !== 'overwritePartitions') return;
    this.#checkExisting = appendCheck({ ...job, fields, asTable: this.#table !== undefined }, this.#context);
    await this.#checkExisting();
  }

  /** Moves the attempts away, so that one that is still running somewhere can add no file. */
  async seal(): Promise<void> {
    if (this.#isSealed) return;
    const open = this.attempts;
    this.#isSealed = true;
    await rename(open, this.attempts).catch((error) => {
      throw fileError(error, this.path);
    });
  }

  /** `fields` must have been accepted. */
  async commit(written: WrittenFile[], fields: Field[]): Promise<WriteReport> {
    const job = partJobOf(this.id, this.#writing, fields);
    const files = written.length > 0 ? written : await this.#writeNoRows(job, fields);
    const staged: StagedFile[] = [...files];
    if (this.#table) staged.push(await this.#table.stageRecord(this.#transaction, job, fields));
    if (!(await this.#transaction.publish(staged, true))) return { rows: 0, bytes: 0, files: [] };
    await this.#table?.publishLocation();
    const report = {
      rows: files.reduce((sum, { rows }) => sum + rows, 0),
      bytes: files.reduce((sum, { bytes }) => sum + bytes, 0),
      files: files.map(({ path }) => join(this.path, path)).sort(),
    };
    return this.#table ? { ...report, createTable: this.#table.createTable(job, fields) } : report;
  }

  get #mode(): ReturnType<typeof commitMode> {
    const { mode, options, layout } = this.#writing;
    return commitMode(mode, options as Job['options'], layout.partitionBy ?? []);
  }

  async #begin(): Promise<boolean> {
    const intent = { mode: this.#mode, checkExisting: async () => this.#checkExisting?.() };
    const transaction = await Transaction.begin(this.path, intent, this.#context);
    if (!transaction) return false;
    this.#transaction = transaction;
    this.#context.defer(() => transaction.close());
    await mkdir(this.attempts).catch((error) => {
      throw fileError(error, this.path);
    });
    this.#context.defer(() => this.seal());
    return true;
  }

  async #writeNoRows(job: Job, fields: Field[]): Promise<WrittenFile[]> {
    const writer = new TaskWriter(job, { number: 0, directory: this.#transaction.directory }, this.#context);
    try {
      return await writer.finish(fields);
    } finally {
      await writer.release();
    }
  }
}
