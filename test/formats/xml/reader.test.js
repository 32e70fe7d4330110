import { PassThrough } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { xmlFormat } from '#dist/formats/xml/format.js';
import { read } from '#dist/index.js';
import { scratchFile } from '../../support/files.js';
import { readBatches } from '../../support/formats.js';
import { chunksOf, readChunks, readText } from '../../support/texts.js';

const xml = (text, options) => readText('xml', text, { rowTag: 'r', ...options });
const rowsIn = async (content, options) => (await xml(`<all>${content}</all>`, options)).rows;
const linesOf = ({ malformed }) => malformed.map(({ line }) => line);

describe('inference', () => {
  test.each([
    ['<v>1</v>|<v/>', 'BIGINT', [1n, null]],
    ['<v>1</v>|<v> 1.5 </v>', 'DOUBLE', [1, 1.5]],
    ['<v>007</v>|<v></v>', 'STRING', ['007', '']],
    ['<v>9007199254740993</v>|<v>0.5</v>', 'DECIMAL(17,1)', ['9007199254740993.0', '0.5']],
    ['<v>true</v>|', 'BOOLEAN', [true, null]],
    ['<v>2024-01-31</v>', 'DATE', ['2024-01-31']],
    ['<v>a<!-- b -->&lt;&#233;<![CDATA[<&>]]></v>', 'STRING', ['a<é<&>']],
    ['<v>1</v><v>2</v>|<v>3</v>|', 'ARRAY<BIGINT>', [[1n, 2n], [3n], null]],
    ['<v><a>1</a></v>|<v/>', 'STRUCT<a: BIGINT>', [{ a: 1n }, { a: null }]],
    ['<v>a</v>|<v><b>&amp;</b></v>', 'STRING', ['a', '<b>&amp;</b>']],
    ['<v>a<b>1</b>c</v>', 'STRUCT<_VALUE: ARRAY<STRING>, b: BIGINT>', [{ _VALUE: ['a', 'c'], b: 1n }]],
    [
      '<v>1.5</v>|<v u="kg">2</v>',
      'STRUCT<_u: STRING, _VALUE: DOUBLE>',
      [
        { _u: null, _VALUE: 1.5 },
        { _u: 'kg', _VALUE: 2 },
      ],
    ],
  ])('%s is %s', async (contents, type, values) => {
    const { ddl, rows, malformed } = await xml(`<all><r>${contents.replaceAll('|', '</r><r>')}</r></all>`);
    expect([ddl, rows.map(({ v }) => v), malformed]).toEqual([`v ${type}`, values, []]);
  });

  test('rows are found at any depth, but not in comments, CDATA or other rows', async () => {
    const content = '<!--<r/>--><g><r id="1>"/></g><![CDATA[<r/>]]><rx/><r\nid="2"><r id="3"/><!--</r>--></r >';
    expect(await rowsIn(content)).toEqual([
      { _id: '1>', r: null },
      { _id: '2', r: { _id: 3n } },
    ]);
  });

  test('what lies very deep is kept as its markup', async () => {
    let [inner] = await rowsIn(`<r>${'<a>'.repeat(34)}x${'</a>'.repeat(34)}</r>`);
    while (typeof inner === 'object') inner = inner.a;
    expect(inner).toBe('<a><a>x</a></a>');
  });

  test('a pipe widens its schema, and says where', async () => {
    const text = `<all>\n${'<r><n>1</n></r>\n'.repeat(10_000)}<r><n>007</n></r>\n<r><n>1</n></r></all>`;
    const batches = await readBatches(xmlFormat, Buffer.from(text), { options: { rowTag: 'r' } });
    expect(batches.flatMap(({ widening }) => widening ?? [])).toEqual([{ column: 'n', line: 10_002 }]);
    expect((await readChunks('xml', [Buffer.from(text)], { rowTag: 'r' })).rows.at(-2)).toEqual({ n: '007' });
  });
});

