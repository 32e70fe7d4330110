import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import { sliceBatch } from '../columns/reshape.js';
import type { Format } from '../formats/format.js';
import type { OptionValues } from '../options/table.js';
import type { Field } from '../schema/types.js';
import { OutputFile } from '../storage/durable.js';
import { partFileName } from '../storage/names.js';
import type { RunContext } from '../streams/contract.js';
import { FileEncoder } from '../streams/file-encoder.js';
import type { StagedFile } from './commit/transaction.js';
import type { Layout } from './layout.js';
import type { DatasetWriteOptions } from './options.js';
import type { Destination } from './router.js';
import { endWithin, rangeBytes, type Size, type SizeGauge } from './size-gauge.js';

/** What all tasks of one write share. */
export interface Job {
  id: string;
  /** The dataset's path, for messages. */
  path: string;
  format: Format;
  options: OptionValues & DatasetWriteOptions;
  layout: Layout;
}

export interface WrittenFile extends StagedFile {
  rows: number;
  bytes: number;
}

/** One staged file, which takes rows until it is full. `finish` or `abort` must follow. */
export class PartFile {
  readonly openedAt = performance.now();
  readonly encoder: FileEncoder;
  isFull = false;
  readonly #output: OutputFile;
  readonly #place: StagedFile;
  readonly #gauge?: SizeGauge;
  readonly #maxRows: number;
  #rows = 0;
  #columnBytes = 0;
  /** The size at which the gauge's current step began, and the bytes of columns at which it ends. */
  #stepStart: Size = { columnBytes: 0, fileBytes: 0 };
  #stepEnd = Infinity;

  private constructor(encoder: FileEncoder, output: OutputFile, place: StagedFile, job: Job, gauge?: SizeGauge) {
    this.encoder = encoder;
    this.#output = output;
    this.#place = place;
    this.#gauge = gauge;
    this.#maxRows = job.options.maxRecordsPerFile || Infinity;
    if (gauge) this.#stepEnd = gauge.nextStep(this.#stepStart);
  }

  /** Starts the next file of `destination`, at the path `staged`. */
  static async open(
    job: Job,
    destination: Destination,
    { staged, fields, gauge }: { staged: string; fields: Field[]; gauge?: SizeGauge },
    context: RunContext,
  ): Promise<PartFile> {
    const output = await OutputFile.open(staged, job.path);
    try {
      const encoder = await FileEncoder.open(
        { format: job.format, options: job.options, fields, framing: 'hadoop' },
        { write: (chunks) => output.writeThrough(chunks) },
        context,
      );
      const { directory, bucket, task } = destination;
      const name = partFileName({
        task,
        jobId: job.id,
        partitioned: directory !== '',
        bucket,
        sequence: destination.started++,
        extension: encoder.extension,
      });
      return new PartFile(encoder, output, { staged, path: directory + name }, job, gauge);
    } catch (error) {
      await output.abandon();
      throw error;
    }
  }

  /** Takes rows from `start` on, and gives the first that it did not take. A batch's last row gives the batch away. */
  async write(batch: Batch, start: number): Promise<number> {
    const last = Math.min(batch.rows, start + this.#maxRows - this.#rows);
    const end = this.#gauge ? Math.min(last, await this.#endOfStep(this.#gauge, batch, start)) : last;
    this.#rows += end - start;
    this.isFull = end === start || this.#rows === this.#maxRows;
    if (end === start) return end;
    if (this.#gauge) this.#columnBytes += rangeBytes(batch.columns, start, end);
    if (end - start === batch.rows) await this.encoder.write(batch);
    else {
      await this.encoder.write(sliceBatch(batch, start, end));
      if (end === batch.rows) freeBatch(batch);
    }
    return end;
  }

  /** Completes the file and syncs it. */
  async finish(): Promise<WrittenFile> {
    try {
      if (this.#gauge) await this.#measure(this.#gauge);
      const body = this.encoder.bytes;
      await this.encoder.close();
      this.#gauge?.recordFile(this.#size, this.encoder.bytes - body);
      await this.#output.finish();
      return { ...this.#place, rows: this.#rows, bytes: this.encoder.bytes };
    } catch (error) {
      await this.abort();
      throw error;
    }
  }

  async abort(): Promise<void> {
    await this.encoder.abort();
    await this.#output.abandon();
  }

  get #size(): Size {
    return { columnBytes: this.#columnBytes, fileBytes: this.encoder.bytes };
  }

  /** An empty file takes one row whatever its size. */
  async #endOfStep(gauge: SizeGauge, batch: Batch, start: number): Promise<number> {
    const end = (): number => endWithin(batch, start, this.#stepEnd - this.#columnBytes);
    if (this.#rows === 0) return Math.max(end(), start + 1);
    if (end() === start || gauge.nextStep(this.#size) === 0) await this.#measure(gauge);
    return end();
  }

  async #measure(gauge: SizeGauge): Promise<void> {
    await this.encoder.flush();
    gauge.recordStep(this.#stepStart, this.#size);
    this.#stepStart = this.#size;
    this.#stepEnd = this.#columnBytes + gauge.nextStep(this.#size);
  }
}
