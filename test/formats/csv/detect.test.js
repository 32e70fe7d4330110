import { describe, expect, test } from 'vitest';
import { scratchFile } from '../../support/files.js';
import { collect, csvSource, readCsv } from './read-csv.js';

const detect = (text, options) => readCsv(text, { detect: true, ...options });
const mentioning = (...texts) => texts.map((text) => expect.stringContaining(text));

/** Reads with what detection chose as plain options. */
function readPinned(text, detected) {
  const pins = [...detected.matchAll(/-r (?:'(\w+)=([^']*)'|(\w+)=(\S*))/g)];
  return readCsv(text, Object.fromEntries(pins.map((match) => match.slice(1).filter((part) => part !== undefined))));
}

describe('shape', () => {
  const CLEAN = 'id,name,price\n1,Ann Lee,2.5\n2,Bo,10.25\n3,Cy,7.5\n';
  const TABLE = {
    schema: 'id INT, name STRING, price DOUBLE',
    rows: [
      [1, 'Ann Lee', 2.5],
      [2, 'Bo', 10.25],
      [3, 'Cy', 7.5],
    ],
    malformed: [],
  };
  const swap = (from, to) => CLEAN.replaceAll(from, to);

  test.each([
    ['nothing odd', CLEAN],
    ['semicolons', swap(',', ';')],
    ['semicolons and decimal commas', swap(',', ';').replaceAll('.', ',')],
    ['tabs', swap(',', '\t')],
    ['pipes', swap(',', '|')],
    ["Excel's sep= line", `sep=:\r\n${swap(',', ':')}`],
    ['mixed line ends', CLEAN.replace('\n', '\r').replace('\n', '\r\n')],
    ['blank and space-only rows', `\n${swap('\n', '\n\n  \n')}`],
    ['spaces around separators', swap(',', ' , ')],
    ['spaces before quotes', swap(/,([^,\n]+)/g, ', "$1"')],
    ['spaces around names', CLEAN.replace('id,name,price', ' id, name ,price ')],
    ['a trailing separator', swap('\n', ',\n')],
    ['a trailing separator on the data only', swap(/(\d)\n/g, '$1,\n')],
    ['separator-only rows', `,,\n${CLEAN},,\n,,\n`, 'only separators'],
    ['a title', `Sales, by person\n\n${CLEAN}`, 'above the table'],
    ['export lines padded by a spreadsheet', `Report,,\nExported 2024-01-31,,\n,,\n${CLEAN}`, 'above the table'],
    ['a code fence', `Here it is:\n\`\`\`csv\n${CLEAN}\`\`\`\n`, 'code fence'],
  ])('%s gives the clean table, and options that pin it', async (_, text, ...notes) => {
    const found = await detect(text);
    expect(found).toMatchObject({ ...TABLE, warnings: mentioning(...notes) });
    expect(await readPinned(text, found.detected)).toMatchObject({ rows: TABLE.rows, malformed: [] });
  });

  test.each([
    ['1,a\n2,b\n', '_c0 INT, _c1 STRING'],
    ['n/a,1\n2,3\n', '_c0 STRING, _c1 INT', 'is not a number'],
    ['name,city\nAnn,Oslo\n', 'name STRING, city STRING'],
    ['Name,City\nAnn,Oslo\n', 'Name STRING, City STRING'],
    ['fruit,shade\nPear,Green\n', 'fruit STRING, shade STRING'],
    ['src_ref,dst\nab,cd\n', 'src_ref STRING, dst STRING'],
    ['a,b\nx,y\n', 'a STRING, b STRING'],
    ['Ann,Oslo\nBo,Rome\n', 'Ann STRING, Oslo STRING', 'header=false'],
    ['Ann,n/a\nBo,3\nCy,4\n', 'Ann STRING, `n/a` INT', 'header=false'],
    ['pear\nplum\nfig\n', 'pear STRING', 'header=false'],
    ['Ann Lee,New York\nBo,Rome\n', '`Ann Lee` STRING, `New York` STRING', 'header=false'],
    ['ann_lee,red\nbo_ek,tan\n', 'ann_lee STRING, red STRING', 'header=false'],
    ['a,b\n', 'a STRING, b STRING'],
    ['land,2023,2024\nPeru,5,6\n', 'land STRING, `2023` INT, `2024` INT', 'header=false'],
    ['a@b.c,yes\nd@e.f,yes\n', '`a@b.c` STRING, yes STRING', 'header=false'],
    ['price\n1,5\n2,25\n', 'price DOUBLE'],
    ['tags\na|b\nc|d\n', 'tags STRING'],
    ['id,tags\n1,a;b;c\n2,d;e;f\n', 'id INT, tags STRING'],
    ['Staff list\nname,city\nAnn,Oslo\n', 'name STRING, city STRING', 'above the table'],
    ['t,mass\ns,kg\n1,2\n', 't STRING, mass STRING', 'headerRows=2', '"s"', '"kg"'],
    ['Who,\nname,city\nAnn,Oslo\n', 'Who STRING, _c1 STRING', 'header=false', 'headerRows=2'],
    ['item,n\na,1\nb,2\nTotal,3\n', 'item STRING, n INT', 'looks like totals'],
  ])('%j is %s', async (text, schema, ...warnings) => {
    expect(await detect(text)).toMatchObject({ schema, malformed: [], warnings: mentioning(...warnings) });
  });

  test('options that are set are left alone', async () => {
    const { rows, detected } = await detect('a;b\n1;2\n', { sep: ',', header: false, inferSchema: false });
    expect([rows, detected]).toEqual([[['a;b'], ['1;2']], undefined]);
  });

  test('a schema tells a header from a bad first record', async () => {
    const schema = 'id INT, name STRING';
    expect((await detect('ID;Name\n1;a\n', { schema })).rows).toEqual([[1, 'a']]);
    expect((await detect('x,a,5\n1,b,6\n', { schema: `${schema}, n INT` })).malformed).toMatchObject([{ line: 1 }]);
  });

  test('an empty row far from the start is noted too', async () => {
    const { report, warnings } = await detect(`a,b\n${'1,2\n'.repeat(20_000)},\n`, { inferSchema: false });
    expect([report.rows, warnings]).toEqual([20_000, mentioning('ignoreEmptyRows=false')]);
  });
});

describe('values', () => {
  const column = (texts, sep = ';') => `id${sep}v\n${texts.map((text, id) => `${id}${sep}"${text}"\n`).join('')}`;
  const valuesOf = ({ rows }) => rows.map(([, value]) => (value instanceof Date ? value.toISOString() : value));

  // biome-ignore format: a table
  test.each([
    [['TRUE', 'False'], [true, false]],
    [['1e3', '2.5E-1'], [1000, 0.25]],
    [['1,5', '-2', ''], [1.5, -2, null]],
    [['1.234,5', '1.000'], [1234.5, 1000]],
    [['1,234.5', '1,000'], [1234.5, 1000]],
    [['1,000,000,000'], [1_000_000_000]],
    [['1 234,5', '12\u00a0345'], [1234.5, 12_345]],
    [["1'234.5"], [1234.5]],
    [['−2.5', '1'], [-2.5, 1]],
    [['31/01/2024', '1/2/2024'], ['2024-01-31', '2024-02-01']],
    [['1/31/2024', '1/2/2024'], ['2024-01-31', '2024-01-02']],
    [['31.01.2024'], ['2024-01-31']],
    [['2024/01/02'], ['2024-01-02']],
    [['31 Jan 2024', '1 Feb 2024'], ['2024-01-31', '2024-02-01']],
    [['January 31, 2024'], ['2024-01-31']],
    [['31.01.2024 9:30:15'], ['2024-01-31T09:30:15.000Z']],
    [['1/31/2024 12:05 AM', '1/31/2024 1:05 PM'], ['2024-01-31T00:05:00.000Z', '2024-01-31T13:05:00.000Z']],
  ])('%j are read, and can be pinned', async (texts, values) => {
    const found = await detect(column(texts));
    expect([valuesOf(found), found.warnings]).toEqual([values, []]);
    expect(valuesOf(await readPinned(column(texts), found.detected))).toEqual(values);
  });

  test.each([
    [['01/02/2024', '03/04/2024'], 'dateFormat=d/M/yyyy or option dateFormat=M/d/yyyy'],
    [['1,234', '5,678'], 'decimalSeparator'],
    [['1', 'n/a', '2', '#DIV/0!', '3'], '2 values are not numbers, first "n/a"'],
    [['1', '$12'], '"$12" is not a number'],
    [['$1.50', '$12'], 'values such as "$1.50"'],
    [['(5)', '(6)', '7'], 'values such as "(5)"'],
    [['2024-01-31', 'soon'], '"soon" is not a date'],
    [['31/01/2024', '01/31/2024']],
    [['1,5', '2.5']],
    [['192.168.100.200', '10.100.200.250']],
    [['555 123 456']],
    [['007', '12']],
  ])('%j stay text', async (texts, ...warnings) => {
    const found = await detect(column(texts));
    expect([valuesOf(found), found.warnings]).toEqual([texts, mentioning(...warnings)]);
  });

  test('another column settles a mark that could be either', async () => {
    expect((await detect('a;b\n1.234;0,5\n')).rows).toEqual([[1234, 0.5]]);
    expect((await detect('a;b\n1,234;0.5\n')).rows).toEqual([[1234, 0.5]]);
  });

  test('where commas separate fields, a doubtful comma is for thousands, with a warning', async () => {
    const found = await detect(column(['1,234'], ','));
    expect([valuesOf(found), found.warnings]).toEqual([[1234], mentioning('decimalSeparator')]);
  });

  test('the last block can settle a column', async () => {
    const { rows } = await detect(`d;n\n${'01/02/2024;1.000\n'.repeat(70_000)}13/02/2024;0,5\n`, {
      select: ['d', 'n'],
    });
    expect([rows[0], rows.at(-1)]).toEqual([
      ['2024-02-01', 1000],
      ['2024-02-13', 0.5],
    ]);
  });

  test('notations are detected under a schema too', async () => {
    const { rows } = await detect('n;d;s\n1,5;31.01.2024;2,5\n', { schema: 'n DOUBLE, d DATE, s STRING' });
    expect(rows).toEqual([[1.5, '2024-01-31', '2,5']]);
  });

  test('with inferSchema=false, values pass as typed', async () => {
    expect((await detect('a;b\n12.50;1,5\n', { inferSchema: false })).rows).toEqual([['12.50', '1,5']]);
  });
});

test('files that share a header keep their own shapes', async () => {
  const files = ['1,Ann\n2,Bo\n', '3,Cy\n4,Di\n', '5, Ed\n6, Flo\n', '7,Gil,\n8,Hal,\n'].map((rows, n) =>
    scratchFile(`${n}.csv`, `id,name\n${rows}`),
  );
  const { rows, malformed } = await collect(csvSource(files, { detect: true }));
  expect(
    rows
      .map((row) => row.join(':'))
      .sort()
      .join(' '),
  ).toBe('1:Ann 2:Bo 3:Cy 4:Di 5:Ed 6:Flo 7:Gil 8:Hal');
  expect(malformed).toEqual([]);
});
