import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { columnOf, columnValues } from '#dist/columns/scalar.js';
import { parseStrings } from '#dist/formats/parse/strings.js';
import { datetimeParser } from '#dist/schema/datetime/text.js';
import * as types from '#dist/schema/types.js';

const { BINARY, BOOLEAN, DATE, DOUBLE, decimalOf, integerRange, NULL, STRING, TIMESTAMP, TIMESTAMP_NTZ } = types;
const FLOAT = { kind: 'float32' };
const NANOS = { kind: 'timestamp', unit: 'ns', utc: true };

/** The values of some texts, with undefined for each that fails. */
function parse(texts, type, settings) {
  const { column, failed } = parseStrings(columnOf(STRING, texts), type, settings);
  const values = columnValues(column);
  for (const row of failed) values[row] = values[row] === null ? undefined : 'failed, yet not null';
  return values;
}

function agrees(text, type, reference, settings) {
  const check = (texts) => void expect(parse(texts, type, settings)).toEqual(texts.map(reference));
  fc.assert(fc.property(fc.array(text, { minLength: 20, maxLength: 40 }), check), { numRuns: 60 });
}

const join = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const oneOf = fc.constantFrom;
const digits = (minLength, maxLength) =>
  fc.string({ unit: oneOf(...'00123456789995'), minLength, maxLength, size: 'max' });
const sign = oneOf('', '', '-', '+');
const finite = (number) => (Number.isFinite(number) ? number : undefined);

describe('integers', () => {
  test.each(['int8', 'int16', 'int32', 'int64', 'uint8', 'uint16', 'uint32', 'uint64'])('%s', (kind) => {
    const [min, max] = integerRange(kind);
    const nearEdge = fc.tuple(oneOf(min, max), fc.bigInt(-3n, 3n)).map(([edge, step]) => String(edge + step));
    const text = fc.oneof(nearEdge, join(sign, digits(0, 4)), join(sign, digits(0, 22), oneOf('', '', '.', ' ', 'e1')));
    agrees(text, { kind }, (text) => {
      if (!/^[+-]?\d+$/.test(text) || BigInt(text) < min || BigInt(text) > max) return undefined;
      return kind.endsWith('64') ? BigInt(text) : Number(BigInt(text));
    });
  });
});

