// Cuts a collection into ranges of `_id`, at borders found by sampling.
import type { Document } from 'mongodb';
import { bsonTypeOf } from './bson.js';
import { type Connection, driver, EXACT_VALUES } from './connection.js';
import type { ReadOptions } from './source.js';

const MAX_SPLITS = 10_000;

/** The borders are canonical Extended JSON. `from` is in the range, and `to` is not. */
export type Split = { from?: string; to?: string };

async function splitCount({ link, database, collection }: Connection, options: ReadOptions): Promise<number> {
  // A pipeline runs once for each split, which would change the meaning of a stage such as $group.
  if (options.numPartitions !== undefined || options.pipeline !== undefined) return options.numPartitions ?? 1;
  // Views have no size, and some users may not ask for it.
  const sizing = (): Promise<Document> => database.command({ collStats: collection.collectionName }).catch(() => ({}));
  const { size = 0 } = await link.call(sizing);
  return Math.min(MAX_SPLITS, Math.ceil(Number(size) / (options.partitionSizeMB * 2 ** 20)));
}

export async function planSplits(connection: Connection, options: ReadOptions): Promise<Split[]> {
  const { link, collection, info } = connection;
  const count = info?.type === 'view' ? 1 : await splitCount(connection, options);
  if (count <= 1) return [{}];
  const stages = [
    { $sample: { size: count * options.samplesPerPartition } },
    { $project: { _id: 1 } },
    { $sort: { _id: 1 } },
  ];
  const sample = await link.call(() => collection.aggregate(stages, EXACT_VALUES).toArray());

  // A range holds values of one type only, so the borders are all of the median's.
  const type = bsonTypeOf(sample[sample.length >> 1]?._id);
  if (!['objectId', 'string', 'int', 'long', 'date', 'uuid'].includes(type)) return [{}];
  const ids = sample.map(({ _id }) => _id).filter((id) => bsonTypeOf(id) === type);
  const borderAt = (k: number): string =>
    driver().BSON.EJSON.stringify(ids[Math.floor(((k + 1) * ids.length) / count)], { relaxed: false });
  const borders = [...new Set(Array.from({ length: count - 1 }, (_, k) => borderAt(k)))];
  return [undefined, ...borders].map((from, k) => ({ from, to: borders[k] }));
}

/** The first split takes all that the others do not, whatever the type of its `_id`. */
export function queriesOfSplit({ from, to }: Split): Document[] {
  const parse = (border: string): unknown => driver().BSON.EJSON.parse(border, { relaxed: false });
  if (from === undefined) return to === undefined ? [] : [{ _id: { $not: { $gte: parse(to) } } }];
  return [{ _id: { $gte: parse(from), ...(to !== undefined && { $lt: parse(to) }) } }];
}
