import { describe } from 'vitest';
import { compareReads, FAILS, inEveryMode } from './compare.js';

const multiLine = { multiLine: true };

describe("JSON: Spark's test files", () => {
  const person = 'firstName STRING, lastName STRING';
  compareReads('json', [
    {
      corpus: 'with-array-fields.json',
      schema: 'ints ARRAY<INT>, intervals ARRAY<STRUCT<endTime: BIGINT>>, other INT',
    },
    { corpus: 'utf16LE.json', options: { ...multiLine, encoding: 'UTF-16LE' }, schema: person },
    { corpus: 'utf16LE.json', options: multiLine },
    { corpus: 'utf16WithBOM.json', options: { ...multiLine, encoding: 'UTF-16' }, schema: person },
  ]);
});

describe('JSON: layouts', () => {
  compareReads('json', [
    { text: '{"a":1}\r\n\n  \n{"a":2}\r{"b":3}' },
    { text: '\ufeff{"a":1}\n{"a":2}' },
    { text: '[{"a":1},{"a":2}]\n[]\n{"a":3}\n{}' },
    { text: '{"a":1}||{"a":\n2}||', options: { lineSep: '||' } },
    { text: '[\n{"a":1},\n{"a":\n2}\n]\n', options: multiLine },
    { text: '{\n"a": [1,\n2]\n}\n', options: multiLine },
    { text: '[]', options: multiLine, schema: 'a INT' },
    { name: 'Latin-1', text: Buffer.from('{"a":"é"}\n', 'latin1'), options: { encoding: 'ISO-8859-1', lineSep: '\n' } },
    {
      name: 'UTF-16',
      text: Buffer.from('{"a":"é"}\n{"a":"😀"}', 'utf16le'),
      options: { encoding: 'UTF-16LE', lineSep: '\n' },
    },
    { text: '{"A":1,"b":2}', schema: 'a INT, b INT' },
    { text: '{"a":1,"a":2}', schema: 'a INT' },
    { text: '{"a b":1,"a.b":2,"é":3}' },
    {
      text: '{"a":null,"b":[],"c":{"d":null},"e":[null],"f":1,"g":{"h":1,"i":[[]]}}',
      options: { dropFieldIfAllNull: true },
    },
    { text: '{"a":1}', options: { samplingRatio: 1, useUnsafeRow: true } },
    { name: 'keys of several files', files: { 1: '{"a":1}', 2: '{"a":1.5,"b":true}' } },
  ]);
});

describe('JSON: lenient syntax', () => {
  const SYNTAX = {
    allowComments: '{"a":/* one */"x"}\n{"a":"y"// two\n{"a":"z" # three\n',
    allowUnquotedFieldNames: '{a:"x"}\n{$_b1:1,a:"y"}\n{b-c:1,a:"z"}\n{1:1,a:"w"}',
    allowSingleQuotes: `{'a':'x"'}\n{"a":'y\\''}\n{"a":"z\\'"}`,
    allowNumericLeadingZeros: '{"n":007}\n{"n":-00.5}\n{"n":0}',
    allowBackslashEscapingAnyCharacter: '{"a":"\\$\\q"}\n{"a":"\\u12"}',
    allowUnquotedControlChars: '{"a":"x\ty\u0001"}',
    allowNonNumericNumbers: ['NaN', 'Infinity', '+Infinity', '-Infinity', '+INF', '-INF', 'INF', '"NaN"']
      .map((word) => `{"n":${word}}`)
      .join('\n'),
  };
  const schema = 'a STRING, n DOUBLE, _corrupt_record STRING';
  compareReads('json', [
    ...Object.entries(SYNTAX).flatMap(([option, text]) =>
      [true, false].map((on) => ({ name: option, text, options: { [option]: on }, schema })),
    ),
    { text: '{"b":[[1]]}\n{"b":[[[1]]]}', options: { maxNestingDepth: 3 }, schema },
    { text: '{"n":12345}\n{"n":123456}', options: { maxNumLen: 5 }, schema },
    { text: '{"a":"12345"}\n{"a":"123456"}', options: { maxStringLen: 5 }, schema },
  ]);
});

