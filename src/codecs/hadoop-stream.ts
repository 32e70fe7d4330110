// Hadoop's block framing, described in hadoop-block.ts, over a stream.
import { loadBlockCodec } from './blocks.js';
import type { ByteSource } from './byte-source.js';
import { corrupt, tooLarge } from './errors.js';
import { withHadoopFraming } from './hadoop-block.js';
import { type CodecKernel, copyChunks, OVERRUN_BYTES } from './kernel.js';

/** Hadoop's buffers hold 256 KiB, which a piece must fit even when it does not shrink. */
const BLOCK_BYTES = 192 << 10;
/** Neither codec gives more bytes than this for one of input. */
const MAX_RATIO = 255;

export async function* writeHadoopBlocks(name: 'lz4' | 'snappy', source: ByteSource): AsyncGenerator<Uint8Array> {
  const codec = withHadoopFraming(await loadBlockCodec(name));
  if (await source.atEnd()) yield new Uint8Array(4);
  for await (const block of source.blocks(BLOCK_BYTES)) yield codec.compress(block);
}

export async function* readHadoopBlock(
  name: 'lz4' | 'snappy',
  source: ByteSource,
  kernel: CodecKernel,
  maxWindow: number,
): AsyncGenerator<Uint8Array> {
  const base = kernel.top;
  for (let left = (await source.read(4)).readUInt32BE(); left > 0; ) {
    const size = (await source.read(4)).readUInt32BE();
    if (size > 32 + left * 1.2) throw corrupt(name, "it is in neither the standard framing nor Hadoop's");
    if (size > maxWindow) throw tooLarge(name, 'block', size, maxWindow);
    const capacity = Math.min(left, size * MAX_RATIO);
    const input = kernel.put(await source.read(size));
    const output = kernel.alloc(Math.min(capacity, maxWindow) + OVERRUN_BYTES);
    const produced = kernel.exports[`${name}Decompress`](input, size, output, Math.min(capacity, maxWindow), 0);
    if (produced < 0) throw capacity > maxWindow ? tooLarge(name, 'block', capacity, maxWindow) : corrupt(name);
    yield* copyChunks(kernel, output, produced);
    left -= produced;
    kernel.top = base;
  }
}
