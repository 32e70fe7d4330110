import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { columnOf, columnValues } from '#dist/columns/scalar.js';
import { columnPrinter } from '#dist/formats/print/column.js';
import { datetimePrinter } from '#dist/schema/datetime/text.js';
import { parseType } from '#dist/schema/ddl.js';
import { formatDecimal } from '#dist/schema/decimal.js';
import { DATE, DOUBLE, decimalOf, field, integerRange, TIMESTAMP } from '#dist/schema/types.js';
import { arbitraryTable, arbitraryType } from '../../support/arbitraries.js';

const FLOAT = { kind: 'float32' };

function print(type, values, settings) {
  return columnValues(columnPrinter(type, settings)(columnOf(type, values)));
}

/** Checks random columns of some kinds against `reference(value, type)`. */
function agrees(kinds, reference, settings) {
  const tables = arbitraryType({ kinds, depth: 0 }).chain((type) => arbitraryTable({ fields: [field('a', type)] }));
  const printers = new Map();
  fc.assert(
    fc.property(tables, ({ fields: [{ type }], rows }) => {
      const values = rows.map(([value]) => value);
      const key = JSON.stringify(type);
      if (!printers.has(key)) printers.set(key, columnPrinter(type, settings));
      expect(columnValues(printers.get(key)(columnOf(type, values)))).toEqual(
        values.map((value) => (value === null ? null : reference(value, type))),
      );
    }),
  );
}

/** Java's layout of the digits that JavaScript finds. */
function javaText(value) {
  if (value === 0 || !Number.isFinite(value))
    return Object.is(value, -0) ? '-0.0' : String(value).replace(/^0$/, '0.0');
  const isPlain = Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7;
  const text = isPlain ? String(value) : value.toExponential().replace(/e\+?/, 'E');
  return text.replace(/^-?\d+(?=E|$)/, '$&.0');
}

function expectDoubles(values) {
  const wrong = print(DOUBLE, values).filter((text, i) => text !== javaText(values[i]));
  expect(wrong).toEqual([]);
}

