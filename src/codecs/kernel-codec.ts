import { Kernel } from '../wasm/kernel.js';
import type { BlockCodec } from './blocks.js';
import { damaged } from './errors.js';

type Compress = (input: number, size: number, output: number) => number;
type Decompress = (input: number, size: number, output: number, capacity: number, history: number) => number;

export interface CodecExports {
  snappyCompress: Compress;
  snappyDecompress: Decompress;
  lz4Compress: Compress;
  lz4Decompress: Decompress;
}

/** The kernels copy in whole vectors, past the end of their output. */
const OVERRUN_BYTES = 64;

export function kernelCodec(name: 'snappy' | 'lz4'): BlockCodec {
  const kernel = Kernel.acquire<CodecExports>('codecs');
  const base = kernel.top;
  const compress = kernel.exports[`${name}Compress`];
  const decompress = kernel.exports[`${name}Decompress`];

  /** Frees the last call's memory and copies `input` in, even if it is that call's result. */
  function begin(input: Uint8Array): number {
    kernel.top = base;
    return kernel.put(input);
  }

  return {
    compress(input: Uint8Array): Uint8Array {
      const size = input.length;
      const from = begin(input);
      const to = kernel.alloc(32 + size + Math.ceil(size / 6) + OVERRUN_BYTES);
      return kernel.bytes.subarray(to, to + compress(from, size, to));
    },
    decompress(input: Uint8Array, output: Uint8Array): number {
      const size = input.length;
      const from = begin(input);
      const to = kernel.alloc(output.length + OVERRUN_BYTES);
      const produced = decompress(from, size, to, output.length, 0);
      if (produced < 0) throw damaged(name);
      output.set(kernel.bytes.subarray(to, to + produced));
      return produced;
    },
  };
}
