import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { scratchDirectory, scratchFile } from '../support/files.js';

const csv = write.format('csv').option('header', true);
const ROWS = [{ id: 2, name: 'b' }];

test.each([
  ['overwrite', 'id,name\n1,a\n', 'id,name\n2,b\n'],
  ['ignore', 'id,name\n1,a\n', 'id,name\n1,a\n'],
  ['append', 'id,name\n1,a\n', 'id,name\n1,a\n2,b\n'],
  ['append', '"id","name"\n1,a', '"id","name"\n1,a\n2,b\n'],
  ['append', '', 'id,name\n2,b\n'],
])('mode %s turns %j into %j', async (mode, before, after) => {
  const path = scratchFile('out.csv', before);
  await pipeline(ROWS, csv.mode(mode).saveFile(path));
  expect(readFileSync(path, 'utf8')).toBe(after);
  expect(readdirSync(dirname(path))).toEqual(['out.csv']);
});

test.each([
  ['ALREADY_EXISTS', csv],
  ['SCHEMA_MISMATCH', csv.mode('append')],
  ['UNSUPPORTED', write.mode('append')],
  ['UNSUPPORTED', write.format('json').option('multiLine', true).mode('append')],
])('%s leaves the file as it was', async (code, writer) => {
  const path = scratchFile('out', 'name,id\na,1\n');
  await expect(pipeline(ROWS, writer.saveFile(path))).rejects.toMatchObject({ code });
  expect([readdirSync(dirname(path)), readFileSync(path, 'utf8')]).toEqual([['out'], 'name,id\na,1\n']);
});

test('a file that appears during the run is not replaced', async () => {
  const path = join(scratchDirectory(), 'out.csv');
  async function* rows() {
    for (let id = 0; id < 300_000; id++) yield { id };
    writeFileSync(path, 'theirs');
  }
  await expect(pipeline(rows, csv.saveFile(path))).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
  expect(readFileSync(path, 'utf8')).toBe('theirs');
});

test('the extension chooses the codec, also when appending', async () => {
  const path = scratchFile('out.csv.gz', gzipSync('id,name\n1,a'));
  await pipeline(ROWS, csv.mode('append').saveFile(path));
  expect(String(gunzipSync(readFileSync(path)))).toBe('id,name\n1,a\n2,b\n');
});

test('overwriting keeps a link and the permissions, and may replace the input', async () => {
  const path = scratchFile('real.csv', 'id\n1\n2\n');
  const link = join(dirname(path), 'link.csv');
  chmodSync(path, 0o600);
  symlinkSync(path, link);
  await pipeline(read.csv(link, { header: true }).where("id = '2'"), csv.mode('overwrite').saveFile(link));
  expect([lstatSync(link).isSymbolicLink(), statSync(path).mode & 0o777]).toEqual([true, 0o600]);
  expect(readFileSync(path, 'utf8')).toBe('id\n2\n');
});
