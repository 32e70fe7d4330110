import { createHash } from 'node:crypto';
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { scratchFile } from '../../support/files.js';

const MB = 1 << 20;

/** Lines of `lineBytes`, and every fiftieth of `longBytes`, so that some tails fit before a chunk and some do not. */
function lines(lineBytes, longBytes, firstAccent) {
  const all = [];
  for (let id = 0, size = 0; size < 7 * MB; id++) {
    all.push(
      `${id},${size > firstAccent ? 'é' : 'e'}${String(id % 10).repeat(id % 50 === 49 ? longBytes : lineBytes)}x\n`,
    );
    size += all[id].length;
  }
  return `id,text\n${all.join('')}`;
}

const digest = (text) => createHash('sha256').update(text).digest('hex');

test.each([
  ['short lines', lines(100, 100, 0), ''],
  ['a byte order mark', lines(100, 100, 0), '\ufeff'],
  ['its first accent in a late chunk', lines(100, 100, 3.5 * MB), ''],
  ['lines longer than the room before a chunk', lines(2000, 90_000, 0), ''],
  ['lines that nearly fill a block', lines(9000, 950_000, 0), ''],
])('a file of several chunks with %s passes through whole', async (_, text, mark) => {
  const path = scratchFile('a.csv', mark + text);
  for (const threads of [1, 2]) {
    const source = read.csv(path, { header: true, detect: true, threads });
    const chunks = await pipeline(source, write.format('csv').option('header', true).encode(), (all) => all.toArray());
    expect(digest(Buffer.concat(chunks))).toBe(digest(text));
  }
});