describe('floats', () => {
  test('have the layout that Spark gives them', () => {
    const values = [1, -0, 0.001, 0.0001, 9_999_999.5, 1e7, 123_456_789.25, 1e23, 5e-324, Number.MAX_VALUE];
    expect(print(DOUBLE, values).join(' ')).toBe(
      '1.0 -0.0 0.001 1.0E-4 9999999.5 1.0E7 1.2345678925E8 1.0E23 5.0E-324 1.7976931348623157E308',
    );
    expect(print(FLOAT, [0.1, 16_777_216, 3.4028235e38, 1e-45]).join(' ')).toBe('0.1 1.6777216E7 3.4028235E38 1.0E-45');
    expect(print({ kind: 'float16' }, [1.5, 65_504, null])).toEqual(['1.5', '65504.0', null]);
  });

  test('have the shortest digits at every exponent', () => {
    const fractions = [0n, 1n, 2n, 2n ** 52n - 1n, ...fc.sample(fc.noBias(fc.bigInt(0n, 2n ** 52n - 1n)), 30)];
    const bits = Array.from({ length: 2047 }, (_, exponent) => fractions.map((low) => (BigInt(exponent) << 52n) | low));
    expectDoubles([...new Float64Array(BigUint64Array.from(bits.flat()).buffer)]);
  });

  test('print short decimals as they were written, and their neighbours differently', () => {
    const decimals = fc.sample(
      fc.tuple(fc.bigInt(-(10n ** 16n), 10n ** 16n), fc.nat(16), fc.integer({ min: -20, max: 10 })),
      10_000,
    );
    const values = decimals.map(([digits, cut, power]) => Number(`${digits / 10n ** BigInt(cut)}e${power}`));
    expectDoubles(values.flatMap((value) => [value, value * (1 + 2 ** -52), value * (1 - 2 ** -53)]));
  });

  test('of single precision read back the same, and no shorter text does', () => {
    const fractions = [0, 1, 2 ** 23 - 1, ...fc.sample(fc.noBias(fc.nat(2 ** 23 - 1)), 100)];
    const bits = Array.from({ length: 255 }, (_, exponent) => fractions.map((low) => (exponent << 23) | low));
    const values = [...new Float32Array(Uint32Array.from(bits.flat()).buffer)];
    const wrong = print(FLOAT, values).filter((text, i) => {
      const digits = text.replace(/E.*|\./g, '').replace(/^0+|0+$/g, '').length;
      const hasShorter = digits > 1 && Math.fround(values[i].toPrecision(digits - 1)) === values[i];
      return Math.fround(text) !== values[i] || hasShorter;
    });
    expect(wrong).toEqual([]);
  });

  test('that are not finite take the words of the settings', () => {
    const values = [Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    expect(print(FLOAT, values)).toEqual(['NaN', 'Infinity', '-Infinity']);
    expect(print(DOUBLE, values, { nanValue: '?', positiveInf: '∞', negativeInf: '-∞' })).toEqual(['?', '∞', '-∞']);
  });
});

test.each(['int8', 'int16', 'int32', 'int64', 'uint8', 'uint16', 'uint32', 'uint64'])('%s has every length', (kind) => {
  const [min, max] = integerRange(kind);
  const powers = Array.from({ length: 20 }, (_, i) => 10n ** BigInt(i)).flatMap((n) => [n - 1n, n, -n, 1n - n]);
  const values = [min, max, ...powers.filter((n) => n >= min && n <= max)];
  expect(print({ kind }, kind.endsWith('64') ? values : values.map(Number))).toEqual(values.map(String));
  agrees([kind], String);
});

test('decimals are plain digits at every scale', () => {
  const values = [0n, 1n, -1n, 2n ** 64n, -(2n ** 64n), 2n ** 64n - 1n, 10n ** 38n - 1n, 1n - 10n ** 38n];
  for (let scale = 0; scale <= 38; scale++) {
    expect(print(decimalOf(38, scale), values)).toEqual(values.map((value) => formatDecimal(value, scale)));
  }
  agrees(['decimal'], (value, { scale }) => formatDecimal(value, scale));
});

test('booleans, strings and VOID are themselves', () => {
  agrees(['boolean', 'string', 'null'], String);
});

test('binaries are base64, and UUIDs have their dashes', () => {
  agrees(['binary', 'fixedBinary'], (bytes) => Buffer.from(bytes).toString('base64'));
  agrees(['uuid'], (bytes) =>
    Buffer.from(bytes)
      .toString('hex')
      .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  );
});

test('nested values are JSON', () => {
  expect(print(parseType('MAP<INT, ARRAY<STRING>>'), [[[1, ['a"', null]]], null, []])).toEqual([
    '{"1":["a\\"",null]}',
    null,
    '{}',
  ]);
});

describe('dates and times', () => {
  const pattern = "G y yy yyyy M MM MMM LLLL d dd D DDD E EEEE F QQQ 'at' H kk K hh a m mm s ss S SSS SSSSSSSSS";

  test.each([
    {},
    { timeZone: '+05:30' },
    { timeZone: 'America/St_Johns' },
    { dateFormat: pattern, timestampFormat: `${pattern} VV O X xxx ZZZZZ`, timestampNTZFormat: `${pattern}[XXX]` },
    { timestampFormat: 'yyyy-MM-dd HH:mm:ss.SSSSSS MMMM XXXXX', timeZone: 'Australia/Lord_Howe', locale: 'fr' },
    { timestampFormat: 'HH:mm z', timeZone: 'Europe/Oslo' },
  ])('match the plain printer with %j', (settings) => {
    const printers = new Map();
    const reference = (value, type) => {
      if (!printers.has(type)) printers.set(type, datetimePrinter(type, settings));
      return printers.get(type)(value);
    };
    agrees(['date', 'time', 'timestamp'], reference, settings);
  });

  test.each([{}, { dateFormat: 'y yyyy G', timestampFormat: 'yy yyyy-MM-dd' }])(
    'reach both ends of their storage with %j',
    (settings) => {
      const ends = [-(2n ** 63n), 2n ** 63n - 1n, -1n, 0n];
      const cases = [
        [DATE, [-(2 ** 31), 2 ** 31 - 1, -719_529, -719_528, 2_932_896, 2_932_897]],
        [TIMESTAMP, ends],
        [{ ...TIMESTAMP, unit: 'ns' }, ends],
        [{ kind: 'time', unit: 'us' }, ends],
      ];
      for (const [type, values] of cases) {
        expect(print(type, values, settings)).toEqual(values.map(datetimePrinter(type, settings)));
      }
    },
  );

  test('match the plain printer on every day of years with and without a leap day', () => {
    const days = [-719_528, -25_567, 10_957, 19_358].flatMap((first) =>
      Array.from({ length: 366 }, (_, i) => first + i),
    );
    const settings = { dateFormat: 'y-M-d D E F Q G' };
    expect(print(DATE, days, settings)).toEqual(days.map(datetimePrinter(DATE, settings)));
  });

  test.each(['Europe/Oslo', 'Pacific/Chatham', '-18:00'])(
    'take the offset of %s from either side of a change',
    (timeZone) => {
      const change = BigInt(Date.parse('2024-03-31T01:00Z')) * 1000n;
      const values = [change - 1n, null, change, change + 10n ** 13n];
      for (const settings of [{ timeZone }, { timeZone, timestampFormat: `${pattern} XXX O VV` }]) {
        const reference = datetimePrinter(TIMESTAMP, settings);
        expect(print(TIMESTAMP, values, settings)).toEqual(values.map((value) => value && reference(value)));
      }
    },
  );

  test('have the dates that Date gives over 400 years', () => {
    const days = Array.from({ length: 146_097 }, (_, i) => i - 30_000);
    const wrong = print(DATE, days).filter((text, i) => Date.parse(text) !== days[i] * 86_400_000);
    expect(wrong).toEqual([]);
  });
});
