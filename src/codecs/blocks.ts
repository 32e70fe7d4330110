import { kernelCompressor, kernelDecompressor } from './kernel-codec.js';

/** `lz4` and `deflate` are the raw blocks, with no header. */
export type BlockCodecName = 'snappy' | 'lz4' | 'gzip' | 'deflate' | 'zstd' | 'brotli';

export interface BlockDecompressor {
  /**
   * Gives the number of bytes produced. Throws CORRUPT_FILE if `input` is damaged or `output` is too small.
   * The two may overlap for the codecs that are loaded here.
   */
  decompress(input: Uint8Array, output: Uint8Array): number;
}

/** Compresses one whole block at a time, synchronously, on any thread. */
export interface BlockCodec extends BlockDecompressor {
  /** The result is valid until this codec's next call. */
  compress(input: Uint8Array): Uint8Array;
}

function oncePerName<Name, Value>(load: (name: Name) => Value): (name: Name) => Value {
  const loaded = new Map<Name, Value>();
  return (name) => {
    if (!loaded.has(name)) loaded.set(name, load(name));
    return loaded.get(name) as Value;
  };
}

/** For readers: it also knows LZO, and does not load zstd's compressor, which takes 60 ms. */
export const loadBlockDecompressor = oncePerName(async (name: BlockCodecName | 'lzo'): Promise<BlockDecompressor> => {
  if (name === 'snappy' || name === 'lz4' || name === 'lzo') return kernelDecompressor(name);
  if (name === 'zstd') return (await import('./zstd.js')).zstdDecompressor();
  return (await import('./zlib.js')).zlibCodec(name);
});

/** Each thread has one codec of each name. */
export const loadBlockCodec = oncePerName(async (name: BlockCodecName): Promise<BlockCodec> => {
  const decompressor = await loadBlockDecompressor(name);
  if (name === 'snappy' || name === 'lz4') return { ...decompressor, compress: kernelCompressor(name) };
  if (name === 'zstd') return { ...decompressor, compress: await (await import('./zstd.js')).zstdCompressor() };
  return (await import('./zlib.js')).zlibCodec(name);
});
