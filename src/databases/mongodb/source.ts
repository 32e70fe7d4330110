import { parseModeOptions } from '../../formats/parse-mode.js';
import { choice, custom, flag, ignored, integer, real, text } from '../../options/kinds.js';
import type { OptionValues } from '../../options/table.js';
import type { Source } from '../../streams/contract.js';
import { names, timestampMode } from '../common/options.js';

const connectionOptions = {
  url: text(undefined, 'A connection string, such as `mongodb://user:password@host/database`.', {
    secret: true,
    aliases: ['connection.uri', 'uri'],
  }),
  database: text(undefined, 'The database, in place of the one in the URL.'),
  collection: text(undefined, 'The collection. The URL may name it too, as `database.collection`.', {
    aliases: ['dbtable'],
  }),
  comment: text(undefined, "Text that goes with each operation, for the server's profiler."),
  connectTimeout: real(10, 'Seconds to wait for a server, unless the URL sets `serverSelectionTimeoutMS`.', {
    min: 0.001,
  }),
  queryTimeout: real(0, 'Seconds to wait for a reply, unless the URL sets `socketTimeoutMS`. 0 is no limit.'),
  ...ignored('mongoClientFactory'),
};

const readOptions = {
  ...connectionOptions,
  sampleSize: integer(undefined, 'How many of the first documents the types are inferred from. The default is all.', {
    min: 1,
  }),
  inferMaps: flag(true, 'Whether a nested document with many different keys is a MAP.', {
    aliases: ['sql.inferSchema.mapTypes.enabled'],
  }),
  minMapKeys: integer(250, 'How many different keys make a nested document a MAP.', {
    min: 1,
    aliases: ['sql.inferSchema.mapTypes.minimum.key.size'],
  }),
  maxColumns: integer(20_480, 'The most different keys that may be inferred for one level of the documents.', {
    min: 1,
  }),
  pipeline: custom(
    'an array of stages, or one as Extended JSON',
    undefined,
    'An aggregation pipeline whose result is read in place of the collection.',
    (input: string | object) => (typeof input === 'string' || typeof input === 'object' ? input : undefined),
    { aliases: ['aggregation.pipeline'] },
  ),
  allowDiskUse: flag(true, "Whether the pipeline may use the server's disk.", {
    aliases: ['aggregation.allowDiskUse'],
  }),
  numPartitions: integer(undefined, 'How many `_id` ranges are read. The default follows from `partitionSizeMB`.', {
    min: 1,
    max: 10_000,
  }),
  partitionSizeMB: integer(64, 'The megabytes of documents in each `_id` range.', {
    min: 1,
    aliases: ['partitioner.options.partition.size'],
  }),
  samplesPerPartition: integer(10, 'How many `_id`s are sampled for each range, to find its borders.', {
    min: 1,
    max: 100,
    aliases: ['partitioner.options.samples.per.partition'],
  }),
  fetchsize: integer(1000, 'The most documents in each fetch.', { min: 1 }),
  mode: { ...parseModeOptions.mode, default: 'failFast' as typeof parseModeOptions.mode.default },
  columnNameOfCorruptRecord: parseModeOptions.columnNameOfCorruptRecord,
  ...ignored('partitioner'),
};

const writeOptions = {
  ...connectionOptions,
  operationType: choice(
    ['insert', 'replace', 'update'],
    'replace',
    'What a row does to the document with its `idFieldList`. A row that lacks those fields is inserted.',
  ),
  idFieldList: names(['_id'], 'The columns that identify a document.'),
  upsertDocument: flag(true, 'Whether a row that matches no document is inserted.'),
  ordered: flag(true, 'Whether rows are applied in order. If not, several bulk writes run at once.'),
  maxBatchSize: integer(512, 'The most rows in one bulk write.', { min: 1 }),
  ignoreNullValues: flag(false, 'Whether nulls are left out of documents and arrays.'),
  objectIdFields: names([], 'The STRING columns whose 24 hex digits are written as ObjectIds.'),
  convertJson: choice(['false', 'objectOrArrayOnly', 'any'], 'false', 'Which strings are parsed as Extended JSON.', {
    synonyms: { true: 'any' },
  }),
  truncateMode: choice(
    ['drop', 'truncate'],
    'drop',
    'Whether mode overwrite replaces the collection at the end, or empties it first and keeps its indexes.',
  ),
  'writeConcern.w': text(undefined, 'How many members must acknowledge a write: a number, `majority` or a tag.'),
  'writeConcern.journal': flag(undefined, 'Whether a write must reach the journal.'),
  'writeConcern.wTimeoutMS': integer(undefined, 'Milliseconds to wait for the acknowledgements.'),
  timestampMode,
};

export type ConnectionOptions = OptionValues<typeof connectionOptions>;
export type ReadOptions = OptionValues<typeof readOptions>;
export type WriteOptions = OptionValues<typeof writeOptions>;

export const mongodbSource: Source = {
  name: 'mongodb',
  readOptions,
  writeOptions,
  recognizes: (address) => /^mongodb(\+srv)?:\/\//i.test(address),
  module: new URL('./index.js', import.meta.url).href,
};
