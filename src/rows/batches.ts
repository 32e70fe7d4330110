import type { Batch } from '../columns/batch.js';
import type { Field } from '../schema/types.js';
import { RowBatcher } from './from-rows.js';

/**
 * Gathers row objects into batches of about 1 MiB, and gives at least one. A row is taken only when a batch is wanted.
 * With no `fields`, the types are inferred from the values and widen as they must.
 */
export async function* rowsToBatches(
  rows: Iterable<object> | AsyncIterable<object>,
  fields?: Field[],
): AsyncGenerator<Batch> {
  const batcher = new RowBatcher(fields);
  let isEmpty = true;
  for await (const row of rows) {
    batcher.add(row);
    if (!batcher.full) continue;
    isEmpty = false;
    yield batcher.flush();
  }
  if (isEmpty || batcher.pending > 0) yield batcher.flush();
}