describe('floats', () => {
  const exponent = fc.oneof(oneOf(''), join(oneOf('e', 'E'), fc.integer({ min: -360, max: 330 })));

  /** The exact text of the point halfway between the float with `bits` and the next. */
  function halfway(bits, fractionBits, bias) {
    const biased = bits >> fractionBits > 0n ? bits >> fractionBits : 1n;
    const odd = (bits - ((biased - 1n) << fractionBits)) * 2n + 1n;
    const twos = biased - bias - fractionBits - 1n;
    return twos >= 0n ? [odd << twos, 0n] : [odd * 5n ** -twos, twos];
  }

  test('agree with Number() on any digits', () => {
    for (const most of [4, 12, 30]) {
      agrees(join(sign, digits(1, most), oneOf('', '.'), digits(0, most), exponent), DOUBLE, (text) =>
        finite(Number(text)),
      );
    }
  });

  test('give back every double', () => {
    const bits = fc.bigInt(0n, 0x7fefffffffffffffn).map((n) => new Float64Array(BigInt64Array.of(n).buffer)[0]);
    agrees(fc.oneof(fc.double(), bits).map(String), DOUBLE, Number);
  });

  test.each([
    ['DOUBLE', DOUBLE, 52n, 1023n, (bits) => new Float64Array(BigInt64Array.of(bits).buffer)[0]],
    ['FLOAT', FLOAT, 23n, 127n, (bits) => new Float32Array(Int32Array.of(Number(bits)).buffer)[0]],
  ])('%s rounds at, just under and just over the halfway points', (_, type, fractionBits, bias, floatOf) => {
    const nearOne = fc.bigInt(bias << fractionBits, (bias + 70n) << fractionBits);
    const anyBits = fc.oneof(fc.bigInt(0n, ((2n * bias + 1n) << fractionBits) - 2n), fc.bigInt(0n, 9n), nearOne);
    const check = (bits) => {
      const [number, power] = halfway(bits, fractionBits, bias);
      const texts = [
        `${number}e${power}`,
        `${number - 1n}.${'9'.repeat(30)}e${power}`,
        `${number}.${'0'.repeat(900)}1e${power}`,
      ];
      expect(parse(texts, type)).toEqual([bits + (bits & 1n), bits, bits + 1n].map(floatOf));
    };
    fc.assert(fc.property(anyBits, check), { numRuns: 500 });
  });

  test('take the forms that Java takes, and the words of the options', () => {
    const texts = [' 1.5 ', '1d', '2F', '.5', 'NaN', '-Inf', '+Infinity', 'inf', 'none', 'up', 'down'];
    const settings = { nanValue: 'none', positiveInf: 'up', negativeInf: 'down' };
    expect(parse(texts, DOUBLE, settings)).toEqual([
      1.5,
      1,
      2,
      0.5,
      NaN,
      -Infinity,
      Infinity,
      Infinity,
      NaN,
      Infinity,
      -Infinity,
    ]);
  });

  test('refuse other text, and numbers too large for the type', () => {
    const texts = ['', ' ', '.', '-', 'e5', '1e', '1e+', '1..2', '0x10', '1,5', 'd', 'Infinit', '1e99999999999999'];
    expect(parse(texts, DOUBLE)).toEqual(texts.map(() => undefined));
    expect(parse(['3e38', '4e38'], FLOAT)).toEqual([Math.fround(3e38), undefined]);
    expect(parse(['1.5', '70000', 'Inf'], { kind: 'float16' })).toEqual([1.5, undefined, Infinity]);
  });
});

describe('decimals', () => {
  const reference = (precision, scale, round) => (text) => {
    const [, minus, whole, fraction = '', power = 0] = /^(-?)\+?(\d*)(?:\.(\d*))?(?:e(.*))?$/.exec(text);
    const shift = scale - fraction.length + Number(power);
    const divisor = 10n ** BigInt(Math.max(0, -shift));
    const scaled = BigInt(whole + fraction) * 10n ** BigInt(Math.max(0, shift));
    const value = (scaled * 2n + divisor) / (2n * divisor);
    if ((!round && scaled % divisor !== 0n) || value >= 10n ** BigInt(precision)) return undefined;
    return minus ? -value : value;
  };

  test.each([
    [1, 0],
    [3, 2],
    [5, 5],
    [12, 2],
    [19, 0],
    [20, 3],
    [38, 0],
    [38, 18],
    [38, 38],
  ])('DECIMAL(%i,%i)', (precision, scale) => {
    const power = oneOf('', '', '', 'e2', 'e-2', 'e25', 'e-45');
    const text = join(sign, digits(1, precision - scale + 1), oneOf('.'), digits(0, scale + 2), power);
    for (const roundDecimals of [false, true]) {
      agrees(text, decimalOf(precision, scale), reference(precision, scale, roundDecimals), { roundDecimals });
    }
  });

  test('a value that rounds up past its precision fails', () => {
    expect(parse(['9.994', '9.995', ' 1 ', '1,5'], decimalOf(3, 2), { roundDecimals: true })).toEqual([
      999n,
      undefined,
      100n,
      undefined,
    ]);
  });
});

