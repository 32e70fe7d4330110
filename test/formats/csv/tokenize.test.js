import { pipeline } from 'node:stream/promises';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { read, toRows } from '#dist/index.js';
import { openReader, readBlocks } from './blocks.js';

const textOf = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''));
const cutsAnywhere = fc.array(fc.nat(), { maxLength: 6 });
const within = (cuts, text) => cuts.map((cut) => cut % (Buffer.byteLength(text) + 1));
const strings = (width) => Array.from({ length: width }, (_, column) => `c${column} STRING`).join(', ');

/** A result, or the error in its place. Lines of errors count from the block, so they are left out. */
const outcome = (reading) => reading.catch(({ code, reason, stack }) => (code ? { code, reason } : expect.fail(stack)));

describe('against csv-parse', () => {
  const cast = (cell, { quoting }) => (cell === '' && !quoting ? null : cell);
  const value = fc.oneof(
    fc.constant(null),
    textOf(['a', '12', 'é', '서울', ' ', 'a longer run of plain text'], 5),
    textOf(['a', ',', ';', '|', '"', "'", '\\', '\n', '\r', '\r\n', '😀', 'þ', 'a longer run of plain text'], 8),
  );
  const tables = fc
    .integer({ min: 2, max: 6 })
    .chain((width) =>
      fc.array(fc.array(value, { minLength: width, maxLength: width }), { minLength: 1, maxLength: 40 }),
    );

  test.each([
    { sep: ',', quote: '"', escape: '"' },
    { sep: '\t', quote: "'", escape: '\\' },
    { sep: ';|', quote: '"', escape: '"' },
    { sep: '¦', quote: '"', escape: '\\' },
    { sep: ',', quote: 'þ', escape: 'þ' },
  ])('random tables with %o, cut anywhere', async (dialect) => {
    const { sep, quote, escape: mark } = dialect;
    const escaped = (text) => [...text].map((char) => (char === quote || char === mark ? mark + char : char)).join('');
    const write = (text) => (text === null ? '' : /^[\w é서울]+$/.test(text) ? text : quote + escaped(text) + quote);
    const lineEnds = fc.array(fc.constantFrom('\n', '\r\n', '\r'), { minLength: 1, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(tables, lineEnds, fc.boolean(), cutsAnywhere, async (table, ends, endsLast, cuts) => {
        const lines = table.map(
          (row, i) => row.map(write).join(sep) + (endsLast || table[i + 1] ? ends[i % ends.length] : ''),
        );
        const text = lines.join('');
        const expected = parse(text, {
          delimiter: sep,
          quote,
          escape: mark,
          record_delimiter: ['\r\n', '\n', '\r'],
          cast,
        });
        const { rows, malformed } = await readBlocks(text, dialect, within(cuts, text));
        expect({ rows, malformed }).toEqual({ rows: expected, malformed: [] });
      }),
    );
  });

  test.each([1, 3])('a table of several blocks, piped in chunks of any size, on %i threads', async (threads) => {
    const [table] = fc.sample(
      tables.filter(({ length }) => length > 8),
      1,
    );
    const write = (text) => (text === null ? '' : `"${text.replaceAll('"', '""')}"`);
    const unit = `${table.map((row) => row.map(write)).join('\r\n')}\n`;
    const bytes = Buffer.from(unit.repeat(6e6 / unit.length));
    const sizes = fc.sample(fc.integer({ min: 1, max: 200_000 }), 1000);
    function* chunks() {
      for (let at = 0, i = 0; at < bytes.length; at += sizes[i++]) yield bytes.subarray(at, at + sizes[i]);
    }
    const expected = parse(unit, { record_delimiter: ['\r\n', '\n'], cast }).map((row) => JSON.stringify(row));
    let count = 0;
    let wrong = 0;
    await pipeline(chunks(), read.format('csv').option('threads', threads).decode(), toRows(), async (rows) => {
      for await (const row of rows) wrong += JSON.stringify(Object.values(row)) !== expected[count++ % expected.length];
    });
    expect([count, wrong]).toEqual([(bytes.length / Buffer.byteLength(unit)) * table.length, 0]);
  });
});

describe('on any text', () => {
  const messy = textOf(
    [
      'a',
      'bc',
      'é',
      ',',
      ',',
      ',',
      '"',
      '""',
      '\n',
      '\n',
      '\r\n',
      '\r',
      ' ',
      '\\"',
      '\\',
      '#',
      'x,y,z\n',
      '"p,""q""",,"r"\n',
    ],
    70,
  );
  const dialects = fc.record(
    {
      schema: fc.integer({ min: 1, max: 3 }).map(strings),
      escape: fc.constantFrom('"', '\\', ''),
      comment: fc.constant('#'),
      multiLine: fc.boolean(),
      ignoreLeadingWhiteSpace: fc.constantFrom(false, false, true),
      ignoreTrailingWhiteSpace: fc.constantFrom(false, false, true),
      ignoreTrailingSep: fc.boolean(),
      ignoreEmptyRows: fc.boolean(),
      unescapedQuoteHandling: fc.constantFrom(null, null, 'STOP_AT_DELIMITER', 'SKIP_VALUE', 'RAISE_ERROR'),
    },
    { requiredKeys: ['schema', 'escape'] },
  );
  const respelt = (found, from, to) => JSON.parse(JSON.stringify(found).replaceAll(from, to));
  const numRuns = 300;

  test('where the blocks are cut changes nothing', async () => {
    const handlings = fc.constantFrom(null, 'STOP_AT_CLOSING_QUOTE', 'BACK_TO_DELIMITER');
    await fc.assert(
      fc.asyncProperty(messy, dialects, handlings, cutsAnywhere, async (text, dialect, handling, cuts) => {
        const options = { unescapedQuoteHandling: handling, ...dialect };
        expect(await outcome(readBlocks(text, options, within(cuts, text)))).toEqual(
          await outcome(readBlocks(text, options)),
        );
      }),
      { numRuns },
    );
  });

  test('the general path, which a separator of two bytes takes, agrees with the SIMD path', async () => {
    await fc.assert(
      fc.asyncProperty(messy, dialects, cutsAnywhere, async (text, options, cuts) => {
        const wide = text.replaceAll(',', '¦');
        const general = await outcome(readBlocks(wide, { ...options, sep: '¦' }, within(cuts, wide)));
        expect(respelt(general, '¦', ',')).toEqual(await outcome(readBlocks(text, options)));
      }),
      { numRuns },
    );
  });

  test('csv-parse, which a quote of two bytes takes, gives the results and errors of the kernel', async () => {
    await fc.assert(
      fc.asyncProperty(messy, dialects, cutsAnywhere, async (text, options, cuts) => {
        const wide = text.replaceAll('"', 'þ');
        const quoting = { quote: 'þ', escape: options.escape.replace('"', 'þ') };
        const library = await outcome(readBlocks(wide, { ...options, ...quoting }, within(cuts, wide)));
        expect(respelt(library, 'þ', '\\"')).toEqual(await outcome(readBlocks(text, options)));
      }),
      { numRuns },
    );
  });
});

test('a text reads the same when cut at every offset', async () => {
  const text = 'id,note\r\n1,"a ""b""\r\nc"\r\n\r\n2,"open\r\n3,"서울"\r\n4,\r5,""\n';
  const whole = await readBlocks(text, { header: true, inferSchema: true });
  expect(whole.rows).toEqual([
    [1, 'a "b"\r\nc'],
    [2, null],
    [3, '서울'],
    [4, null],
    [5, ''],
  ]);
  expect(whole.malformed).toMatchObject([{ line: 5, raw: '2,"open' }]);
  expect(await readBlocks(text, { header: true, inferSchema: true }, [...Buffer.from(text).keys()])).toEqual(whole);
});

test('records of every length cross the windows of the index', async () => {
  const lengths = [...Array(300).keys(), 16_380, 16_390, 131_060, 131_080, 300_000];
  const rows = lengths.map((length) => [`${'x'.repeat(length)}"`, `n${length}`]);
  const text = rows.map(([long, short]) => `"${long}"",${short}\r\n`).join('');
  expect((await readBlocks(text)).rows).toEqual(rows);
});

describe('the guess at a cut', () => {
  test.each([
    ['the last line break', 'a,b\n1,2\n', '3,'],
    ['not a break inside quotes', 'a,b\n1,"x"\n', '2,"one ""\ntwo\nthr'],
    ['a break after a closed value', 'a,b\n1,"one\ntwo"\n', '2'],
    ['not a CR whose LF may follow', 'a,b\r\n', '1,2\r'],
    ['a CR, where lines end so', 'a,b\r1,2\r', '3'],
    ['nothing in one unfinished line', '', 'a,b'],
  ])('is %s', async (_, whole, rest) => {
    const reader = await openReader();
    const bytes = Buffer.from(whole + rest);
    const { layout } = reader.start({ bytes, final: true }, undefined, undefined);
    expect(reader.cut(bytes, layout)).toBe(whole.length);
  });
});
