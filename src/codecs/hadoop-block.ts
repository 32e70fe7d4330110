// Hadoop's block framing: a block's size, then pieces (a compressed size and the bytes) until that size is reached.
// Sizes are big-endian 32-bit integers.
import { dataViewOf } from '../columns/buffers.js';
import type { BlockCodec, BlockDecompressor } from './blocks.js';
import { corrupt } from './errors.js';

/** `codec` inside Hadoop's framing, as in Parquet's deprecated LZ4 codec. */
export function withHadoopFraming(codec: BlockCodec): BlockCodec {
  return {
    ...hadoopDecompressor(codec),
    compress(input: Uint8Array): Uint8Array {
      const size = input.length;
      const piece = codec.compress(input);
      const block = Buffer.allocUnsafe(8 + piece.length);
      block.writeUInt32BE(size, 0);
      block.writeUInt32BE(piece.length, 4);
      block.set(piece, 8);
      return block;
    },
  };
}

export function hadoopDecompressor(codec: BlockDecompressor): BlockDecompressor {
  return {
    decompress(input: Uint8Array, output: Uint8Array): number {
      const view = dataViewOf(input);
      let at = 0;
      let produced = 0;
      const readSize = (): number => {
        if (at + 4 > input.length) throw corrupt('Hadoop block', 'it ends inside a block');
        at += 4;
        return view.getUint32(at - 4);
      };
      while (at < input.length) {
        const end = produced + readSize();
        if (end > output.length) throw corrupt('Hadoop block', 'it is longer than declared');
        do {
          if (end === produced && at === input.length) break;
          const size = readSize();
          if (at + size > input.length) throw corrupt('Hadoop block', 'it ends inside a block');
          produced += codec.decompress(input.subarray(at, at + size), output.subarray(produced, end));
          at += size;
        } while (produced < end);
      }
      return produced;
    },
  };
}
