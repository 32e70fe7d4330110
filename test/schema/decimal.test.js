import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDecimal, parseDecimal } from '#dist/schema/decimal.js';
import { duckdb } from '../support/duckdb.js';

test.each([
  [1999n, 2, '19.99'],
  [-5n, 3, '-0.005'],
  [0n, 10, '0.0000000000'],
  [-12n, 0, '-12'],
])('%s at scale %i is %s', (unscaled, scale, text) => {
  expect(formatDecimal(unscaled, scale)).toBe(text);
});

test.each([
  ['+001.5', 150n, 150n],
  ['.5', 50n, 50n],
  ['5.', 500n, 500n],
  ['1.5E1', 1500n, 1500n],
  ['-1.2300', -123n, -123n],
  ['0e999999999', 0n, 0n],
  ['-1.235', undefined, -124n],
  ['1e-999999999', undefined, 0n],
  ['99.995', undefined, undefined],
  ['100', undefined, undefined],
  ['1e999999999', undefined, undefined],
  ['.', undefined, undefined],
  ['1,5', undefined, undefined],
])('%j as DECIMAL(4,2) is %s, or %s when rounding', (text, exact, rounded) => {
  expect([parseDecimal(text, 4, 2), parseDecimal(text, 4, 2, true)]).toEqual([exact, rounded]);
});

test('any decimal is read back from its text', () => {
  fc.assert(
    fc.property(fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n), fc.nat(38), (unscaled, scale) => {
      expect(parseDecimal(formatDecimal(unscaled, scale), 38, scale)).toBe(unscaled);
    }),
  );
});

test('rounding agrees with DuckDB', async () => {
  const numbers = fc.sample(fc.tuple(fc.bigInt(-(10n ** 7n), 10n ** 7n), fc.nat(9)), 300);
  const texts = numbers.map(([unscaled, scale]) => formatDecimal(unscaled, scale));
  const rows = await duckdb(
    `SELECT (try_cast(t AS DECIMAL(6,2)) * 100)::INT v FROM unnest(['${texts.join("','")}']) u(t)`,
  );
  expect(texts.map((text) => parseDecimal(text, 6, 2, true))).toEqual(
    rows.map(({ v }) => (v === null ? undefined : BigInt(v))),
  );
});