describe('options', () => {
  test.each([
    [{ attributePrefix: '@', valueTag: '#text' }, '<r a="1">x</r>', { '@a': 1n, '#text': 'x' }],
    [{ attributePrefix: '' }, '<r a="1"><a>2</a></r>', { a: [1n, 2n] }],
    [{ excludeAttribute: true }, '<r a="1"><b c="2">3</b></r>', { b: 3n }],
    [{ inferSchema: false }, '<r a="1"><b>2.50</b></r>', { _a: '1', b: '2.50' }],
    [{ nullValue: 'NA' }, '<r a="NA"><b> NA </b><c/></r>', { _a: null, b: null, c: '' }],
    [{ ignoreSurroundingSpaces: false }, '<r a=" 1"> <b> x </b> </r>', { _a: ' 1', b: ' x ' }],
    [{ prefersDecimal: true }, '<r a="2.50"/>', { _a: '2.50' }],
    [{ preferDate: false }, '<r a="1970-01-02"/>', { _a: new Date(86_400_000) }],
    [{ dateFormat: 'dd.MM.yyyy' }, '<r a="31.01.2024"/>', { _a: '2024-01-31' }],
    [{ timestampFormat: 'yyyy HH', timeZone: '+01:00' }, '<r a="1970 01"/>', { _a: new Date(0) }],
    [{ rowTag: 'n:r' }, '<n:r xmlns:n="u"><n:b>1</n:b></n:r><r/>', { '_xmlns:n': 'u', 'n:b': 1n }],
    [{ ignoreNamespace: true }, '<n:r n:a="1"><m:b>2</m:b></n:r>', { _a: 1n, b: 2n }],
    [
      { schema: 'a INT, rest ARRAY<STRING>', wildcardColName: 'rest' },
      '<r><b>x</b><c/></r>',
      { a: null, rest: ['x', ''] },
    ],
  ])('%j', async (options, content, row) => {
    expect(await rowsIn(content, options)).toEqual([row]);
  });

  test('samplingRatio', async () => {
    const { ddl, malformed } = await xml('<all><r a="1"/><r a="x"/><r a="2"/></all>', { samplingRatio: 0.5 });
    expect([ddl, malformed.length]).toEqual(['_a BIGINT', 1]);
  });

  test('rowTag is required, and one that matches nothing gives a warning', async () => {
    const text = '<books><book id="1"/><book id="2"/></books>';
    await expect(readText('xml', text)).rejects.toThrow(/option rowTag.*such as "book"/);
    expect((await xml(text, { rowTag: 'Book' })).warnings[0]).toContain('did you mean "book"?');
    expect(await xml('<books/>')).toMatchObject({ rows: [], warnings: [] });
  });

  test.each([
    ['<rss><channel><title>t</title><item><a/></item><item><a/></item></channel></rss>', 'item'],
    ['<ROWS><ROW><a b="1"/><a b="2"/></ROW></ROWS>', 'ROW'],
    ['<books><book><tag>a</tag><tag>b</tag></book></books>', 'book'],
    ['<?xml version="1.0"?><note><to>a</to><from>b</from></note>', 'note'],
  ])('detect finds the rows of %s, and says so', async (text, rowTag) => {
    const { rows, warnings } = await readChunks('xml', chunksOf(text, 7), { detect: true });
    expect([rows, warnings]).toEqual([(await xml(text, { rowTag })).rows, [expect.stringContaining(`"${rowTag}"`)]]);
  });

  test('rowValidationXSDPath is refused, not ignored', async () => {
    await expect(xml('<r/>', { rowValidationXSDPath: 'a.xsd' })).rejects.toMatchObject({ code: 'UNSUPPORTED' });
  });
});

test('a schema reads maps, binaries, digits as booleans and names in any case', async () => {
  const content = '<r><M k="1">2<a>3</a></M><b>AQI=</b><t>1</t><s k="1"><i>x</i></s><l><i>1</i><i>2</i></l><l/></r>';
  const schema = 'm MAP<STRING, INT>, b BINARY, t BOOLEAN, s STRING, l ARRAY<ARRAY<INT>>';
  const m = new Map(Object.entries({ _k: 1, _VALUE: 2, a: 3 }));
  expect(await rowsIn(content, { schema })).toEqual([
    { m, b: Uint8Array.of(1, 2), t: true, s: '<i>x</i>', l: [[1, 2], []] },
  ]);
});

