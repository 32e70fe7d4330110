// Snappy's framing is a run of chunks: a type, a size of 24 bits, and a body. A body of data starts with a checksum.
import { loadBlockCodec } from './blocks.js';
import type { ByteSource } from './byte-source.js';
import { corrupt } from './errors.js';
import { readHadoopBlock, writeHadoopBlocks } from './hadoop-stream.js';
import { checksum, withKernel } from './kernel.js';
import type { Framing, StreamCodec } from './streams.js';

const IDENTIFIER = Buffer.from('\xff\x06\0\0sNaPpY', 'latin1');
const COMPRESSED = 0;
const STORED = 1;
const FIRST_SKIPPABLE = 0x80;
const CHUNK_BYTES = 65_536;

function maskedChecksum(data: Uint8Array): number {
  const crc = checksum('crc32c', data);
  return (((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0;
}

async function* readChunks(source: ByteSource): AsyncGenerator<Uint8Array> {
  const codec = await loadBlockCodec('snappy');
  while (!(await source.atEnd())) {
    const header = await source.read(4);
    const [type, size] = [header[0], header.readUIntLE(1, 3)];
    if (type >= FIRST_SKIPPABLE) {
      await source.skip(size);
      continue;
    }
    if (type > STORED || size < 4) throw corrupt('snappy', 'a chunk is of no known kind');
    const body = await source.read(size);
    let data: Uint8Array = body.subarray(4);
    if (type === COMPRESSED) {
      const output = Buffer.allocUnsafeSlow(CHUNK_BYTES);
      data = output.subarray(0, codec.decompress(data, output));
    }
    if (maskedChecksum(data) !== body.readUInt32LE()) throw corrupt('snappy', 'a checksum is wrong');
    if (data.length > 0) yield data;
  }
}

async function* writeChunks(source: ByteSource): AsyncGenerator<Uint8Array> {
  const codec = await loadBlockCodec('snappy');
  yield Uint8Array.from(IDENTIFIER);
  for await (const data of source.blocks(CHUNK_BYTES)) {
    const header = Buffer.alloc(8);
    header.writeUInt32LE(maskedChecksum(data), 4);
    const packed = codec.compress(data);
    const body = packed.length < data.length ? packed : data;
    header[0] = body === packed ? COMPRESSED : STORED;
    header.writeUIntLE(4 + body.length, 1, 3);
    yield Buffer.concat([header, body]);
  }
}

export const snappyStream: StreamCodec = {
  compress: (source: ByteSource, framing: Framing) =>
    framing === 'hadoop' ? writeHadoopBlocks('snappy', source) : writeChunks(source),
  decompress: (source: ByteSource, maxWindow: number) =>
    withKernel('codecs', async function* (kernel) {
      while (!(await source.atEnd())) {
        if ((await source.peek())[0] === IDENTIFIER[0]) yield* readChunks(source);
        else yield* readHadoopBlock('snappy', source, kernel, maxWindow);
      }
    }),
};
