// The batches of a wide table are larger, and their small buffers share memory.
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { guessWidth } from '#dist/formats/json/layout.js';
import { read, write } from '#dist/index.js';
import { loadRows } from '../support/datasets.js';
import { scratchDirectory } from '../support/files.js';

const TYPES = ['INT', 'STRING', 'BOOLEAN', 'ARRAY<STRING>', 'STRUCT<x: DOUBLE>'];
const columns = Array.from({ length: 300 }, (_, n) => n);
const schema = columns.map((n) => `c${n} ${TYPES[n % 5]}`).join(', ');
const cell = (r, n) => ((r + n) % 7 ? [r * n, `t${r}`, r % 2 === 0, [`${r}`, null], { x: r / 4 }][n % 5] : null);
const rows = Array.from({ length: 40 }, (_, r) => Object.fromEntries(columns.map((n) => [`c${n}`, cell(r, n)])));

test.each([
  ['orc', 'snappy'],
  ['parquet', 'gzip'],
  ['arrow', 'lz4'],
])('300 columns come back from %s with %s', async (format, compression) => {
  const path = join(scratchDirectory(), `wide.${format}`);
  await pipeline(rows, write.schema(schema).option('compression', compression).saveFile(path));
  expect(await loadRows(read.load(path))).toEqual(rows);
});

test('the width of JSON Lines is guessed from the first line, once that is whole', () => {
  expect(guessWidth(Buffer.from('{"a":1,"b":{"c":2}}\n{"d":3}\n'))).toBe(3);
  expect(guessWidth(Buffer.from('{"a":1,"b":'))).toBe(0);
});