describe('dates and times', () => {
  const upTo = (max) => fc.tuple(fc.nat(max), oneOf(2, 2, 2, 1)).map(([n, width]) => String(n).padStart(width, '0'));
  const year = fc.oneof(digits(4, 4), oneOf('1677', '1969', '1970', '2000', '2024', '2262', '-0044', '+12345'));
  const date = join(year, oneOf('-'), upTo(13), oneOf('-'), upTo(32));
  const time = join(
    upTo(24),
    oneOf(':'),
    upTo(60),
    fc.oneof(oneOf(''), join(oneOf(':'), upTo(60), oneOf('', '', '.5', '.000001', '.123456789', '.1230000000'))),
  );
  const zone = oneOf('', '', '', 'Z', '+01:00', '-0830', ' +05', ' UTC', ' GMT-3', '+19:00', ' Europe/Oslo', 'x');
  const moment = fc.oneof(date, year, join(date, oneOf(' ', 'T'), time, zone));

  test.each([
    [DATE, {}],
    [TIMESTAMP, {}],
    [TIMESTAMP, { timeZone: 'America/New_York' }],
    [TIMESTAMP_NTZ, { timeZone: '+05:30' }],
    [NANOS, {}],
  ])('%j with %j agrees with the plain parser', (type, settings) => {
    agrees(moment, type, datetimeParser(type, settings), settings);
  });

  test('TIME agrees with the plain parser', () => {
    const type = { kind: 'time', unit: 'us' };
    agrees(time, type, datetimeParser(type, {}));
  });

  test('timestamps agree with Date', () => {
    const text = fc.date({ noInvalidDate: true }).map((date) => date.toISOString());
    agrees(text, TIMESTAMP, (iso) => BigInt(Date.parse(iso)) * 1000n);
  });

  test('nanoseconds reach both ends of 64 bits and no further', () => {
    const texts = [
      '2262-04-11 23:47:16.854775807',
      '2262-04-11 23:47:16.854775808',
      '1677-09-21 00:12:43.145224192',
      '1677-09-21 00:12:43.145224191',
    ];
    expect(parse(texts, NANOS)).toEqual([2n ** 63n - 1n, undefined, -(2n ** 63n), undefined]);
  });

  test('a pattern replaces ISO 8601, unless the fallback is on', () => {
    const texts = ['02/01/1970', '1970-01-03', null];
    expect(parse(texts, DATE, { dateFormat: 'dd/MM/yyyy' })).toEqual([1, undefined, null]);
    expect(parse(texts, DATE, { dateFormat: 'dd/MM/yyyy', enableDateTimeParsingFallback: true })).toEqual([1, 2, null]);
  });
});

describe('other types', () => {
  test('booleans ignore letter case', () => {
    const text = oneOf('true', 'TRUE', 'False', 'false', 't', 'truee', '', null);
    agrees(text, BOOLEAN, (word) => (word === null ? null : { true: true, false: false }[word.toLowerCase()]));
  });

  test('strings must be UTF-8', () => {
    const piece = fc.oneof(
      fc.string({ unit: 'binary' }).map((text) => [...Buffer.from(text)]),
      fc.array(oneOf(0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xf8), {
        maxLength: 4,
      }),
    );
    const check = (items) => {
      const values = items.map((pieces) => Buffer.from(pieces.flat()));
      const texts = values.map((bytes) => (Buffer.from(bytes.toString()).equals(bytes) ? bytes.toString() : null));
      expect(columnValues(parseStrings(columnOf(BINARY, values), STRING).column)).toEqual(texts);
    };
    fc.assert(fc.property(fc.array(fc.array(piece, { maxLength: 2 }), { minLength: 20 }), check));
  });

  test('UUID, fixed binary and VOID', () => {
    const uuid = '123e4567-E89B-12d3-a456-426614174000';
    const bytes = new Uint8Array(Buffer.from(uuid.replaceAll('-', ''), 'hex'));
    expect(parse([uuid, uuid.replace('e', 'g'), 'x'], { kind: 'uuid' })).toEqual([bytes, undefined, undefined]);
    expect(parse(['ab', 'a'], { kind: 'fixedBinary', size: 2 })).toEqual([Uint8Array.of(97, 98), undefined]);
    expect(parse([null, ''], NULL)).toEqual([null, undefined]);
  });
});
