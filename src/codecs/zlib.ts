import zlib from 'node:zlib';
import type { BlockCodec } from './blocks.js';
import { corrupt } from './errors.js';

/** Brotli's own default, 11, is a hundred times slower and meant for files compressed once. */
export const BROTLI_OPTIONS = { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 4 } };

const CALLS = {
  gzip: { pack: zlib.gzipSync, unpack: zlib.unzipSync },
  deflate: { pack: zlib.deflateRawSync, unpack: zlib.inflateRawSync },
  brotli: {
    pack: (input: Uint8Array): Uint8Array => zlib.brotliCompressSync(input, BROTLI_OPTIONS),
    unpack: zlib.brotliDecompressSync,
  },
};

export function zlibCodec(name: keyof typeof CALLS): BlockCodec {
  const { pack, unpack } = CALLS[name];
  return {
    compress: (input: Uint8Array): Uint8Array => pack(input),
    decompress(input: Uint8Array, output: Uint8Array): number {
      let bytes: Uint8Array;
      try {
        // One spare byte lets zlib finish in its first buffer, which it then returns uncopied.
        const room = output.length + 1;
        bytes = unpack(input, { maxOutputLength: room, chunkSize: Math.max(room, zlib.constants.Z_MIN_CHUNK) });
      } catch (cause) {
        throw corrupt(name, undefined, cause);
      }
      if (bytes.length > output.length) throw corrupt(name, 'it is longer than declared');
      output.set(bytes);
      return bytes.length;
    },
  };
}