describe('encodings', () => {
  const declaring = (name, content) => `<?xml version="1.0" encoding="${name}"?><r>${content}</r>`;

  test.each([
    ['ISO-8859-1', Buffer.from(declaring('ISO-8859-1', 'é'), 'latin1'), 'é'],
    ['windows-1251', Buffer.from(declaring('windows-1251', '\xff'), 'latin1'), 'я'],
    ['Shift_JIS', Buffer.from(declaring('Shift_JIS', '\x93\xfa'), 'latin1'), '日'],
    ['UTF-16', Buffer.from(`\ufeff${declaring('UTF-16', 'é')}`, 'utf16le'), 'é'],
    ['UTF-16 that is really UTF-8', Buffer.from(declaring('UTF-16', 'é')), 'é'],
  ])('%s is read as declared', async (_, bytes, text) => {
    const result = await readChunks('xml', chunksOf(bytes, 3), { rowTag: 'r', detect: true });
    expect([result.rows, result.warnings]).toEqual([[{ _VALUE: text }], []]);
  });

  test('the option outranks the declaration, and an unknown one is an error', async () => {
    expect((await xml(declaring('martian', 'é'), { encoding: 'UTF-8' })).rows).toEqual([{ _VALUE: 'é' }]);
    await expect(xml(declaring('martian', 'é'))).rejects.toThrow('option encoding');
  });

  test('a stray byte is reported', async () => {
    expect((await xml(Buffer.from('<r>é</r>', 'latin1'))).malformed[0].reason).toContain('option encoding');
  });
});

describe('parse modes', () => {
  const lines = [
    '<all>',
    '<r><n>1</n></r>',
    '<r><n>1k</n><s>kept</s></r>',
    '<r><n>3</s></r>',
    '<r><s>a & b</s></r>',
    '<r><n>5</n><n>6</n></r>',
    '<r><n>7</n>',
    '<r><n>8</n></r>',
    '</all>',
  ];
  const text = lines.join('\r\n');
  const schema = 'n INT, s STRING, _corrupt_record STRING';

  test('permissive keeps what converted, and a bad row spoils no other', async () => {
    const result = await xml(text, { schema });
    expect(result.rows.map(Object.values)).toEqual([
      [1, null, null],
      [null, 'kept', lines[2]],
      [null, null, lines[3]],
      [null, null, lines[4]],
      [6, null, lines[5]],
      [null, null, `${lines[6]}\r\n`],
      [8, null, null],
    ]);
    expect(linesOf(result)).toEqual([3, 4, 5, 6, 7]);
  });

  test('dropMalformed and failFast', async () => {
    expect((await xml(text, { schema, mode: 'dropMalformed' })).report).toEqual({ rows: 2, malformed: 5, dropped: 5 });
    await expect(xml(text, { schema, mode: 'failFast' })).rejects.toThrow(
      /line 3, column "n": "1k" is not a valid INT/,
    );
  });

  test('inference adds the corrupt column', async () => {
    expect((await xml(text)).ddl).toBe('n ARRAY<STRING>, s STRING, _corrupt_record STRING');
  });

  test('NOT NULL is enforced', async () => {
    await expect(xml('<r/>', { schema: 'n INT NOT NULL' })).rejects.toMatchObject({ code: 'BAD_VALUE', column: 'n' });
  });

  test('a chunk may end anywhere', async () => {
    const whole = `<!DOCTYPE a [<!-- ' --><!ENTITY e "é>">]><?p <r/>?><![CDATA[<r/>]]>${text.replace('kept', '&e;é')}`;
    const { rows, malformed } = await readChunks('xml', [Buffer.from(whole)], { rowTag: 'r', schema });
    expect(rows[1].s).toBe('é>é');
    for (const size of [1, 2, 3, 7]) {
      expect(await readChunks('xml', chunksOf(whole, size), { rowTag: 'r', schema })).toMatchObject({
        rows,
        malformed,
      });
    }
  });

  test('a document that is cut short anywhere is reported once', async () => {
    const bytes = Buffer.from('<all><!-- c --><r a="1"><b>x</b></r><r/></all>');
    for (let length = 1; length < bytes.length; length++) {
      const batches = await readBatches(xmlFormat, bytes.subarray(0, length), { options: { rowTag: 'r' } });
      expect(batches.flatMap(({ malformed }) => malformed ?? [])).toHaveLength(1);
    }
  });
});

