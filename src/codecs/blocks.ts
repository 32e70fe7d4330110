import { kernelCodec } from './kernel-codec.js';

export type BlockCodecName = 'snappy' | 'lz4' | 'gzip' | 'deflate' | 'zstd' | 'brotli';

/** Compresses one whole block at a time, synchronously, on any thread. */
export interface BlockCodec {
  /** The result is valid until this codec's next call. */
  compress(input: Uint8Array): Uint8Array;
  /** Gives the number of bytes produced. Throws CORRUPT_FILE if `input` is damaged or `output` is too small. */
  decompress(input: Uint8Array, output: Uint8Array): number;
}

const loaded = new Map<BlockCodecName, Promise<BlockCodec>>();

async function load(name: BlockCodecName): Promise<BlockCodec> {
  switch (name) {
    case 'snappy':
    case 'lz4':
      return kernelCodec(name);
    case 'zstd':
      return (await import('./zstd.js')).zstdCodec();
    default:
      return (await import('./zlib.js')).zlibCodec(name);
  }
}

/** `lz4` and `deflate` are the raw blocks, with no header. Each thread has one codec of each name. */
export function loadBlockCodec(name: BlockCodecName): Promise<BlockCodec> {
  if (!loaded.has(name)) loaded.set(name, load(name));
  return loaded.get(name) as Promise<BlockCodec>;
}
