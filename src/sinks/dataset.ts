// The sink behind save() and saveAsTable(): one task writes files aside, and one transaction publishes them.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Batch } from '../columns/batch.js';
import { quote, RowraceError } from '../errors.js';
import type { Format, Writer, WriterModule } from '../formats/format.js';
import { type Field, sameFields } from '../schema/types.js';
import { fileInUseUnder } from '../sources/in-use.js';
import type { RunContext, SaveMode, Sink, WriteReport, WriteRequest } from '../streams/contract.js';
import { ignoringSink } from '../streams/write.js';
import { type Intent, type StagedFile, Transaction } from './commit/transaction.js';
import { fieldsNamed, type Layout, type LayoutRequest, resolveLayout, storedFields } from './layout.js';
import type { Job, WrittenFile } from './part-file.js';
import { keepsSpelling } from './partition-text.js';
import type { TableWrite } from './table.js';
import { TaskWriter } from './task-writer.js';

export async function createDatasetSink(
  format: Format,
  request: WriteRequest,
  layoutRequest: LayoutRequest,
  context: RunContext,
): Promise<Sink> {
  const { fields, mode } = request;
  const options = request.options as Job['options'];
  const layout = resolveLayout(layoutRequest, fields);
  const writer = await openWriter(format, fields, layout, options);
  let table: TableWrite | undefined;
  if (layoutRequest.table !== undefined) {
    const target = { path: request.path, mode, warehouseDir: options.warehouseDir };
    table = await (await import('./table.js')).TableWrite.begin(layoutRequest.table, target, context);
    if (!table) return ignoringSink;
  }
  let transaction: Transaction | undefined;
  try {
    const job = { id: randomUUID(), path: checkPath(table?.path ?? request.path), format, options, layout };
    const intent = await intentOf(job, request, table !== undefined, context);
    transaction = await Transaction.begin(job.path, intent, context);
    if (!transaction) return ignoringSink;
    return new DatasetSink({ job, transaction, table, writer, replaces: mode === 'overwrite' }, fields, context);
  } finally {
    if (!transaction) await table?.close();
  }
}

/** Refuses a schema that the format cannot hold, and touches no file. */
export async function openWriter(
  format: Format,
  fields: Field[],
  layout: Layout,
  options: Job['options'],
): Promise<Writer> {
  if (!format.writer) throw new RowraceError('UNSUPPORTED', `the format ${format.name} can only be read`);
  const { createWriter }: WriterModule = await import(format.writer);
  return createWriter(storedFields(fields, layout), options, { appending: false, groupBytesLimit: 1 });
}

export function commitMode(mode: SaveMode, options: Job['options'], partitionBy: string[]): Intent['mode'] {
  const isDynamic = options.partitionOverwriteMode === 'dynamic' && partitionBy.length > 0;
  return mode === 'overwrite' && isDynamic ? 'overwritePartitions' : mode;
}

export function checkPath(path: string | undefined): string {
  if (path === undefined) throw new RowraceError('BAD_USAGE', 'there is nowhere to write; give .save() a path');
  if (path === '' || path.includes('\0')) throw new RowraceError('BAD_USAGE', `${quote(path)} is not a path`);
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(path)) return path;
  throw new RowraceError('UNSUPPORTED', 'only local paths can be saved to; pipe the bytes of .encode() to a URL');
}

async function intentOf(job: Job, request: WriteRequest, asTable: boolean, context: RunContext): Promise<Intent> {
  const mode = commitMode(request.mode, job.options, job.layout.partitionBy);
  if (mode !== 'append' && mode !== 'overwritePartitions') return { mode };
  const { appendCheck } = await import('./append.js');
  return { mode, checkExisting: appendCheck({ ...job, fields: request.fields, asTable }, context) };
}

interface Target {
  job: Job;
  transaction: Transaction;
  table?: TableWrite;
  writer: Writer;
  replaces: boolean;
}

