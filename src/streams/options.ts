// The options that apply around a format, whichever it is.
import { CODEC_NAMES, isKnownEncoding } from '../codecs/names.js';
import { byteSize, choice, custom, flag } from '../options/kinds.js';
import type { Option, OptionValues } from '../options/table.js';

const CODECS = ['none', ...CODEC_NAMES] as const;
/** Spark also takes the names of Hadoop's classes. */
const HADOOP_CODECS = {
  'org.apache.hadoop.io.compress.GzipCodec': 'gzip',
  'org.apache.hadoop.io.compress.DefaultCodec': 'deflate',
  'org.apache.hadoop.io.compress.DeflateCodec': 'deflate',
  'org.apache.hadoop.io.compress.BZip2Codec': 'bzip2',
  'org.apache.hadoop.io.compress.Lz4Codec': 'lz4',
  'org.apache.hadoop.io.compress.SnappyCodec': 'snappy',
  'org.apache.hadoop.io.compress.ZStandardCodec': 'zstd',
} as const;
const CODEC_EXTRAS = {
  aliases: ['codec'],
  synonyms: {
    uncompressed: 'none',
    gz: 'gzip',
    bz2: 'bzip2',
    zst: 'zstd',
    br: 'brotli',
    zlib: 'deflate',
    ...HADOOP_CODECS,
  },
} as const;

function encoding(doc: string): Option<string | undefined, string> {
  const parse = (name: string): string | undefined => (isKnownEncoding(String(name)) ? String(name) : undefined);
  return custom('a character set such as UTF-8, UTF-16LE or windows-1252', undefined, doc, parse, {
    aliases: ['charset'],
  });
}

export const fileReadOptions = {
  detect: flag(false, 'Works out the options that are left unset from the data. The command line turns this on.'),
  mergeSchema: flag(false, 'Unites the columns of all the files. Otherwise the first file with a schema decides.'),
  ignoreMissingFiles: flag(false, 'Skips, with a warning, a file that vanishes after it was listed.'),
  ignoreCorruptFiles: flag(false, 'Skips, with a warning, the rest of a file that is damaged.'),
  maxPartitionBytes: byteSize(128 << 20, 'On a Spark cluster, about how much input each task reads.'),
  maxCompressionWindow: byteSize(256 << 20, 'The most memory that one block or window of compressed input may need.'),
};

export const anyTextReadOptions = {
  compression: choice(CODECS, undefined, 'The codec. Unset, the first bytes or the extension tell.', CODEC_EXTRAS),
  encoding: encoding('The character set. Unset, it is UTF-8, or the UTF-16 or UTF-32 that the first bytes show.'),
};

export const anyTextWriteOptions = {
  compression: choice(
    CODECS,
    undefined,
    "The codec. Unset, it is none, or what a file's extension says.",
    CODEC_EXTRAS,
  ),
  encoding: encoding('The character set. Unset, it is UTF-8.'),
};

/** The options of any read of files or bytes. Those of a text format, or of its parse modes, may be absent. */
export type DecodeOptions = OptionValues<typeof fileReadOptions> &
  Partial<OptionValues<typeof anyTextReadOptions>> & { mode?: string; samplingRatio?: number };

export type EncodeOptions = Partial<OptionValues<typeof anyTextWriteOptions>>;
