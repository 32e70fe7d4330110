import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fromArrow } from '#dist/columns/arrow/from-arrow.js';
import { read } from '#dist/index.js';
import { rowsOf } from '../support/arbitraries.js';
import { corpusPath, scratchFile } from '../support/files.js';
import { expectParsed } from '../support/json-values.js';
import { readPath } from '../support/texts.js';

async function expectRecords(path, options, records) {
  const batches = (await read.json(path, { mode: 'failFast', ...options }).toArray()).map(fromArrow);
  const type = { kind: 'array', element: { type: { kind: 'struct', fields: batches[0].fields } } };
  expectParsed(rowsOf(batches), type, records);
}

describe('JSONTestSuite', () => {
  const directory = corpusPath('json-test-suite', 'test_parsing');

  test.each(readdirSync(directory))('%s is read as JSON.parse reads it', async (name) => {
    const text = readFileSync(`${directory}/${name}`, 'utf8');
    const v = JSON.parse(text);
    await expectRecords(scratchFile('document.json', `[{"v":${text}}]`), { multiLine: true }, [{ v }]);
    await expectRecords(scratchFile('line.json', `{"v":${text.replace(/[\r\n]/g, ' ')}}`), {}, [{ v }]);
    if (name.startsWith('y_object')) await expectRecords(`${directory}/${name}`, { multiLine: true }, [v]);
  });
});

describe("Spark's files", () => {
  const spark = (name) => corpusPath('spark', 'test-data', name);
  const people = [
    { firstName: 'Chris', lastName: 'Baird' },
    { firstName: 'Doug', lastName: 'Rood' },
  ];

  test.each([
    ['utf16LE.json', { encoding: 'UTF-16LE', multiLine: true }, 1],
    ['utf16LE.json', { detect: true }, 1],
    ['utf16WithBOM.json', { encoding: 'UTF-16', multiLine: true }, 2],
    ['utf16WithBOM.json', { detect: true }, 2],
  ])('%s with %j', async (name, options, count) => {
    expect((await readPath('json', spark(name), options)).rows).toEqual(people.slice(0, count));
  });

  test.each([spark('with-array-fields.json'), corpusPath('definitive-guide/flight-data/json/2015-summary.json')])(
    '%s',
    (path) => expectRecords(path, {}, readFileSync(path, 'utf8').trim().split('\n').map(JSON.parse)),
  );
});
