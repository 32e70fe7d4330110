import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { CODEC_NAMES, codecExtension } from '#dist/codecs/names.js';
import { decompress } from '#dist/codecs/streams.js';
import { read, write } from '#dist/index.js';
import { inChunks } from '../support/bytes.js';
import { scratchDirectory, scratchFile } from '../support/files.js';

test.each(['none', ...CODEC_NAMES])('a UTF-16 file under %s has one mark, also after an append', async (codec) => {
  const path = join(scratchDirectory(), `names.csv${codec === 'none' ? '' : codecExtension(codec)}`);
  const writer = write.format('csv').option('header', true).option('encoding', 'UTF-16').mode('append');
  for (const name of ['Zoë', '東京']) await pipeline(Readable.from([{ name }]), writer.saveFile(path));
  const bytes = codec === 'none' ? readFileSync(path) : await buffer(decompress(codec, inChunks(readFileSync(path))));
  expect(Buffer.from(bytes).swap16().toString('utf16le')).toBe('\ufeffname\nZoë\n東京\n');
  expect(await Readable.from(read.csv(path, { header: true }).rows()).toArray()).toEqual([
    { name: 'Zoë' },
    { name: '東京' },
  ]);
});

test.each(['csv', 'json', 'text'])('%s reports the line of a byte that its encoding lacks', async (format) => {
  const path = scratchFile('input', Buffer.from('{"a":"x"}\n{"a":"\x81"}\n', 'latin1'));
  const source = read.format(format).option('encoding', 'windows-1252').load(path);
  const lines = [];
  source.on('malformed', ({ line }) => lines.push(line));
  await source.toArray();
  expect(lines).toEqual([2]);
});

test.each([
  ['GzipCodec', 'gzip'],
  ['BZip2Codec', 'bzip2'],
  ['ZStandardCodec', 'zstd'],
])("Hadoop's class %s names %s", async (name, codec) => {
  const encoder = write.format('json').option('codec', `org.apache.hadoop.io.compress.${name}`).encode();
  const bytes = await pipeline(Readable.from([{ a: 1 }]), encoder, buffer);
  expect(String(await buffer(decompress(codec, inChunks(bytes))))).toBe('{"a":1}\n');
});