describe('entities', () => {
  const withDoctype = (declarations, content) => xml(`<!DOCTYPE all [${declarations}]>\n<all>${content}</all>`);

  test('internal ones are expanded, in text and attributes', async () => {
    const { rows } = await withDoctype(`<!ENTITY a "x&#38;#38;"><!ENTITY b '&a;&amp;y'>`, '<r k="&a;">&b;&lt;</r>');
    expect(rows).toEqual([{ _k: 'x&', _VALUE: 'x&&y<' }]);
  });

  test('an external one is never read', async () => {
    const url = pathToFileURL(scratchFile('outside.txt', 'private'));
    const { rows, malformed } = await withDoctype(`<!ENTITY e SYSTEM "${url}">`, '<r>&e;</r>');
    expect([rows, malformed[0].reason]).toEqual([[{ _corrupt_record: '<r>&e;</r>' }], expect.stringMatching(/never/)]);
  });

  test.each(['<!ENTITY e "&e;">', '<!ENTITY e "<b/>">', '<!ENTITY e "&constructor;">', ''])(
    'a row is malformed after %j',
    async (declaration) => {
      expect(linesOf(await withDoctype(declaration, '<r>&e;</r><r>ok</r>'))).toEqual([2]);
    },
  );

  test('expansion is capped, whether it is nested or repeated', async () => {
    const levels = Array.from({ length: 30 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join('');
    const refusal = { code: 'LIMIT_EXCEEDED', line: 2, message: expect.stringContaining('option maxEntityExpansion') };
    await expect(withDoctype(`<!ENTITY e0 "ha">${levels}`, '<r>&e30;</r>')).rejects.toMatchObject(refusal);
    const large = `<!ENTITY e "${'x'.repeat(100_000)}">`;
    await expect(withDoctype(large, '<r>&e;</r>'.repeat(20))).rejects.toMatchObject(refusal);
    const raised = await xml(`<!DOCTYPE a [${large}]>${'<r>&e;</r>'.repeat(20)}`, { maxEntityExpansion: '4MB' });
    expect(raised.rows).toHaveLength(20);
  });
});

describe('limits', () => {
  test.each([`<r>${'x'.repeat(300_000)}</r>`, `<!--${'x'.repeat(300_000)}`])('maxRecordBytes (%#)', async (long) => {
    await expect(xml(`<r/>\n${long}`, { maxRecordBytes: 1000 })).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      line: 2,
    });
  });

  test('maxRecordBytes also counts elements', async () => {
    await expect(xml(`<r>${'<a/>'.repeat(2000)}</r>`, { maxRecordBytes: 10_000 })).rejects.toThrow('elements and');
  });

  test('maxColumns', async () => {
    await expect(xml('<r a="1"><b><c/></b></r>', { maxColumns: 2 })).rejects.toThrow('option maxColumns');
  });

  test('maxNestingDepth', async () => {
    const { malformed } = await xml('<r><a/></r>\n<r><a><b/></a></r>', { maxNestingDepth: 2 });
    expect(malformed).toMatchObject([{ line: 2, reason: expect.stringContaining('option maxNestingDepth') }]);
  });
});

test('a row comes while the pipe stays open', async () => {
  const input = new PassThrough();
  input.write('<all>\n<r a="1"/>');
  for await (const batch of input.pipe(read.format('xml').option('rowTag', 'r').decode())) {
    expect(batch.numRows).toBe(1);
    break;
  }
  expect.assertions(1);
});
