import fc from 'fast-check';
import { expect, test } from 'vitest';
import { copyBits, countBits, getBit, packBits } from '#dist/columns/bitmap.js';

const bits = fc.array(fc.boolean(), { maxLength: 70, size: 'max' });
const pack = (flags) => packBits(flags.length, (i) => flags[i]);

test('bit 0 is the lowest of the first byte', () => {
  expect(packBits(10, (i) => i === 0 || i === 9)).toEqual(Uint8Array.of(1, 2));
});

test('counting ignores the bits past the length', () => {
  fc.assert(
    fc.property(
      bits,
      bits,
      (head, tail) => countBits(pack([...head, ...tail]), head.length) === head.filter(Boolean).length,
    ),
  );
});

test('copying works at every alignment, and touches no other bit', () => {
  fc.assert(
    fc.property(bits, bits, bits, fc.boolean(), (skipped, copied, before, allOnes) => {
      const expected = [...before, ...copied.map((bit) => bit || allOnes), ...Array(9).fill(false)];
      const target = pack(expected.map((bit, i) => bit && i < before.length));
      const source = allOnes ? null : pack([...skipped, ...copied, true, true]);
      copyBits(source, skipped.length, target, before.length, copied.length);
      return expected.every((bit, i) => getBit(target, i) === bit);
    }),
    { numRuns: 500 },
  );
});
