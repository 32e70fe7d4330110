import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { read } from '#dist/index.js';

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
  [ARRAY, { detect: true }],
  [ARRAY, { ...LENIENT, multiLine: true }, SCHEMA],
  [`{"n": {"x": "]"}, "data": {"items": ${ARRAY}}}`, { ...LENIENT, recordPath: 'data.items' }],
];

export default {
  name: 'json',
  seeds: async () => CASES.map(([text], index) => Buffer.concat([Buffer.of(index), Buffer.from(text)])),
  async run(bytes) {
    const [, options, schema] = CASES[(bytes[0] ?? 0) % CASES.length];
    const reader = read.format('json').options({ mode: 'permissive', threads: 1, ...options });
    const middle = 1 + (bytes.length >> 1);
    const chunks = Readable.from([bytes.subarray(1, middle), bytes.subarray(middle)]);
    await pipeline(chunks, (schema ? reader.schema(schema) : reader).decode(), async (batches) => {
      for await (const batch of batches) batch.toArray();
    });
  },
};
