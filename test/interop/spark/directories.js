import { utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { describe, expect, test } from 'vitest';
import { write } from '#dist/index.js';
import { scratchDirectory, scratchFile } from '../../support/files.js';
import { spark } from '../../support/spark.js';
import { compareReads, FAILS, ourSource, ourTable, partFiles, sorted } from './compare.js';

/** A case that reads these files, in which the only row is the file's position. */
function tree(names, rest) {
  const files = Object.fromEntries(names.map((name, i) => [name, `{"n":${i}}`]));
  const { basePath, load, where } = rest ?? {};
  return { name: [names.join(' '), basePath, load, where].filter(Boolean).join('; '), files, ...rest };
}

const partitions = (values, rest) =>
  tree(
    values.map((value) => `p=${value}/f`),
    rest,
  );
const twoPaths = () => ['ours', 'theirs'].map((name) => join(scratchDirectory(), name));
const NULL = '__HIVE_DEFAULT_PARTITION__';

describe('partition discovery', () => {
  const years = ['y=2023/m=1/f', 'y=2024/m=1/f', 'y=2024/m=2/f'];
  compareReads('text', [{ corpus: 'text-partitioned', unordered: true }]);
  compareReads('json', [
    ...[
      ['1', '-2'],
      ['1', '3000000000'],
      ['1', '92233720368547758070'],
      ['1', '1.5'],
      ['NaN'],
      ['true'],
      ['1', 'x'],
      ['1', NULL],
      [NULL],
      ['null'],
      ['2024-01-05'],
      ['2024-01-05', '1'],
      ['2024-02-30'],
      ['2024-1-5'],
      ['2024-01-05T10%3A20%3A30Z'],
      ['a%2Fb', '100%', '%zz', '%2f', '%C3%A9', 'a+b', 'a b', 'é', '%2525'],
      ['a=b'],
    ].map((values) => partitions(values)),
    partitions(['2024-01-05 10%3A20%3A30', '2024-01-05 10%3A20%3A30.5', '2024-01-06'], {
      options: { timeZone: 'Asia/Tokyo' },
    }),
    partitions(['007', '1'], { schema: 'p STRING, n INT' }),
    partitions(['007', NULL], { schema: 'n INT, p INT' }),
    partitions(['true'], { schema: 'n INT, P BOOLEAN' }),
    partitions(['1.5'], { schema: 'n INT, p DECIMAL(5,2)' }),
    partitions(['1'], { schema: 'n INT' }),
    partitions(['x'], { schema: 'n INT, p INT', fails: true }),
    tree(years),
    tree(years, { where: 'y = 2024 AND (m > 1 OR n = 0)' }),
    tree(years, { load: ['y=2024'] }),
    tree(years, { load: ['y=2024'], basePath: '.' }),
    tree(years, { load: ['y=2024/m=2/f'], basePath: '.' }),
    tree(years, { load: ['y=*/m=1'] }),
    tree(years, { load: ['y=*/m=1'], basePath: '.' }),
    tree(years, { load: ['y=2023'], basePath: 'y=2024', fails: true }),
    tree(years, { options: { recursiveFileLookup: true } }),
    tree(['a%20b%3D=1/f']),
    tree(['_p=1/f']),
    tree(['n=x/f']),
    tree(['p=1/f', 'P=2/f'], { schema: 'n INT, p INT' }),
    tree(['p=1/f', 'q=2/f'], { fails: true }),
    tree(['p=1/f', 'p=2/q=3/f'], { fails: true }),
    tree(['p=1/f', 'other/f'], { fails: true }),
    tree(['p=1/f', 'other/f'], { options: { ignoreInvalidPartitionPaths: true } }),
    tree(['p=1/f', 'f']),
    tree(['p=1/deeper/f']),
  ]);
});

describe('partition discovery: differences', () => {
  const typed = (type, ...values) => [`n BIGINT, p ${type}`, ...values.map((value, n) => [BigInt(n), value])];
  const time = '2024-01-05T10:20:30';
  compareReads('json', [
    partitions(['007'], { spark: typed('INT', 7), ours: typed('STRING', '007'), back: { schema: 'n BIGINT, p INT' } }),
    partitions(['1.1', '1.10'], { spark: typed('DOUBLE', 1.1, 1.1), ours: typed('STRING', '1.1', '1.10') }),
    partitions(['1e3'], { spark: typed('DECIMAL(4,0)', '1000'), ours: typed('DOUBLE', 1000) }),
    partitions(['3000000000', '1.5'], { spark: typed('STRING', '3000000000', '1.5'), ours: typed('DOUBLE', 3e9, 1.5) }),
    partitions(['%31'], { spark: typed('STRING', '1'), ours: typed('INT', 1) }),
    partitions(['2024-01-05 10%3A20%3A30'], {
      spark: typed('TIMESTAMP', time),
      ours: typed('TIMESTAMP_NTZ', time),
      back: { timeZone: 'UTC' },
    }),
    partitions(['a%2Fb'], {
      schema: 'n BIGINT, p BINARY',
      spark: typed('BINARY', '6125324662'),
      ours: typed('BINARY', '612f62'),
    }),
    partitions(['10%3A20%3A30'], { spark: FAILS, ours: typed('STRING', '10:20:30') }),
    partitions([''], { spark: FAILS, ours: typed('STRING', '') }),
    tree(['a/p=1/f', 'b/p=2/f'], { load: ['a', 'b'], spark: FAILS, ours: typed('INT', 1, 2) }),
  ]);
});

describe('listing', () => {
  const names = ['a.json', 'b.json', 'c.txt', 'sub/d.json', '.hidden', '_SUCCESS', '_temporary/e', 'f._COPYING_'];
  const changedIn = (year) => (path) => {
    writeFileSync(path, `{"n":${year}}`);
    utimesSync(path, new Date(`${year}-01-01`), new Date(`${year}-01-01`));
  };
  const dated = { name: 'files of three years', files: { a: changedIn(2020), b: changedIn(2021), c: changedIn(2022) } };
  compareReads('json', [
    tree(names),
    tree(names, { options: { pathGlobFilter: '*.json' } }),
    tree(names, { options: { pathGlobFilter: '{a,d}.*', recursiveFileLookup: true } }),
    ...[['*.json'], ['?.{txt,csv}'], ['[^a].*'], ['[a-b].json', 'sub'], ['*/*.json'], ['a.json', 'a.json']].map(
      (load) => tree(names.slice(0, 4), { load }),
    ),
    tree(['a'], { load: ['b'], fails: true }),
    tree(['a'], { load: ['b*'], fails: true }),
    { ...dated, options: { modifiedAfter: '2021-01-01T00:00:00' } },
    { ...dated, options: { modifiedAfter: '2020-06-01T00:00:00', modifiedBefore: '2022-01-01T00:00:00' } },
  ]);
  compareReads('text', [
    { corpus: 'text-suite.txt' },
    { corpus: 'text-suite.txt', options: { wholetext: true } },
    { text: '\ufeffa\r\n\nb\rc\n' },
    { text: 'a||b\n||||', options: { lineSep: '||' } },
  ]);
});

describe.each(['parquet', 'orc'])('several schemas in %s', (format) => {
  const file = (schema, row) => (path) => pipeline([row], write.format(format).schema(schema).saveFile(path));
  const options = { mergeSchema: true };
  // Spark merges ORC files in the order that the disk lists them, so these schemas unite alike in either order.
  const added = { 1: file('b INT', { b: 1 }), 2: file('b INT, c DOUBLE', { b: 2, c: 0.5 }) };
  const pair = ([first, a], [second, b]) => ({
    name: `${first} and ${second}`,
    files: { 1: file(`a ${first}`, { a }), 2: file(`a ${second}`, { a: b }) },
    options,
  });
  compareReads(format, [
    { name: 'added columns', files: added, options },
    { name: 'added columns', files: added, schema: 'C DOUBLE, b BIGINT, d DATE' },
    { name: 'partitions', files: { 'p=1/f': added[1], 'p=2/f': added[2] }, options, where: 'c IS NULL' },
    pair(['STRUCT<x: INT>', { x: 1 }], ['STRUCT<x: INT, y: INT>', { y: 2, x: 3 }]),
    pair(['ARRAY<STRUCT<x: INT>>', [{ x: 1 }]], ['ARRAY<STRUCT<x: INT, y: INT>>', [{ y: 2 }]]),
    pair(
      ['MAP<INT, STRUCT<x: INT>>', new Map([[1, { x: 1 }]])],
      ['MAP<INT, STRUCT<x: INT, y: INT>>', new Map([[2, { y: 2 }]])],
    ),
    pair(['DECIMAL(5,2)', '1.50'], ['DECIMAL(20,2)', '2.50']),
    {
      ...pair(['DECIMAL(5,2)', '1.50'], ['DECIMAL(5,3)', '2.500']),
      spark: FAILS,
      ours: ['a DECIMAL(6,3)', ['1.500'], ['2.500']],
    },
    { ...pair(['INT', 1], ['BIGINT', 2n]), spark: FAILS, ours: ['a BIGINT', [1n], [2n]] },
    { ...pair(['INT', 1], ['STRING', 'x']), fails: true },
    { name: 'a corrupt file', files: { 1: added[1], 2: 'not a file of this format' }, schema: 'b INT', fails: true },
    {
      name: 'a corrupt file',
      files: { 1: added[1], 2: 'not a file of this format' },
      options: { ...options, ignoreCorruptFiles: true },
    },
  ]);
  if (format === 'parquet') {
    const files = { 1: file('b INT, a INT', { b: 1, a: 2 }), 2: file('c INT, B INT', { c: 3, B: 4 }) };
    compareReads(format, [
      { name: 'names in another order and letter case', files, options },
      { name: 'the first file decides', files },
    ]);
  }
});

describe('writing partitions', () => {
  const ascii = Array.from({ length: 127 }, (_, code) => String.fromCharCode(code + 1)).join('');
  const VALUES = {
    STRING: [ascii.slice(0, 64), ascii.slice(64), 'é😀', '..', '%41', ' ', null],
    BOOLEAN: [true, false],
    BIGINT: [-1, 3_000_000_000],
    FLOAT: [0.1, 1e10],
    DOUBLE: [1, 1e-5, 'NaN', '-Infinity'],
    'DECIMAL(12,10)': [1.5, 0],
    DATE: ['2024-01-05', '0001-01-01'],
    TIMESTAMP: ['2024-01-05T10:20:30Z', '2024-01-05T10:20:30.12345Z'],
    TIMESTAMP_NTZ: ['2024-01-05T10:20:00', '1969-12-31T23:59:59.5'],
    BINARY: [btoa('ab')],
  };

  test.each(Object.entries(VALUES))('%s values give the same directories, which both read', async (type, values) => {
    const schema = `n INT, \`p:q\` ${type}`;
    const rows = values.map((value, n) => JSON.stringify({ n, 'p:q': value })).join('\n');
    const input = { format: 'json', paths: [scratchFile('rows.json', rows)], schema };
    const [ours, theirs] = twoPaths();
    const options = { timeZone: 'Asia/Tokyo' };
    await pipeline(ourSource(input), write.partitionBy('p:q').json(ours, options));
    await spark.save(input, { format: 'json', path: theirs, options, partitionBy: ['p:q'] });
    expect(partFiles(ours).map(dirname)).toEqual(partFiles(theirs).map(dirname));

    const expected = sorted(await ourTable(input));
    expect(sorted(await spark.table({ ...input, paths: [ours], options }))).toEqual(expected);
    expect(sorted(await ourTable({ ...input, paths: [theirs], options }))).toEqual(expected);
  });
});

describe('saving: differences', () => {
  test('an empty partition value reads back null, and we warn of it', async () => {
    const [ours, theirs] = twoPaths();
    const warnings = [];
    const sink = write
      .partitionBy('p')
      .save(ours)
      .on('warning', (warning) => warnings.push(warning));
    await pipeline([{ n: 1, p: '' }], sink);
    await spark.save("SELECT 1 AS n, '' AS p", { format: 'parquet', path: theirs, partitionBy: ['p'] });
    expect([ours, theirs].flatMap(partFiles).map(dirname)).toEqual([`p=${NULL}`, `p=${NULL}`]);
    expect(warnings).toHaveLength(1);
  });

  test('Spark appends a column of another type, and we refuse', async () => {
    const [path] = twoPaths();
    await spark.save('SELECT 1 AS a', { format: 'parquet', path });
    await expect(pipeline([{ a: 'x' }], write.mode('append').save(path))).rejects.toMatchObject({
      code: 'SCHEMA_MISMATCH',
    });
    await spark.save("SELECT 'x' AS a", { format: 'parquet', path, mode: 'append' });
    expect(partFiles(path)).toHaveLength(2);
  });
});
