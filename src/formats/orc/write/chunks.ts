import type { BlockCodec } from '../../../codecs/blocks.js';
import type { Output } from '../../columnar/output.js';

/** How streams are compressed. `read/streams.ts` describes the chunks. */
export interface Chunking {
  codec: BlockCodec | undefined;
  blockSize: number;
}

/** Writes one stream, and gives for each of `offsets` in `bytes` the numbers by which a row index finds it. */
export function writeChunks(
  output: Output,
  bytes: Uint8Array,
  { codec, blockSize }: Chunking,
  offsets: number[] = [],
): number[][] {
  if (!codec) {
    output.write(bytes);
    return offsets.map((offset) => [offset]);
  }
  const start = output.size;
  const chunkStarts = [0];
  for (let at = 0; at < bytes.length; at += blockSize) {
    const plain = bytes.subarray(at, at + blockSize);
    const packed = codec.compress(plain);
    const body = packed.length < plain.length ? packed : plain;
    const header = body.length * 2 + Number(body === plain);
    output.write(Uint8Array.of(header, header >> 8, header >> 16));
    output.write(body);
    chunkStarts.push(output.size - start);
  }
  return offsets.map((offset) => [chunkStarts[Math.floor(offset / blockSize)], offset % blockSize]);
}
