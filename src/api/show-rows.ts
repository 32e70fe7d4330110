import type { Batch } from '../columns/batch.js';
import { sliceBatch } from '../columns/reshape.js';
import type { RunContext } from '../streams/contract.js';
import type { Reporter } from '../streams/reporter.js';
import type { Reading } from './reading.js';
import { formatTable, type TableLayout } from './show.js';

/** The table of the first `count` rows. One more is read, to tell whether they are all. */
export async function showRows(
  reading: Reading,
  count: number,
  layout: TableLayout,
  reporter: Reporter,
  parent?: RunContext,
): Promise<string> {
  const batches: Batch[] = [];
  let left = count;
  for await (const batch of reading.with({ kind: 'limit', count: count + 1 }).batches(reporter, parent)) {
    batches.push(batch.rows > left ? sliceBatch(batch, 0, Math.max(0, left)) : batch);
    left -= batch.rows;
  }
  return formatTable(batches, { ...layout, more: left < 0 });
}
