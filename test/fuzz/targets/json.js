import { strictEqual } from 'node:assert';
import { buffer } from 'node:stream/consumers';
import { columnValues } from '#dist/columns/scalar.js';
import { jsonReadOptions } from '#dist/formats/json/read-options.js';
import { createReader } from '#dist/formats/json/reader.js';
import { resolveOptions } from '#dist/options/table.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { inChunks } from '../../support/bytes.js';
import { checkGuess } from '../../support/guesses.js';

const LENIENT = {
  allowComments: true,
  allowUnquotedFieldNames: true,
  allowNumericLeadingZeros: true,
  allowBackslashEscapingAnyCharacter: true,
  allowUnquotedControlChars: true,
};
const SCHEMA = `id INT, s STRING, t TIMESTAMP, b BINARY, d DECIMAL(9,2), a ARRAY<STRUCT<x: DOUBLE, l: ARRAY<INT>>>,
  m MAP<INT, ARRAY<BOOLEAN>>, _corrupt_record STRING`;

const RECORDS = [
  '{"id":1,"s":"a\\n\\ud83d\\ude00é","t":"2024-01-31T08:00:00Z","b":"AQI=","d":-1.5e1}',
  '{"a":[{"x":NaN,"l":[1,2]},{"x":0.25}],"m":{"1":[true,null]},"a":[{"l":[]}],"t":1700000000}',
  `{id: 007, /* c */ 's': 'it\\'s\t', "z": {"y": [[]]}}`,
];
const LINES = `${RECORDS.join('\n')}\r\n[${RECORDS[0]}]`;
const ARRAY = `[\n  ${RECORDS.join(',\n  ')} // end\n]\n`;

/** An input's first byte picks one of these. */
const CASES = [
  [LINES, {}],
  [LINES, { ...LENIENT, inferTimestamp: true, prefersDecimal: true, dropFieldIfAllNull: true }],
  [LINES, { ...LENIENT, maxStringLen: 30, maxNestingDepth: 4 }, SCHEMA],
  [LINES, { mode: 'dropMalformed', lineSep: '\r\n', maxColumns: 3 }, SCHEMA],
  [`${RECORDS[0]}\n{"d":2,"a":[{"x":0.5,"l":[1]}],"z":null}\n`.repeat(3), {}],
  [ARRAY, { detect: true }],
  [ARRAY, { ...LENIENT, multiLine: true }, SCHEMA],
  [`{"n": {"x": "]"}, "data": {"items": ${ARRAY}}}`, { ...LENIENT, recordPath: 'data.items' }],
];

const READERS = CASES.map(([, { detect, ...options }, schema]) => ({
  reader: createReader({ ...resolveOptions(jsonReadOptions, Object.entries(options)), detect }),
  given: schema && parseDdl(schema),
}));

export default {
  name: 'json',
  seeds: async () => CASES.map(([text], index) => Buffer.concat([Buffer.of(index), Buffer.from(text)])),
  async run(input) {
    const { reader, given } = READERS[(input[0] ?? 0) % READERS.length];
    const text = reader.prepare ? await buffer(reader.prepare(inChunks(input.subarray(1), 100))) : input.subarray(1);
    const { layout, consumed } = reader.start({ bytes: text, final: true });
    const block = { bytes: text.subarray(consumed), final: true };
    const fields = given ?? reader.conclude(reader.infer(block, layout).evidence).fields;
    const result = reader.decode(block, layout, { fields, selected: [...fields.keys()], inferred: !given });
    if (!result.paused) strictEqual(result.consumed, block.bytes.length);
    for (const column of result.batch.columns) strictEqual(columnValues(column).length, result.batch.rows);
    // An inferred type fits every value, so only broken Unicode can be a column's fault.
    const misfit = result.batch.malformed?.find(({ column, reason }) => column !== undefined && !/UTF-8/.test(reason));
    if (given) return;
    strictEqual(misfit, undefined);
    checkGuess(reader, layout, { bytes: block.bytes.subarray(0, block.bytes.length >> 1), final: false }, block);
  },
};
