// Feeds a sink, and sees that it ends in a commit or an abort.
import { quietly } from '../backpressure/ordered.js';
import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import { conformBatch, fieldFinder } from '../columns/conform.js';
import { RowraceError } from '../errors.js';
import { formatDdl, formatType } from '../schema/ddl.js';
import { type Field, sameFields } from '../schema/types.js';
import { changedField, widenFields } from '../schema/widen.js';
import type { RunContext, Sink, WriteReport } from './contract.js';
import { batchWeight } from './input.js';

const SETTLING_BYTES = 4 << 20;
const MAX_SCHEMA_SHOWN = 400;

export interface Destination {
  /** The writer's schema, when there is one. */
  schema?: Field[];
  /** How long the first batches may be held back, in case a schema that was guessed widens. */
  settlingMs: number;
  /** Whether the rows add to what is there, so that an input with neither rows nor columns leaves nothing to do. */
  adds?: boolean;
  createSink(fields: Field[], context: RunContext): Promise<Sink>;
}

/** Gives the first few megabytes one schema, where that changes no value. */
async function* settle(batches: AsyncIterable<Batch>, milliseconds: number): AsyncGenerator<Batch> {
  const iterator = batches[Symbol.asyncIterator]();
  const held: Batch[] = [];
  let next = iterator.next();
  let timer: NodeJS.Timeout | undefined;
  try {
    await next;
    const timeUp = new Promise<undefined>((resolve) => {
      if (Number.isFinite(milliseconds)) timer = setTimeout(() => resolve(undefined), milliseconds);
    });
    for (let bytes = 0; bytes < SETTLING_BYTES; next = quietly(iterator.next())) {
      const result = await Promise.race([next, timeUp]);
      if (!result || result.done) break;
      held.push(result.value);
      bytes += batchWeight(result.value);
    }
  } finally {
    clearTimeout(timer);
  }
  yield* unify(held).splice(0);
  held.length = 0;
  for (let result = await next; !result.done; result = await iterator.next()) yield result.value;
}

function unify(batches: Batch[]): Batch[] {
  const widest = batches.findLastIndex(({ widening }) => widening);
  try {
    return batches.map((batch, position) => (position < widest ? conformBatch(batch, batches[widest].fields) : batch));
  } catch (error) {
    if (error instanceof RowraceError) return batches;
    throw error;
  }
}

/** A batch as the writer's schema has it. */
export function declare(batch: Batch, schema: Field[]): Batch {
  const find = fieldFinder(schema, batch.fields);
  const extra = batch.fields === schema ? undefined : batch.fields.find(({ name }) => find(name) < 0);
  if (!extra) return conformBatch(batch, schema);
  const reason = "the writer's schema has no such column; add it to .schema(), or leave it out with .select()";
  throw new RowraceError('SCHEMA_MISMATCH', reason, { column: extra.name });
}

function holdsAll(fields: Field[], later: Field[]): boolean {
  try {
    return sameFields(widenFields(fields, later), fields);
  } catch {
    return false;
  }
}

function schemaChanged(before: Field[], { fields, widening }: Batch): RowraceError {
  const changed = fields.find(({ name }) => name === widening?.column) ?? changedField(before, fields) ?? fields[0];
  const earlier = before.find(({ name }) => name === changed.name);
  const what = earlier
    ? `a value here needs ${formatType(changed.type)}, but the column is being written as ${formatType(earlier.type)}`
    : 'this column is new, and the output cannot add one';
  const ddl = formatDdl(fields);
  const example = ddl.length <= MAX_SCHEMA_SHOWN ? `, such as "${ddl}"` : '';
  const reason = `${what}; the types were guessed from the first rows, so give them with .schema()${example}`;
  return new RowraceError('SCHEMA_CHANGED', reason, { ...widening, column: changed.name });
}

/** `batches` must hold at least one. */
export async function writeAll(
  batches: AsyncIterable<Batch>,
  { schema, settlingMs, adds, createSink }: Destination,
  context: RunContext,
): Promise<WriteReport> {
  let sink: Sink | undefined;
  let fields: Field[] = [];
  try {
    for await (const given of schema || settlingMs === 0 ? batches : settle(batches, settlingMs)) {
      const batch = schema ? declare(given, schema) : given;
      if (adds && batch.rows === 0 && batch.fields.length === 0) continue;
      if (!sink) [fields, sink] = [batch.fields, await createSink(batch.fields, context)];
      context.signal.throwIfAborted();
      if (sink.ignoring || batch.rows === 0) {
        freeBatch(batch);
        continue;
      }
      if (!sameFields(batch.fields, fields)) {
        const isSameSet = batch.fields.length === fields.length && !changedField(fields, batch.fields);
        if (!isSameSet && sink.canContinueWith?.(batch.fields)) fields = batch.fields;
        else if (!holdsAll(fields, batch.fields)) throw schemaChanged(fields, batch);
      }
      await sink.write(conformBatch(batch, fields));
    }
    context.signal.throwIfAborted();
    return sink ? await sink.commit() : { rows: 0, bytes: 0, files: [] };
  } catch (error) {
    await sink?.abort();
    throw error;
  }
}

/** The sink of mode `ignore` when the target exists. */
export const ignoringSink: Sink = {
  ignoring: true,
  write: async () => {},
  commit: async () => ({ rows: 0, bytes: 0, files: [] }),
  abort: async () => {},
};