describe('JSON: bad records', () => {
  const syntax = '{"a":1}\n{"a":\nnonsense\n5\n"text"\nnull\n{"a":2,}\n{"a" 3}\n]\n{"a":4}';
  const types = '{"a":1,"b":"x"}\n{"a":"y","b":"z"}\n{"b":"w","a":[1]}';
  const nested = [
    '{"s":{"x":"bad","y":2},"z":1}',
    '{"l":[1,"bad",3],"z":2}',
    '{"m":{"k":"bad","j":1},"z":3}',
    '{"o":[{"x":"bad"},{"x":1}],"z":4}',
    '{"s":5,"l":{},"m":[],"z":5}',
  ].join('\n');
  compareReads('json', [
    ...inEveryMode({ text: syntax, schema: 'a INT, _corrupt_record STRING' }),
    ...inEveryMode({ text: types, schema: 'a INT, b STRING' }),
    ...inEveryMode({ text: 'nonsense\n{"A":1}' }),
    { text: types, options: { columnNameOfCorruptRecord: 'bad' }, schema: 'bad STRING, a INT, b STRING' },
    { text: '{"a":1}\nnonsense', options: { columnNameOfCorruptRecord: 'bad' } },
    {
      text: nested,
      schema:
        's STRUCT<x: INT, y: INT>, l ARRAY<INT>, m MAP<STRING, INT>, o ARRAY<STRUCT<x: INT>>, z INT, _corrupt_record STRING',
    },
    { text: '{"a":1,"b":', schema: 'a INT, b INT, _corrupt_record STRING' },
    { text: '{"a":\n"x"}', options: multiLine, schema: 'a INT, _corrupt_record STRING' },
  ]);
});

describe('JSON: differences', () => {
  const schema = 'a INT, _corrupt_record STRING';
  const A = 'a BIGINT';
  const array = '[{"a":1},{"a":"x"}]';
  const SORTED = 'a STRUCT<c: BIGINT, d: BIGINT>, b BIGINT';
  compareReads('json', [
    {
      text: '{"b":1,"a":{"d":2,"c":3}}',
      spark: [SORTED, [{ c: 3n, d: 2n }, 1n]],
      ours: ['b BIGINT, a STRUCT<d: BIGINT, c: BIGINT>', [1n, { d: 2n, c: 3n }]],
      back: { schema: SORTED },
    },
    {
      text: 'nonsense\n{"a":1}',
      spark: [`_corrupt_record STRING, ${A}`, ['nonsense', null], [null, 1n]],
      ours: [`${A}, _corrupt_record STRING`, [null, 'nonsense'], [1n, null]],
    },
    { text: '{"a":1} {"a":2}', spark: [A, [1n]], ours: [A, [1n], [2n]] },
    { text: '{"a":1}\n{"a":2}', options: multiLine, spark: [A, [1n]], ours: [A, [1n], [2n]] },
    { text: '{"a":1} junk', schema, spark: [schema, [1, null]], ours: [schema, [1, null], [null, 'junk']] },
    ...[{}, multiLine].map((options) => ({
      text: array,
      options,
      schema,
      spark: [schema, [1, array], [null, array]],
      ours: [schema, [1, null], [null, '{"a":"x"}']],
    })),
    { text: '[{"a":1},5]', schema, spark: [schema, [null, '[{"a":1},5]']], ours: [schema, [1, null], [null, '5']] },
    {
      text: '[{"a":1},{"a":',
      options: multiLine,
      schema,
      spark: [schema, [null, '[{"a":1},{"a":']],
      ours: [schema, [1, null], [null, '{"a":']],
    },
    { text: '{"":1,"a":{},"b":2}', spark: ['b BIGINT', [2n]], ours: ['`` BIGINT, a STRING, b BIGINT', [1n, '{}', 2n]] },
    { text: '{"a":1,"_corrupt_record":"x"}', schema, spark: [schema, [1, null]], ours: [schema, [1, 'x']] },
    { text: '{"a":null}', schema: 'a INT NOT NULL', spark: ['a INT', [null]], ours: FAILS, back: { schema: 'a INT' } },
    { text: '{"a":1,"A":2}', spark: FAILS, ours: ['a BIGINT, A BIGINT', [1n, 2n]] },
    { text: '{"a":1,"a":2}', spark: FAILS, ours: [A, [2n]] },
    { text: '{"a":{"1":2}}', schema: 'a MAP<INT, INT>', spark: FAILS, ours: ['a MAP<INT, INT>', [{ 1: 2 }]] },
    { text: '{"a":1e2}', options: { prefersDecimal: true }, spark: FAILS, ours: ['a DECIMAL(3,0)', ['100']] },
    {
      text: '{"_corrupt_record":1,"a":2}',
      schema: 'a INT, _corrupt_record INT',
      spark: FAILS,
      ours: ['a INT, _corrupt_record INT', [2, 1]],
    },
    {
      text: '{é:1}',
      options: { allowUnquotedFieldNames: true },
      schema: '`é` INT',
      spark: ['`é` INT', [null]],
      ours: ['`é` INT', [1]],
    },
  ]);
});
