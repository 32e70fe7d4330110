// The structures of parquet.thrift, as far as they are used here.
import { binary, bool, encodedStruct, i8, i32, i64, list, string, struct, type ValueOf } from './thrift.js';

export const MAGIC = 'PAR1';

export const Physical = {
  BOOLEAN: 0,
  INT32: 1,
  INT64: 2,
  INT96: 3,
  FLOAT: 4,
  DOUBLE: 5,
  BYTE_ARRAY: 6,
  FIXED_LEN_BYTE_ARRAY: 7,
};
export const Repetition = { REQUIRED: 0, OPTIONAL: 1, REPEATED: 2 };
export const PageType = { DATA: 0, DICTIONARY: 2, DATA_V2: 3 };
export const BoundaryOrder = { UNORDERED: 0, ASCENDING: 1, DESCENDING: 2 };
export const Codec = { none: 0, snappy: 1, gzip: 2, lzo: 3, brotli: 4, lz4: 5, zstd: 6, lz4_raw: 7 };

export const Encoding = {
  PLAIN: 0,
  PLAIN_DICTIONARY: 2,
  RLE: 3,
  BIT_PACKED: 4,
  DELTA_BINARY_PACKED: 5,
  DELTA_LENGTH_BYTE_ARRAY: 6,
  DELTA_BYTE_ARRAY: 7,
  RLE_DICTIONARY: 8,
  BYTE_STREAM_SPLIT: 9,
};

/** The annotations that came before logical types. The integers follow `UINT_8` and `INT_8` by ascending width. */
export const Converted = {
  UTF8: 0,
  MAP: 1,
  MAP_KEY_VALUE: 2,
  LIST: 3,
  ENUM: 4,
  DECIMAL: 5,
  DATE: 6,
  TIME_MILLIS: 7,
  TIME_MICROS: 8,
  TIMESTAMP_MILLIS: 9,
  TIMESTAMP_MICROS: 10,
  UINT_8: 11,
  INT_8: 15,
  JSON: 19,
};

export const SparkKey = {
  schema: 'org.apache.spark.sql.parquet.row.metadata',
  version: 'org.apache.spark.version',
  legacyDateTime: 'org.apache.spark.legacyDateTime',
  legacyInt96: 'org.apache.spark.legacyINT96',
  timeZone: 'org.apache.spark.timeZone',
};

/** Levels are held in a byte each, and every step of a column's path may add one. */
export const MAX_PATH_LENGTH = 255;

const Empty = struct({});

const TimeType = struct({
  utc: [1, bool, 'required'],
  unit: [2, struct({ ms: [1, Empty], us: [2, Empty], ns: [3, Empty] }), 'required'],
});

const LogicalType = struct({
  string: [1, Empty],
  map: [2, Empty],
  list: [3, Empty],
  enum: [4, Empty],
  decimal: [5, struct({ scale: [1, i32, 'required'], precision: [2, i32, 'required'] })],
  date: [6, Empty],
  time: [7, TimeType],
  timestamp: [8, TimeType],
  integer: [10, struct({ bits: [1, i8, 'required'], signed: [2, bool, 'required'] })],
  null: [11, Empty],
  json: [12, Empty],
  uuid: [14, Empty],
  float16: [15, Empty],
});
export type LogicalType = ValueOf<typeof LogicalType>;

const SchemaElement = struct({
  physical: [1, i32],
  length: [2, i32],
  repetition: [3, i32],
  name: [4, string, 'required'],
  children: [5, i32],
  converted: [6, i32],
  scale: [7, i32],
  precision: [8, i32],
  logical: [10, LogicalType],
});
export type SchemaElement = ValueOf<typeof SchemaElement>;

const Statistics = struct({
  legacyMax: [1, binary],
  legacyMin: [2, binary],
  nulls: [3, i64],
  max: [5, binary],
  min: [6, binary],
  maxIsExact: [7, bool],
  minIsExact: [8, bool],
  nans: [9, i64],
});
export type Statistics = ValueOf<typeof Statistics>;

