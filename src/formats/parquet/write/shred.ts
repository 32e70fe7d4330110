// Turns one leaf of some batches into levels and dense values of its physical type, in a kernel's memory.
import type { Batch, Column } from '../../../columns/batch.js';
import { RowraceError } from '../../../errors.js';
import { type DenseValues, keepValues, putOffsets, putValidity, putValues, totalLength } from '../../columnar/dense.js';
import type { ParquetKernel } from '../kernel.js';
import { Physical } from '../metadata.js';
import type { Leaf } from './schema.js';

/** Addresses of a byte for each entry, and of a 32-bit count for each row and for the end. */
interface Levels {
  repetition: number;
  definition: number;
  entriesBefore: number;
  valuesBefore: number;
}

export interface Shredded {
  rows: number;
  values: DenseValues;
  /** Left out when each row is one value. */
  levels?: Levels;
}

export function shred(kernel: ParquetKernel, leaf: Leaf, batches: Batch[]): Shredded {
  const partsByStep: Column[][] = [];
  for (const { index } of leaf.steps) {
    const parents = partsByStep.at(-1);
    partsByStep.push(parents?.map((part) => part.children[index]) ?? batches.map((batch) => batch.columns[index]));
  }
  const rows = totalLength(partsByStep[0]);
  const values = putValues(kernel, partsByStep[partsByStep.length - 1]);
  if (leaf.maxRepetition === 0 && partsByStep.every((parts) => parts.every((part) => part.nullCount === 0))) {
    return { rows, values: toPhysical(kernel, leaf, values) };
  }

  const { exports } = kernel;
  const lists = partsByStep.filter((_, i) => i > 0 && leaf.steps[i - 1].repeated);
  const capacity = lists.reduce((sum, elements) => sum + totalLength(elements), rows);
  const repetition = kernel.alloc(capacity);
  const definition = kernel.alloc(capacity);
  const entriesBefore = kernel.alloc(4 * rows + 4);
  const valuesBefore = kernel.alloc(4 * rows + 4);
  const scratch = kernel.top;
  const positions = kernel.alloc(4 * capacity);
  exports.startEntries(rows, repetition, definition, positions);
  let entries = rows;
  let depth = 0;
  for (const [i, { optional, repeated, name }] of leaf.steps.entries()) {
    const validity = putValidity(kernel, partsByStep[i]);
    if (exports.shredNulls(validity, Number(optional), entries, definition, positions) > 0 && !optional) {
      const reason = 'a value is null, but the column is NOT NULL; remove such rows, or allow nulls in the schema';
      throw new RowraceError('BAD_VALUE', reason, { column: name });
    }
    if (!repeated) continue;
    entries = exports.shredLists(
      putOffsets(kernel, partsByStep[i]),
      ++depth,
      entries,
      repetition,
      definition,
      positions,
    );
  }
  exports.indexRows(entries, repetition, positions, entriesBefore, valuesBefore);
  const present = keepValues(kernel, values, positions, entries);
  kernel.top = scratch;
  const levels = { repetition, definition, entriesBefore, valuesBefore };
  return { rows, values: toPhysical(kernel, leaf, present), levels };
}

function toPhysical(kernel: ParquetKernel, { type, element }: Leaf, values: DenseValues): DenseValues {
  const { exports } = kernel;
  const { data, width, count } = values;
  const resized = (size: number): DenseValues => ({ count, data: kernel.alloc(count * size), offsets: 0, width: size });
  let stored = values;
  if (type.kind === 'decimal' && element.length) {
    stored = resized(element.length);
    exports.toBigEndian(data, count, stored.data, stored.width);
  } else if (type.kind === 'decimal') {
    stored = { ...values, width: element.physical === Physical.INT32 ? 4 : 8 };
    exports.narrowIntegers(data, width, count, data, stored.width);
  } else if (element.physical === Physical.INT32 && width < 4) {
    stored = resized(4);
    exports.widenToInt32(data, width, type.kind.startsWith('int'), count, stored.data);
  } else if (type.kind === 'timestamp') {
    const nanosPerUnit = type.unit === 'us' ? 1000 : 1;
    const unit = element.logical?.timestamp?.unit;
    if (!unit) {
      stored = resized(12);
      exports.toInt96(data, count, nanosPerUnit, stored.data);
    } else if (!unit[type.unit]) {
      exports.divideTimes(data, count, (unit.ms ? 1_000_000 : 1000) / nanosPerUnit);
    }
  }
  return stored;
}
