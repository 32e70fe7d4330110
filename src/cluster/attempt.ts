// One attempt at a task, on a worker: it reads its splits, and writes files that only the job's commit can publish.
import { type FileHandle, mkdir, open } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { resolveOnly } from '../api/options.js';
import { openOrigin } from '../api/origin.js';
import { findConnector, registerPlugin } from '../api/registry.js';
import { resolveWriting } from '../api/sink.js';
import { loadTransform } from '../api/transform.js';
import { packError } from '../backpressure/messages.js';
import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import { conformBatch } from '../columns/conform.js';
import { fileError } from '../errors.js';
import type { Format, Warning } from '../formats/format.js';
import { mapEachRow } from '../rows/mapper.js';
import { type Field, sameFields } from '../schema/types.js';
import { TaskWriter } from '../sinks/task-writer.js';
import { Directories } from '../sources/directories.js';
import { FileReader } from '../sources/file-reader.js';
import type { Leaf } from '../sources/file-tree.js';
import { ListedRelation } from '../sources/listed-relation.js';
import { Partitioning } from '../sources/partitions.js';
import { writeDurably } from '../storage/durable.js';
import type { Relation, RunContext } from '../streams/contract.js';
import { applyOperator, withoutEmptyBatches } from '../streams/operators.js';
import { planQuery, remainingOperators, shapeBatches } from '../streams/plan.js';
import { Run, resourceOptions } from '../streams/run.js';
import { readScan } from '../streams/scan.js';
import { declare } from '../streams/write.js';
import {
  type AttemptOrder,
  type FileFindings,
  type JobOrder,
  MALFORMED_FILE,
  OUTCOME_FILE,
  type Outcome,
  pack,
  type TaskOrder,
  type TaskResult,
  unpack,
} from './contract.js';
import { partJobOf } from './output.js';
import { uniteFields } from './schema.js';

const MAX_WARNINGS = 100;

/** Leaves the outcome in the attempt's directory, and says whether it is a success. */
export async function runAttempt(order: AttemptOrder): Promise<boolean> {
  await mkdir(order.directory);
  const outcome: Outcome = await new Attempt(order).run().catch((error) => ({ failure: packError(error) }));
  await writeDurably(join(order.directory, OUTCOME_FILE), pack(outcome));
  return !('failure' in outcome);
}

async function openFiles(findings: FileFindings, leaves: Leaf[], context: RunContext): Promise<Relation> {
  const { format, options, stored, partitionFields, inference } = findings;
  const reader = await FileReader.open(findConnector(format) as Format, options, context);
  context.defer(() => reader.close());
  reader.inference = inference;
  const listing = { allLeaves: async () => leaves, directories: new Directories(context) };
  const settings = { timeZone: options.timeZone as string | undefined };
  const partitioning = partitionFields.length > 0 ? new Partitioning(partitionFields, settings) : undefined;
  return new ListedRelation(listing, reader, stored, partitioning);
}

class Attempt {
  readonly #job: JobOrder;
  readonly #task: TaskOrder;
  readonly #directory: string;
  readonly #run: Run;
  readonly #context: RunContext;
  readonly #warnings: Warning[] = [];
  #rowsRead = 0;
  #malformed = 0;

  constructor({ job, task, directory, cores }: AttemptOrder) {
    this.#job = unpack(job);
    this.#task = unpack(task);
    this.#directory = directory;
    const { read, write } = this.#job;
    const { threads = cores, memoryLimit } = resolveOnly(resourceOptions, [...write.options, ...read.options]);
    const warn = (warning: Warning): void => {
      if (this.#warnings.length < MAX_WARNINGS) this.#warnings.push(warning);
    };
    this.#run = new Run({ threads, memoryLimit, warn });
    this.#context = this.#run.context;
  }

  async run(): Promise<TaskResult> {
    try {
      for (const plugin of this.#job.plugins) await registerPlugin(plugin);
      const written = await this.#write(await this.#transform(this.#read()));
      return { ...written, rowsRead: this.#rowsRead, malformed: this.#malformed, warnings: this.#warnings };
    } finally {
      this.#run.abort();
      await this.#run.end();
    }
  }

  async *#read(): AsyncGenerator<Batch> {
    const { read, files, operators } = this.#job;
    const reading = new Run(this.#context, this.#context.signal);
    const { context } = reading;
    this.#context.defer(() => reading.end());
    const relation = files
      ? await openFiles(files, this.#task.leaves, context)
      : ((await openOrigin(read, context)).input as Relation);
    const plan = planQuery(relation.fields, operators);
    const scan = { ...(await relation.scan(plan.query)), splits: this.#task.splits };
    const scanned = this.#setMalformedAside(readScan(scan, plan.readFields, context, () => reading.abort()));
    const batches = remainingOperators(plan, scan).reduce(
      (before, operator) => applyOperator(before, operator, context),
      shapeBatches(scanned, plan, scan),
    );
    for await (const batch of withoutEmptyBatches(batches)) {
      this.#rowsRead += batch.rows;
      yield batch;
    }
  }

  async *#setMalformedAside(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    const path = join(this.#directory, MALFORMED_FILE);
    let file: FileHandle | undefined;
    try {
      for await (const { malformed = [], ...batch } of batches) {
        if (malformed.length > 0) {
          file ??= await open(path, 'wx');
          await file.appendFile(malformed.map((record) => `${JSON.stringify(record)}\n`).join(''));
          this.#malformed += malformed.length;
        }
        yield batch;
      }
    } catch (error) {
      throw fileError(error, path);
    } finally {
      await file?.close();
    }
  }

  async #transform(batches: AsyncIterable<Batch>): Promise<AsyncIterable<Batch>> {
    const { transform, write } = this.#job;
    if (transform === undefined) return batches;
    const { mapper, fields } = await loadTransform(transform);
    return mapEachRow(batches, mapper, fields ?? write.schema, this.#context.signal);
  }

  /** Once the schema has widened, the files are of no use: the rest is read only to learn the schema for a second run. */
  async #write(batches: AsyncIterable<Batch>): Promise<Pick<TaskResult, 'fields' | 'rowsGiven' | 'files'>> {
    const { id, write, united } = this.#job;
    const place = { number: this.#task.number, directory: this.#directory };
    let writer: TaskWriter | undefined;
    let fields: Field[] = [];
    let rowsGiven = 0;
    let hasWidened = false;
    try {
      for await (const given of batches) {
        const batch = write.schema ? declare(given, write.schema) : given;
        if (!writer) fields = united ?? batch.fields;
        if (batch.rows === 0) continue;
        rowsGiven += batch.rows;
        writer ??= new TaskWriter(partJobOf(id, resolveWriting(write), fields), place, this.#context);
        const wider = uniteFields(fields, batch.fields);
        hasWidened ||= !sameFields(wider, fields);
        if (hasWidened) {
          fields = wider;
          freeBatch(batch);
        } else await writer.write(conformBatch(batch, fields));
      }
      const files = hasWidened ? undefined : ((await writer?.finish(fields)) ?? []);
      return { fields, rowsGiven, files: files?.map((file) => ({ ...file, staged: basename(file.staged) })) };
    } finally {
      await writer?.release();
    }
  }
}
