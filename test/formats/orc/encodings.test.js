import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Kernel } from '#dist/wasm/kernel.js';

const FORMS = ['short repeat', 'direct', 'patched base', 'delta'];

function decode(name, bytes, count, signed, Values = BigInt64Array) {
  return Kernel.use('orc', (kernel) => {
    const at = kernel.put(bytes);
    const out = kernel.alloc(8 * (count + 512));
    const decoded = kernel.exports[name](at, at + bytes.length, count, out, signed);
    return [...new Values(kernel.copyOut(out, decoded * Values.BYTES_PER_ELEMENT).buffer)];
  });
}

function encode(name, values, ...flags) {
  return Kernel.use('orc', (kernel) => {
    const [at, out] = [kernel.put(values), kernel.alloc(12 * values.length)];
    const size = kernel.exports[name](at, values.length, out, ...flags) - out;
    expect(size).toBeLessThanOrEqual(12 * values.length);
    return kernel.copyOut(out, size);
  });
}

/** Gives the form of the first run. */
function roundTrip(values, signed, aligned) {
  const stored = BigInt64Array.from(values);
  const bytes = encode('encodeIntegers', stored, signed, aligned);
  expect(decode('decodeIntegersV2', bytes, values.length, signed).join()).toBe(stored.join());
  return FORMS[bytes[0] >> 6];
}

const range = (length, at) => Array.from({ length }, (_, i) => at(i));

describe("the specification's examples", () => {
  test.each([
    ['V1', '610007', range(100, () => 7)],
    ['V1', '61ff64', range(100, (i) => 100 - i)],
    ['V1', 'fb020306070b', [2, 3, 6, 7, 11]],
    ['V2', '0a2710', range(5, () => 10_000)],
    ['V2', '5e035ca1ab1edeadbeef', [23_713, 43_806, 57_005, 48_879]],
    ['V2', 'c609020222424246', [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]],
    [
      'V2',
      '8e132b2107d01e00147028323c46505a646e78828c96a0aab4befce8',
      [2030, 2000, 2020, 1_000_000, ...range(16, (i) => 2040 + 10 * i)],
    ],
  ])('%s %s', (version, hex, values) => {
    const bytes = Buffer.from(hex, 'hex');
    expect(decode(`decodeIntegers${version}`, bytes, values.length, false).map(Number)).toEqual(values);
    for (let size = 0; size < bytes.length; size++) {
      expect(decode(`decodeIntegers${version}`, bytes.subarray(0, size), values.length, false)).toEqual([]);
    }
  });

  test('byte runs', () => {
    const values = Uint8Array.of(...range(100, () => 0), 0x44, 0x45);
    expect(Buffer.from(encode('encodeByteRuns', values)).toString('hex')).toBe('6100fe4445');
  });
});

test.each([
  [false, false],
  [true, false],
  [true, true],
])('each form round-trips at the edges of every width (signed %s, aligned %s)', (signed, aligned) => {
  const seen = new Set();
  for (let bits = 1n; bits <= 64n; bits++) {
    for (const edge of [(1n << bits) - 1n, 1n << (bits - 1n), -(1n << (bits - 1n))]) {
      const shapes = [
        range(5, () => edge),
        range(513, () => edge),
        range(67, (i) => (i % 3 ? BigInt(i % 2) : edge)),
        range(40, (i) => edge * BigInt(i)),
        range(40, (i) => BigInt(i * i) + (i > 20 ? edge : 0n)),
        range(512, (i) => (i === 0 || i === 511 ? edge : BigInt(i % 4))),
        range(300, (i) => edge - BigInt((i * 7) % 13)),
      ];
      for (const values of shapes) seen.add(roundTrip(values, signed, aligned));
    }
  }
  expect([...seen].sort()).toEqual([...FORMS].sort());
});

test('mixtures of repeats, steps, noise and outliers round-trip', () => {
  const integer = fc.integer({ min: 0, max: 64 }).chain((bits) => fc.bigInt(-(1n << BigInt(bits)), 1n << BigInt(bits)));
  const length = fc.integer({ min: 1, max: 600 });
  const stretch = fc.oneof(
    fc
      .tuple(integer, fc.oneof(fc.constant(0n), integer), length)
      .map(([first, step, n]) => range(n, (i) => first + step * BigInt(i))),
    fc
      .tuple(integer, fc.array(fc.bigInt(0n, 40n), { maxLength: 600, size: 'max' }))
      .map(([base, small]) => small.map((value) => base + value)),
    fc.array(integer, { maxLength: 12 }),
  );
  fc.assert(
    fc.property(fc.array(stretch, { maxLength: 8 }), fc.boolean(), fc.boolean(), (stretches, signed, aligned) => {
      roundTrip(stretches.flat(), signed, aligned);
    }),
    { numRuns: 200 },
  );
});

test('byte runs round-trip', () => {
  const stretch = fc.oneof(
    fc.uint8Array({ maxLength: 300, size: 'max' }),
    fc.tuple(fc.nat(255), fc.nat(300)).map(([byte, length]) => new Uint8Array(length).fill(byte)),
  );
  fc.assert(
    fc.property(fc.array(stretch), (stretches) => {
      const values = Buffer.concat(stretches);
      const decoded = decode('decodeByteRuns', encode('encodeByteRuns', values), values.length, false, Uint8Array);
      expect(Buffer.from(decoded).equals(values)).toBe(true);
    }),
  );
});

test('decimals are rescaled exactly or refused', () => {
  const unscaled = fc
    .integer({ min: 0, max: 38 })
    .chain((digits) => fc.bigInt(1n - 10n ** BigInt(digits), 10n ** BigInt(digits) - 1n));
  fc.assert(
    fc.property(unscaled, fc.nat(12), fc.nat(12), fc.integer({ min: 1, max: 38 }), (value, from, to, precision) => {
      const scaled = value * 10n ** BigInt(to);
      const expected = scaled / 10n ** BigInt(from);
      const fits = scaled % 10n ** BigInt(from) === 0n && String(expected).replace('-', '').length <= precision;
      Kernel.use('orc', (kernel) => {
        const [at, out] = [kernel.alloc(19), kernel.alloc(16)];
        const end = kernel.exports.encodeDecimals(kernel.put(BigInt64Array.of(value, value >> 64n)), 1, at);
        const status = kernel.exports.decodeDecimals(at, end, kernel.put(Int32Array.of(from)), 1, precision, to, out);
        const [low, high] = new BigInt64Array(kernel.copyOut(out, 16).buffer);
        expect(status === 0 && (high << 64n) | BigInt.asUintN(64, low)).toBe(fits && expected);
      });
    }),
    { numRuns: 2000 },
  );
});
