// Each codec against its usual command-line tool. Snappy has none: Python's cramjam, a binding of Rust's, stands in.
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, createWriteStream, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { codecExtension } from '#dist/codecs/names.js';
import { compress, decompress } from '#dist/codecs/streams.js';
import { inChunks, noise, table } from '../support/bytes.js';
import { scratchDirectory } from '../support/files.js';
import { spark } from '../support/spark.js';

function cramjam(module, direction, options = '') {
  const program = `import cramjam, sys; sys.stdout.buffer.write(cramjam.${module}.${direction}(sys.stdin.buffer.read()${options}))`;
  return [process.env.ROWRACE_PYTHON, '-c', program];
}

const TOOLS = {
  gzip: { pack: ['gzip', '-1'], unpack: ['gzip', '-d'] },
  deflate: { pack: cramjam('zlib', 'compress', ', 1'), unpack: cramjam('zlib', 'decompress') },
  bzip2: { pack: ['bzip2'], unpack: ['bzip2', '-d'] },
  lz4: { pack: ['lz4'], unpack: ['lz4', '-d'] },
  snappy: { pack: cramjam('snappy', 'compress'), unpack: cramjam('snappy', 'decompress') },
  zstd: { pack: ['zstd'], unpack: ['zstd', '-d'] },
  brotli: { pack: cramjam('brotli', 'compress', ', 2'), unpack: cramjam('brotli', 'decompress') },
};

const run = ([command, ...args], input) => execFileSync(command, args, { input, maxBuffer: 2 ** 30, stdio: 'pipe' });

async function* through([command, ...args], chunks) {
  const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  const finished = Promise.all([once(child, 'close'), pipeline(chunks, child.stdin)]);
  yield* child.stdout;
  expect((await finished)[0][0]).toBe(0);
}

async function digest(chunks) {
  const hash = createHash('sha1');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

const TEXT = table(10_000_000);
const MIXED = Buffer.concat([TEXT.subarray(0, 1_500_000), noise(300_000), Buffer.alloc(400_000), noise(300_000)]);

async function* hundredMegabytes() {
  for (let i = 0; i < 10; i++) yield* inChunks(TEXT, 1 << 20);
}

describe.each(Object.entries(TOOLS))('%s', (codec, tool) => {
  test('100 MB go from us to the tool, and from the tool to us', async () => {
    const expected = await digest(hundredMegabytes());
    const results = await Promise.all([
      digest(through(tool.unpack, compress(codec, hundredMegabytes()))),
      digest(decompress(codec, through(tool.pack, hundredMegabytes()))),
    ]);
    expect(results).toEqual([expected, expected]);
  });

  test('the tool reads our empty, tiny, periodic and mixed inputs', async () => {
    for (const input of [table(0), table(1), Buffer.from('ab'.repeat(500_000)), MIXED]) {
      expect(run(tool.unpack, await buffer(compress(codec, inChunks(input)))).equals(input)).toBe(true);
    }
  });

  test("we read two of the tool's frames joined", async () => {
    const joined = Buffer.concat([run(tool.pack, MIXED), run(tool.pack, table(70))]);
    expect(await digest(decompress(codec, inChunks(joined)))).toBe(await digest([MIXED, table(70)]));
  });
});

test.each([
  'zstd -19',
  'zstd --fast=5',
  'zstd -7 --no-check --no-compress-literals',
  'zstd -9 --zstd=wlog=10',
  'zstd -12 --zstd=wlog=17',
  'zstd -5 --target-compressed-block-size=2000',
  'lz4 -9 -BD -B4',
  'lz4 -BX --no-frame-crc',
  'lz4 -l',
  'bzip2 -1',
])('we read what %s writes', async (line) => {
  const command = line.split(' ');
  for (const input of [table(0), table(40), table(700), MIXED]) {
    expect((await buffer(decompress(command[0], inChunks(run(command, input), 5000)))).equals(input)).toBe(true);
  }
});

test('we read matches from far back in a long zstd window', async () => {
  const packed = await buffer(through(['zstd', '--long=27'], hundredMegabytes()));
  expect(packed.length).toBeLessThan(TEXT.length);
  expect(await digest(decompress('zstd', inChunks(packed)))).toBe(await digest(hundredMegabytes()));
});

test('Spark reads what goes in a directory, and we read what Spark writes', async () => {
  const directory = scratchDirectory();
  // A line longer than Hadoop's buffer becomes a block of several pieces, and noise makes a block grow.
  const text = Buffer.from(`${table(700_000)}\n${noise(600_000).toString('base64')}\nlast\n`);
  for (const codec of ['gzip', 'deflate', 'bzip2', 'lz4', 'snappy']) {
    const source = join(directory, `ours.txt${codecExtension(codec)}`);
    await pipeline(compress(codec, inChunks(text), 'hadoop'), createWriteStream(source));
    const target = join(directory, codec);
    await spark.save(
      { format: 'text', paths: [source] },
      { format: 'text', path: target, options: { compression: codec } },
    );
    const part = readdirSync(target).find((name) => name.startsWith('part-'));
    expect(await digest(decompress(codec, createReadStream(join(target, part))))).toBe(await digest([text]));
  }
});

afterAll(() => spark.stop());
