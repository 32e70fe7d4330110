// LZ4 and Zstandard share a frame for other programs' data: one of 16 magic numbers, a size of 32 bits, the bytes.
import type { ByteSource } from './byte-source.js';

export function isSkippableFrame(magic: number): boolean {
  return magic >>> 4 === 0x184d2a5;
}

export async function skipFrame(source: ByteSource): Promise<void> {
  await source.skip((await source.read(8)).readUInt32LE(4));
}
