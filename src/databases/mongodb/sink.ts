import { randomBytes } from 'node:crypto';
import type { AnyBulkWriteOperation, Collection, Document, MongoBulkWriteError, WriteConcernSettings } from 'mongodb';
import type { Batch } from '../../columns/batch.js';
import { locate, quote, RowraceError } from '../../errors.js';
import type { Field } from '../../schema/types.js';
import type { RunContext, Sink, WriteRequest } from '../../streams/contract.js';
import { ignoringSink } from '../../streams/write.js';
import { isWanted, refuseEmptyingInUse } from '../common/save-mode.js';
import { encodeTuples } from '../common/tuples.js';
import { Upload } from '../common/upload.js';
import { connect, identityOf } from './connection.js';
import { checkKeys, documentOf, encoderOf, objectIdEncoder } from './encode.js';
import { isPlainKey } from './filters.js';
import type { WriteOptions } from './source.js';

const UNORDERED_CONCURRENCY = 4;

export async function createSink(
  { options, mode, fields }: WriteRequest<WriteOptions>,
  context: RunContext,
): Promise<Sink> {
  checkColumns(fields, options);
  const connection = await connect(options, context);
  const { link, database, collection, info } = connection;
  const first = (): Promise<Document | null> => collection.findOne({}, { projection: { _id: 1 } });
  if (!(await isWanted(mode, link.label, async () => (await link.call(first)) !== null))) return ignoringSink;

  // Where no old collection need be kept, the rows go to another, which takes its name once it is whole.
  const replaces = mode === 'overwrite' && options.truncateMode === 'drop';
  const isAside = replaces || (!info && mode !== 'append');
  const name = collection.collectionName;
  const target = isAside ? database.collection(`${name}.rowrace-${randomBytes(6).toString('hex')}`) : collection;
  if (isAside || !info) {
    const ignoreRace = (error: Document): unknown => error.codeName === 'NamespaceExists' || Promise.reject(error);
    // Not given up on an abort, which would leave the collection behind.
    await database
      .createCollection(target.collectionName)
      .catch(ignoreRace)
      .catch((error) => Promise.reject(link.explain(error)));
  } else if (mode === 'overwrite') {
    refuseEmptyingInUse(identityOf(connection), link.label);
    await link.call(() => collection.deleteMany({}));
  }

  let unmatched = 0;
  return new Upload<AnyBulkWriteOperation>(
    {
      link,
      concurrency: options.ordered ? 1 : UNORDERED_CONCURRENCY,
      groupRows: options.maxBatchSize,
      encode: (batch, firstRow) => operationsOf(batch, firstRow, options),
      send: async (operations) => (unmatched += await bulkWrite(target, operations, options)),
      landedDespite(error, rows) {
        const refused = [(error as MongoBulkWriteError).writeErrors ?? []].flat();
        if (refused.length === 0) return undefined;
        return options.ordered ? refused[0].index : rows - refused.length;
      },
      async finish() {
        if (isAside) await target.rename(name, { dropTarget: replaces });
        const message = `${unmatched} rows matched no document, and option upsertDocument=false left them out`;
        if (unmatched > 0) context.warn({ message, path: link.label });
      },
      undo: isAside ? () => target.drop() : undefined,
      canContinue: true,
    },
    context,
  );
}

function checkColumns(fields: Field[], options: WriteOptions): void {
  const names = checkKeys(fields.map(({ name }) => name));
  for (const option of ['idFieldList', 'objectIdFields'] as const) {
    const missing = options.given.includes(option) ? options[option].find((name) => !names.includes(name)) : undefined;
    if (missing !== undefined)
      throw new RowraceError('BAD_OPTION', `option ${option} names ${quote(missing)}, which is no column`);
  }
  const column = (options.operationType === 'update' ? names : options.idFieldList).find((name) => !isPlainKey(name));
  if (column === undefined) return;
  throw new RowraceError('BAD_SCHEMA', 'MongoDB would take this name for a path or an operator; rename the column', {
    column,
  });
}

function* operationsOf(batch: Batch, firstRow: number, options: WriteOptions): Generator<AnyBulkWriteOperation> {
  const { operationType, idFieldList, upsertDocument: upsert } = options;
  const names = batch.fields.map(({ name }) => name);
  const encoders = batch.fields.map(({ name, type }) => {
    try {
      return options.objectIdFields.includes(name) ? objectIdEncoder() : encoderOf(type, options);
    } catch (error) {
      throw locate(error, { column: name });
    }
  });
  checkColumns(batch.fields, options);
  for (const values of encodeTuples(batch, encoders, firstRow)) {
    const document = documentOf(names, values, options);
    // Rows with a null `_id` would all be one document.
    if (document.get('_id') === null) document.delete('_id');
    if (operationType === 'insert' || idFieldList.some((name) => (document.get(name) ?? null) === null)) {
      yield { insertOne: { document } };
      continue;
    }
    const filter = Object.fromEntries(idFieldList.map((name) => [name, { $eq: document.get(name) }]));
    if (operationType === 'replace') yield { replaceOne: { filter, replacement: document, upsert } };
    else yield { updateOne: { filter, update: { $set: document }, upsert } };
  }
}

function writeConcernOf(options: WriteOptions): WriteConcernSettings | undefined {
  const { 'writeConcern.w': w, 'writeConcern.journal': journal, 'writeConcern.wTimeoutMS': wtimeoutMS } = options;
  if (w === undefined && journal === undefined && wtimeoutMS === undefined) return undefined;
  return { w: /^\d+$/.test(w ?? '') ? Number(w) : (w as 'majority'), journal, wtimeoutMS };
}

/** Gives the number of rows that matched no document and were left out. */
async function bulkWrite(
  target: Collection,
  operations: AnyBulkWriteOperation[],
  options: WriteOptions,
): Promise<number> {
  const { ordered, comment } = options;
  const writeConcern = writeConcernOf(options);
  const result = await target.bulkWrite(operations, { ordered, comment, ...(writeConcern && { writeConcern }) });
  return options.upsertDocument ? 0 : operations.length - result.insertedCount - result.matchedCount;
}
