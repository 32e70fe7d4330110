import { PassThrough } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { scratchFile } from '../../support/files.js';
import { chunksOf, readChunks, readText } from '../../support/texts.js';

const json = (text, options) => readText('json', text, { multiLine: true, ...options });
const idsOf = ({ rows }) => rows.map(({ id }) => (id === null || id === undefined ? null : Number(id)));
const linesOf = ({ malformed }) => malformed.map(({ line }) => line);

describe('multiLine', () => {
  test.each([
    ['an array', '[\n  {\n    "id": 1\n  },\n  {"id": 2}\n]\n', [1, 2]],
    ['an empty array', '[ ]', []],
    ['one object', '{\n  "id": 1\n}', [1]],
    ['several documents', '{"id":\n1}{"id":2}\n[{"id":3}] [] [{"id":4}]', [1, 2, 3, 4]],
    ['brackets in strings', '[{"s":"}]\\"{\\\\","id":1},{"id":2}]', [1, 2]],
  ])('reads %s', async (_, text, ids) => {
    const result = await json(text);
    expect([idsOf(result), result.malformed]).toEqual([ids, []]);
  });

  test('a bad element spoils only itself, and has its line and text', async () => {
    const result = await json('[\r\n{"id":1},\r\n{\r\n"id":x},\r\n7, [8],\r\n{"id":"open\r\n},\r\n{"id":2}]');
    expect([idsOf(result), linesOf(result)]).toEqual([
      [1, null, null, null, null, 2],
      [3, 5, 5, 6],
    ]);
    expect(result.malformed[0].raw).toBe('{\r\n"id":x}');
  });

  test('a document that is cut short anywhere is reported', async () => {
    const text = '{"a":/**/[{"id":1}, {"id":2}],"n":12}';
    for (let length = 1; length < text.length; length++) {
      const { malformed } = await json(text.slice(0, length), { recordPath: 'a', allowComments: true });
      expect(malformed, text.slice(0, length)).toHaveLength(1);
    }
    expect(linesOf(await json('[{"id":1},\n'))).toEqual([2]);
    expect(linesOf(await json('{"id":1} /* {"id":2}', { allowComments: true }))).toEqual([1]);
  });

  test('a large array keeps its lines on several threads', async () => {
    const good = `  {\n    "id": 1,\n    "pad": "${'x'.repeat(1000)}"\n  },\n`.repeat(999);
    const result = await json(`[\n${`${good}oops,\n`.repeat(12)}{"id":2}]`, { threads: 2 });
    expect(result.rows).toHaveLength(12_001);
    expect(linesOf(result)).toEqual(Array.from({ length: 12 }, (_, i) => 1 + (i + 1) * 3997));
  });
});

describe('recordPath', () => {
  test.each([
    ['data.items', '{"n":{"items":[{"id":9}]},"data":{"s":"]","items":[{"id":1},{"id":2}],"z":null}}', [1, 2]],
    ['data', '{"data":{"id":1}}\n{"data":null}\n{"other":1}\n{"d\\u0061ta":[{"id":2}]}', [1, 2]],
    ['pages.rows', '[{"pages":[{"rows":[{"id":1}]},{"rows":[{"id":2}]}]}]', [1, 2]],
    ['`a.b`.c', '{"a.b":{"c":[{"id":1}]}}', [1]],
    ['items', '{"items":[]}', []],
  ])('%s in %s', async (recordPath, text, ids) => {
    const result = await readText('json', text, { recordPath });
    expect([idsOf(result), result.malformed]).toEqual([ids, []]);
  });

  test('a path that leads nowhere names the keys that are there', async () => {
    const text = '{"data":{"items":[{"id":1}]}}';
    await expect(json(text, { recordPath: 'data.item' })).rejects.toThrow(/"item".*did you mean.*items/i);
    await expect(json(text, { recordPath: 'results' })).rejects.toThrow('the keys there are "data"');
  });

  test('a broken wrapper stops the run at its line', async () => {
    const broken = json('{"a":1\n\n"items":[]}', { recordPath: 'items' });
    await expect(broken).rejects.toMatchObject({ code: 'CORRUPT_FILE', line: 3 });
  });

  test('a chunk may end anywhere', async () => {
    const text = `/* [ */{skip: ["\\\\", '}'],\r\n'it"ems': [ // ]\r\n{"id":1, "s":"é\\""}, /**/ nope,\r\n{"id":2/*}*/}], n: 1}`;
    const options = { recordPath: 'it"ems', allowComments: true, allowUnquotedFieldNames: true, schema: 'id INT' };
    const bytes = Buffer.from(text);
    const cuts = Array.from(bytes, (_, at) => [bytes.subarray(0, at), bytes.subarray(at)]);
    for (const chunks of [chunksOf(text, 1), ...cuts]) {
      const result = await readChunks('json', chunks, options);
      expect([idsOf(result), result.malformed]).toMatchObject([[1, null, 2], [{ line: 3, raw: 'nope' }]]);
    }
  });
});

