import { tmpdir } from 'node:os';
import type { Batch, Widening } from '../../columns/batch.js';
import { freeBatch } from '../../columns/buffers.js';
import { conformBatch } from '../../columns/conform.js';
import { sliceColumn, takeBatch } from '../../columns/reshape.js';
import { DOUBLE, type Field, field, sameFields } from '../../schema/types.js';
import type { RunContext } from '../contract.js';
import { firstRows, KeyTable } from './key-table.js';
import { firstKey } from './keys.js';
import { packBatch, unpackBatch } from './packed.js';
import { ExternalSorter, withLeadingColumn, withoutLeadingColumn } from './sorter.js';

const ARRIVAL = field('\0arrival', DOUBLE);
const PACKED_OVERHEAD_BYTES = 256;

/** The rows that have been given out. They are kept beside their keys, which a wider schema changes. */
class SeenRows {
  fields: Field[] = [];
  table = new KeyTable();
  #packed: Uint8Array[] = [];
  #packedBytes = 0;

  get bytes(): number {
    return this.table.bytes + this.#packedBytes;
  }

  /** Gives the rows of `batch` that are new, once each. */
  add(batch: Batch): Batch {
    const known = this.table.count;
    const ids = this.table.add(batch.columns, batch.rows);
    const fresh = takeBatch(batch, firstRows(ids, known, this.table.count));
    if (fresh.rows > 0 && fresh.columns.length > 0) {
      const packed = packBatch(fresh);
      this.#packed.push(packed);
      this.#packedBytes += packed.length + PACKED_OVERHEAD_BYTES;
    }
    return fresh;
  }

  unseenRows(batch: Batch): Int32Array {
    const ids = this.table.find(batch.columns, batch.rows);
    let count = 0;
    for (let row = 0; row < batch.rows; row++) if (ids[row] < 0) ids[count++] = row;
    return ids.subarray(0, count);
  }

  changeFields(fields: Field[]): void {
    const earlier = this.#packed.splice(0);
    this.#packedBytes = 0;
    this.table.release();
    this.table = new KeyTable();
    for (const packed of earlier) this.add(conformBatch(unpackBatch(packed, this.fields), fields));
    this.fields = fields;
  }
}

/**
 * Keeps the first of each set of equal rows, in their order. Rows flow through while those seen fit in memory; later
 * ones wait on disk for the end of the input. Nulls are equal, as are NaNs, and 0 and -0.
 */
export async function* distinctBatches(
  batches: AsyncIterable<Batch>,
  { memoryLimit, signal }: Pick<RunContext, 'memoryLimit' | 'signal'>,
): AsyncGenerator<Batch> {
  const settings = { budget: memoryLimit / 2, directory: tmpdir(), signal };
  const byValue = new ExternalSorter({ ...settings, keysOf: (fields) => [...[...fields.keys()].slice(1), 0] });
  const byArrival = new ExternalSorter({ ...settings, keysOf: () => [0] });
  const seen = new SeenRows();
  let widening: Widening | undefined;
  let arrived = 0;
  let full = false;
  try {
    for await (const batch of batches) {
      if (!sameFields(batch.fields, seen.fields)) seen.changeFields(batch.fields);
      if (full) {
        const rest = takeBatch(batch, seen.unseenRows(batch));
        const arrivals = new Float64Array(rest.rows);
        for (let row = 0; row < rest.rows; row++) arrivals[row] = arrived++;
        await byValue.add(withLeadingColumn(rest, ARRIVAL, arrivals));
        widening ??= batch.widening;
        if (batch.malformed) yield { ...takeBatch(batch, new Int32Array(0)), malformed: batch.malformed, widening };
      } else {
        yield { ...batch, ...seen.add(batch) };
        full = seen.bytes > memoryLimit / 2;
      }
      freeBatch(batch);
    }
    for await (const batch of firstOfEqual(byValue.sorted(), seen)) await byArrival.add(batch);
    for await (const batch of byArrival.sorted()) {
      yield { ...withoutLeadingColumn(batch), fields: seen.fields, widening };
      widening = undefined;
    }
  } finally {
    seen.table.release();
    await byValue.close();
    await byArrival.close();
  }
}

/** Of sorted rows, gives those that differ from the row before and that a wider schema has not made seen. */
async function* firstOfEqual(sorted: AsyncIterable<Batch>, seen: SeenRows): AsyncGenerator<Batch> {
  let lastKey: Uint8Array = new Uint8Array(0);
  for await (const batch of sorted) {
    const data = withoutLeadingColumn(batch);
    const keyOf = (row: number): Uint8Array =>
      firstKey(data.columns.map((column) => sliceColumn(column, row, row + 1)));
    const table = new KeyTable();
    const ids = table.add(data.columns, data.rows);
    table.release();
    let previous = Buffer.compare(keyOf(0), lastKey) === 0 ? 0 : -1;
    lastKey = keyOf(data.rows - 1);
    const rows = seen.unseenRows(data);
    let count = 0;
    for (const row of rows) {
      if (ids[row] > previous) rows[count++] = row;
      previous = Math.max(previous, ids[row]);
    }
    yield takeBatch(batch, rows.subarray(0, count));
    freeBatch(batch);
  }
}
