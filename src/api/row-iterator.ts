import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import type { Row } from '../rows/row.js';
import type { RowReader } from '../rows/shapes.js';

/** The rows of batches, one by one. Written out, since an async generator takes three promises for each. */
export function flattenRows(open: () => AsyncGenerator<Batch>): AsyncIterableIterator<Row> {
  let batches: AsyncGenerator<Batch> | undefined;
  let batch: Batch | undefined;
  let read: RowReader;
  let position = 0;
  let rows = 0;
  let advancing: Promise<boolean> | undefined;

  async function advance(): Promise<boolean> {
    const { rowReader } = await import('../rows/to-rows.js');
    if (batch) freeBatch(batch);
    batches ??= open();
    batch = (await batches.next()).value;
    if (!batch) return false;
    read = rowReader(batch);
    [position, rows] = [0, batch.rows];
    return true;
  }

  async function close(): Promise<IteratorResult<Row>> {
    rows = 0;
    batches ??= open();
    await batches.return(undefined);
    return { done: true, value: undefined };
  }

  async function fail(error: unknown): Promise<never> {
    await close();
    throw error;
  }

  function next(): Promise<IteratorResult<Row>> {
    if (position < rows) {
      try {
        return Promise.resolve({ done: false, value: read(position++) });
      } catch (error) {
        return fail(error);
      }
    }
    advancing ??= advance().finally(() => (advancing = undefined));
    return advancing.then((hasMore) => (hasMore ? next() : close()), fail);
  }

  const iterator: AsyncIterableIterator<Row> = { next, return: close, [Symbol.asyncIterator]: () => iterator };
  return iterator;
}
