import { expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { loadRows } from '../support/datasets.js';
import { corpusPath } from '../support/files.js';

const LINES = ['This is a test file for the text data source', '1+1', '数据砖头', '"doh"'];

const rowsAt = (name, options) => loadRows(read.text(corpusPath('spark', 'test-data', name), options));

test("Spark's text file gives its lines", async () => {
  expect(await rowsAt('text-suite.txt')).toEqual(LINES.map((value) => ({ value })));
  expect(await rowsAt('text-suite.txt', { wholetext: true })).toEqual([{ value: `${LINES.join('\n')}\n` }]);
});

test("Spark's partitioned text directory gives its partition column", async () => {
  expect(await rowsAt('text-partitioned')).toEqual([
    { value: '2014-test', year: 2014 },
    { value: '2015-test', year: 2015 },
  ]);
});
