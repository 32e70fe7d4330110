// Turns batches into staged files. The rows of the first few destinations go straight to open files. Those of the
// rest, and all rows that must be sorted, wait in an external sort by destination, so that each still gets one file.
import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import { sliceBatch, takeBatch } from '../columns/reshape.js';
import { numbersOf } from '../columns/scalar.js';
import { type Field, field, INT } from '../schema/types.js';
import type { RunContext } from '../streams/contract.js';
import { ExternalSorter, withLeadingColumn, withoutLeadingColumn } from '../streams/sort/sorter.js';
import { storedFields } from './layout.js';
import { OpenFiles } from './open-files.js';
import type { Job, WrittenFile } from './part-file.js';
import { type Destination, Router } from './router.js';

const MAX_OPEN_FILES = 32;
const DESTINATION = field('\0destination', INT);
/** The share of a batch whose rows wait in the sort. The other shares each go to one destination. */
const WAITING = 0;

export interface Task {
  /** The number in its first file's name. With `repartition`, those after it are used too. */
  number: number;
  /** An existing directory under the transaction's, which no other task or attempt writes to. */
  directory: string;
}

/** It publishes nothing, so a failed attempt can be thrown away. Calls must not overlap, and `release` comes last. */
export class TaskWriter {
  readonly #job: Job;
  readonly #task: Task;
  readonly #router: Router;
  readonly #files: OpenFiles;
  readonly #sorter: ExternalSorter;
  readonly #waiting = new Set<Destination>();
  #waitingSince = Infinity;

  constructor(job: Job, task: Task, context: RunContext) {
    this.#job = job;
    this.#task = task;
    this.#router = new Router(job.layout, task.number, job.options, context);
    this.#files = new OpenFiles(job, task.directory, context);
    this.#sorter = new ExternalSorter({
      keysOf: (fields) => [0, ...job.layout.sortBy.map((key) => fields.findIndex(({ name }) => name === key))],
      budget: context.memoryLimit / 2,
      directory: task.directory,
      signal: context.signal,
    });
  }

  /** When the oldest row that is in no closed file arrived, by `performance.now()`. Infinity when there is none. */
  get oldestRowAt(): number {
    return Math.min(this.#waitingSince, ...[...this.#files.open.values()].map(({ openedAt }) => openedAt));
  }

  async write(batch: Batch): Promise<void> {
    if (batch.rows === 0) return;
    const numbers = this.#router.route(batch);
    const { layout } = this.#job;
    const columns = batch.columns.filter((_, position) => !layout.partitionBy.includes(batch.fields[position].name));
    const stored = { fields: storedFields(batch.fields, layout), columns, rows: batch.rows };
    const { destinations, rowsByShare } = this.#share(numbers);
    for (const [share, rows] of rowsByShare.entries()) {
      if (rows.length === 0) continue;
      const isWhole = rows.length === batch.rows;
      const piece = isWhole ? stored : takeBatch(stored, rows);
      if (share !== WAITING) await this.#files.append(destinations[share - 1], piece);
      else {
        this.#waitingSince = Math.min(this.#waitingSince, performance.now());
        await this.#sorter.add(
          withLeadingColumn(piece, DESTINATION, isWhole ? numbers : rows.map((row) => numbers[row])),
        );
      }
    }
    if (rowsByShare.every((rows) => rows.length < batch.rows)) freeBatch(batch);
    // An endless stream has no end at which to empty the sort.
    if (this.#job.options.commitEachFile && this.#sorter.hasSpilled) await this.closeUpTo(Infinity);
  }

  /** Closes the files whose first row arrived by `time`. */
  async closeUpTo(time: number): Promise<void> {
    for (const [destination, { openedAt }] of this.#files.open) {
      if (openedAt <= time) await this.#files.close(destination);
    }
    if (this.#waiting.size > 0 && this.#waitingSince <= time) await this.#writeWaiting();
  }

  /** The files that were closed since the last call, synced. */
  takeFinished(): Promise<WrittenFile[]> {
    return this.#files.takeFinished();
  }

  /** As in Spark, task 0 of a plain dataset writes a file even with no rows, to keep the schema. */
  async finish(fields: Field[]): Promise<WrittenFile[]> {
    await this.closeUpTo(Infinity);
    const { partitionBy, bucketBy } = this.#job.layout;
    if (!this.#files.anyStarted && this.#task.number === 0 && partitionBy.length === 0 && !bucketBy) {
      const destination = { directory: '', task: 0, started: 0 };
      await this.#files.start(destination, fields);
      await this.#files.close(destination);
    }
    return this.takeFinished();
  }

  /** Frees everything, and never throws. */
  async release(): Promise<void> {
    this.#router.release();
    await this.#files.abort();
    await this.#sorter.close();
  }

  /** Splits a batch's rows into the waiting share, and one share for each of `destinations`. */
  #share(numbers: Int32Array): { destinations: Destination[]; rowsByShare: Int32Array[] } {
    const { open } = this.#files;
    const destinations: Destination[] = [];
    let vacancies = this.#job.layout.sortBy.length > 0 ? 0 : MAX_OPEN_FILES - open.size;
    const choose = (destination: Destination): number => {
      const isDirect = open.has(destination) || (!this.#waiting.has(destination) && vacancies-- > 0);
      if (isDirect) return destinations.push(destination);
      this.#waiting.add(destination);
      return WAITING;
    };
    const shares = new Int8Array(this.#router.destinations.length).fill(-1);
    const counts = new Int32Array(MAX_OPEN_FILES + 1);
    for (let row = 0; row < numbers.length; row++) {
      const number = numbers[row];
      if (shares[number] < 0) shares[number] = choose(this.#router.destinations[number]);
      counts[shares[number]]++;
    }
    const rowsByShare = Array.from(counts.subarray(0, destinations.length + 1), (count) => new Int32Array(count));
    for (let row = numbers.length - 1; row >= 0; row--) {
      const share = shares[numbers[row]];
      rowsByShare[share][--counts[share]] = row;
    }
    return { destinations, rowsByShare };
  }

  async #writeWaiting(): Promise<void> {
    let current: Destination | undefined;
    for await (const batch of this.#sorter.sorted()) {
      const numbers = numbersOf(batch.columns[0]) as Int32Array;
      const stored = withoutLeadingColumn(batch);
      for (let start = 0, end = 0; start < batch.rows; start = end) {
        while (end < batch.rows && numbers[end] === numbers[start]) end++;
        const destination = this.#router.destinations[numbers[start]];
        if (current && current !== destination) await this.#files.close(current);
        current = destination;
        await this.#files.append(destination, sliceBatch(stored, start, end));
      }
      freeBatch(batch);
    }
    if (current) await this.#files.close(current);
    this.#waiting.clear();
    this.#waitingSince = Infinity;
  }
}
