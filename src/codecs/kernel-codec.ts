import { Kernel } from '../wasm/kernel.js';
import type { BlockCodec, BlockDecompressor } from './blocks.js';
import { corrupt } from './errors.js';
import { type CodecExports, OVERRUN_BYTES } from './kernel.js';

export function kernelCompressor(name: 'snappy' | 'lz4'): BlockCodec['compress'] {
  const kernel = Kernel.acquire<CodecExports>('codecs');
  const base = kernel.top;
  const compress = kernel.exports[`${name}Compress`];
  return (input) => {
    const size = input.length;
    kernel.top = base;
    const from = kernel.put(input);
    const to = kernel.alloc(32 + size + Math.ceil(size / 6) + OVERRUN_BYTES);
    return kernel.bytes.subarray(to, to + compress(from, size, to));
  };
}

export function kernelDecompressor(name: 'snappy' | 'lz4' | 'lzo'): BlockDecompressor {
  const kernel = Kernel.acquire<CodecExports>('codecs');
  const base = kernel.top;
  const decompress = kernel.exports[`${name}Decompress`];
  return {
    decompress(input: Uint8Array, output: Uint8Array): number {
      kernel.top = base;
      const from = kernel.put(input);
      const to = kernel.alloc(output.length + OVERRUN_BYTES);
      const produced = decompress(from, input.length, to, output.length, 0);
      if (produced < 0) throw corrupt(name);
      output.set(kernel.bytes.subarray(to, to + produced));
      return produced;
    },
  };
}
