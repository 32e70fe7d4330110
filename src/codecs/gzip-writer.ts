// One gzip member, deflated in blocks on several threads of Node's pool. Each block is primed with the end of the one
// before and flushed to a whole byte, so that they join into a single stream.
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import type { ByteSource } from './byte-source.js';

const HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
const EMPTY_LAST_BLOCK = [3, 0];
const BLOCK_BYTES = 256 << 10;
const WINDOW_BYTES = 32 << 10;
/** The pool has four threads, and files are written through it too. */
const BLOCKS_AT_ONCE = 3;

const deflate = promisify(zlib.deflateRaw);

export async function* writeGzip(source: ByteSource): AsyncGenerator<Uint8Array> {
  yield Uint8Array.from(HEADER);
  const pending: Promise<Buffer>[] = [];
  let dictionary: Buffer | undefined;
  let checksum = 0;
  let size = 0;
  for await (const block of source.blocks(BLOCK_BYTES)) {
    const chunkSize = Math.max(zlib.constants.Z_MIN_CHUNK, block.length >> 1);
    pending.push(deflate(block, { dictionary, chunkSize, finishFlush: zlib.constants.Z_SYNC_FLUSH }));
    dictionary = block.subarray(-WINDOW_BYTES);
    checksum = zlib.crc32(block, checksum);
    size += block.length;
    if (pending.length === BLOCKS_AT_ONCE) yield* pending.splice(0, 1);
  }
  yield* pending;
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(checksum, 0);
  trailer.writeUInt32LE(size % 2 ** 32, 4);
  yield Uint8Array.of(...EMPTY_LAST_BLOCK, ...trailer);
}
