import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import type { Row } from './row.js';
import type { RowReader } from './shapes.js';
import { rowReader } from './to-rows.js';

type Step = IteratorResult<Row, undefined>;

/** The rows of batches, which it frees. It does an async generator's work with one promise for each row, not three. */
export class RowIterator implements AsyncIterableIterator<Row> {
  readonly #batches: AsyncIterator<Batch>;
  #batch: Batch | undefined;
  #read!: RowReader;
  #index = 0;
  #length = 0;
  /** Calls that have to wait are answered in turn: this many are open, and `#latest` ends with the last. */
  #waiting = 0;
  #latest: Promise<unknown> = Promise.resolve();

  constructor(batches: AsyncIterable<Batch>) {
    this.#batches = batches[Symbol.asyncIterator]();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<Step> {
    if (this.#waiting > 0 || this.#index === this.#length) return this.#inTurn(() => this.#advance());
    try {
      return Promise.resolve({ value: this.#read(this.#index++), done: false });
    } catch (error) {
      return this.#inTurn(() => Promise.reject(error));
    }
  }

  return(): Promise<Step> {
    return this.#inTurn(() => this.#close());
  }

  #inTurn(answer: () => Promise<Step>): Promise<Step> {
    this.#waiting++;
    const step = this.#latest.then(async () => {
      try {
        return await answer();
      } catch (error) {
        await this.#close();
        throw error;
      } finally {
        this.#waiting--;
      }
    });
    this.#latest = step.catch(() => {});
    return step;
  }

  async #advance(): Promise<Step> {
    while (this.#index === this.#length) {
      this.#release();
      const { value: batch, done } = await this.#batches.next();
      if (done) return { value: undefined, done };
      [this.#batch, this.#read, this.#length] = [batch, rowReader(batch), batch.rows];
    }
    return { value: this.#read(this.#index++), done: false };
  }

  async #close(): Promise<Step> {
    this.#release();
    await this.#batches.return?.();
    return { value: undefined, done: true };
  }

  #release(): void {
    if (this.#batch) freeBatch(this.#batch);
    [this.#batch, this.#index, this.#length] = [undefined, 0, 0];
  }
}
