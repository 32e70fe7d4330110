import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { scratchDirectory } from '../support/files.js';

const nothing = () => Readable.from([]);
const twoRows = () => Readable.from([1, 2].map((id) => ({ id, name: 'a' })));

test.each([
  ['parquet', (writer) => writer],
  ['orc', (writer) => writer],
  ['csv', (writer) => writer.option('header', true)],
  ['json', (writer) => writer.partitionBy('id')],
])('no objects add nothing to a directory of %s', async (format, configure) => {
  const path = join(scratchDirectory(), 'out');
  const writer = configure(write.format(format));
  await pipeline(twoRows(), writer.save(path));
  const before = readdirSync(path, { recursive: true });
  const sink = writer.mode('append').save(path);
  await pipeline(nothing(), sink);
  expect([sink.report, readdirSync(path, { recursive: true })]).toEqual([{ rows: 0, bytes: 0, files: [] }, before]);
});

test('no objects replace no partition', async () => {
  const path = join(scratchDirectory(), 'out');
  const writer = write.partitionBy('id').mode('overwrite').option('partitionOverwriteMode', 'dynamic');
  for (const rows of [twoRows(), nothing()]) await pipeline(rows, writer.save(path));
  expect(await read.load(path).count()).toBe(2);
});

test('no objects add nothing to a table', async () => {
  const url = `sqlite:${join(scratchDirectory(), 'shop.db')}`;
  for (const rows of [twoRows(), nothing()]) await pipeline(rows, write.mode('append').jdbc(url, 'orders'));
  expect(await read.jdbc(url, 'orders').count()).toBe(2);
});

test.each(['csv', 'json', 'text'])('no objects make an empty directory of %s', async (format) => {
  const path = join(scratchDirectory(), 'out');
  await pipeline(nothing(), write.format(format).save(path));
  expect(readdirSync(path)).toContain('_SUCCESS');
  expect(await read.format(format).load(path).count()).toBe(0);
});

test.each(['parquet', 'orc'])('%s asks for the columns that no objects can show', async (format) => {
  const directory = scratchDirectory();
  await expect(pipeline(nothing(), write.format(format).save(join(directory, 'out')))).rejects.toThrow('.schema()');
  expect(readdirSync(directory)).toEqual([]);
});
