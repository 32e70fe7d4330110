import { createRequire } from 'node:module';
import type { BlockCodec } from './blocks.js';
import { damaged } from './errors.js';

interface Library {
  Simple: new () => { compress(input: Uint8Array, level: number): Uint8Array };
  Streaming: new () => { decompress(input: Uint8Array, sizeHint: number): Uint8Array | null };
}

const LEVEL = 3;
/** The library has a fixed heap of 16 MiB, so a longer input becomes several frames. */
const FRAME_BYTES = 1 << 20;

export async function zstdCodec(): Promise<BlockCodec> {
  const library = await new Promise<Library>((resolve) => {
    createRequire(import.meta.url)('zstd-codec').ZstdCodec.run(resolve);
  });
  return {
    compress(input: Uint8Array): Uint8Array {
      const frames: Uint8Array[] = [];
      for (let at = 0; at === 0 || at < input.length; at += FRAME_BYTES) {
        frames.push(new library.Simple().compress(input.subarray(at, at + FRAME_BYTES), LEVEL));
      }
      return frames.length === 1 ? frames[0] : Buffer.concat(frames);
    },
    decompress(input: Uint8Array, output: Uint8Array): number {
      const bytes = new library.Streaming().decompress(input, output.length + 1);
      if (bytes === null || bytes.length > output.length) throw damaged('zstd');
      output.set(bytes);
      return bytes.length;
    },
  };
}
