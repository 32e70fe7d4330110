import type { Batch, Widening } from '../columns/batch.js';
import { RowraceError } from '../errors.js';
import { childFields, type Field, NULL, sameFields, sameType } from '../schema/types.js';
import { type Progress, StructStore } from './builder.js';
import { describeValue } from './misfit.js';

const BATCH_BYTES = 1 << 20;
const BATCH_ROWS = 1 << 16;

/**
 * Gathers row objects into batches. Each row is copied as it is added. After an error the batcher is of no more use.
 * With no `schema`, types are inferred from the values and widen as they must.
 */
export class RowBatcher {
  readonly #progress: Progress;
  #inherited: Field[] = [];
  #rows: StructStore;
  /** Those of the last batch that had rows. */
  #fields: Field[] | undefined;

  constructor(schema?: Field[]) {
    this.#progress = { declared: schema !== undefined, row: 0, bytes: 0, widening: undefined };
    this.#rows = this.#storeOf(schema ?? []);
  }

  #storeOf(given: Field[]): StructStore {
    return new StructStore(given, { progress: this.#progress, name: '', depth: 0 }, this.#progress.declared);
  }

  /**
   * Says that the next rows were made from rows of `fields`, whose types an inferred column then keeps for as long as
   * its values are of the same kind and fit. No rows may be pending. `widening` is why the fields have changed.
   */
  inherit(fields: Field[], widening?: Widening): void {
    if (this.#progress.declared || sameFields(fields, this.#inherited)) return;
    const earlier = new Map(this.#inherited.map(({ name, type }) => [name, type]));
    const changed = fields.filter(({ name, type }) => !sameType(earlier.get(name) ?? NULL, type));
    const kept = this.#fields ?? [];
    // Of several fields with one name, the last counts.
    this.#rows = this.#storeOf([...fields, ...kept, ...changed]);
    for (const { name } of kept) this.#rows.include(name);
    this.#inherited = fields;
    this.#progress.widening = widening;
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
