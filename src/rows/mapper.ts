import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import { RowraceError } from '../errors.js';
import type { Field } from '../schema/types.js';
import { RowBatcher } from './from-rows.js';
import type { Row } from './row.js';
import { rowReader } from './to-rows.js';

/** What one row becomes: a row, any number of them, or none. */
type MappedRows = object | readonly object[] | null;

/** The function of `mapRows`. */
export type RowMapper<In = Row> = (row: In) => MappedRows | PromiseLike<MappedRows>;

function isPromiseLike(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/** Runs `mapper` on one row at a time, in order. It waits only for results that are promises. */
export async function* mapEachRow(
  batches: AsyncIterable<Batch>,
  mapper: RowMapper,
  schema: Field[] | undefined,
  signal: AbortSignal,
): AsyncGenerator<Batch> {
  const output = new RowBatcher(schema);
  let rowsRead = 0;
  let isEmpty = true;
  for await (const batch of batches) {
    output.inherit(batch.fields, batch.widening);
    const read = rowReader(batch);
    for (let i = 0; i < batch.rows; i++) {
      let mapped: unknown = mapper(read(i));
      if (isPromiseLike(mapped)) {
        mapped = await mapped;
        signal.throwIfAborted();
      }
      if (mapped === undefined) {
        const reason = 'the function of mapRows returned nothing; return the row to keep it, or null to drop it';
        throw new RowraceError('BAD_USAGE', reason, { row: rowsRead + i + 1 });
      }
      const rows = Array.isArray(mapped) ? mapped : [mapped];
      for (let k = 0; k < rows.length; k++) {
        if (rows[k] !== null) output.add(rows[k]);
        if (!output.full) continue;
        isEmpty = false;
        yield output.flush();
      }
    }
    rowsRead += batch.rows;
    freeBatch(batch);
    if (output.pending === 0) continue;
    isEmpty = false;
    yield output.flush();
  }
  if (isEmpty) yield output.flush();
}