class DatasetSink implements Sink {
  readonly #target: Target;
  readonly #task: TaskWriter;
  readonly #context: RunContext;
  readonly #report: WriteReport = { rows: 0, bytes: 0, files: [] };
  #fields: Field[];
  #published = false;
  /** The latest step. The timer takes its turn among the caller's steps, and once one has failed so do the rest. */
  #turn: Promise<unknown> = Promise.resolve();
  #timer?: NodeJS.Timeout;

  constructor(target: Target, fields: Field[], context: RunContext) {
    this.#target = target;
    this.#fields = fields;
    this.#context = context;
    this.#task = new TaskWriter(target.job, { number: 0, directory: target.transaction.directory }, context);
  }

  /** A table has one schema, a bucket depends on the types that were hashed, and a value must keep its directory. */
  canContinueWith(fields: Field[]): boolean {
    const { job, table, writer } = this.#target;
    const hashed = job.layout.bucketBy?.columns ?? [];
    const keys = [...hashed, ...job.layout.partitionBy, ...job.layout.sortBy];
    if (!keys.every((key) => fields.some(({ name }) => name === key))) return false;
    if (table || !sameFields(fieldsNamed(fields, hashed), fieldsNamed(this.#fields, hashed))) return false;
    const [before, after] = [this.#fields, fields].map((each) => fieldsNamed(each, job.layout.partitionBy));
    if (!before.every(({ type }, level) => keepsSpelling(type, after[level].type))) return false;
    const stored = storedFields(fields, job.layout);
    return sameFields(stored, storedFields(this.#fields, job.layout)) || writer.canContinueWith?.(stored) === true;
  }

  write(batch: Batch): Promise<void> {
    this.#fields = batch.fields;
    return this.#advance(() => this.#task.write(batch));
  }

  commit(): Promise<WriteReport> {
    return this.#inTurn(async () => {
      const { job, table } = this.#target;
      await this.#publish(await this.#task.finish(this.#fields), true);
      await this.#release();
      this.#report.files.sort();
      return table ? { ...this.#report, createTable: table.createTable(job, this.#fields) } : this.#report;
    });
  }

  async abort(): Promise<void> {
    clearTimeout(this.#timer);
    await this.#turn.catch(() => {});
    await this.#release();
  }

  #inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(() => {
      clearTimeout(this.#timer);
      return step();
    });
    this.#turn = result;
    return result;
  }

  /** Runs `step`, closes the files that are due, and publishes those that have closed if each is to be. */
  #advance(step?: () => Promise<void>): Promise<void> {
    const { maxSecondsPerFile, commitEachFile } = this.#target.job.options;
    const lifetime = maxSecondsPerFile * 1000;
    return this.#inTurn(async () => {
      await step?.();
      if (lifetime > 0) await this.#task.closeUpTo(performance.now() - lifetime);
      const files = commitEachFile ? await this.#task.takeFinished() : [];
      if (files.length > 0) await this.#publish(files, false);
      const wait = lifetime > 0 ? this.#task.oldestRowAt + lifetime - performance.now() : Infinity;
      if (wait < Infinity) this.#timer = setTimeout(() => this.#advance().catch(this.#context.fail), Math.max(1, wait));
    });
  }

  async #publish(files: WrittenFile[], last: boolean): Promise<void> {
    const { job, transaction, table, replaces } = this.#target;
    if (replaces && !last) refuseToReplaceInput(job.path);
    const staged: StagedFile[] = [...files];
    if (table && !this.#published) staged.push(await table.stageRecord(transaction, job, this.#fields));
    if (!(await transaction.publish(staged, last))) return;
    if (!this.#published) await table?.publishLocation();
    this.#published = true;
    for (const { path, rows, bytes } of files) {
      this.#report.files.push(join(job.path, path));
      this.#report.rows += rows;
      this.#report.bytes += bytes;
    }
  }

  async #release(): Promise<void> {
    clearTimeout(this.#timer);
    await this.#task.release();
    await this.#target.transaction.close();
    await this.#target.table?.close();
  }
}

function refuseToReplaceInput(directory: string): void {
  const path = fileInUseUnder(directory);
  if (path === undefined) return;
  const reason = 'this file would be deleted while it is still being read; leave option commitEachFile=true out';
  throw new RowraceError('UNSAFE_OVERWRITE', reason, { path });
}
