import { readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { xmlFormat } from '#dist/formats/xml/format.js';
import { write } from '#dist/index.js';
import { arbitraryTable, batchesOf, rowsOf, SPARK_KINDS } from '../../support/arbitraries.js';
import { scratchDirectory } from '../../support/files.js';
import { readBatches, writeBatches } from '../../support/formats.js';
import { batchOf } from '../../support/rows.js';
import { readPath, readText } from '../../support/texts.js';

const COMPACT = { declaration: '', indent: '' };
const xml = async (schema, rows, options) => String(await writeBatches(xmlFormat, [batchOf(schema, rows)], options));
const rowOf = async (schema, row, options) => (await xml(schema, [row], { ...COMPACT, ...options })).slice(6, -8);

test("the layout is Spark's", async () => {
  const row = { _id: 1, tag: ['a', 'b'], price: { _unit: '$', _VALUE: 1.5 }, at: { x: 1 } };
  const schema = '_id INT, tag ARRAY<STRING>, price STRUCT<_unit: STRING, _VALUE: DOUBLE>, at STRUCT<x: INT>';
  expect(await xml(schema, [row, {}])).toBe(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<ROWS>
    <ROW id="1">
        <tag>a</tag>
        <tag>b</tag>
        <price unit="$">1.5</price>
        <at>
            <x>1</x>
        </at>
    </ROW>
    <ROW/>
</ROWS>
`);
});

test('rootTag, rowTag, declaration and indent, also with no rows', async () => {
  const options = { rootTag: `books lang='en'`, rowTag: 'book', declaration: 'version="1.0"', indent: '\t' };
  const start = `<?xml version="1.0"?>\n<books lang='en'>\n`;
  expect(await xml('a INT', [{ a: 1 }], options)).toBe(`${start}\t<book>\n\t\t<a>1</a>\n\t</book>\n</books>\n`);
  expect(await xml('a INT', [], options)).toBe(`${start}</books>\n`);
});

test.each([
  [
    '_a STRING, b STRING',
    { _a: '"<&\n', b: ']]>&\r' },
    {},
    '<ROW a="&quot;&lt;&amp;&#10;"><b>]]&gt;&amp;&#13;</b></ROW>',
  ],
  ['`@a` INT, t INT', { '@a': 1, t: 2 }, { attributePrefix: '@', valueTag: 't' }, '<ROW a="1">2</ROW>'],
  ['_a INT, b INT, s STRUCT<c: INT>', {}, { nullValue: 'NA' }, '<ROW a="NA"><b>NA</b><s>NA</s></ROW>'],
  ['a ARRAY<INT>', { a: [null, 1] }, {}, '<ROW><a/><a>1</a></ROW>'],
  ['a ARRAY<ARRAY<INT>>', { a: [[1, 2], []] }, { arrayElementName: 'i' }, '<ROW><a><i>1</i><i>2</i></a><a/></ROW>'],
  ['m MAP<STRING, INT>', { m: new Map(Object.entries({ _k: 1, a: 2 })) }, {}, '<ROW><m k="1"><a>2</a></m></ROW>'],
  ['_VALUE ARRAY<STRING>, b INT', { _VALUE: ['x', 'y'], b: 1 }, {}, '<ROW>x<b>1</b>y</ROW>'],
  ['b BINARY, _1 INT', { b: Uint8Array.of(1, 2), _1: 1 }, {}, '<ROW><b>AQI=</b><_1>1</_1></ROW>'],
  ['d DATE', { d: '2024-01-31' }, { dateFormat: "dd'<'MM" }, '<ROW><d>31&lt;01</d></ROW>'],
  ['t TIMESTAMP', { t: new Date(0) }, { timestampFormat: 'HH', timeZone: '+02:00' }, '<ROW><t>02</t></ROW>'],
  ['`1a` INT', { '1a': 1 }, { validateName: false }, '<ROW><1a>1</1a></ROW>'],
])('%s', async (schema, row, options, expected) => {
  expect(await rowOf(schema, row, options)).toBe(expected);
});

describe('refuses', () => {
  test.each([
    ['a name with a space', '`a b` INT', {}, {}, 'BAD_SCHEMA'],
    ['markup in a name', 's STRUCT<`a><b`: INT>', {}, { validateName: false }, 'BAD_SCHEMA'],
    ['markup in a key', 'm MAP<STRING, INT>', { m: new Map([['_a="1" b', 1]]) }, {}, 'BAD_VALUE'],
    ['a control character', 's STRING', { s: 'a\0' }, {}, 'BAD_VALUE'],
    ['texts that would run together', '_VALUE ARRAY<STRING>', { _VALUE: ['a', 'b'] }, {}, 'BAD_VALUE'],
    ['markup in rootTag', 'a INT', {}, { rootTag: 'a><b' }, 'BAD_OPTION'],
    ['a rowTag that is no name', 'a INT', {}, { rowTag: '1' }, 'BAD_OPTION'],
    ['a bad declaration', 'a INT', {}, { declaration: 'hello' }, 'BAD_OPTION'],
  ])('%s', async (_, schema, row, options, code) => {
    await expect(xml(schema, [row], options)).rejects.toMatchObject({ code });
  });
});

test('the declaration names the encoding, so the file reads back with no option', async () => {
  const path = `${scratchDirectory()}/a.xml`;
  await pipeline([{ s: 'я' }], write.format('xml').option('encoding', 'windows-1251').saveFile(path));
  expect(readFileSync(path, 'latin1')).toMatch(/encoding="windows-1251".*<s>\xff</s);
  expect((await readPath('xml', path, { rowTag: 'ROW' })).rows).toEqual([{ s: 'я' }]);
});

test('any text that XML can hold comes back, in an element or an attribute', async () => {
  const unit = fc.constantFrom(...'<>&"\' \t\r\n]!-?;#é\u00a0\u0085\u2028😀');
  const rows = fc.sample(fc.string({ unit }), 500).map((text) => ({ _a: text, b: text }));
  const schema = '_a STRING, b STRING';
  const result = await readText('xml', await xml(schema, rows), {
    rowTag: 'ROW',
    schema,
    ignoreSurroundingSpaces: false,
  });
  expect(result.rows).toEqual(rows);
});

test('values of every other flat type come back exactly', async () => {
  const kinds = SPARK_KINDS.filter((kind) => kind !== 'string');
  await fc.assert(
    fc.asyncProperty(arbitraryTable({ kinds, depth: 0, maxRows: 8 }), async ({ fields, rows }) => {
      const bytes = await writeBatches(xmlFormat, batchesOf({ fields, rows }));
      const request = { fields, selected: [...fields.keys()], inferred: false };
      expect(rowsOf(await readBatches(xmlFormat, bytes, { options: { rowTag: 'ROW' }, request }))).toEqual(rows);
    }),
    { numRuns: 100 },
  );
});
