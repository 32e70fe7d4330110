import { buffer } from 'node:stream/consumers';
import zlib from 'node:zlib';
import fc from 'fast-check';
import lz4 from 'lz4-napi';
import { describe, expect, test } from 'vitest';
import { loadBlockCodec } from '#dist/codecs/blocks.js';
import { CODEC_NAMES, codecExtension, codecOfBytes, codecOfPath } from '#dist/codecs/names.js';
import { compress, decompress } from '#dist/codecs/streams.js';
import { inChunks, noise, repetitiveBytes, table } from '../support/bytes.js';

const FRAMINGS = [...CODEC_NAMES.map((codec) => [codec, 'standard']), ['lz4', 'hadoop'], ['snappy', 'hadoop']];

const pack = (codec, bytes, framing) => buffer(compress(codec, inChunks(bytes), framing));
const unpack = (codec, bytes, chunkSize, maxWindow) => buffer(decompress(codec, inChunks(bytes, chunkSize), maxWindow));

describe.each(FRAMINGS)('%s in its %s framing', (codec, framing) => {
  test('round-trips empty, tiny, random, periodic and long inputs', async () => {
    const periodic = Buffer.from('abcab'.repeat(2000));
    for (const input of [table(0), table(1), noise(70_000), periodic, Buffer.alloc(70_000), table(1_200_000)]) {
      expect((await unpack(codec, await pack(codec, input, framing))).equals(input)).toBe(true);
    }
  });

  test('round-trips generated inputs', async () => {
    const property = fc.asyncProperty(repetitiveBytes, async (input) => {
      expect((await unpack(codec, await pack(codec, input, framing), 1000)).equals(input)).toBe(true);
    });
    await fc.assert(property, { numRuns: 25 });
  });

  test('reads joined frames, wherever the chunks end', async () => {
    const parts = [table(300), table(0), noise(50)];
    const joined = Buffer.concat(await Promise.all(parts.map((part) => pack(codec, part, framing))));
    for (const size of [1, 2, 3, 7, 64, joined.length]) {
      expect(await unpack(codec, joined, size)).toEqual(Buffer.concat(parts));
    }
  });

  test('refuses input cut at any offset', async () => {
    const packed = await pack(codec, table(200), framing);
    const emptySnappyStream = 10;
    for (let size = 0; size < packed.length; size++) {
      if (codec === 'snappy' && framing === 'standard' && size === emptySnappyStream) continue;
      await expect(unpack(codec, packed.subarray(0, size))).rejects.toMatchObject({
        code: 'CORRUPT_FILE',
        message: expect.stringContaining('cut short'),
      });
    }
  });

  test('refuses text after the last frame, and text alone', async () => {
    const text = Buffer.from('id,name\n1,these bytes would be lost\n');
    for (const before of [await pack(codec, table(200), framing), table(0)]) {
      await expect(unpack(codec, Buffer.concat([before, text]))).rejects.toMatchObject({ name: 'RowraceError' });
    }
  });

  test('gives a bomb in small chunks, and closes its input when left early', async () => {
    const bomb = await pack(codec, Buffer.alloc(6 << 20), framing);
    let closed = false;
    async function* endless() {
      try {
        for (;;) yield bomb;
      } finally {
        closed = true;
      }
    }
    let total = 0;
    for await (const chunk of decompress(codec, endless())) {
      expect(chunk.length).toBeLessThanOrEqual(1 << 20);
      total += chunk.length;
      if (total > 8 << 20) break;
    }
    expect(closed).toBe(true);
  });

  test('gives all of a frame while its input stays open', async () => {
    const packed = await pack(codec, table(100), framing);
    async function* heldOpen() {
      yield packed;
      await new Promise(() => {});
    }
    const output = decompress(codec, heldOpen());
    expect(Buffer.from((await output.next()).value)).toEqual(table(100));
    await output.return();
  });

  test("passes on its input's error", async () => {
    const failure = new Error('the disk is gone');
    async function* failing(first) {
      yield first;
      throw failure;
    }
    const packed = await pack(codec, table(100), framing);
    await expect(buffer(compress(codec, failing(table(100)), framing))).rejects.toBe(failure);
    await expect(buffer(decompress(codec, failing(packed.subarray(0, 20))))).rejects.toBe(failure);
  });
});

test.each(['gzip', 'deflate', 'bzip2', 'lz4', 'snappy', 'zstd'])(
  '%s is known by its bytes and sees damage',
  async (codec) => {
    const packed = await pack(codec, noise(2000));
    expect(codecOfBytes(packed)).toBe(codec);
    packed[1000] ^= 4;
    await expect(unpack(codec, packed)).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
  },
);

test('a codec is known by its extension in any case', () => {
  for (const codec of CODEC_NAMES) {
    expect(codecOfPath(`a.b/c.csv${codecExtension(codec).toUpperCase()}`)).toEqual({ codec, stem: 'a.b/c.csv' });
  }
  expect(codecOfPath('a.gz/part')).toBeUndefined();
  expect(codecOfBytes(Buffer.from('BZh9,x^,name\n'))).toBeUndefined();
});

test('gzip may be padded with zeros, and deflate may lack its header', async () => {
  const padded = Buffer.concat([zlib.gzipSync('one '), Buffer.alloc(700), zlib.gzipSync('two'), Buffer.alloc(9)]);
  expect(String(await unpack('gzip', padded, 100))).toBe('one two');
  expect(await unpack('deflate', zlib.deflateRawSync(table(900)))).toEqual(table(900));
});

test("the lz4 frame is the native library's", async () => {
  const input = table(600_000);
  expect((await lz4.decompressFrame(await pack('lz4', input))).equals(input)).toBe(true);
  expect((await unpack('lz4', await lz4.compressFrame(input))).equals(input)).toBe(true);
});

test.each(['lz4', 'snappy'])('a Hadoop block of %s may have several pieces', async (name) => {
  const codec = await loadBlockCodec(name);
  const size = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const input = table(3000);
  const pieces = [input.subarray(0, 1000), input.subarray(1000)].map((part) => Buffer.from(codec.compress(part)));
  const block = Buffer.concat([size(3000), ...pieces.flatMap((piece) => [size(piece.length), piece]), size(0)]);
  expect(await unpack(name, block)).toEqual(input);
});

test('a zstd window over the limit is refused, naming the option', async () => {
  const emptyFrameWithGibibyteWindow = Buffer.from('28b52ffd00a0010000', 'hex');
  await expect(unpack('zstd', emptyFrameWithGibibyteWindow)).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringContaining(`option maxCompressionWindow=${2 ** 30}`),
  });
  expect(await unpack('zstd', emptyFrameWithGibibyteWindow, 9, 2 ** 30)).toHaveLength(0);
});
