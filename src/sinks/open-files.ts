// The files that a task is writing, within a budget of descriptors and of memory.
import { join } from 'node:path';
import { FILE_CALLS_AT_ONCE, mapConcurrently } from '../backpressure/concurrently.js';
import type { Batch } from '../columns/batch.js';
import { sliceBatch } from '../columns/reshape.js';
import type { Field } from '../schema/types.js';
import type { RunContext } from '../streams/contract.js';
import { FileEncoder } from '../streams/file-encoder.js';
import { type Job, PartFile, type WrittenFile } from './part-file.js';
import type { Destination } from './router.js';
import { endWithin, rangeBytes, SizeGauge } from './size-gauge.js';

/** A file that is being encoded to its end and synced, while others are written. */
interface Finishing {
  written: Promise<WrittenFile>;
  heldBytes: number;
}

export class OpenFiles {
  readonly #job: Job;
  readonly #directory: string;
  readonly #context: RunContext;
  readonly #gauge?: SizeGauge;
  readonly #open = new Map<Destination, PartFile>();
  readonly #finishing: Finishing[] = [];
  readonly #finished: WrittenFile[] = [];
  #started = 0;

  constructor(job: Job, directory: string, context: RunContext) {
    this.#job = job;
    this.#directory = directory;
    this.#context = context;
    const { maxBytesPerFile, compression = 'none', encoding } = job.options;
    const isFiltered = job.format.text && (compression !== 'none' || encoding !== undefined);
    if (maxBytesPerFile > 0) this.#gauge = new SizeGauge(maxBytesPerFile, isFiltered);
  }

  get open(): ReadonlyMap<Destination, PartFile> {
    return this.#open;
  }

  get anyStarted(): boolean {
    return this.#started > 0;
  }

  /** Adds rows to a destination, starting a new file whenever one is full. */
  async append(destination: Destination, batch: Batch): Promise<void> {
    if (this.#gauge?.needsTrial) await this.#tryOut(this.#gauge, batch);
    for (let start = 0; start < batch.rows; ) {
      const file = this.#open.get(destination) ?? (await this.start(destination, batch.fields));
      start = await file.write(batch, start);
      if (file.isFull) await this.close(destination);
    }
    await this.#keepWithinBudget();
  }

  /** A staged file has a number for its name, which no reader's glob for data files matches. */
  async start(destination: Destination, fields: Field[]): Promise<PartFile> {
    this.#context.signal.throwIfAborted();
    const staged = join(this.#directory, String(this.#started++));
    const file = await PartFile.open(this.#job, destination, { staged, fields, gauge: this.#gauge }, this.#context);
    this.#open.set(destination, file);
    return file;
  }

  /** Starts to finish the destination's file, if it has one. */
  async close(destination: Destination): Promise<void> {
    const file = this.#open.get(destination);
    if (!file) return;
    this.#open.delete(destination);
    const heldBytes = file.encoder.gatheredBytes;
    const written = file.finish();
    written.catch(() => {});
    this.#finishing.push({ written, heldBytes });
    if (this.#finishing.length > FILE_CALLS_AT_ONCE) await this.#awaitOldest();
  }

  /** The files closed since the last call, in the order in which they were closed. */
  async takeFinished(): Promise<WrittenFile[]> {
    while (this.#finishing.length > 0) await this.#awaitOldest();
    return this.#finished.splice(0);
  }

  async abort(): Promise<void> {
    const open = [...this.#open.values()];
    this.#open.clear();
    await Promise.allSettled([...open.map((file) => file.abort()), ...this.#finishing.map(({ written }) => written)]);
  }

  /** Encodes a copy of the first rows into nothing, to see how they compress. */
  async #tryOut(gauge: SizeGauge, batch: Batch): Promise<void> {
    const { format, options } = this.#job;
    const end = Math.max(1, endWithin(batch, 0, options.maxBytesPerFile));
    const nowhere = { write: async () => {} };
    const encoder = await FileEncoder.open({ format, options, fields: batch.fields }, nowhere, this.#context);
    try {
      await encoder.write(sliceBatch(batch, 0, end));
      await encoder.close();
    } catch (error) {
      await encoder.abort();
      throw error;
    }
    gauge.recordFile({ columnBytes: rangeBytes(batch.columns, 0, end), fileBytes: encoder.bytes }, 0);
  }

  async #awaitOldest(): Promise<void> {
    this.#finished.push(await (this.#finishing.shift() as Finishing).written);
  }

  /** A lone file's encoder keeps its own budget. Among several, the fullest end their row groups early, one a thread. */
  async #keepWithinBudget(): Promise<void> {
    while (this.#open.size + this.#finishing.length > 1) {
      const encoders = [...this.#open.values()].map(({ encoder }) => encoder);
      const gathered = encoders.reduce((sum, { gatheredBytes }) => sum + gatheredBytes, 0);
      const held = this.#finishing.reduce((sum, { heldBytes }) => sum + heldBytes, gathered);
      if (held <= this.#context.memoryLimit / 3) return;
      if (this.#finishing.length > 0) await this.#awaitOldest();
      else {
        const fullest = encoders.sort((a, b) => b.gatheredBytes - a.gatheredBytes).slice(0, this.#context.threads);
        await mapConcurrently(fullest, (encoder) => encoder.flush());
      }
    }
  }
}
