import { buffer } from 'node:stream/consumers';
import { loadBlockCodec, loadBlockDecompressor } from '#dist/codecs/blocks.js';
import { toUtf8 } from '#dist/codecs/charset.js';
import { CODEC_NAMES } from '#dist/codecs/names.js';
import { compress, decompress } from '#dist/codecs/streams.js';
import { inChunks, LZO_SAMPLE, noise, table } from '../../support/bytes.js';

const CONTENTS = [table(60), Buffer.concat([table(3000), Buffer.alloc(600), noise(200)])];
const MAX_OUTPUT = 16 << 20;

async function drain(chunks) {
  let total = 0;
  for await (const chunk of chunks) {
    total += chunk.length;
    if (total > MAX_OUTPUT) return;
  }
}

const stream = (codec, framing) => ({
  seeds: () => Promise.all(CONTENTS.map((content) => buffer(compress(codec, inChunks(content), framing)))),
  run: (bytes) => drain(decompress(codec, inChunks(bytes, 700))),
});

const block = (name) => ({
  async seeds() {
    if (name === 'lzo') return [LZO_SAMPLE.packed];
    const codec = await loadBlockCodec(name);
    return CONTENTS.map((content) => Buffer.from(codec.compress(content)));
  },
  run: async (bytes) => (await loadBlockDecompressor(name)).decompress(bytes, new Uint8Array(4000)),
});

const text = {
  seeds: async () => ['utf8', 'utf16le', 'latin1'].map((encoding) => Buffer.from('id,name\n1,Zoë Ærø\n', encoding)),
  run: (bytes) => drain(toUtf8(inChunks(bytes, 7), { detect: true, warn() {} })),
};

/** An input's first byte picks one of these. */
const DECODERS = [
  ...CODEC_NAMES.map((codec) => stream(codec)),
  stream('lz4', 'hadoop'),
  stream('snappy', 'hadoop'),
  ...['snappy', 'lz4', 'lzo', 'zstd'].map(block),
  text,
];

export default {
  name: 'codecs',
  async seeds() {
    const seeds = await Promise.all(DECODERS.map((decoder) => decoder.seeds()));
    return seeds.flatMap((inputs, index) => inputs.map((input) => Buffer.concat([Buffer.of(index), input])));
  },
  async run(bytes) {
    await DECODERS[(bytes[0] ?? 0) % DECODERS.length].run(bytes.subarray(1));
  },
};
