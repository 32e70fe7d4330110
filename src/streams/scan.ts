import { mergeInputs } from '../backpressure/ordered.js';
import type { Batch } from '../columns/batch.js';
import { emptyBatch } from '../columns/reshape.js';
import type { Field } from '../schema/types.js';
import type { RunContext, Scan } from './contract.js';
import { batchWeight } from './input.js';

/** The share of `memoryLimit` that splits may fill ahead of their turn. */
const READ_AHEAD_SHARE = 1 / 8;

/**
 * The batches of every split, or one of no rows with `fields` when there are none.
 * `interrupt` is called on an early exit, to wake the splits that are waiting.
 */
export async function* readScan(
  scan: Scan,
  fields: Field[],
  { memoryLimit }: RunContext,
  interrupt: () => void,
): AsyncGenerator<Batch> {
  const { splits, unordered } = scan;
  const concurrency = Math.max(1, Math.min(scan.concurrency ?? 1, splits.length));
  const bytes = concurrency > 1 ? memoryLimit * READ_AHEAD_SHARE : Math.min(memoryLimit * READ_AHEAD_SHARE, 2 << 20);
  const settings = { concurrency, bytes, bytesOf: batchWeight, unordered, interrupt };
  let isEmpty = true;
  for await (const batch of mergeInputs(splits, (split) => scan.read(split), settings)) {
    isEmpty = false;
    yield batch;
  }
  if (isEmpty) yield emptyBatch(fields);
}
