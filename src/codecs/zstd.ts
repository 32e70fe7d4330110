import zlib from 'node:zlib';
import { bufferOf } from '../columns/buffers.js';
import { Kernel } from '../wasm/kernel.js';
import type { BlockCodec, BlockDecompressor } from './blocks.js';
import { corrupt } from './errors.js';
import { type CodecExports, OVERRUN_BYTES } from './kernel.js';
import { isSkippableFrame } from './skippable-frames.js';
import {
  BLOCK_HEADER_BYTES,
  checkFrame,
  DESCRIPTOR,
  decodeBlock,
  frameHeaderBytes,
  parseBlockHeader,
  parseFrameHeader,
} from './zstd-frame.js';

const LEVEL = 3;
/** zstd-codec has a fixed heap of 16 MiB, so a longer input becomes several frames. */
export const FRAME_BYTES = 1 << 20;

type CompressFrame = (input: Uint8Array) => Uint8Array;

/** Node has zstd from version 22.15. */
async function loadCompressor(): Promise<CompressFrame> {
  const native = (zlib as { zstdCompressSync?: CompressFrame }).zstdCompressSync;
  if (native) return native;
  const { run } = (await import('zstd-codec')).default.ZstdCodec;
  return new Promise((resolve) => {
    run(({ Simple }) => resolve((input: Uint8Array) => new Simple().compress(input, LEVEL)));
  });
}

export function zstdDecompressor(): BlockDecompressor {
  const kernel = Kernel.acquire<CodecExports>('codecs');
  const base = kernel.top;
  return {
    decompress(input: Uint8Array, output: Uint8Array): number {
      const bytes = bufferOf(input);
      let at = 0;
      const peek = (size: number): Buffer => {
        if (at + size > bytes.length) throw corrupt('zstd', 'it ends inside a frame');
        return bytes.subarray(at, at + size);
      };
      const read = (size: number): Buffer => {
        const part = peek(size);
        at += size;
        return part;
      };
      kernel.top = base;
      const start = kernel.alloc(output.length + OVERRUN_BYTES);
      let end = start;
      while (at < bytes.length) {
        if (isSkippableFrame(peek(4).readUInt32LE())) {
          read(read(8).readUInt32LE(4));
          continue;
        }
        const frame = parseFrameHeader(read(frameHeaderBytes(peek(DESCRIPTOR + 1))));
        const frameStart = end;
        kernel.exports.zstdBeginFrame(frameStart, output.length);
        for (let last = false; !last; ) {
          const block = parseBlockHeader(read(BLOCK_HEADER_BYTES));
          end += decodeBlock(kernel, block, read(block.bodyBytes), end, start + output.length - end);
          last = block.last;
        }
        kernel.exports.xxh64Begin();
        if (frame.hasChecksum) kernel.exports.xxh64Add(frameStart, end - frameStart);
        checkFrame(kernel, frame, end - frameStart, read(frame.hasChecksum ? 4 : 0));
      }
      output.set(kernel.bytes.subarray(start, end));
      return end - start;
    },
  };
}

export async function zstdCompressor(): Promise<BlockCodec['compress']> {
  const compressFrame = await loadCompressor();
  return (input) => {
    const frames: Uint8Array[] = [];
    for (let at = 0; at === 0 || at < input.length; at += FRAME_BYTES) {
      frames.push(compressFrame(input.subarray(at, at + FRAME_BYTES)));
    }
    return frames.length === 1 ? frames[0] : Buffer.concat(frames);
  };
}
