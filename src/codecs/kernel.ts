import { Kernel } from '../wasm/kernel.js';

type Compress = (input: number, size: number, output: number) => number;
type Decompress = (input: number, size: number, output: number, capacity: number, history: number) => number;

/** See kernels/codecs. A negative result means that the data is damaged. */
export interface CodecExports {
  snappyCompress: Compress;
  snappyDecompress: Decompress;
  lz4Compress: Compress;
  lz4Decompress: Decompress;
  lzoDecompress: Decompress;
  crc32c(input: number, size: number): number;
  xxh32(input: number, size: number): number;
  xxh32Begin(): void;
  xxh32Add(input: number, size: number): void;
  xxh32End(): number;
  xxh64Begin(): void;
  xxh64Add(input: number, size: number): void;
  xxh64End(): number;
  zstdBeginFrame(output: number, window: number): void;
  zstdWrap(end: number): void;
  zstdBlock(input: number, size: number, output: number, capacity: number): number;
}

export type CodecKernel = Kernel<CodecExports>;

/** The kernels copy in whole vectors, past the end of their output. */
export const OVERRUN_BYTES = 64;
const CHUNK_BYTES = 1 << 20;
/** A kernel's memory never shrinks, so one that has grown past this is left to the garbage collector. */
const MAX_KEPT_BYTES = 32 << 20;

/** Lends `work` a kernel for as long as it yields. */
export async function* withKernel<Exports = CodecExports>(
  name: string,
  work: (kernel: Kernel<Exports>) => AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const kernel = Kernel.acquire<Exports>(name);
  try {
    yield* work(kernel);
  } finally {
    if (kernel.bytes.length <= MAX_KEPT_BYTES) kernel.release();
  }
}

export function* copyChunks(kernel: Kernel<unknown>, address: number, size: number): Generator<Uint8Array> {
  for (let at = 0; at < size; at += CHUNK_BYTES) yield kernel.copyOut(address + at, Math.min(CHUNK_BYTES, size - at));
}

export function checksum(name: 'crc32c' | 'xxh32', bytes: Uint8Array): number {
  return Kernel.use('codecs', (kernel: CodecKernel) => kernel.exports[name](kernel.put(bytes), bytes.length) >>> 0);
}
