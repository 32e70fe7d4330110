import { Kernel } from '../wasm/kernel.js';
import { loadBlockCodec } from './blocks.js';
import type { ByteSource } from './byte-source.js';
import { tooLarge } from './errors.js';
import { type CodecKernel, OVERRUN_BYTES, withKernel } from './kernel.js';
import { isSkippableFrame, skipFrame } from './skippable-frames.js';
import type { StreamCodec } from './streams.js';
import { FRAME_BYTES } from './zstd.js';
import {
  BLOCK_HEADER_BYTES,
  checkFrame,
  DESCRIPTOR,
  decodeBlock,
  frameHeaderBytes,
  HAS_CHECKSUM,
  MAX_BLOCK_BYTES,
  parseBlockHeader,
  parseFrameHeader,
} from './zstd-frame.js';

/** Blocks go into a ring, and wrap only where what the next one overwrites is older than the window. */
async function* readFrame(source: ByteSource, kernel: CodecKernel, maxWindow: number): AsyncGenerator<Uint8Array> {
  const frame = parseFrameHeader(await source.read(frameHeaderBytes(await source.require(DESCRIPTOR + 1))));
  if (frame.window > maxWindow) throw tooLarge('zstd', 'window', frame.window, maxWindow);
  const lap = frame.window + MAX_BLOCK_BYTES + OVERRUN_BYTES;
  const ring = kernel.alloc(lap + MAX_BLOCK_BYTES + OVERRUN_BYTES);
  kernel.exports.zstdBeginFrame(ring, frame.window);
  kernel.exports.xxh64Begin();
  let total = 0;
  for (let at = ring, last = false; !last; ) {
    if (at > ring + lap) {
      kernel.exports.zstdWrap(at);
      at = ring;
    }
    const block = parseBlockHeader(await source.read(BLOCK_HEADER_BYTES));
    const produced = decodeBlock(kernel, block, await source.read(block.bodyBytes), at, MAX_BLOCK_BYTES);
    if (frame.hasChecksum) kernel.exports.xxh64Add(at, produced);
    if (produced > 0) yield kernel.copyOut(at, produced);
    at += produced;
    total += produced;
    last = block.last;
  }
  checkFrame(kernel, frame, total, await source.read(frame.hasChecksum ? 4 : 0));
}

/** The compressor leaves the checksum out, and a text file has nothing else to show damage by. */
function withChecksum(frame: Uint8Array, content: Uint8Array): Uint8Array {
  const result = Buffer.concat([frame], frame.length + 4);
  result[DESCRIPTOR] |= HAS_CHECKSUM;
  Kernel.use('codecs', (kernel: CodecKernel) => {
    kernel.exports.xxh64Begin();
    kernel.exports.xxh64Add(kernel.put(content), content.length);
    result.writeInt32LE(kernel.exports.xxh64End(), frame.length);
  });
  return result;
}

export const zstdStream: StreamCodec = {
  async *compress(source: ByteSource): AsyncGenerator<Uint8Array> {
    const codec = await loadBlockCodec('zstd');
    if (await source.atEnd()) yield codec.compress(new Uint8Array(0));
    for await (const content of source.blocks(FRAME_BYTES)) yield withChecksum(codec.compress(content), content);
  },
  decompress: (source: ByteSource, maxWindow: number) =>
    withKernel('codecs', async function* (kernel) {
      const base = kernel.top;
      while (!(await source.atEnd())) {
        if (isSkippableFrame((await source.require(4)).readUInt32LE())) await skipFrame(source);
        else yield* readFrame(source, kernel, maxWindow);
        kernel.top = base;
      }
    }),
};
