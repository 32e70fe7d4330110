import {
  type BlockCodec,
  type BlockCodecName,
  type BlockDecompressor,
  loadBlockCodec,
  loadBlockDecompressor,
} from '../../codecs/blocks.js';
import { hadoopDecompressor, withHadoopFraming } from '../../codecs/hadoop-block.js';
import { RowraceError } from '../../errors.js';
import { corrupt } from './errors.js';
import { Codec } from './metadata.js';

const BLOCK_CODECS: Record<number, BlockCodecName> = {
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
  return id === Codec.lz4 ? withHadoopFraming(await loadBlockCodec('lz4')) : loadBlockCodec(BLOCK_CODECS[id]);
}

export interface PageDecompressor extends BlockDecompressor {
  /** Whether it has read all its input before it writes, so that the two may share memory. */
  worksInPlace?: boolean;
}

export async function loadPageDecompressor(id: number): Promise<PageDecompressor> {
  if (id === Codec.none) return { worksInPlace: true, ...UNCOMPRESSED };
  if (id === Codec.lz4) return framedOrBare(await loadBlockDecompressor('lz4'));
  if (id === Codec.lzo) return framedOrBare(await loadBlockDecompressor('lzo'));
  if (id in BLOCK_CODECS) return { worksInPlace: true, ...(await loadBlockDecompressor(BLOCK_CODECS[id])) };
  const reason = `the pages are compressed with codec number ${id}; have the file written with snappy or zstd`;
  throw new RowraceError('UNSUPPORTED', reason);
}

/** Under one codec number, Java has always written Hadoop's framing, and others wrote bare blocks. */
function framedOrBare(bare: BlockDecompressor): BlockDecompressor {
  const framed = hadoopDecompressor(bare);
  return {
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
