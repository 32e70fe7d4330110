// The parts of ORC's metadata that are read or written here. A file is the magic, its stripes (row indexes, data
// streams, a stripe footer), the stripes' statistics, the footer, the postscript, and the postscript's length.
import type { Message } from './protobuf.js';

export const MAGIC = 'ORC';
/** 2015-01-01T00:00:00, which timestamps count from. */
export const TIMESTAMP_EPOCH = 1_420_070_400;

/** By their numbers. */
export const COMPRESSIONS = ['none', 'zlib', 'snappy', 'lzo', 'lz4', 'zstd', 'brotli'] as const;
export type Compression = (typeof COMPRESSIONS)[number];

export const KINDS = [
  'boolean',
  'byte',
  'short',
  'int',
  'long',
  'float',
  'double',
  'string',
  'binary',
  'timestamp',
  'list',
  'map',
  'struct',
  'union',
  'decimal',
  'date',
  'varchar',
  'char',
  'instant',
  'geometry',
  'geography',
] as const;
export type Kind = (typeof KINDS)[number];

export const StreamKind = { present: 0, data: 1, length: 2, dictionaryData: 3, secondary: 5, rowIndex: 6 } as const;
export type StreamName = keyof typeof StreamKind;

export const Encoding = { direct: 0, dictionary: 1, directV2: 2, dictionaryV2: 3 } as const;
export const Calendar = { hybrid: 1, proleptic: 2 } as const;

export const JAVA_WRITER = 0;
/** The first writer versions with sound statistics, and with those of timestamps in UTC. */
export const WriterVersion = { statistics: 1, utcStatistics: 6 } as const;

export const TypeAttribute = { spark: 'spark.sql.catalyst.type', rowrace: 'rowrace.type.v1' } as const;
export const SPARK_VERSION_KEY = 'org.apache.spark.version';

const COLUMN_STATISTICS = {
  values: [1, 'uint'],
  integers: [2, { min: [1, 'sint'], max: [2, 'sint'], sum: [3, 'sint'] }],
  doubles: [3, { min: [1, 'double'], max: [2, 'double'], sum: [3, 'double'] }],
  strings: [4, { min: [1, 'bytes'], max: [2, 'bytes'], sum: [3, 'sint'], lower: [4, 'bytes'], upper: [5, 'bytes'] }],
  booleans: [5, { trues: [1, 'uint', 'repeated'] }],
  decimals: [6, { min: [1, 'string'], max: [2, 'string'] }],
  dates: [7, { min: [1, 'sint'], max: [2, 'sint'] }],
  binaries: [8, { sum: [1, 'sint'] }],
  /** In milliseconds. The first pair is in the writer's zone. */
  timestamps: [9, { localMin: [1, 'sint'], localMax: [2, 'sint'], min: [3, 'sint'], max: [4, 'sint'] }],
  hasNull: [10, 'bool'],
} as const;

export const STRIPE_STATISTICS = { columns: [1, COLUMN_STATISTICS, 'repeated'] } as const;
/** Each item is a STRIPE_STATISTICS, left encoded so that only one is in memory at a time. */
export const METADATA = { stripes: [1, 'bytes', 'repeated'] } as const;

export const ROW_INDEX = {
  entries: [1, { positions: [1, 'uint', 'repeated'], statistics: [2, COLUMN_STATISTICS] }, 'repeated'],
} as const;

export const STRIPE_FOOTER = {
  streams: [1, { kind: [1, 'uint'], column: [2, 'uint'], length: [3, 'uint'] }, 'repeated'],
  encodings: [2, { kind: [1, 'uint'], dictionarySize: [2, 'uint'] }, 'repeated'],
  timeZone: [3, 'string'],
} as const;

const TYPE = {
  kind: [1, 'uint'],
  subtypes: [2, 'uint', 'repeated'],
  names: [3, 'string', 'repeated'],
  precision: [5, 'uint'],
  scale: [6, 'uint'],
  attributes: [7, { key: [1, 'string'], value: [2, 'string'] }, 'repeated'],
} as const;

const STRIPE = {
  offset: [1, 'uint'],
  indexLength: [2, 'uint'],
  dataLength: [3, 'uint'],
  footerLength: [4, 'uint'],
  rows: [5, 'uint'],
} as const;

export const FOOTER = {
  headerLength: [1, 'uint'],
  contentLength: [2, 'uint'],
  stripes: [3, STRIPE, 'repeated'],
  /** The schema's nodes in preorder. A node's position is its column's id. */
  types: [4, TYPE, 'repeated'],
  userMetadata: [5, { name: [1, 'string'], value: [2, 'bytes'] }, 'repeated'],
  rows: [6, 'uint'],
  statistics: [7, COLUMN_STATISTICS, 'repeated'],
  rowIndexStride: [8, 'uint'],
  writer: [9, 'uint'],
  encryption: [10, { variants: [3, { root: [1, 'uint'] }, 'repeated'] }],
  calendar: [11, 'uint'],
  softwareVersion: [12, 'string'],
} as const;

export const POSTSCRIPT = {
  footerLength: [1, 'uint'],
  compression: [2, 'uint'],
  blockSize: [3, 'uint'],
  version: [4, 'uint', 'repeated'],
  metadataLength: [5, 'uint'],
  writerVersion: [6, 'uint'],
  magic: [8000, 'string'],
} as const;

export type StoredStatistics = Message<typeof COLUMN_STATISTICS>;
export type StoredType = Message<typeof TYPE>;
export type FileFooter = Message<typeof FOOTER>;
export type StripeInformation = Required<Message<typeof STRIPE>>;
