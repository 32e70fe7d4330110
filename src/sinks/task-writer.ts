// Turns batches into staged files. The rows of the first few destinations go straight to open files. Those of the
// rest, and all rows that must be sorted, wait in an external sort by destination, so that each still gets one file.
import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import { sliceBatch } from '../columns/reshape.js';
import { numbersOf } from '../columns/scalar.js';
import { type Field, field, INT } from '../schema/types.js';
import type { RunContext } from '../streams/contract.js';
import { Gatherer } from '../streams/sort/gatherer.js';
import { ExternalSorter, withLeadingColumn, withoutLeadingColumn } from '../streams/sort/sorter.js';
import { storedFields } from './layout.js';
import { OpenFiles } from './open-files.js';
import type { Job, WrittenFile } from './part-file.js';
import { type Destination, Router } from './router.js';

const MAX_OPEN_FILES = 32;
const DESTINATION = field('\0destination', INT);
/** The share of a batch whose rows wait in the sort. The other shares each go to one destination. */
const WAITING = 0;

interface Task {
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
    const deliver = (share: number, piece: Batch, pieceNumbers: () => Int32Array): Promise<void> =>
      share === WAITING ? this.#hold(piece, pieceNumbers()) : this.#files.append(destinations[share - 1], piece);
    const whole = rowsByShare.findIndex((rows) => rows.length === batch.rows);
    if (whole >= 0) await deliver(whole, stored, () => numbers);
    else {
      const pieces = split(stored, rowsByShare);
      freeBatch(batch);
      for (const [share, rows] of rowsByShare.entries()) {
        if (rows.length > 0) await deliver(share, pieces[share], () => rows.map((row) => numbers[row]));
      }
    }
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
    const all = this.#router.destinations;
    const sizes = new Int32Array(all.length);
    const met: number[] = [];
    for (let row = 0; row < numbers.length; row++) if (sizes[numbers[row]]++ === 0) met.push(numbers[row]);
    const { open } = this.#files;
    const newcomers = met.map((number) => all[number]).filter((each) => !open.has(each) && !this.#waiting.has(each));
    // When there is no room for them all, the few that would fit are not worth the memory of their files.
    if (this.#job.layout.sortBy.length > 0 || open.size + newcomers.length > MAX_OPEN_FILES) {
      for (const destination of newcomers) this.#waiting.add(destination);
    }
    const destinations: Destination[] = [];
    const shares = new Uint8Array(all.length);
    const counts = new Int32Array(MAX_OPEN_FILES + 1);
    for (const number of met) {
      shares[number] = this.#waiting.has(all[number]) ? WAITING : destinations.push(all[number]);
      counts[shares[number]] += sizes[number];
    }
    const rowsByShare = Array.from(counts.subarray(0, destinations.length + 1), (count) => new Int32Array(count));
    for (let row = numbers.length - 1; row >= 0; row--) {
      const share = shares[numbers[row]];
      rowsByShare[share][--counts[share]] = row;
    }
    return { destinations, rowsByShare };
  }

  #hold(batch: Batch, numbers: Int32Array): Promise<void> {
    this.#waitingSince = Math.min(this.#waitingSince, performance.now());
    return this.#sorter.add(withLeadingColumn(batch, DESTINATION, numbers));
  }

  async #writeWaiting(): Promise<void> {
    let current: Destination | undefined;
    for await (const batch of this.#sorter.sorted()) {
      const numbers = numbersOf(batch.columns[0]) as Int32Array;
      const stored = withoutLeadingColumn(batch);
      const isMixed = numbers[0] !== numbers[batch.rows - 1];
      for (let start = 0, end = 0; start < batch.rows; start = end) {
        while (end < batch.rows && numbers[end] === numbers[start]) end++;
        const destination = this.#router.destinations[numbers[start]];
        if (current && current !== destination) await this.#files.close(current);
        current = destination;
        await this.#files.append(destination, isMixed ? sliceBatch(stored, start, end) : stored);
      }
      if (isMixed) freeBatch(batch);
    }
    if (current) await this.#files.close(current);
    this.#waiting.clear();
    this.#waitingSince = Infinity;
  }
}

function split(batch: Batch, rowsByShare: Int32Array[]): Batch[] {
  const gatherer = new Gatherer(batch);
  try {
    return rowsByShare.map((rows) => gatherer.take(rows));
  } finally {
    gatherer.release();
  }
}
