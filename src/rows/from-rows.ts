import type { Batch } from '../columns/batch.js';
import { RowraceError } from '../errors.js';
import { childFields, type Field, sameFields } from '../schema/types.js';
import { type Progress, StructStore } from './builder.js';
import { describeValue } from './misfit.js';

const BATCH_BYTES = 1 << 20;
const BATCH_ROWS = 1 << 16;

/**
 * Gathers row objects into batches. Each row is copied as it is added. After an error the batcher is of no more use.
 *
 * With no `schema`, types are inferred from the values and widen as they must. A column named in `inherited` keeps
 * that type for as long as its values are of the same kind and fit.
 */
export class RowBatcher {
  readonly #progress: Progress;
  readonly #inherited: Field[];
  readonly #rows: StructStore;
  /** Those of the last batch that had rows. */
  #fields: Field[] | undefined;

  constructor(schema?: Field[], inherited: Field[] = []) {
    const declared = schema !== undefined;
    this.#progress = { declared, row: 0, bytes: 0, widening: undefined };
    this.#inherited = inherited;
    this.#rows = new StructStore(schema ?? inherited, { progress: this.#progress, name: '', depth: 0 }, declared);
  }

  /** Whether it is time to flush. */
  get full(): boolean {
    return this.#progress.bytes >= BATCH_BYTES || this.pending >= BATCH_ROWS;
  }

  /** The rows added since the last flush. */
  get pending(): number {
    return this.#rows.length;
  }

  add(row: unknown): void {
    this.#progress.row++;
    if (this.#rows.add(row)) return;
    const reason = `a row is an object with a property for each column, not ${describeValue(row)}`;
    throw new RowraceError('BAD_VALUE', `${reason}; wrap a single value as { value }`, { row: this.#progress.row });
  }

  /** The pending rows, which may be none. */
  flush(): Batch {
    const progress = this.#progress;
    if (progress.row === 0 && !progress.declared) return rowsToBatch([], this.#inherited);
    const rows = this.pending;
    const { type, children } = this.#rows.take();
    const batch: Batch = { fields: childFields(type), columns: children, rows };
    if (this.#fields && sameFields(this.#fields, batch.fields)) batch.fields = this.#fields;
    else if (this.#fields) batch.widening = progress.widening;
    this.#fields = batch.fields;
    progress.bytes = 0;
    progress.widening = undefined;
    return batch;
  }
}

export function rowsToBatch(rows: Iterable<unknown>, fields: Field[]): Batch {
  const batcher = new RowBatcher(fields);
  for (const row of rows) batcher.add(row);
  return batcher.flush();
}
