// Finds the value of a pipe that contradicted the schema of all before it.
import type { Widening } from '../../columns/batch.js';
import type { Block, BlockReader } from '../../formats/format.js';
import type { Field } from '../../schema/types.js';
import { changedField } from '../../schema/widen.js';

/** Bisects `block` for the first record that changes `before.fields`. Its line counts from the start of the block. */
export function findWidening(
  reader: BlockReader,
  block: Block,
  layout: unknown,
  before: { evidence: unknown; fields: Field[] },
  after: Field[],
): Required<Pick<Widening, 'column' | 'line'>> {
  let changed = changedField(before.fields, after) ?? after[0];
  let { evidence } = before;
  let line = 1;
  for (let start = 0, low = 0, high = block.bytes.length; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    const part = reader.infer({ bytes: block.bytes.subarray(start, middle), final: false }, layout);
    const merged = reader.merge(evidence, part.evidence);
    const field = changedField(before.fields, reader.conclude(merged).fields);
    if (field) {
      changed = field;
      high = middle;
    } else {
      evidence = merged;
      start += part.consumed;
      line += part.lines;
      low = middle;
    }
  }
  return { column: changed?.name ?? '', line };
}
