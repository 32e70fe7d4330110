// The stages that cross between batches and row objects.
import type { Transform } from 'node:stream';
import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import { conformBatch } from '../columns/conform.js';
import { RowraceError } from '../errors.js';
import { mapEachRow, type RowMapper } from '../rows/mapper.js';
import type { Row } from '../rows/row.js';
import { rowReader } from '../rows/to-rows.js';
import { fieldsOfSchema, type SchemaInput } from '../schema/input.js';
import { BatchIntake } from './input.js';
import { Stage } from './stage.js';

/** Takes batches, and gives a plain object for each row. */
export function toRows(): Transform {
  return new Stage({
    intake: new BatchIntake(),
    output: 'objects',
    async *work(batches) {
      for await (const batch of batches) yield rowsOf(batch);
    },
  });
}

function* rowsOf(batch: Batch): Generator<Row> {
  const read = rowReader(batch);
  for (let i = 0; i < batch.rows; i++) yield read(i);
  freeBatch(batch);
}

/** Takes plain objects, and gives batches. With no `schema`, the types are inferred from the values. */
export function fromRows(schema?: SchemaInput): Transform {
  const fields = schema === undefined ? undefined : fieldsOfSchema(schema);
  return new Stage({
    intake: new BatchIntake(fields),
    output: 'batches',
    async *work(batches) {
      for await (const batch of batches) yield fields ? conformBatch(batch, fields) : batch;
    },
  });
}

/**
 * Takes batches, calls `mapper` with each row in turn, and gives batches of what it returns: a row, an array of rows,
 * null for none, or a promise of one of those.
 *
 * The results are typed by `schema`, or else by the schema of the writer that this stage is piped to. With neither,
 * a column that keeps its name and its kind of value keeps its type, and other types are inferred from the values.
 */
export function mapRows<In = Row>(mapper: RowMapper<In>, schema?: SchemaInput): Transform {
  if (typeof mapper !== 'function') {
    throw new RowraceError('BAD_USAGE', 'mapRows takes a function, such as (row) => ({ ...row, seen: true })');
  }
  const fields = schema === undefined ? undefined : fieldsOfSchema(schema);
  const stage: Stage<Batch, 'batches'> = new Stage({
    intake: new BatchIntake(),
    output: 'batches',
    work: (batches, { signal }) => mapEachRow(batches, mapper as RowMapper, fields ?? stage.destinationSchema, signal),
  });
  return stage;
}
