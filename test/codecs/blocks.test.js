import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import lz4 from 'lz4-napi';
import snappy from 'snappy';
import { describe, expect, test } from 'vitest';
import { loadBlockCodec, loadBlockDecompressor } from '#dist/codecs/blocks.js';
import { withHadoopFraming } from '#dist/codecs/hadoop-block.js';
import { LZO_SAMPLE, noise, repetitiveBytes, table } from '../support/bytes.js';

const CORRUPT = expect.objectContaining({ code: 'CORRUPT_FILE' });

function unpack(codec, packed, capacity) {
  const output = Buffer.alloc(capacity);
  return output.subarray(0, codec.decompress(packed, output));
}

describe.each(['snappy', 'lz4', 'gzip', 'deflate', 'zstd', 'brotli'])('%s', (name) => {
  test('round-trips empty, tiny, random and long blocks', async () => {
    const codec = await loadBlockCodec(name);
    for (const input of [table(0), table(1), table(13), noise(70_000), table(2_500_000), Buffer.alloc(300_000)]) {
      expect(unpack(codec, codec.compress(input), input.length + 5).equals(input)).toBe(true);
    }
  });

  test('refuses an output that is too small, and a block cut short', async () => {
    const codec = await loadBlockCodec(name);
    const packed = Buffer.from(codec.compress(table(5000)));
    expect(() => unpack(codec, packed, 4999)).toThrow(CORRUPT);
    expect(() => unpack(codec, packed.subarray(0, -1), 5000)).toThrow(CORRUPT);
  });
});

const PEERS = {
  snappy: { compress: (input) => snappy.compressSync(input), decompress: (packed) => snappy.uncompressSync(packed) },
  lz4: {
    compress: (input) => lz4.compressSync(input).subarray(4),
    decompress: (packed, size) => lz4.uncompressSync(Buffer.concat([Buffer.from(Uint32Array.of(size).buffer), packed])),
  },
};

describe.each(Object.entries(PEERS))('the %s kernel', (name, peer) => {
  test('agrees with the native library both ways', async () => {
    const codec = await loadBlockCodec(name);
    fc.assert(
      fc.property(repetitiveBytes, (input) => {
        expect(peer.decompress(Buffer.from(codec.compress(input)), input.length).equals(input)).toBe(true);
        expect(unpack(codec, peer.compress(input), input.length).equals(input)).toBe(true);
      }),
    );
  });

  test.each([65_535, 65_536, 65_537, 17_000_000])('writes a repeat after %i random bytes', async (distance) => {
    const [codec, once] = [await loadBlockCodec(name), noise(distance)];
    const input = Buffer.concat([once, once.subarray(0, 70_000)]);
    expect(peer.decompress(Buffer.from(codec.compress(input)), input.length).equals(input)).toBe(true);
  });

  test('compresses as well as the native library', async () => {
    const input = table(1 << 20);
    expect((await loadBlockCodec(name)).compress(input).length).toBeLessThan(peer.compress(input).length * 1.03);
  });
});

test('snappy finds long repeats after much that has none', async () => {
  const [once, codec] = [noise(307_000), await loadBlockCodec('snappy')];
  const input = Buffer.concat([once, ...Array(100).fill(once.subarray(0, 7000))]);
  expect(codec.compress(input).length).toBeLessThan(input.length * 0.4);
});

test('gzip reads joined members', async () => {
  const joined = Buffer.concat([gzipSync('one '), gzipSync('two')]);
  expect(String(unpack(await loadBlockCodec('gzip'), joined, 7))).toBe('one two');
});

test("Hadoop's framing holds several blocks, and refuses a bare one", async () => {
  const bare = await loadBlockCodec('lz4');
  const codec = withHadoopFraming(bare);
  const input = table(3000);
  const joined = Buffer.concat([codec.compress(input.subarray(0, 1000)), codec.compress(input.subarray(1000))]);
  expect(unpack(codec, joined, 3000).equals(input)).toBe(true);
  expect(() => unpack(codec, Buffer.from(bare.compress(input)), 3000)).toThrow(CORRUPT);
});

test('LZO is read, and refused without its end mark', async () => {
  const codec = await loadBlockDecompressor('lzo');
  expect(String(unpack(codec, LZO_SAMPLE.packed, 100))).toBe(LZO_SAMPLE.content);
  expect(() => unpack(codec, LZO_SAMPLE.packed.subarray(0, -3), 100)).toThrow(CORRUPT);
});
