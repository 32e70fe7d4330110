import { describe, expect, test } from 'vitest';
import { readText } from '../../support/texts.js';

const json = (text, options) => readText('json', text, options);
const ids = async (text, options) => (await json(text, options)).rows.map(({ id }) => (id === null ? id : Number(id)));

describe('lines', () => {
  test('any line ends, blank lines, and none at the end', async () => {
    const { rows, malformed } = await json('{"id":1}\r{"id":2}\r\n \t\n\n {"id":3} \nx');
    expect([rows.length, malformed[0].line]).toEqual([4, 6]);
  });

  test('several values on a line, with or without commas, and arrays of records', async () => {
    expect(await ids('{"id":1}{"id":2} {"id":3},\n[{"id":4}, {"id":5}] []')).toEqual([1, 2, 3, 4, 5]);
  });

  test('what is bad on a line spoils only the rest of it', async () => {
    const { rows, malformed } = await json('{"id":1} {"id" 2} {"id":3}\n[{"id":4},5]\n[{"id":6},{');
    expect(rows.map(({ id }) => id)).toEqual([1n, null, 4n, null, null]);
    expect(malformed.map(({ raw }) => raw)).toEqual(['{"id" 2} {"id":3}', '5', '[{"id":6},{']);
  });

  test('a document that spans lines points to multiLine', async () => {
    expect((await json('{\n"id":1\n}')).malformed[0].reason).toContain('option multiLine=true');
  });

  test('a trailing comma is named', async () => {
    expect((await json('{"a":[1, ]}')).malformed[0].reason).toMatch(/comma before a closing bracket, as at ", ]}"/);
  });

  test('lineSep', async () => {
    const { rows, malformed } = await json('{"id":\n1}<>{"id":"<"}<>oops<>', { lineSep: '<>' });
    expect([rows.map(({ id }) => id), malformed[0].line]).toEqual([['1', '<', null], 3]);
  });

  test('encoding', async () => {
    expect((await json(Buffer.from('{"é":"ß"}', 'latin1'), { encoding: 'ISO-8859-1' })).rows).toEqual([{ é: 'ß' }]);
    expect((await json(Buffer.from('\ufeff{"é":"ß"}\n', 'utf16le'))).rows).toEqual([{ é: 'ß' }]);
  });

  test('an empty file has no rows', async () => {
    for (const multiLine of [false, true]) expect(await json('\n', { multiLine })).toMatchObject({ ddl: '', rows: [] });
  });
});

describe.each([false, true])('with multiLine=%s', (multiLine) => {
  test.each([
    ['allowComments', '{/* a */"v"/* } */:/**/1/*"*/} // b', 1n],
    ['allowUnquotedFieldNames', '{v: {$a_1: 1, é: 2}}', { $a_1: 1n, é: 2n }],
    ['allowSingleQuotes', `{'v': 'a"\\'}'}`, `a"'}`],
    ['allowNumericLeadingZeros', '{"v": [007, -00.5]}', [7, -0.5]],
    ['allowBackslashEscapingAnyCharacter', '{"v": "\\$\\é\\n"}', '$é\n'],
    ['allowNonNumericNumbers', '{"v": [NaN, -INF]}', [Number.NaN, -Infinity]],
    ['allowUnquotedControlChars', '{"v": "a\tb\0"}', 'a\tb\0'],
  ])('%s', async (option, text, v) => {
    const allowed = await json(text, { multiLine, [option]: true });
    expect([allowed.rows, allowed.malformed]).toEqual([[{ v }], []]);
    const refused = await json(text, { multiLine, [option]: false });
    expect(refused.malformed[0].reason).toContain(`option ${option}=true`);
  });

  test.each([
    ['maxNestingDepth', 3, '{"v":[[1]]}', '{"v":[[[1]]]}'],
    ['maxNumLen', 3, '{"v":123}', '{"v":1234}'],
    ['maxStringLen', 3, '{"v":"é\\nc"}', '{"v":"abcd"}'],
  ])('%s makes a record malformed', async (option, limit, within, beyond) => {
    const { malformed } = await json(`${within}\n${beyond}`, { multiLine, [option]: limit });
    expect(malformed).toMatchObject([{ line: 2, reason: expect.stringContaining(`option ${option}`) }]);
  });

  test('a million brackets are one bad record', async () => {
    const { malformed } = await json(`{"v":${'['.repeat(1e6)}`, { multiLine, maxNestingDepth: 2000 });
    expect(malformed).toMatchObject([{ reason: expect.stringContaining('maxNestingDepth') }]);
  });

  test.each([100, 2 << 20])('maxRecordBytes=%i stops the run', async (maxRecordBytes) => {
    const text = `{"v":1}\n\n{"v":"${'x'.repeat(maxRecordBytes * 2)}"}\n`;
    await expect(json(text, { multiLine, maxRecordBytes })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', line: 3 });
    expect((await json(text, { multiLine })).rows[1].v).toHaveLength(maxRecordBytes * 2);
  });
});

test('one record cannot fill wide columns without bound', async () => {
  const members = Array.from({ length: 2000 }, (_, i) => `m${i}: INT`);
  const options = { schema: `a ARRAY<STRUCT<${members}>>`, maxRecordBytes: '1MB' };
  await expect(json(`{"a":[${Array(1e5).fill('{}')}]}`, options)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test.each([
  '{"a":1,}',
  '{"a":[1,]}',
  '{"a":[,1]}',
  '{"a":1]',
  '{"a":[1}}',
  '{"a":tru}',
  '{"a":nul}',
  '{"a":1.}',
  '{"a":.5}',
  '{"a":+1}',
  '{"a":-}',
  '{"a":1e}',
  '{"a":1.2.3}',
  '{"a":--1}',
  '{"a":"\\u12"}',
  '{"a":"b}',
  '{"a"}',
  '{"a":null}}',
  '{"a":null}\0',
])('%j is malformed, as a column and as a key that is skipped', async (text) => {
  for (const schema of [undefined, 'a STRING', 'a DOUBLE', 'a ARRAY<INT>', 'b INT']) {
    expect((await json(`{"a":null}\n${text}`, { schema })).malformed).toMatchObject([{ line: 2 }]);
  }
});