describe('detect', () => {
  const long = 'x'.repeat(100_000);

  test.each([
    ['lines', '{"id":1}\n{"id":2}\n', false, [1, 2]],
    ['lines with a bad first one', '{"id":1,\n{"id":2}\n{"id":3}', false, [null, 2, 3]],
    ['lines whose first is cut after a colon', '{"id":\n{"id":2}\n{"id":3}', false, [null, 2, 3]],
    ['lines of arrays', `[{"id":1}]\n[{"id":\n[{"id":3,"s":"${long}"}]`, false, [1, null, 3]],
    ['a long first line', `{"s":"${long}","id":1}\n{\n{"id":3}`, false, [1, null, 3]],
    ['an array', '\n [{"id":1},\n{"id":2}]', true, [1, 2]],
    ['an array on one line', '[{"id":1},{"id":2}]\n', true, [1, 2]],
    ['pretty documents', '{\n  "id": 1\n}\n{\n  "id": 2\n}\n', true, [1, 2]],
    ['a document that starts on its first line', '{"id": 1,\n "a": 2}', true, [1]],
    ['a long document', `{"id": 1,\n "s": "${long}"}`, true, [1]],
    ['values with no line breaks', '{"id":1}'.repeat(10_000), true, Array(10_000).fill(1)],
    ['an array under a comment', '// notes\n[\n{"id":1}\n]', true, [null, 1]],
    ['lines under a title', 'Export\n{"id":1}\n{"id":2}', false, [null, 1, 2]],
    ['a JSON text sequence', '\x1e{"id":1}\n\x1e{"id":2}\n', true, [1, 2]],
  ])('tells %s', async (_, text, multiLine, ids) => {
    expect(idsOf(await readText('json', text, { detect: true }))).toEqual(ids);
    expect(idsOf(await readChunks('json', chunksOf(text, text.length > 100 ? 5000 : 1), { detect: true }))).toEqual(
      ids,
    );
    const plan = await read.json(scratchFile('a.json', text), { detect: true }).explain();
    expect(plan.includes('multiLine')).toBe(multiLine);
  });

  test('skips a code fence, and says so', async () => {
    const text = '\n```json\n{"id":1}\noops\n{\n"id":2}\n```\n';
    for (const size of [1, 100]) {
      const result = await readChunks('json', chunksOf(text, size), { detect: true });
      expect([idsOf(result), linesOf(result), result.warnings.length]).toEqual([[1, null, 2], [4], 1]);
    }
  });

  test('leaves a multiLine that was given', async () => {
    expect((await json('{\n"id":1}', { detect: true, multiLine: false })).malformed).toHaveLength(2);
  });

  test.each(['{"id":1}\n', '[{"id":1},', '{\n"id":1\n}'])(
    'gives the row of %j while the pipe stays open',
    async (text) => {
      const input = new PassThrough();
      input.write(text);
      for await (const batch of input.pipe(read.format('json').option('detect', true).decode())) {
        expect(batch.numRows).toBe(1);
        break;
      }
      expect.assertions(1);
    },
  );
});
