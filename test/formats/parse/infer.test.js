import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnOf } from '#dist/columns/scalar.js';
import { concludeType, mergeEvidence, NUMBERS } from '#dist/formats/parse/evidence.js';
import { classifyStrings, parseStrings } from '#dist/formats/parse/strings.js';
import * as types from '#dist/schema/types.js';

const { BIGINT, BOOLEAN, DATE, DOUBLE, decimalOf, INT, STRING, TIMESTAMP, TIMESTAMP_NTZ } = types;
const NANOS = { kind: 'timestamp', unit: 'ns', utc: false };

function infer(texts, settings = {}, allowed = undefined) {
  return concludeType(classifyStrings(columnOf(STRING, texts), settings, allowed), settings);
}

const CASES = [
  [[null], STRING],
  [['1', null, '-2147483648', '0'], INT],
  [['1', '2147483648'], BIGINT],
  [['-9223372036854775808', '9223372036854775807'], BIGINT],
  [['1', '9223372036854775808'], decimalOf(19, 0)],
  [['1', '9'.repeat(38)], decimalOf(38, 0)],
  [['1', '9'.repeat(39)], STRING],
  [['1', '1.5', '1e5', '.5', '+0.5', '0.30000000000000004', '1.000000000000000056e-01'], DOUBLE],
  [['1.5', '9007199254740993'], decimalOf(17, 1)],
  [['1.5', '0.1234567890123456789012'], decimalOf(23, 22)],
  [['1.5', '8.000000000000001'], decimalOf(16, 15)],
  [['1.5', '1e400'], STRING],
  [['1.5', '1e-400'], STRING],
  [['1', 'NaN', '-inf'], DOUBLE],
  [['Inf'], DOUBLE],
  [['INF', 'Nan'], STRING],
  [['1', '007'], STRING],
  [['1', '00.5'], STRING],
  [['1', '+4420'], STRING],
  [['1', '1d'], STRING],
  [['1', ''], STRING],
  [['1', '-'], STRING],
  [['true', 'FALSE'], BOOLEAN],
  [['true', '1'], STRING],
  [['2024-01-31', '2024-2-1'], DATE],
  [['2024-01-31', '2024'], STRING],
  [['2024-01-31', '2024-02-30'], STRING],
  [['2020-01'], STRING],
  [['12:30:00'], STRING],
  [['2024-01-31', '2024-01-31 10:00'], TIMESTAMP_NTZ],
  [['2024-01-31T10:00:00', '2024-01-31T10:00:00+01:00'], TIMESTAMP],
  [['2024-01-31 10:00:00.123456789'], NANOS],
  [['2024-01-31 10:00:00.123456789', '9999-12-31'], STRING],
  [['2024-01-31 10:00:00'], TIMESTAMP, { timeZone: 'Asia/Tokyo' }],
  [['1.50', '20'], decimalOf(4, 2), { prefersDecimal: true }],
  [['1', 'none'], DOUBLE, { nanValue: 'none' }],
  [['31/01/2024'], DATE, { dateFormat: 'dd/MM/yyyy' }],
  [['31/01/2024', '2024-01-31'], STRING, { dateFormat: 'dd/MM/yyyy' }],
  [['2024-01-31 10:00:00'], TIMESTAMP_NTZ, { dateFormat: 'dd/MM/yyyy' }],
  [['31/01/2024 10:00'], TIMESTAMP_NTZ, { timestampFormat: 'dd/MM/yyyy HH:mm' }],
  [['31/01/2024 10:00'], TIMESTAMP, { timestampFormat: 'dd/MM/yyyy HH:mm', timeZone: 'UTC' }],
  [['31/01/2024 10:00 +0100'], TIMESTAMP, { timestampFormat: 'dd/MM/yyyy HH:mm Z' }],
  [['2024-01-31T10:00:00Z'], STRING, { timestampFormat: 'dd/MM/yyyy HH:mm' }],
];

test.each(CASES.map(([texts, type, settings]) => [texts, settings ?? {}, type]))(
  '%j with %j',
  (texts, settings, type) => {
    expect(infer(texts, settings)).toEqual(type);
    expect(infer(texts.toReversed(), settings)).toEqual(type);
  },
);

test('kinds that are not allowed are strings', () => {
  expect(infer(['true'], {}, NUMBERS)).toEqual(STRING);
  expect(infer(['1'], {}, NUMBERS)).toEqual(INT);
});

test('any doubles as JavaScript prints them are DOUBLE', () => {
  const powersOfTwo = Array.from({ length: 2098 }, (_, i) => (2 ** (i - 1074)).toExponential());
  expect(powersOfTwo.filter((text) => infer([text]).kind !== 'float64')).toEqual([]);
  const doubles = fc.array(fc.double(), { minLength: 50 });
  fc.assert(fc.property(doubles, (numbers) => void expect(infer(['0.5', ...numbers.map(String)])).toEqual(DOUBLE)));
});

test('evidence merges as if the texts were read together, and its type reads them all', () => {
  const texts = fc.array(fc.constantFrom(...CASES.flatMap(([texts]) => texts)), { maxLength: 2 });
  const settings = fc.constantFrom({}, ...CASES.flatMap(([, , settings]) => settings ?? []));
  const check = (first, second, settings) => {
    const [a, b] = [first, second].map((part) => classifyStrings(columnOf(STRING, part), settings));
    const type = concludeType(mergeEvidence(a, b), settings);
    expect(type).toEqual(infer([...first, ...second], settings));
    expect(parseStrings(columnOf(STRING, [...first, ...second]), type, settings).failed).toEqual([]);
  };
  fc.assert(fc.property(texts, texts, settings, check), { numRuns: 3000 });
});
