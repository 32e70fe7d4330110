import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { describe, expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { scratchFile } from '../../support/files.js';
import { csvSource, readCsv } from './read-csv.js';

const STAFF = 'id INT, name STRING, doj DATE, salary INT';
const LINES = ['1,a,2020/08/12,1000', '2,b,2020-08-13,2000', '5,e,2020/08/16,1k', '6,f', '7,g,,1,extra'];
const TEXT = `${LINES.join('\n')}\n`;

describe('parse modes', () => {
  test('permissive keeps what converted, and the raw record', async () => {
    const { rows, malformed, report } = await readCsv(TEXT, { schema: `${STAFF}, _corrupt_record STRING` });
    expect(rows).toEqual([
      [1, 'a', null, 1000, LINES[0]],
      [2, 'b', '2020-08-13', 2000, null],
      [5, 'e', null, null, LINES[2]],
      [6, 'f', null, null, LINES[3]],
      [7, 'g', null, 1, LINES[4]],
    ]);
    expect(malformed.map(({ line, column }) => [line, column])).toEqual([
      [1, 'doj'],
      [3, 'doj'],
      [4, undefined],
      [5, undefined],
    ]);
    expect(report).toEqual({ rows: 5, malformed: 4, dropped: 0 });
  });

  test('columnNameOfCorruptRecord names the column, wherever it stands', async () => {
    const { rows } = await readCsv('1\nx\n', { schema: 'bad STRING, n INT', columnNameOfCorruptRecord: 'bad' });
    expect(rows).toEqual([
      [null, 1],
      ['x', null],
    ]);
  });

  test('a corrupt column that the file has is data', async () => {
    const { rows } = await readCsv('n,_corrupt_record\n1,old\n', {
      header: true,
      schema: 'n INT, _corrupt_record STRING',
    });
    expect(rows).toEqual([[1, 'old']]);
  });

  test('dropMalformed drops and counts', async () => {
    const { rows, report } = await readCsv(TEXT, { schema: STAFF, mode: 'dropMalformed' });
    expect([rows, report]).toEqual([[[2, 'b', '2020-08-13', 2000]], { rows: 1, malformed: 4, dropped: 4 }]);
  });

  test('failFast names file, line, column, value and type', async () => {
    const message = expect.stringMatching(/table\.csv, line 1, column "doj": "2020\/08\/12" is not a valid DATE/);
    await expect(readCsv(TEXT, { schema: STAFF, mode: 'failFast' })).rejects.toMatchObject({ message });
  });

  test('unselected columns are checked, unless columnPruning is on', async () => {
    const options = { schema: STAFF, mode: 'dropMalformed', select: ['id'] };
    expect((await readCsv(TEXT, options)).rows.flat()).toEqual([2]);
    expect((await readCsv(TEXT, { ...options, columnPruning: true })).rows.flat()).toEqual([1, 2, 5, 6, 7]);
  });

  test('NOT NULL drops a record or fails the run, and never gives a null', async () => {
    const schema = 'a INT NOT NULL, b INT';
    expect((await readCsv('1,2\n,3\nx,4\n', { schema, mode: 'dropMalformed' })).rows).toEqual([[1, 2]]);
    await expect(readCsv('1,2\n,3\n', { schema })).rejects.toMatchObject({ line: 2, column: 'a' });
  });

  test('a decimal with more digits than its scale is malformed', async () => {
    const { malformed } = await readCsv('1.25\n', { schema: 'a DECIMAL(4,1)' });
    expect(malformed).toMatchObject([{ reason: expect.stringContaining('roundDecimals=true') }]);
  });

  test('invalid UTF-8 is malformed', async () => {
    const { rows, malformed } = await readCsv(Buffer.from('a,1\nb\xff,2\n', 'latin1'));
    expect(rows[1]).toEqual([null, '2']);
    expect(malformed).toMatchObject([{ line: 2, reason: expect.stringContaining('option encoding') }]);
  });
});

describe.each(['"', 'þ'])('an unclosed %s spoils one record', (quote) => {
  const readQuoted = (text, options) => readCsv(text.replaceAll('"', quote), { quote, ...options });

  test.each([
    ['an invalid closing quote', '1,"open\n2,b\n3,"c"\n', {}],
    ['the end of input', '1,"open\n2,b\n3,c\n', {}],
    ['the size limit', '1,"open\n2,b\n3,c\n', { maxCharsPerColumn: 6 }],
  ])('at %s', async (_, text, options) => {
    const { rows, malformed } = await readQuoted(text, options);
    expect(rows).toEqual([
      ['1', null],
      ['2', 'b'],
      ['3', 'c'],
    ]);
    expect(malformed).toMatchObject([{ line: 1, raw: `1,${quote}open` }]);
  });

  test('on each of many lines that would each run to the end', async () => {
    const { report } = await readQuoted('a","b\n'.repeat(500), { schema: 'a STRING, b STRING' });
    expect(report).toMatchObject({ rows: 500, malformed: 500 });
  });

  test('or stops the run, under RAISE_ERROR', async () => {
    const reading = readQuoted('a,b\n"c"d,e\n', { unescapedQuoteHandling: 'RAISE_ERROR' });
    await expect(reading).rejects.toMatchObject({ code: 'MALFORMED_RECORD', line: 2 });
  });
});

test.each([1, 3])('values and line numbers are right across blocks, on %i threads', async (threads) => {
  // Values that look like records make some guesses at a cut wrong.
  const note = `,\n${'0,looks like a record\n'.repeat(200)}`;
  const records = Array.from({ length: 3000 }, (_, id) => `${id % 1000 === 999 ? 'x' : id},"${note}"\r\n`);
  const { rows, malformed } = await readCsv(records.join(''), { schema: 'id INT, note STRING', threads });
  expect(rows.length).toBe(3000);
  expect(rows.every((row) => row[1] === note)).toBe(true);
  expect(malformed.map(({ line }) => line)).toEqual([999, 1999, 2999].map((row) => row * 202 + 1));
});

describe('limits', () => {
  const refusal = (option, line) => ({ code: 'LIMIT_EXCEEDED', line, message: expect.stringContaining(option) });

  test.each(['"', 'þ'])('each is a refusal that names its option, with the quote %s', async (quote) => {
    const reading = (text, options) => expect(readCsv(text, { quote, ...options })).rejects;
    await reading('a,b\n1,2,3\n', { maxColumns: 2 }).toMatchObject(refusal('maxColumns', 2));
    await reading('ééé\nabcd\n', { maxCharPerColumn: 3 }).toMatchObject(refusal('maxCharsPerColumn', 2));
    await reading('a,b\nabc,def\n', { maxRecordBytes: 6 }).toMatchObject(refusal('maxRecordBytes', 2));
  });

  test.each([
    ['x', {}, 'maxCharsPerColumn'],
    [',', {}, 'maxColumns'],
    [' ', { maxRecordBytes: '2MB' }, 'maxRecordBytes'],
  ])('an endless line of %j is refused', async (character, options, option) => {
    function* endless() {
      yield 'a,b\n';
      for (;;) yield character.repeat(1 << 16);
    }
    const decoder = read.format('csv').options(options).decode();
    const run = pipeline(Readable.from(endless(), { objectMode: false }), decoder, (batches) => batches.toArray());
    await expect(run).rejects.toMatchObject(refusal(option, 2));
  });

  test('short records under a wide header come in several batches', async () => {
    const path = scratchFile('table.csv', `${','.repeat(999)}\n${'1\n'.repeat(5000)}x\n`);
    const source = csvSource(path, { header: true, inferSchema: true, mode: 'permissive', select: ['_c0'] });
    const batches = await source.toArray();
    expect(batches.length).toBeGreaterThan(1);
    expect([batches.at(-1).toArray().at(-1)._c0, source.report.malformed]).toEqual(['x', 5001]);
  });

  test.each([false, true])('20,000 columns are read, with detect=%s', async (detect) => {
    const numbers = [...Array(20_000).keys()];
    const text = `${numbers.map((n) => `c${n}`)}\n${`${numbers}\n`.repeat(5)}`;
    const { rows } = await readCsv(text, detect ? { detect } : { header: true, inferSchema: true });
    expect([rows.length, rows[4]]).toEqual([5, numbers]);
  });

  test('a value of several blocks is read once the limit is lifted', async () => {
    const long = 'a"\n'.repeat(1 << 20);
    const { rows } = await readCsv(`1,"${long.replaceAll('"', '""')}"\n2,b\n`, { maxCharsPerColumn: -1 });
    expect([rows[0][1] === long, rows[1]]).toEqual([true, ['2', 'b']]);
  });
});
