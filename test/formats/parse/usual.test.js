// The SIMD readers of usual spellings take runs of values, so they are tested on whole columns.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnOf, columnValues } from '#dist/columns/scalar.js';
import { concludeType, mergeEvidence, NO_EVIDENCE } from '#dist/formats/parse/evidence.js';
import { classifyStrings, parseStrings } from '#dist/formats/parse/strings.js';
import { BIGINT, DATE, DOUBLE, INT, STRING, TIMESTAMP_NTZ } from '#dist/schema/types.js';

const parsed = (texts, type) => columnValues(parseStrings(columnOf(STRING, texts), type).column);
const classified = (texts) => classifyStrings(columnOf(STRING, texts));
const nearNumber = fc.string({ unit: fc.constantFrom(...'0012345678999-./:'), maxLength: 17, size: 'max' });
const short = fc
  .oneof(fc.integer({ min: -999, max: 9999 }), fc.integer({ min: -9_999_999, max: 99_999_999 }))
  .map(String);
const fraction = fc.tuple(fc.integer({ min: -99, max: 999 }), fc.nat(999)).map((parts) => parts.join('.'));

/** Many usual values with one that may not be, at any position. */
const columns = (usual, odd) =>
  fc
    .tuple(fc.array(fc.option(usual), { minLength: 40, maxLength: 60 }), odd, fc.nat(40))
    .map(([texts, text, position]) => texts.toSpliced(position, 0, text));

test('integers and doubles agree with BigInt() and Number()', () => {
  const check = (texts) => {
    const integers = texts.map((text) => (/^-?\d+$/.test(text) ? BigInt(text) : null));
    expect(parsed(texts, BIGINT)).toEqual(integers);
    expect(parsed(texts, INT)).toEqual(
      integers.map((n) => (n !== null && BigInt.asIntN(32, n) === n ? Number(n) : null)),
    );
    expect(parsed(texts, DOUBLE)).toEqual(
      texts.map((text) => (text && !Number.isNaN(Number(text)) ? Number(text) : null)),
    );
  };
  fc.assert(fc.property(columns(short, nearNumber), check), { numRuns: 1000 });
});

test('a column of numbers has the type that its values have one by one', () => {
  const check = (texts) => {
    const oneByOne = texts.map((text) => classified([text])).reduce(mergeEvidence, NO_EVIDENCE);
    const whole = classified(texts);
    expect([whole.integerDigits, whole.scale]).toEqual([oneByOne.integerDigits, oneByOne.scale]);
    expect(concludeType(whole, {})).toEqual(concludeType(oneByOne, {}));
  };
  const odd = fc.oneof(
    nearNumber,
    nearNumber.map((text) => text.slice(0, 4)),
  );
  const usual = [short, fraction, fc.constantFrom('0', '0.5', '-0.25')];
  fc.assert(fc.property(fc.oneof(...usual.map((texts) => columns(texts, odd))), check), { numRuns: 1000 });
});

test('every day from 1699 to 2200 agrees with Date', () => {
  const first = Date.UTC(1699, 0, 1) / 86_400_000;
  const days = Array.from({ length: 502 * 366 }, (_, index) => first + index);
  const texts = days.map((day) => new Date(day * 86_400_000).toISOString().slice(0, 10));
  expect(parsed(texts, DATE).findIndex((day, index) => day !== days[index])).toBe(-1);
});

test('a timestamp with any one byte changed is read as Date reads it, or refused', () => {
  const texts = [...'2023-11-30T19:50:09'].flatMap((_, position, chars) =>
    [...'0123456789/:;-T'].map((char) => chars.with(position, char).join('')),
  );
  const expected = texts.map((text) => {
    const time = Date.parse(`${text}Z`);
    return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text) ? BigInt(time) * 1000n : null;
  });
  const hasUsualForm = (_, index) => !texts[index].startsWith('-');
  expect(parsed(texts, TIMESTAMP_NTZ).filter(hasUsualForm)).toEqual(expected.filter(hasUsualForm));
});
