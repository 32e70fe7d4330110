// Fetches documents, a page at a time.
import type { Document } from 'mongodb';
import { quote, RowraceError } from '../../errors.js';
import { briefly } from '../common/upload.js';
import { parseExtendedJson } from './bson.js';
import { type Connection, EXACT_VALUES } from './connection.js';
import type { ReadOptions } from './source.js';

interface Selection {
  /** Queries that the stored documents must match. */
  before?: Document[];
  /** Queries that the result of the user's pipeline must match. */
  after?: Document[];
  projection?: Document;
  /** At least 1. */
  limit?: number;
}

export function allOf(queries: Document[]): Document {
  return queries.length > 1 ? { $and: queries } : (queries[0] ?? {});
}

function userStages({ pipeline = [] }: ReadOptions): Document[] {
  let stages: Document[];
  try {
    stages = [typeof pipeline === 'string' ? parseExtendedJson(pipeline) : pipeline].flat() as Document[];
  } catch (cause) {
    const reason = `option pipeline takes Extended JSON with its keys in double quotes, not ${quote(String(pipeline))}`;
    throw new RowraceError('BAD_OPTION', reason, { cause });
  }
  if (stages.every((stage) => stage && !stage.$out && !stage.$merge)) return stages;
  throw new RowraceError('BAD_OPTION', 'option pipeline takes only stages that read; write with .save()');
}

export async function* pagesOf(
  { link, collection }: Connection,
  options: ReadOptions,
  { before = [], after = [], projection, limit }: Selection,
): AsyncGenerator<Document[]> {
  const { fetchsize: batchSize, comment, allowDiskUse } = options;
  const settings = { ...EXACT_VALUES, batchSize, comment };
  const matching = (queries: Document[]): Document[] => queries.map((query) => ({ $match: query }));
  const stages = userStages(options);
  const last = [projection && { $project: projection }, limit && { $limit: limit }].filter(Boolean) as Document[];
  const cursor =
    stages.length === 0
      ? collection.find(allOf([...before, ...after]), { ...settings, projection, limit })
      : collection.aggregate([...matching(before), ...stages, ...matching(after), ...last], {
          ...settings,
          allowDiskUse,
        });
  const nextPage = async (): Promise<Document[]> => ((await cursor.hasNext()) ? cursor.readBufferedDocuments() : []);
  try {
    for (let page = await link.call(nextPage); page.length > 0; page = await link.call(nextPage)) yield page;
  } finally {
    await briefly(cursor.close());
  }
}