export const ColumnMetadata = struct({
  physical: [1, i32, 'required'],
  encodings: [2, list(i32)],
  path: [3, list(string)],
  codec: [4, i32, 'required'],
  entries: [5, i64, 'required'],
  uncompressedSize: [6, i64, 'required'],
  compressedSize: [7, i64, 'required'],
  dataOffset: [9, i64, 'required'],
  dictionaryOffset: [11, i64],
  statistics: [12, Statistics],
  pageCounts: [13, list(struct({ type: [1, i32], encoding: [2, i32], count: [3, i32] }))],
  bloomFilterOffset: [14, i64],
  bloomFilterSize: [15, i32],
});
export type ColumnMetadata = ValueOf<typeof ColumnMetadata>;

export const ColumnChunk = struct({
  filePath: [1, string],
  fileOffset: [2, i64],
  metadata: [3, ColumnMetadata],
  offsetIndexOffset: [4, i64],
  offsetIndexSize: [5, i32],
  columnIndexOffset: [6, i64],
  columnIndexSize: [7, i32],
  encryption: [8, Empty],
});
export type ColumnChunk = ValueOf<typeof ColumnChunk>;

export const RowGroup = struct({
  /** Each is a ColumnChunk. There may be thousands, so they are decoded one at a time. */
  columns: [1, list(encodedStruct), 'required'],
  uncompressedSize: [2, i64],
  rows: [3, i64, 'required'],
  offset: [5, i64],
  compressedSize: [6, i64],
});

export const FileMetadata = struct({
  version: [1, i32],
  schema: [2, list(SchemaElement), 'required'],
  rows: [3, i64],
  rowGroups: [4, list(encodedStruct), 'required'],
  keyValues: [5, list(struct({ key: [1, string, 'required'], value: [2, string] }))],
  createdBy: [6, string],
  columnOrders: [7, list(struct({ byType: [1, Empty], ieee754: [2, Empty] }))],
});
export type FileMetadata = ValueOf<typeof FileMetadata>;

export const PageHeader = struct({
  type: [1, i32, 'required'],
  uncompressedSize: [2, i32, 'required'],
  compressedSize: [3, i32, 'required'],
  crc: [4, i32],
  data: [
    5,
    struct({
      entries: [1, i32, 'required'],
      encoding: [2, i32, 'required'],
      definitionEncoding: [3, i32, 'required'],
      repetitionEncoding: [4, i32, 'required'],
    }),
  ],
  dictionary: [7, struct({ entries: [1, i32, 'required'], encoding: [2, i32, 'required'] })],
  dataV2: [
    8,
    struct({
      entries: [1, i32, 'required'],
      encoding: [4, i32, 'required'],
      definitionSize: [5, i32, 'required'],
      repetitionSize: [6, i32, 'required'],
      isCompressed: [7, bool],
    }),
  ],
});
export type PageHeader = ValueOf<typeof PageHeader>;

export const PageLocation = struct({
  offset: [1, i64, 'required'],
  size: [2, i32, 'required'],
  firstRow: [3, i64, 'required'],
});
export type PageLocation = ValueOf<typeof PageLocation>;

export const OffsetIndex = struct({ pages: [1, list(PageLocation), 'required'] });

export const ColumnIndex = struct({
  nullPages: [1, list(bool), 'required'],
  mins: [2, list(binary), 'required'],
  maxes: [3, list(binary), 'required'],
  boundaryOrder: [4, i32],
  nulls: [5, list(i64)],
  nans: [8, list(i64)],
});
export type ColumnIndex = ValueOf<typeof ColumnIndex>;

export const BLOOM_BLOCK_BYTES = 32;

export const BloomFilterHeader = struct({
  size: [1, i32, 'required'],
  algorithm: [2, struct({ splitBlock: [1, Empty] }), 'required'],
  hash: [3, struct({ xxHash: [1, Empty] }), 'required'],
  compression: [4, struct({ none: [1, Empty] }), 'required'],
});
