import type { Document } from 'mongodb';
import type { Batch, Malformed } from '../../columns/batch.js';
import type { StoredValue } from '../../columns/scalar.js';
import { RowraceError } from '../../errors.js';
import { columnRefs } from '../../filter/inspect.js';
import { corruptColumnIndex } from '../../formats/parse-mode.js';
import { type Field, field, STRING } from '../../schema/types.js';
import type { Query, ReadRequest, Relation, RunContext, Scan } from '../../streams/contract.js';
import { markInUse } from '../common/save-mode.js';
import { batchOfTuples, fieldsToRead } from '../common/tuples.js';
import { extendedJson } from './bson.js';
import { type Connection, connect, identityOf } from './connection.js';
import { decoderOf, keyChecker, memberOf } from './decode.js';
import { allOf, pagesOf } from './documents.js';
import { isPlainKey, queryOf } from './filters.js';
import { Shape } from './shape.js';
import type { ReadOptions } from './source.js';
import { planSplits, queriesOfSplit, type Split } from './splits.js';

const MAX_QUERY_SHOWN = 2000;

interface Opened {
  connection: Connection;
  options: ReadOptions;
  fields: Field[];
  /** What the fields were inferred from, when the user gave none. */
  shape: Shape | undefined;
  /** The position of the column that keeps bad documents, or -1. */
  corruptAt: number;
}

export async function openRelation(
  { options, schema }: ReadRequest<ReadOptions>,
  context: RunContext,
): Promise<Relation<Split>> {
  const connection = await connect(options, context);
  if (!connection.info) {
    const reason = 'there is no such collection; check option database and option collection';
    throw new RowraceError('NOT_FOUND', reason, { path: connection.link.label });
  }
  markInUse(identityOf(connection), context);
  const shape = schema ? undefined : await inferShape(connection, options, context);
  const fields = schema ?? (shape?.members.size ? shape.fields : [field('_id', STRING)]);
  const opened = { connection, options, fields, shape, corruptAt: schema ? corruptColumnIndex(schema, options) : -1 };
  return { fields, scan: (query) => planScan(opened, query, context), close: async () => {} };
}

async function inferShape(connection: Connection, options: ReadOptions, context: RunContext): Promise<Shape> {
  const shape = new Shape(options, true);
  for await (const page of pagesOf(connection, options, { limit: options.sampleSize })) {
    for (const document of page) shape.add(document);
    context.progress({ phase: 'inferring' });
  }
  return shape;
}

async function planScan(opened: Opened, query: Query, { threads }: RunContext): Promise<Scan<Split>> {
  const { connection, options, shape, fields, corruptAt } = opened;
  const settings = {
    shape: options.sampleSize === undefined ? shape : undefined,
    isCollated: connection.info?.options?.collation !== undefined,
    nullsMisfits: options.mode === 'permissive',
  };
  const translated = query.filters
    .filter((filter) => columnRefs(filter).every(({ path }) => path[0] !== fields[corruptAt]?.name))
    .map((filter) => ({ filter, match: queryOf(filter, settings) }))
    .filter(({ match }) => match !== undefined);
  const after = translated.map(({ match }) => match as Document);

  const wanted = fieldsToRead(fields, query);
  // Whole documents are needed to notice a key that inference missed, and to keep the text of a bad one.
  const needsWhole = (shape && wanted.length === fields.length) || wanted.includes(fields[corruptAt]);
  const keys = wanted.length > 0 ? wanted.map(({ name }) => name) : ['_id'];
  const projection =
    needsWhole || !keys.every(isPlainKey) ? undefined : { _id: 0, ...Object.fromEntries(keys.map((key) => [key, 1])) };
  const keepsAll = query.filters.length === 0 && !query.distinct && options.mode !== 'dropMalformed';
  const limit = keepsAll && query.limit !== undefined ? Math.max(1, query.limit) : undefined;

  const { link, collection } = connection;
  return {
    splits: limit === undefined ? await planSplits(connection, options) : [{}],
    concurrency: threads,
    pushed: translated.map(({ filter }) => filter),
    count: keepsAll && !options.pipeline ? () => link.call(() => collection.countDocuments()) : undefined,
    details: { Query: extendedJson(allOf(after)).slice(0, MAX_QUERY_SHOWN) },
    async *read(split) {
      const decode = pageDecoder(opened, wanted);
      const selection = { before: queriesOfSplit(split), after, projection, limit };
      for await (const page of pagesOf(connection, options, selection)) yield decode(page);
    },
  };
}

/** For the pages of one split. The `line` of a bad document is its position in the split. */
function pageDecoder(opened: Opened, wanted: Field[]): (page: Document[]) => Batch {
  const { connection, options, shape, fields } = opened;
  const path = connection.link.label;
  const corruptAt = wanted.indexOf(fields[opened.corruptAt]);
  const decoders = wanted.map((column) => decoderOf(column, shape !== undefined));
  const checkKeys = shape && wanted.length === fields.length ? keyChecker(fields) : undefined;
  const dropped = options.mode === 'dropMalformed';
  let line = 0;
  let fault: RowraceError | undefined;

  function orNull<Input, Value>(step: (input: Input) => Value, input: Input): Value | null {
    try {
      return step(input);
    } catch (error) {
      if (!(error instanceof RowraceError)) throw error;
      fault ??= error;
      return null;
    }
  }

  return (page) => {
    const tuples: StoredValue[][] = [];
    const malformed: Malformed[] = [];
    for (const document of page) {
      line++;
      const tuple = wanted.map(({ name }, k) =>
        k === corruptAt ? null : orNull(decoders[k], memberOf(document, name)),
      );
      if (checkKeys) orNull(checkKeys, document);
      if (!fault || !dropped) tuples.push(tuple);
      if (!fault) continue;
      const { reason, column } = fault;
      if (options.mode === 'failFast') throw new RowraceError('MALFORMED_RECORD', reason, { path, row: line, column });
      const raw = extendedJson(document);
      malformed.push({ path, line, raw, reason, column, dropped });
      if (corruptAt >= 0) tuple[corruptAt] = raw;
      fault = undefined;
    }
    return { ...batchOfTuples(tuples, wanted), malformed };
  };
}
