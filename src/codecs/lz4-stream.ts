// An LZ4 frame is a magic number, a descriptor, blocks (a size of 32 bits and the bytes), and a size of 0.
import { loadBlockCodec } from './blocks.js';
import type { ByteSource } from './byte-source.js';
import { corrupt, needsDictionary } from './errors.js';
import { readHadoopBlock, writeHadoopBlocks } from './hadoop-stream.js';
import { type CodecKernel, checksum, copyChunks, OVERRUN_BYTES, withKernel } from './kernel.js';
import { isSkippableFrame, skipFrame } from './skippable-frames.js';
import type { Framing, StreamCodec } from './streams.js';

const MAGIC = 0x184d2204;
const LEGACY_MAGIC = 0x184c2102;
const LEGACY_BLOCK_BYTES = 8 << 20;
const HISTORY_BYTES = 65_536;
/** Set in the size of a block that is not compressed. */
const STORED = 2 ** 31;

const VERSION_1 = 0x40;
const INDEPENDENT_BLOCKS = 0x20;
const BLOCK_CHECKSUMS = 0x10;
const CONTENT_SIZE = 0x08;
const CONTENT_CHECKSUM = 0x04;
const DICTIONARY = 0x01;

const blockBytesOf = (code: number): number => 1 << (8 + 2 * code);
const descriptorChecksum = (descriptor: Uint8Array): number => (checksum('xxh32', descriptor) >>> 8) & 0xff;
const readWord = async (source: ByteSource): Promise<number> => (await source.read(4)).readUInt32LE();

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

async function readDescriptor(source: ByteSource): Promise<{ flags: number; blockBytes: number; size?: number }> {
  const [flags, sizes] = await source.require(2);
  const descriptor = await source.read(2 + (flags & CONTENT_SIZE ? 8 : 0) + (flags & DICTIONARY ? 4 : 0));
  const [expected] = await source.read(1);
  if ((flags & 0xc2) !== VERSION_1 || (sizes & 0xcf) !== 0x40 || expected !== descriptorChecksum(descriptor)) {
    throw corrupt('lz4', "a frame's header is wrong");
  }
  if (flags & DICTIONARY) throw needsDictionary('lz4');
  const size = flags & CONTENT_SIZE ? Number(descriptor.readBigUInt64LE(2)) : undefined;
  return { flags, blockBytes: blockBytesOf(sizes >> 4), size };
}

async function* readFrame(source: ByteSource, kernel: CodecKernel): AsyncGenerator<Uint8Array> {
  await source.skip(4);
  const { flags, blockBytes, size: declared } = await readDescriptor(source);
  const { lz4Decompress, xxh32, xxh32Begin, xxh32Add, xxh32End } = kernel.exports;
  const input = kernel.alloc(blockBytes);
  const output = kernel.alloc(HISTORY_BYTES + blockBytes + OVERRUN_BYTES) + HISTORY_BYTES;
  let total = 0;
  xxh32Begin();
  for (let header = await readWord(source); header !== 0; header = await readWord(source)) {
    const size = header % STORED;
    if (size > blockBytes) throw corrupt('lz4', 'a block is longer than its frame allows');
    const address = header >= STORED ? output : input;
    kernel.bytes.set(await source.read(size), address);
    if (flags & BLOCK_CHECKSUMS && (await readWord(source)) !== xxh32(address, size) >>> 0) {
      throw corrupt('lz4', 'a checksum is wrong');
    }
    const history = flags & INDEPENDENT_BLOCKS ? 0 : Math.min(total, HISTORY_BYTES);
    const produced = header >= STORED ? size : lz4Decompress(input, size, output, blockBytes, history);
    if (produced < 0) throw corrupt('lz4');
    if (flags & CONTENT_CHECKSUM) xxh32Add(output, produced);
    total += produced;
    yield* copyChunks(kernel, output, produced);
    if (!(flags & INDEPENDENT_BLOCKS)) {
      kernel.bytes.copyWithin(output - HISTORY_BYTES, output + produced - HISTORY_BYTES, output + produced);
    }
  }
  if (flags & CONTENT_CHECKSUM && (await readWord(source)) !== xxh32End() >>> 0) {
    throw corrupt('lz4', 'a checksum is wrong');
  }
  if (declared !== undefined && declared !== total) throw corrupt('lz4', 'a frame is not of its declared size');
}

/** What `lz4 -l` writes has no end mark: it runs until a number too large for a size, which is the next magic. */
async function* readLegacyFrame(source: ByteSource, kernel: CodecKernel): AsyncGenerator<Uint8Array> {
  await source.skip(4);
  const maxSize = 2 * LEGACY_BLOCK_BYTES;
  const input = kernel.alloc(maxSize);
  const output = kernel.alloc(LEGACY_BLOCK_BYTES + OVERRUN_BYTES);
  while (!(await source.atEnd()) && (await source.require(4)).readUInt32LE() <= maxSize) {
    const block = await source.read(await readWord(source));
    kernel.bytes.set(block, input);
    const produced = kernel.exports.lz4Decompress(input, block.length, output, LEGACY_BLOCK_BYTES, 0);
    if (produced < 0) throw corrupt('lz4');
    yield* copyChunks(kernel, output, produced);
  }
}

async function* writeFrame(source: ByteSource): AsyncGenerator<Uint8Array> {
  const codec = await loadBlockCodec('lz4');
  const sizeCode = 5;
  const descriptor = Uint8Array.of(VERSION_1 | INDEPENDENT_BLOCKS | BLOCK_CHECKSUMS, sizeCode << 4);
  yield Uint8Array.of(...word(MAGIC), ...descriptor, descriptorChecksum(descriptor));
  for await (const data of source.blocks(blockBytesOf(sizeCode))) {
    const packed = codec.compress(data);
    const [body, flag] = packed.length < data.length ? [packed, 0] : [data, STORED];
    yield Buffer.concat([word(body.length + flag), body, word(checksum('xxh32', body))]);
  }
  yield word(0);
}

export const lz4Stream: StreamCodec = {
  compress: (source: ByteSource, framing: Framing) =>
    framing === 'hadoop' ? writeHadoopBlocks('lz4', source) : writeFrame(source),
  decompress: (source: ByteSource, maxWindow: number) =>
    withKernel('codecs', async function* (kernel) {
      const base = kernel.top;
      while (!(await source.atEnd())) {
        const magic = (await source.require(4)).readUInt32LE();
        if (magic === MAGIC) yield* readFrame(source, kernel);
        else if (magic === LEGACY_MAGIC) yield* readLegacyFrame(source, kernel);
        else if (isSkippableFrame(magic)) await skipFrame(source);
        else yield* readHadoopBlock('lz4', source, kernel, maxWindow);
        kernel.top = base;
      }
    }),
};
