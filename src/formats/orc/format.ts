import { byteSize, choice, flag, integer, real } from '../../options/kinds.js';
import type { OptionValues } from '../../options/table.js';
import type { Format } from '../format.js';

/** A chunk's header has 23 bits for its length. */
export const MAX_BLOCK_BYTES = 2 ** 23 - 1;

const orcReadOptions = {
  timestampUnit: choice(
    ['us', 'ns'],
    undefined,
    'The unit of timestamps: us drops finer digits; ns holds only the years 1677 to 2262. Unset, it is chosen for each column so that nothing is lost.',
  ),
  legacyDecimalScale: integer(10, 'The scale of decimals in files from Hive 0.11 and 0.12, which declare none.', {
    max: 38,
  }),
  stringAsBinary: flag(false, 'Reads strings as BINARY, for files whose text is not UTF-8.'),
  maxFooterBytes: byteSize(64 << 20, 'The largest footer, set of stripe statistics or row index that is read.'),
  maxDictionaryBytes: byteSize(256 << 20, 'The most that the dictionaries read from one stripe may hold.'),
  maxRowBytes: byteSize(256 << 20, 'The most that one row may hold.'),
  maxColumns: integer(100_000, 'The most columns, nested ones included, that a file may have.', { min: 1 }),
  maxNestingDepth: integer(255, "The most levels that a file's schema may have.", { min: 1, max: 1000 }),
};

const orcWriteOptions = {
  compression: choice(['none', 'snappy', 'zlib', 'zstd', 'lz4', 'brotli'], 'snappy', 'The codec of the streams.', {
    aliases: ['codec', 'orc.compress'],
    synonyms: { uncompressed: 'none', gzip: 'zlib' },
  }),
  compressionBlockSize: byteSize(256 << 10, 'The bytes of a stream that are compressed at a time, up to 8MB.', {
    min: 64,
    aliases: ['orc.compress.size'],
  }),
  stripeSize: byteSize(
    undefined,
    'The most bytes that a stripe holds before it is encoded. The default is 64MB, or less when memoryLimit requires it.',
    { aliases: ['orc.stripe.size'] },
  ),
  stripeRows: integer(undefined, 'The most rows in a stripe. The default is 120,000, unless stripeSize is set.', {
    min: 1,
    aliases: ['orc.stripe.row.count'],
  }),
  rowIndexStride: integer(10_000, 'The rows in a row group, the least that a reader can skip. 0 writes no index.', {
    max: 2 ** 31 - 1,
    aliases: ['orc.row.index.stride'],
  }),
  dictionaryKeyThreshold: real(0.5, 'The largest share of distinct strings for which a dictionary is used.', {
    max: 1,
    aliases: ['orc.dictionary.key.threshold'],
  }),
};

export type OrcReadOptions = OptionValues<typeof orcReadOptions>;
export type OrcWriteOptions = OptionValues<typeof orcWriteOptions>;

export const orcFormat = {
  name: 'orc',
  extensions: ['.orc'],
  text: false,
  readOptions: orcReadOptions,
  writeOptions: orcWriteOptions,
  // A control byte soon after the magic tells ORC from a text that starts with ORCID.
  recognizes: (head) =>
    String.fromCharCode(...head.subarray(0, 3)) === 'ORC' && head.subarray(3, 256).some((byte) => byte < 9),
  reader: new URL('./read/reader.js', import.meta.url).href,
  writer: new URL('./write/writer.js', import.meta.url).href,
} satisfies Format;
