import { describe, expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { scratchFile } from '../../support/files.js';
import { readText } from '../../support/texts.js';

const json = (text, options) => readText('json', text, options);

describe('a value under a schema', () => {
  test.each([
    ['TINYINT', '-128', -128],
    ['FLOAT', '0.5', 0.5],
    ['DOUBLE', '"-Infinity"', -Infinity],
    ['DOUBLE', '"NaN"', Number.NaN],
    ['DECIMAL(5,2)', '1.5', '1.50'],
    ['DECIMAL(5,2)', '"1.5"', '1.50'],
    ['STRING', '1.50', '1.50'],
    ['STRING', '[1, {"a": "\\n"}]', '[1, {"a": "\\n"}]'],
    ['STRING', '"\\"\\\\\\/\\b\\f\\n\\r\\t\\u00e9\\ud83d\\ude00\\u0000"', '"\\/\b\f\n\r\té😀\0'],
    ['BINARY', '"AQL/"', Uint8Array.of(1, 2, 255)],
    ['BINARY', '""', new Uint8Array(0)],
    ['DATE', '"9999-12-31"', '9999-12-31'],
    ['STRUCT<a: INT, b: INT>', '{"x": {"a": 9}, "b": 2}', { a: null, b: 2 }],
    ['MAP<STRING, ARRAY<INT>>', '{"a": [1], "\\u0062": null}', new Map(Object.entries({ a: [1], b: null }))],
    ['MAP<INT, BOOLEAN>', '{"7": true}', new Map([[7, true]])],
  ])('%s takes %s', async (type, text, expected) => {
    const { rows, malformed } = await json(`{"v": ${text}}`, { schema: `v ${type}` });
    expect([rows, malformed]).toEqual([[{ v: expected }], []]);
  });

  test.each([
    ['INT', '1.0'],
    ['INT', '"1"'],
    ['INT', '""'],
    ['INT', '2147483648'],
    ['DOUBLE', '"1.5"'],
    ['BOOLEAN', '"true"'],
    ['BOOLEAN', '1'],
    ['DECIMAL(5,2)', '1.555'],
    ['BINARY', '"not base64"'],
    ['DATE', '20240131'],
    ['TIMESTAMP', '1.5'],
    ['TIMESTAMP', '9223372036855'],
    ['STRING', '"\\ud83d"'],
    ['STRUCT<a: INT>', '[1]'],
    ['ARRAY<INT>', '{"a":1}'],
    ['ARRAY<INT>', '[1,"x",3]'],
    ['ARRAY<STRUCT<a: INT>>', '[{"a":1},2]'],
    ['MAP<INT, INT>', '{"1":1,"x":2}'],
  ])('%s refuses %s, and its siblings are kept', async (type, text) => {
    const line = `{"before":1,"v":${text},"after":2}`;
    const { rows, malformed } = await json(`\n${line}`, { schema: `before INT, v ${type}, after INT` });
    expect(rows).toEqual([{ before: 1, v: null, after: 2 }]);
    expect(malformed).toMatchObject([{ line: 2, column: 'v', raw: line }]);
  });

  test('a misfit deep inside is put down to its own record', async () => {
    const text = '{"a":[{"n":1,"l":[1]}]}\n{"a":[]}\n{"a":[{"l":[2]},{"n":"x","l":[3,true]}]}\n{"a":[{"l":[4]}]}';
    const { rows, malformed } = await json(text, { schema: 'a ARRAY<STRUCT<n: INT, l: ARRAY<INT>>>' });
    expect(rows.map(({ a }) => a.map(({ l }) => l))).toEqual([[[1]], [], [[2], null], [[4]]]);
    expect(malformed).toMatchObject([{ line: 3, column: 'a.n', reason: 'the string "x" is not a valid INT' }]);
  });

  test('a whole number in a TIMESTAMP is seconds since 1970', async () => {
    const { rows, malformed } = await json('{"t":-1}\n{"t":"1970-01-02T00:00:00Z"}\n{}', { schema: 't TIMESTAMP' });
    expect([rows.map(({ t }) => t?.getTime()), malformed]).toEqual([[-1000, 86_400_000, undefined], []]);
  });

  test('the last of a repeated key counts, whatever the first held', async () => {
    const text = '{"s":{"a":1,"l":[1,2]},"s":{"l":[3]},"n":1,"n":null,"m":{"a":1},"m":{}}\n{"s":{"l":[4]}}';
    const { rows } = await json(text, { schema: 's STRUCT<a: INT, l: ARRAY<INT>>, n INT, m MAP<STRING, INT>' });
    expect(rows).toEqual([
      { s: { a: null, l: [3] }, n: null, m: new Map() },
      { s: { a: null, l: [4] }, n: null, m: null },
    ]);
  });

  test('dateFormat, timestampFormat, timestampNTZFormat, timeZone, locale and roundDecimals', async () => {
    const { rows } = await json('{"d":"3 März 2024","t":"2024/03/03 12","n":"03.03.2024 12","p":1.555}', {
      schema: 'd DATE, t TIMESTAMP, n TIMESTAMP_NTZ, p DECIMAL(5,2)',
      dateFormat: 'd MMMM yyyy',
      timestampFormat: 'yyyy/MM/dd HH',
      timestampNTZFormat: 'dd.MM.yyyy HH',
      timeZone: '+02:00',
      locale: 'de-DE',
      roundDecimals: true,
    });
    const { d, t, n, p } = rows[0];
    expect([d, t.getUTCHours(), n.getUTCHours(), p]).toEqual(['2024-03-03', 10, 12, '1.56']);
  });

  test('enableDateTimeParsingFallback', async () => {
    const options = { schema: 'd DATE', dateFormat: 'dd/MM/yyyy' };
    expect((await json('{"d":"2024-01-31"}', options)).rows).toEqual([{ d: null }]);
    const { rows } = await json('{"d":"2024-01-31"}', { ...options, enableDateTimeParsingFallback: true });
    expect(rows).toEqual([{ d: '2024-01-31' }]);
  });
});

describe('parse modes', () => {
  const text = '{"id":1,"name":"a"}\n{"id":"1k","name":"b"}\n\n{"id":3,"name":\n42\n{"id":5}';
  const schema = 'id INT, name STRING';

  test('permissive keeps what converted, and the text in the corrupt column', async () => {
    const { rows, malformed, report } = await json(text, {
      schema: `bad STRING, ${schema}`,
      columnNameOfCorruptRecord: 'bad',
    });
    expect(rows.map(Object.values)).toEqual([
      [null, 1, 'a'],
      ['{"id":"1k","name":"b"}', null, 'b'],
      ['{"id":3,"name":', null, null],
      ['42', null, null],
      [null, 5, null],
    ]);
    expect(malformed.map(({ line }) => line)).toEqual([2, 4, 5]);
    expect(report).toEqual({ rows: 5, malformed: 3, dropped: 0 });
  });

  test('dropMalformed drops the same rows whatever is selected', async () => {
    const { rows, report } = await json(text, { schema, mode: 'dropMalformed' });
    expect([rows.map(({ id }) => id), report]).toEqual([[1, 5], { rows: 2, malformed: 3, dropped: 3 }]);
    const source = read.schema(schema).json(scratchFile('a.json', text), { mode: 'dropMalformed' });
    expect([await source.count(), await source.select('name').count()]).toEqual([2, 2]);
  });

  test('failFast names the file, line, column, value and type', async () => {
    await expect(json(text, { schema, mode: 'failFast' })).rejects.toMatchObject({
      code: 'MALFORMED_RECORD',
      message: expect.stringMatching(/input\.json, line 2, column "id": .*"1k".*INT/),
    });
  });

  test('inference adds the corrupt column, and learns nothing from a bad record', async () => {
    const bad = '{"a":1}\n{"a":"x","b":1,}';
    expect((await json(bad)).ddl).toBe('a BIGINT, _corrupt_record STRING');
    expect((await json(bad, { mode: 'dropMalformed' })).ddl).toBe('a BIGINT');
  });

  test('a record without its NOT NULL value is never delivered', async () => {
    const gap = '{"s":{"a":1}}\n{"s":null}\n{"s":{}}';
    const options = { schema: 's STRUCT<a: INT NOT NULL>' };
    await expect(json(gap, options)).rejects.toMatchObject({ code: 'BAD_VALUE', line: 3, column: 's.a' });
    expect((await json(gap, { ...options, mode: 'dropMalformed' })).rows).toEqual([{ s: { a: 1 } }, { s: null }]);
  });

  test('bytes that are not UTF-8 are reported, never replaced', async () => {
    const { rows, malformed } = await json(Buffer.from('{"a":"\xe9","b":1}\n{"\xe9":1}\n{"a":"e"}', 'latin1'));
    expect(rows.map(({ a, b }) => [a, b])).toEqual([
      [null, 1n],
      [null, null],
      ['e', null],
    ]);
    expect(malformed.map(({ reason }) => reason.includes('option encoding'))).toEqual([true, true]);
  });

  test('a block of bad records comes as small batches', async () => {
    const source = read.json(scratchFile('bad.json', 'x\n'.repeat(40_000)));
    const sizes = (await source.toArray()).map(({ numRows }) => numRows);
    expect([Math.max(...sizes) < 20_000, source.report.malformed]).toEqual([true, 40_000]);
  });

  test.each([1, 2])('lines are right in every block, on %i threads', async (threads) => {
    const good = `{"id":1,"pad":"${'x'.repeat(1000)}"}\r\n`.repeat(999);
    const { malformed } = await json(`${good}{oops\r\n`.repeat(12), { schema: 'id INT', threads });
    expect(malformed.map(({ line }) => line)).toEqual(Array.from({ length: 12 }, (_, i) => (i + 1) * 1000));
  });
});
