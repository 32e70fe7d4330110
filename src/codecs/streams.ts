import { ByteSource } from './byte-source.js';
import { type CodecName, DEFAULT_MAX_WINDOW } from './names.js';

/** Only lz4 and snappy have two: the one their own tools open, and the one that Hadoop and Spark open. */
export type Framing = 'standard' | 'hadoop';

export interface StreamCodec {
  /** Reads one or more joined frames, to the end of `source`. */
  decompress(source: ByteSource, maxWindow: number): AsyncIterable<Uint8Array>;
  compress(source: ByteSource, framing: Framing): AsyncIterable<Uint8Array>;
}

async function load(codec: CodecName): Promise<StreamCodec> {
  switch (codec) {
    case 'bzip2':
      return (await import('./bzip2.js')).bzip2Stream;
    case 'lz4':
      return (await import('./lz4-stream.js')).lz4Stream;
    case 'snappy':
      return (await import('./snappy-stream.js')).snappyStream;
    case 'zstd':
      return (await import('./zstd-stream.js')).zstdStream;
    default:
      return (await import('./zlib-stream.js')).zlibStream(codec);
  }
}

/**
 * Reads either framing, in chunks of about 1 MiB at most. Input that is damaged or cut short is a CORRUPT_FILE error.
 * `maxWindow` bounds the history or block that the data may ask to have in memory.
 */
export function decompress(
  codec: CodecName,
  chunks: AsyncIterable<Uint8Array>,
  maxWindow = DEFAULT_MAX_WINDOW,
): AsyncGenerator<Uint8Array> {
  return ByteSource.through(codec, chunks, async function* (source) {
    await source.require(1);
    yield* (await load(codec)).decompress(source, maxWindow);
  });
}

/** What it gives may follow an earlier result in the same file. It keeps views of `chunks` until they fill a block. */
export function compress(
  codec: CodecName,
  chunks: AsyncIterable<Uint8Array>,
  framing: Framing = 'standard',
): AsyncGenerator<Uint8Array> {
  return ByteSource.through(codec, chunks, async function* (source) {
    // The output may not be open until the input has begun or ended.
    await source.peek();
    yield* (await load(codec)).compress(source, framing);
  });
}
