// A compressed buffer is its 64-bit size once decompressed, or -1 when it is stored as it is, and then an LZ4 frame or
// zstd. apache-arrow's own hook for codecs is a global, and does not tell a codec the size to expect, so it is not used.
import { CompressionType } from 'apache-arrow';
import { loadBlockCodec, loadBlockDecompressor } from '../../codecs/blocks.js';
import { decompress } from '../../codecs/streams.js';
import { aligned } from '../../columns/buffers.js';
import { checkSize, corrupt } from './errors.js';
import { allocate } from './messages.js';

const SIZE_BYTES = 8;
const STORED = -1;

/** The magic, then: version 1 with independent blocks, of up to 4 MiB, and the checksum of those two bytes. */
const LZ4_HEADER = Uint8Array.of(0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73);
const LZ4_BLOCK_BYTES = 4 << 20;
const LZ4_STORED_FLAG = 2 ** 31;

export const COMPRESSION_TYPES = { lz4: CompressionType.LZ4_FRAME, zstd: CompressionType.ZSTD };

function declaredSize(buffer: Uint8Array): number {
  if (buffer.length === 0) return 0;
  if (buffer.length < SIZE_BYTES) throw corrupt('a compressed buffer has no size');
  return Number(new DataView(buffer.buffer, buffer.byteOffset).getBigInt64(0, true));
}

/** The results share one new ArrayBuffer, in which each is aligned. */
export async function decompressBuffers(
  buffers: Uint8Array[],
  type: CompressionType,
  limit: number,
): Promise<Uint8Array[]> {
  if (!Object.values(COMPRESSION_TYPES).includes(type)) throw corrupt('its codec is unknown');
  const sizes = buffers.map(declaredSize);
  if (sizes.some((size) => size < STORED)) throw corrupt('a compressed buffer has a negative size');
  const total = sizes.reduce((sum, size) => sum + Math.max(0, size), 0);
  checkSize('a record batch', total, limit);
  const lengths = sizes.map((size, i) => (size === STORED ? buffers[i].length - SIZE_BYTES : size));
  const all = allocate(lengths.reduce((sum, length) => sum + aligned(length), 0));
  const results: Uint8Array[] = [];
  let at = 0;
  for (const [i, size] of sizes.entries()) {
    const packed = buffers[i].subarray(SIZE_BYTES);
    const output = all.subarray(at, at + lengths[i]);
    at += aligned(lengths[i]);
    if (size === STORED) output.set(packed);
    const fill = type === CompressionType.ZSTD ? fillFromZstd : fillFromLz4;
    if (size > 0 && (await fill(packed, output)) !== size) throw corrupt('a buffer is not of its declared size');
    results.push(output);
  }
  return results;
}

async function fillFromZstd(packed: Uint8Array, output: Uint8Array): Promise<number> {
  return (await loadBlockDecompressor('zstd')).decompress(packed, output);
}

async function fillFromLz4(packed: Uint8Array, output: Uint8Array): Promise<number> {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield packed;
  }
  let filled = 0;
  for await (const chunk of decompress('lz4', chunks())) {
    filled += chunk.length;
    if (filled > output.length) break;
    output.set(chunk, filled - chunk.length);
  }
  return filled;
}

export async function bufferCompressor(name: 'lz4' | 'zstd'): Promise<(buffer: Uint8Array) => Uint8Array> {
  const codec = await loadBlockCodec(name);
  const pack = (data: Uint8Array): Uint8Array => codec.compress(data);
  return (buffer) => {
    if (buffer.length === 0) return buffer;
    const packed = name === 'lz4' ? lz4Frame(buffer, pack) : pack(buffer);
    const [size, content] = packed.length < buffer.length ? [buffer.length, packed] : [STORED, buffer];
    return Buffer.concat([new Uint8Array(BigInt64Array.of(BigInt(size)).buffer), content]);
  };
}

function lz4Frame(data: Uint8Array, pack: (block: Uint8Array) => Uint8Array): Uint8Array {
  const word = (value: number): Uint8Array => new Uint8Array(Uint32Array.of(value).buffer);
  const parts: Uint8Array[] = [LZ4_HEADER];
  for (let at = 0; at < data.length; at += LZ4_BLOCK_BYTES) {
    const block = data.subarray(at, at + LZ4_BLOCK_BYTES);
    const packed = pack(block);
    if (packed.length < block.length) parts.push(word(packed.length), new Uint8Array(packed));
    else parts.push(word(block.length + LZ4_STORED_FLAG), block);
  }
  return Buffer.concat([...parts, word(0)]);
}
