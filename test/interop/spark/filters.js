// Spark skips row groups, pages and stripes by our statistics, dictionaries and Bloom filters. The rows it then finds
// must be those it finds by testing every row.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { write } from '#dist/index.js';
import { scratchDirectory, scratchFile } from '../../support/files.js';
import { spark } from '../../support/spark.js';
import { ourSource, ourTable } from './compare.js';

const LONG_PREFIX = 'x'.repeat(1100);
const LETTERS = ['', 'A', 'z', 'é', '漢', '😀'];

/** For each column: its type, its value in row `n` (from -600 to 599), and conditions on it. */
const COLUMNS = {
  flag: ['BOOLEAN', (n) => n > 450, ['= true', '<> true']],
  tiny: ['TINYINT', (n) => Math.floor(n / 5), ['< -118', '= 0']],
  small: ['SMALLINT', (n) => n * 50, ['>= 29900', 'IN (-50, 50)']],
  whole: [
    'INT',
    (n) => (n >= 100 && n < 300 ? null : n),
    ['IS NULL', 'IS NOT NULL', '<=> 99', '<> 5', 'BETWEEN -1 AND 1'],
  ],
  big: ['BIGINT', (n) => BigInt(n) << 53n, [`= ${-599n << 53n}`, `> ${597n << 53n}`]],
  single: ['FLOAT', (n) => (n === -450 ? Number.NaN : n / 4), ['= 0.25F', '> 149F', "= float('NaN')"]],
  weight: ['DOUBLE', (n) => (n === -450 ? Number.NaN : n / 8), ['<= -74.5D', '> 74D', "= double('NaN')"]],
  zero: ['DOUBLE', (n) => (n < 0 ? -0 : n), ['>= 0D', '<= 0D', '= 0D']],
  price: ['DECIMAL(9,2)', (n) => (n / 4).toFixed(2), ['= -0.25', '> 149.25']],
  total: ['DECIMAL(18,2)', (n) => `${n}000000000.50`, ['= 3000000000.50', '< -598000000000']],
  huge: ['DECIMAL(38,2)', (n) => `${BigInt(n) * 10n ** 30n}.25`, ['BETWEEN -1 AND 1', `< -598${'0'.repeat(30)}`]],
  name: [
    'STRING',
    (n) => LETTERS[Math.floor(n / 200) + 3].repeat(1 + (n & 1)),
    ["= ''", "> 'z'", "= '😀'", "< 'é'", "LIKE 'é%'"],
  ],
  code: ['STRING', (n) => `c${(n * 77) % 1201}`, ["= 'c77'", "IN ('c-154', 'c770', 'none')"]],
  long: [
    'STRING',
    (n) => `${LONG_PREFIX}${n + 2000}`,
    [`= concat(repeat('x', 1100), '2500')`, `> concat(repeat('x', 1100), '2590')`],
  ],
  bytes: ['BINARY', (n) => Uint8Array.of(Math.floor(n / 5) + 128), ["= X'80'", "> X'F5'"]],
  day: ['DATE', (n) => new Date(n * 1e11).toISOString().slice(0, 10), ["< DATE '0080-01-01'", "= DATE '1970-01-01'"]],
  sent: [
    'TIMESTAMP',
    (n) => `${new Date(n * 1e9).toISOString().slice(0, 19)}.000500Z`,
    ["= TIMESTAMP '1970-01-01 00:00:00.0005'", "> TIMESTAMP '1969-12-20 10:13:20.0004'", "< TIMESTAMP '1951-02-01'"],
  ],
  wall: ['TIMESTAMP_NTZ', (n) => new Date(n * 1e9), ["<= TIMESTAMP_NTZ '1951-02-01'"]],
};

const rows = Array.from({ length: 1200 }, (_, id) => ({
  id,
  inner: { n: id % 7 ? id : null },
  ...Object.fromEntries(Object.entries(COLUMNS).map(([name, [, valueAt]]) => [name, valueAt(id - 600)])),
}));
const schema = `id INT, inner STRUCT<n: INT>, ${Object.entries(COLUMNS).map(([name, [type]]) => `${name} ${type}`)}`;
const conditions = [
  ...Object.entries(COLUMNS).flatMap(([name, [, , tests]]) => tests.map((rest) => `${name} ${rest}`)),
  'inner.n = 701',
  'inner.n IS NULL',
  'NOT (id < 1190) OR whole = -600',
];

const bloomFilterColumns = Object.keys(COLUMNS).slice(1).join();
describe.each([
  ['parquet', { rowGroupRows: 300, pageRows: 50, bloomFilterColumns }],
  ['orc', { stripeRows: 300, rowIndexStride: 100 }],
])("Spark's filters on our %s", (format, options) => {
  let path;
  let verdicts;

  beforeAll(async () => {
    path = join(mkdtempSync(join(tmpdir(), 'rowrace-test-')), 'table');
    await pipeline(rows, write.format(format).schema(schema).options(options).saveFile(path));
    verdicts = await spark.rows(`SELECT ${conditions} FROM ${format}.\`${path}\``);
  });
  afterAll(() => rmSync(join(path, '..'), { recursive: true }));

  test.each(conditions)('%s', async (condition) => {
    const column = conditions.indexOf(condition);
    const expected = verdicts.flatMap((row, id) => (row[column] ? id : []));
    expect(expected.length).toBeGreaterThan(0);
    expect((await spark.rows(`SELECT id FROM ${format}.\`${path}\` WHERE ${condition}`)).flat()).toEqual(expected);
  });
});

test.each([
  ['ours', (input, path) => pipeline(ourSource(input), write.orc(path))],
  ['its own', (input, path) => spark.save(input, { format: 'orc', path })],
])("Spark compares ORC's string bounds as UTF-16, so it misses a row in %s", async (_, save) => {
  const path = join(scratchDirectory(), 'table');
  await save({ format: 'text', paths: [scratchFile('lines', 'a\nＡ\n😀')] }, path);
  const input = { format: 'orc', paths: [path], where: "value = 'Ａ'" };
  expect([await spark.table(input), await ourTable(input)]).toEqual([['value STRING'], ['value STRING', ['Ａ']]]);
});
