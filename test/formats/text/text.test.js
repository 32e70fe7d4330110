import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { textFormat } from '#dist/formats/text/format.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { batchesOf, rowsOf } from '../../support/arbitraries.js';
import { readBatches, readerOf, writeBatches, writerOf } from '../../support/formats.js';

async function lines(text, options, chunkBytes) {
  return rowsOf(await readBatches(textFormat, Buffer.from(text), { options, chunkBytes })).flat();
}

describe('reading', () => {
  test.each([
    ['a\nb\r\nc\rd', {}, ['a', 'b', 'c', 'd']],
    ['\n\r\n é \n', {}, ['', '', ' é ']],
    ['', {}, []],
    ['a\r\nb|', { lineSep: '|' }, ['a\r\nb']],
    ['a\r\nb\nc', { lineSep: '\\r\\n' }, ['a', 'b\nc']],
    ['a\nb\n', { wholetext: true }, ['a\nb\n']],
    ['', { wholetext: true }, []],
  ])('%j with %j gives %j', async (text, options, expected) => {
    expect(await lines(text, options)).toEqual(expected);
  });

  test('gives what String.split does, wherever chunks end', async () => {
    const texts = fc.string({ unit: fc.constantFrom(...'a|\r\né😀'), maxLength: 30, size: 'max' });
    const separators = fc.constantFrom(undefined, '|', '||', '|a|', '\r\n', 'é');
    await fc.assert(
      fc.asyncProperty(texts, separators, fc.integer({ min: 1, max: 9 }), async (text, lineSep, chunkBytes) => {
        const expected = text.split(lineSep ?? /\r\n|\r|\n/);
        if (expected.at(-1) === '') expected.pop();
        const batches = await readBatches(textFormat, Buffer.from(text), { options: { lineSep }, chunkBytes });
        expect(rowsOf(batches).flat()).toEqual(expected);
        expect(batches.flatMap(({ malformed = [] }) => malformed)).toEqual([]);
      }),
      { numRuns: 400 },
    );
  });

  test('gives a line as soon as it ends', async () => {
    async function* chunks() {
      yield Buffer.from('first\rsec');
      throw new Error('read too far');
    }
    const batches = (await readerOf(textFormat)).read({ chunks: chunks() });
    expect(rowsOf([(await batches.next()).value])).toEqual([['first']]);
  });

  test('takes a line of 32 MB in small chunks', async () => {
    const [batch] = await readBatches(textFormat, Buffer.alloc(32 << 20, 'x'), { chunkBytes: 4096 });
    expect([...batch.columns[0].offsets]).toEqual([0, 32 << 20]);
  });

  test.each([1, 100])('refuses a line over maxRecordBytes in chunks of %i', async (chunkBytes) => {
    const limit = { maxRecordBytes: 4 };
    expect(await lines('abcd\r\néé', limit, chunkBytes)).toEqual(['abcd', 'éé']);
    for (const text of ['a\nééa\nb', 'a\nabcde']) {
      await expect(lines(text, limit, chunkBytes)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', line: 2 });
    }
    await expect(lines('a\nb\nc', { ...limit, wholetext: true }, chunkBytes)).rejects.toThrow(/file is over 4 bytes/);
  });

  test.each([
    ['permissive', ['\ufffd', 'Zo\ufffd', 'c']],
    ['dropMalformed', ['\ufffd', 'c']],
  ])('reports a line that is not UTF-8 under %s', async (mode, expected) => {
    const bytes = Buffer.concat([Buffer.from('\ufffd\n'), Buffer.from('Zoë\nc', 'latin1')]);
    const batches = await readBatches(textFormat, bytes, { options: { mode } });
    expect(rowsOf(batches).flat()).toEqual(expected);
    expect(batches.flatMap(({ malformed }) => malformed)).toMatchObject([
      { line: 2, raw: 'Zo\ufffd', dropped: mode === 'dropMalformed' },
    ]);
  });

  test('takes a schema that renames the column, and counts with none selected', async () => {
    const read = (ddl, selected) =>
      readBatches(textFormat, Buffer.from('a\nb\n'), { request: { fields: parseDdl(ddl), selected } });
    expect(await read('line STRING', [0])).toMatchObject([{ fields: [{ name: 'line' }], rows: 2 }]);
    expect(await read('line STRING', [])).toMatchObject([{ fields: [], columns: [], rows: 2 }]);
    await expect(read('line INT', [0])).rejects.toThrow(/exactly one STRING column, not "line INT"/);
  });
});

describe('writing', () => {
  const write = async (ddl, rows, options) =>
    String(await writeBatches(textFormat, batchesOf({ fields: parseDdl(ddl), rows }), options));

  test('puts each value on a line as it is, and a null as an empty line', async () => {
    expect(await write('a STRING', [['"a", é'], [null], ['b']])).toBe('"a", é\n\nb\n');
    expect(await write('a STRING', [['a'], ['b']], { lineSep: '\\r\\n' })).toBe('a\r\nb\r\n');
  });

  test.each(['a INT', 'a STRING, b STRING'])('refuses %s', async (ddl) => {
    await expect(write(ddl, [])).rejects.toThrow(`exactly one STRING column, not "${ddl}"`);
  });

  test('can go on from nulls to strings, but to nothing else', async () => {
    const writer = await writerOf(textFormat, parseDdl('a VOID'));
    expect(['a STRING', 'a INT'].map((ddl) => writer.canContinueWith(parseDdl(ddl)))).toEqual([true, false]);
  });
});
