import { byteSize, choice, custom, flag, integer, real } from '../../options/kinds.js';
import type { OptionValues } from '../../options/table.js';
import { datetimeReadOptions } from '../datetime-options.js';
import type { Format } from '../format.js';

const REBASE_MODES = ['CORRECTED', 'LEGACY', 'EXCEPTION'] as const;

const parquetReadOptions = {
  datetimeRebaseMode: choice(
    REBASE_MODES,
    'CORRECTED',
    'The calendar of old dates and timestamps in a file that names no Spark version: proleptic Gregorian (CORRECTED), hybrid Julian (LEGACY), or an error where the two differ (EXCEPTION).',
  ),
  int96RebaseMode: choice(REBASE_MODES, 'CORRECTED', 'As datetimeRebaseMode, for INT96 timestamps.'),
  timeZone: {
    ...datetimeReadOptions.timeZone,
    doc: 'The zone in which old timestamps are rebased, when the file names none. Unset, it is UTC.',
  },
  int96Unit: choice(
    ['us', 'ns'],
    undefined,
    'The unit of INT96 timestamps. Unset, they are microseconds and a finer digit is an error; us drops such digits; ns keeps them, but holds only the years 1677 to 2262.',
  ),
  binaryAsString: flag(false, 'Reads byte arrays with no annotation as STRING, for files from Impala and old Hive.'),
  stringAsBinary: flag(false, 'Reads strings as BINARY, for files whose text is not UTF-8.'),
  verifyChecksums: flag(true, 'Checks each page that has a checksum.'),
  maxFooterBytes: byteSize(128 << 20, 'The largest footer, page header or page index that is read.'),
  pageBufferBytes: byteSize(
    32 << 20,
    'The pages that are kept for one row group. Past this, as with thousands of columns, pages are read again for each batch.',
  ),
  maxPageBytes: byteSize(256 << 20, 'The largest page that is read, and the most that one row may hold in one column.'),
  maxColumns: integer(100_000, 'The most columns, nested ones included, that a file may have.', { min: 1 }),
  maxNestingDepth: integer(255, "The most levels that a file's schema may have. A list or a map takes two.", {
    min: 1,
    max: 255,
  }),
};

function parseNames(input: string | readonly string[]): string[] | undefined {
  const names: unknown = typeof input === 'string' ? input.split(',').map((name) => name.trim()) : input;
  const isList = Array.isArray(names) && names.every((name) => typeof name === 'string');
  return isList ? names.filter((name) => name !== '') : undefined;
}

const parquetWriteOptions = {
  compression: choice(
    ['none', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4', 'lz4_raw'],
    'snappy',
    "The codec of the pages. As in Spark, lz4 has Hadoop's framing; more readers know lz4_raw.",
    { aliases: ['codec', 'parquet.compression'], synonyms: { uncompressed: 'none' } },
  ),
  rowGroupRows: integer(122_880, 'The most rows in a row group.', {
    min: 1,
    aliases: ['parquet.block.row.count.limit'],
  }),
  rowGroupBytes: byteSize(
    undefined,
    'The most bytes that a row group holds before it is encoded. The default is 128MB, or less when memoryLimit requires it.',
    { aliases: ['parquet.block.size'] },
  ),
  pageRows: integer(20_000, 'The most rows in a page.', { min: 1, aliases: ['parquet.page.row.count.limit'] }),
  pageBytes: byteSize(1 << 20, 'The size of a page before compression. A larger row gets a page of its own.', {
    aliases: ['parquet.page.size'],
  }),
  dictionary: flag(
    true,
    'Stores repeated values once, where that pays. Decimals of up to 18 digits are included only when it is set.',
    { aliases: ['parquet.enable.dictionary'] },
  ),
  dictionaryBytes: byteSize(1 << 20, 'The largest dictionary of one column in one row group.', {
    aliases: ['parquet.dictionary.page.size'],
  }),
  pageIndex: flag(true, 'Writes the position and the bounds of every page, so that readers can skip pages.'),
  pageChecksums: flag(true, 'Writes a CRC-32 with every page.', { aliases: ['parquet.page.write-checksum.enabled'] }),
  bloomFilterColumns: custom(
    'column names, in a list or separated by commas',
    undefined,
    'The columns that get a bloom filter. Write a member of a struct as a.b.',
    parseNames,
  ),
  bloomFilterFpp: real(0.01, 'The share of absent values that a bloom filter may let through.', {
    min: 0.000001,
    max: 0.5,
    aliases: ['parquet.bloom.filter.fpp'],
  }),
  outputTimestampType: choice(
    ['INT96', 'TIMESTAMP_MICROS', 'TIMESTAMP_MILLIS'],
    undefined,
    'How TIMESTAMP is stored; finer digits are dropped. Unset, it is an INT64 with every digit.',
  ),
};

export type ParquetReadOptions = OptionValues<typeof parquetReadOptions>;
export type ParquetWriteOptions = OptionValues<typeof parquetWriteOptions>;

export const parquetFormat = {
  name: 'parquet',
  extensions: ['.parquet', '.parq', '.pq'],
  text: false,
  readOptions: parquetReadOptions,
  writeOptions: parquetWriteOptions,
  // An encrypted file starts with PARE. The byte after the magic tells Parquet from a text that starts the same way.
  recognizes: (head) => /^PAR[1E][^ -~\t\r\n]/.test(String.fromCharCode(...head.subarray(0, 5))),
  reader: new URL('./read/reader.js', import.meta.url).href,
  writer: new URL('./write/writer.js', import.meta.url).href,
} satisfies Format;
