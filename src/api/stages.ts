// The operators as free stages of a pipeline.
import { Readable, type Transform } from 'node:stream';
import type { RecordBatch } from 'apache-arrow';
import { isRecordBatch } from '../columns/arrow/from-arrow.js';
import { BatchIntake } from '../streams/input.js';
import {
  applyOperator,
  checkCount,
  type Operator,
  selectOperator,
  whereOperator,
  withoutEmptyBatches,
} from '../streams/operators.js';
import { Stage } from '../streams/stage.js';

function operatorStage(operator: Operator): Transform {
  return new Stage({
    intake: new BatchIntake(),
    output: 'batches',
    work: (batches, context) => withoutEmptyBatches(applyOperator(batches, operator, context)),
  });
}

/** Keeps just these columns, in this order. `a.b` is a member of a struct. */
export function select(...columns: (string | readonly string[])[]): Transform {
  return operatorStage(selectOperator(columns));
}

/** Keeps the rows for which the SQL `expression` holds. Each `?` in it takes the next of `values`. */
export function where(expression: string, ...values: unknown[]): Transform {
  return operatorStage(whereOperator(expression, values));
}

/** Keeps each row once, and spills to disk when they do not fit in memory. */
export function distinct(): Transform {
  return operatorStage({ kind: 'distinct' });
}

async function* firstRows<Item>(items: AsyncIterable<Item>, count: number): AsyncGenerator<Item> {
  let left = count;
  for await (const item of items) {
    const rows = isRecordBatch(item) ? item.numRows : 1;
    if (rows <= left) yield item;
    else if (isRecordBatch(item)) yield item.slice(0, left) as Item;
    left -= rows;
    if (left <= 0) return;
  }
}

/** Ends its source after `count` rows, be they in batches or plain objects. */
export function limit(count: number): <Item = RecordBatch>(source: AsyncIterable<Item>) => AsyncGenerator<Item> {
  checkCount(count, 'limit');
  return async function* <Item>(source: AsyncIterable<Item>): AsyncGenerator<Item> {
    if (!(source instanceof Readable)) return yield* firstRows(source, count);
    try {
      yield* firstRows<Item>(source.iterator({ destroyOnReturn: false }), count);
    } finally {
      Stage.endEarly(source);
    }
  };
}
