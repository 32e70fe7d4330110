import { type BlockCodec, type BlockCodecName, loadBlockCodec } from '../../codecs/blocks.js';
import { withHadoopFraming } from '../../codecs/hadoop-block.js';
import { RowraceError } from '../../errors.js';
import { corrupt } from './errors.js';
import { Codec } from './metadata.js';

const BLOCK_CODECS: Record<number, BlockCodecName | undefined> = {
  [Codec.snappy]: 'snappy',
  [Codec.gzip]: 'gzip',
  [Codec.brotli]: 'brotli',
  [Codec.zstd]: 'zstd',
  [Codec.lz4_raw]: 'lz4',
};

const UNCOMPRESSED: BlockCodec = {
  compress: (input) => input,
  decompress(input, output) {
    if (input.length > output.length) throw corrupt('a page is longer than its header says');
    output.set(input);
    return input.length;
  },
};

export async function loadPageCodec(id: number): Promise<BlockCodec> {
  if (id === Codec.none) return UNCOMPRESSED;
  if (id === Codec.lz4) return legacyLz4(await loadBlockCodec('lz4'));
  const name = BLOCK_CODECS[id];
  if (name) return loadBlockCodec(name);
  const codec = id === Codec.lzo ? 'LZO' : `codec number ${id}`;
  throw new RowraceError(
    'UNSUPPORTED',
    `the pages are compressed with ${codec}; have the file written with snappy or zstd`,
  );
}

/** Under this one name, Java has always written Hadoop's framing, and early C++ wrote bare blocks. */
function legacyLz4(bare: BlockCodec): BlockCodec {
  const framed = withHadoopFraming(bare);
  return {
    compress: framed.compress,
    decompress(input, output) {
      try {
        if (framed.decompress(input, output) === output.length) return output.length;
      } catch (error) {
        if (!(error instanceof RowraceError)) throw error;
      }
      return bare.decompress(input, output);
    },
  };
}
