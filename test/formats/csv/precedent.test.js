import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchDirectory } from '../../support/files.js';
import { collect, csvSource } from './read-csv.js';

const FIRST = 'id;name\n1;Ann\n2;Bo\n';

test.each([
  ['the same shape', 'id;name\n3;Cy\n', [[3, 'Cy']]],
  ['no rows', 'id;name\n', []],
  ['another separator', 'id,name\n3,Cy\n', [[3, 'Cy']]],
  [
    'padded values',
    'id;name\n3; Cy\n4; Di\n',
    [
      [3, 'Cy'],
      [4, 'Di'],
    ],
  ],
  [
    'a separator after each record',
    'id;name\n3;Cy;\n4;Di;\n',
    [
      [3, 'Cy'],
      [4, 'Di'],
    ],
  ],
  [
    'backslashes before quotes',
    'id;name\n3;Cy\n4;"D\\"i"\n',
    [
      [3, 'Cy'],
      [4, 'D"i'],
    ],
  ],
])('a second file with %s is read as it would be alone', async (_, second, expected) => {
  const directory = scratchDirectory();
  writeFileSync(join(directory, 'a.csv'), FIRST);
  writeFileSync(join(directory, 'b.csv'), second);
  const { rows, malformed } = await collect(csvSource(directory, { detect: true }));
  expect([rows.slice(2), malformed]).toEqual([expected, []]);
});

test('a row of units under a known header is warned of', async () => {
  const directory = scratchDirectory();
  writeFileSync(join(directory, 'a.csv'), 'id;mass\n1;2\n');
  writeFileSync(join(directory, 'b.csv'), 'id;mass\nnumber;kg\n3;4\n5;6\n');
  const { warnings } = await collect(csvSource(directory, { detect: true }));
  expect(warnings).toContainEqual(expect.stringContaining('headerRows=2'));
});
