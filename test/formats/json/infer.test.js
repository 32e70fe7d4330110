import { describe, expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { scratchFile } from '../../support/files.js';
import { readChunks, readText } from '../../support/texts.js';

const json = (text, options) => readText('json', text, options);
const column = (values, options) => json(values.map((value) => `{"v":${value}}\n`).join(''), options);

describe('inference', () => {
  test.each([
    [['1', '-2'], 'BIGINT', [1n, -2n]],
    [['9007199254740993', '-9223372036854775808'], 'BIGINT', [9007199254740993n, -9223372036854775808n]],
    [['1', '9223372036854775808'], 'DECIMAL(19,0)', ['1', '9223372036854775808']],
    [['1', '19.99', '1e3'], 'DOUBLE', [1, 19.99, 1000]],
    [['9007199254740993', '0.5'], 'DECIMAL(17,1)', ['9007199254740993.0', '0.5']],
    [['0.12345678901234567890123456789012345678'], 'DECIMAL(38,38)', ['0.12345678901234567890123456789012345678']],
    [['1'.repeat(39), '1e999'], 'STRING', ['1'.repeat(39), '1e999']],
    [['-0'], 'DOUBLE', [-0]],
    [['NaN', '-Infinity', '+INF', '1'], 'DOUBLE', [Number.NaN, -Infinity, Infinity, 1]],
    [['true', 'null'], 'BOOLEAN', [true, null]],
    [['null'], 'STRING', [null]],
    [['"007"', '"2024-01-31"'], 'STRING', ['007', '2024-01-31']],
    [['1', '""'], 'STRING', ['1', '']],
    [['1.50', 'true', '"a"', '{"b": [1]}'], 'STRING', ['1.50', 'true', 'a', '{"b": [1]}']],
    [['[]'], 'ARRAY<STRING>', [[]]],
    [['{}'], 'STRING', ['{}']],
    [['[1]', '[2.5,null]', '[]'], 'ARRAY<DOUBLE>', [[1], [2.5, null], []]],
    [['[[1],2]'], 'ARRAY<STRING>', [['[1]', '2']]],
    [
      ['{"b":1}', '{"a":[{"c":true}]}', '{}'],
      'STRUCT<b: BIGINT, a: ARRAY<STRUCT<c: BOOLEAN>>>',
      [
        { b: 1n, a: null },
        { b: null, a: [{ c: true }] },
        { b: null, a: null },
      ],
    ],
  ])('%j is %s', async (values, type, expected) => {
    const { ddl, rows, malformed } = await column(values);
    expect([ddl, rows.map(({ v }) => v), malformed]).toEqual([`v ${type}`, expected, []]);
  });

  test('keys keep their order, letter case and odd names', async () => {
    const { rows } = await json('{"z":1,"a":2,"":3}\n{"A":4,"__proto__":5,"\\u007a":6}');
    expect(Object.entries(rows[1])).toEqual([
      ['z', 6n],
      ['a', null],
      ['', null],
      ['A', 4n],
      ['__proto__', 5n],
    ]);
  });

  test('what lies very deep is kept as its text', async () => {
    const { rows } = await column([`${'['.repeat(500)}1${']'.repeat(500)}`]);
    expect(rows[0].v.flat(Infinity)).toEqual([`${'['.repeat(437)}1${']'.repeat(437)}`]);
  });
});

describe('a surprise on the last line', () => {
  const many = `{"n":1,"pad":"${'x'.repeat(40)}"}\n`.repeat(30_000);

  test.each([
    ['{"n":1.5}', { n: 1.5 }],
    ['{"n":"007"}', { n: '007' }],
    ['{"late":true}', { late: true }],
  ])('%s loses nothing from a file or a pipe', async (last, expected) => {
    for (const { rows, malformed } of [await json(many + last), await readChunks('json', [Buffer.from(many + last)])]) {
      expect([rows.length, malformed]).toEqual([30_001, []]);
      expect(rows.at(-1)).toMatchObject(expected);
    }
  });

  test('is malformed when samplingRatio kept it from inference', async () => {
    const { ddl, malformed } = await json(`${many}{"n":1.5}\n`, { samplingRatio: 0.1 });
    expect([ddl, malformed.map(({ line }) => line)]).toEqual(['n BIGINT, pad STRING', [30_001]]);
  });
});

describe('options', () => {
  test.each(['primitivesAsString', 'primitiveAsString'])('%s', async (option) => {
    const { rows } = await json('{"a":1.10,"b":[true],"c":null}', { [option]: true });
    expect(rows).toEqual([{ a: '1.10', b: ['true'], c: null }]);
  });

  test('prefersDecimal', async () => {
    const { ddl, rows } = await json('{"a":19.99,"b":1,"c":0.5}\n{"a":-100.5}', { prefersDecimal: true });
    expect([ddl, rows[1].a]).toEqual(['a DECIMAL(5,2), b BIGINT, c DECIMAL(1,1)', '-100.50']);
  });

  test('inferTimestamp', async () => {
    const text = '{"a":"2024-01-31T08:00:00Z","b":["2024-01-31 08:00:00"],"c":"2024-01-31","d":"2024","e":"x"}';
    expect((await json(text)).ddl).not.toContain('TIMESTAMP');
    const { ddl, rows } = await json(text, { inferTimestamp: true });
    expect(ddl).toBe('a TIMESTAMP, b ARRAY<TIMESTAMP_NTZ>, c TIMESTAMP_NTZ, d STRING, e STRING');
    expect(rows[0].a.toISOString()).toBe('2024-01-31T08:00:00.000Z');
  });

  test('inferTimestamp with timestampFormat and timeZone', async () => {
    const options = { inferTimestamp: true, timestampFormat: 'dd/MM/yyyy HH:mm', timeZone: 'Europe/Oslo' };
    const { rows } = await column(['"31\\/01\\/2024 08:00"'], options);
    expect(rows[0].v.toISOString()).toBe('2024-01-31T07:00:00.000Z');
  });

  test('dropFieldIfAllNull', async () => {
    const text = '{"a":null,"b":[],"c":{"d":null},"e":{"f":1,"g":[null]},"h":{}}';
    expect((await json(text, { dropFieldIfAllNull: true })).ddl).toBe('e STRUCT<f: BIGINT>');
  });

  test('maxColumns counts the keys of every level and block', async () => {
    await expect(json('{"a":1}\n{"b":{"c":1}}', { maxColumns: 2 })).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      line: 2,
      message: expect.stringContaining('MAP'),
    });
    const blocks = `${'{"a":1}\n'.repeat(131_072)}${'\n'.repeat(100)}{"b":1}\n`;
    await expect(json(blocks, { maxColumns: 1 })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    expect((await json('{"x":1,"y":2,"z":3,"a":4}', { maxColumns: 1, schema: 'a INT' })).rows).toEqual([{ a: 4 }]);
  });
});

test('sparse keys give small batches, from a file and from a pipe', async () => {
  const text = Array.from({ length: 6000 }, (_, i) => `{"k${i % 600}":${i}}\n`).join('');
  const decoder = read.format('json').decode().end(`${text}oops`);
  const lines = [];
  decoder.on('malformed', ({ line }) => lines.push(line));
  for (const stream of [read.json(scratchFile('sparse.json', `${text}oops`)), decoder]) {
    const batches = await stream.toArray();
    expect(Math.max(...batches.map(({ numRows }) => numRows))).toBeLessThan(2000);
    expect(batches.flatMap((batch) => [...batch.getChild('k599')].filter(Boolean))).toHaveLength(10);
  }
  expect(lines).toEqual([6001]);
});
