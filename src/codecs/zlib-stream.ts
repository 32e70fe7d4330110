import type { Transform } from 'node:stream';
import zlib from 'node:zlib';
import type { ByteSource } from './byte-source.js';
import { corrupt, cutShort } from './errors.js';
import { writeGzip } from './gzip-writer.js';
import type { StreamCodec } from './streams.js';
import { BROTLI_OPTIONS } from './zlib.js';

type Engine = Transform & zlib.Zlib;

/** Each chunk of output costs a trip to the thread pool. */
const UNPACK = { chunkSize: 256 << 10 };
const PACK = { chunkSize: 64 << 10 };

function hasZlibHeader(head: Buffer): boolean {
  return head.length < 2 || ((head[0] & 0x8f) === 8 && head.readUInt16BE(0) % 31 === 0);
}

const ENGINES = {
  gzip: { compress: writeGzip, unpack: () => zlib.createGunzip(UNPACK) },
  deflate: {
    compress: (source: ByteSource) => drive(zlib.createDeflate(PACK), source),
    unpack: (head: Buffer) => (hasZlibHeader(head) ? zlib.createInflate(UNPACK) : zlib.createInflateRaw(UNPACK)),
  },
  brotli: {
    compress: (source: ByteSource) => drive(zlib.createBrotliCompress({ ...PACK, ...BROTLI_OPTIONS }), source),
    unpack: () => zlib.createBrotliDecompress(UNPACK),
  },
};

/**
 * Feeds `engine` until it or the source ends, and leaves in the source what it did not take.
 * Piping would drop those bytes without a word.
 */
async function* drive(
  engine: Engine,
  source: ByteSource,
  explain = (error: Error): Error => error,
): AsyncGenerator<Buffer> {
  let wake = (): void => {};
  let busy = false;
  let consumed = 0;
  let offered = 0;
  for (const event of ['readable', 'end', 'error']) engine.on(event, () => wake());
  try {
    while (!engine.readableEnded) {
      if (engine.errored) throw explain(engine.errored);
      const output: Buffer | null = engine.read();
      if (output) {
        yield output;
      } else if (busy || engine.bytesWritten < offered) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      } else {
        source.consume(offered - consumed);
        consumed = offered;
        const input = await source.peek();
        offered += input.length;
        busy = true;
        if (input.length === 0) engine.end();
        else {
          engine.write(input, () => {
            busy = false;
            wake();
          });
        }
      }
    }
    source.consume(engine.bytesWritten - consumed);
  } finally {
    engine.destroy();
  }
}

/** Tapes and some archivers pad a gzip file with zeros. */
async function skipZeros(source: ByteSource): Promise<void> {
  for (let bytes = await source.peek(); bytes[0] === 0; bytes = await source.peek()) {
    const end = bytes.findIndex((byte) => byte !== 0);
    source.consume(end < 0 ? bytes.length : end);
  }
}

export function zlibStream(name: keyof typeof ENGINES): StreamCodec {
  const { compress, unpack } = ENGINES[name];
  const explain = (error: NodeJS.ErrnoException): Error =>
    error.code === 'Z_BUF_ERROR' ? cutShort(name) : corrupt(name, error.message, error);
  return {
    compress,
    async *decompress(source: ByteSource): AsyncGenerator<Uint8Array> {
      while (!(await source.atEnd())) {
        yield* drive(unpack(await source.peek(2)), source, explain);
        if (name === 'gzip') await skipZeros(source);
      }
    },
  };
}
