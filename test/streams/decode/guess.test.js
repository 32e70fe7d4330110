import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvReadOptions } from '#dist/formats/csv/read-options.js';
import { createReader as createCsvReader } from '#dist/formats/csv/reader.js';
import { jsonReadOptions } from '#dist/formats/json/read-options.js';
import { createReader as createJsonReader } from '#dist/formats/json/reader.js';
import { resolveOptions } from '#dist/options/table.js';
import { checkGuess } from '../../support/guesses.js';

const NUMBERS = [
  '1',
  '-0',
  '0',
  '2.5',
  '1e3',
  '3000000000',
  '9007199254740993',
  '1'.repeat(25),
  '0.1234567890123456789',
];
const JSON_VALUES = [
  ...[...NUMBERS, 'NaN', '"NaN"', 'true', 'null', '""', '"a"', '"7"', '"2024-01-31T00:00:00Z"', '"\\ud800"'],
  ...['[]', '{}', '[null]', '[1]', '[1.5]', '["a"]', '[-0]', '[[1]]', '[{"a":1}]', '[{"b":true}]'],
  ...['{"a":1}', '{"a":null}', '{"a":1.5,"a":1}', '{"a":"x"}', '{"b":1,"a":2}', '{"a":{}}'],
];
const CSV_VALUES = [
  ...[...NUMBERS, '', '""', '007', 'NaN', 'NA', 'x', 'true', '2024-01-31', '2024-01-31 10:00:00', '"""a"""'],
  ...['1,5', '1.234', '1,234', '1.234,5', '1,234.5', '01/02/2024', '13/02/2024', '02/13/2024'],
];

/** Two blocks of records with two values each, from so few kinds that a guess often holds. */
const twoBlocks = (values, record) =>
  fc.array(fc.constantFrom(...values), { minLength: 1, maxLength: 3 }).chain((kinds) => {
    const value = fc.constantFrom(...kinds);
    const block = fc.array(fc.tuple(value, value, fc.nat(9)), { minLength: 1, maxLength: 3 });
    return fc.tuple(block, block).map((blocks) => blocks.map((rows) => rows.map((row) => record(...row)).join('')));
  });

const jsonRecord = (a, b, shape) => `{"a":${a}${[`,"a":${b}`, `,"c":${b}`, ''][shape] ?? `,"b":${b}`}}\n`;
const csvRecord = (a, b) => `${a};${b}\n`;

const cases = [
  ...[
    {},
    { inferTimestamp: true },
    { prefersDecimal: true },
    { primitivesAsString: true },
    { dropFieldIfAllNull: true },
  ].map((options) => ['JSON', options, createJsonReader, jsonReadOptions, twoBlocks(JSON_VALUES, jsonRecord)]),
  ...[{}, { nullValue: 'NA' }, { nanValue: 'NA' }, { emptyValue: '1' }].map((options) => [
    ...['CSV', { sep: ';', header: false, ...options }, createCsvReader, csvReadOptions],
    twoBlocks(CSV_VALUES, csvRecord),
  ]),
];

test.each(cases)(
  '%s with %j: a guess that survives gives what two passes give',
  async (_, given, create, table, texts) => {
    const reader = await create({ ...resolveOptions(table, Object.entries(given)), detect: true });
    const outcomes = new Set();
    fc.assert(
      fc.property(texts, ([first, second]) => {
        const blocks = [first, second].map((text) => ({ bytes: Buffer.from(text), final: true }));
        const { layout } = reader.start(blocks[0], undefined, undefined);
        outcomes.add(checkGuess(reader, layout, ...blocks));
      }),
      { numRuns: 600 },
    );
    expect(outcomes.size).toBe(2);
  },
);
