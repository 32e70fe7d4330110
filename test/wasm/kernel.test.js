import { expect, test } from 'vitest';
import { Kernel } from '#dist/wasm/kernel.js';

test('what was put in outlives a growth of the memory', () => {
  Kernel.use('codecs', (kernel) => {
    const address = kernel.put(Uint8Array.of(1, 2, 3));
    const larger = kernel.alloc(kernel.bytes.length);
    expect([larger % 16, larger > address]).toEqual([0, true]);
    expect([...kernel.copyOut(address, 3)]).toEqual([1, 2, 3]);
  });
});

test('an instance is lent to one user at a time, and comes back empty', () => {
  const [first, top] = Kernel.use('codecs', (kernel) => {
    const { top } = kernel;
    kernel.alloc(1000);
    expect(Kernel.use('codecs', (inner) => inner === kernel)).toBe(false);
    return [kernel, top];
  });
  expect(Kernel.use('codecs', (kernel) => [kernel === first, kernel.top])).toEqual([true, top]);
});

test.each([-1, Number.NaN, 2 ** 31])('a size of %d is refused', (size) => {
  const refusal = expect.objectContaining({ code: 'LIMIT_EXCEEDED' });
  expect(() => Kernel.use('codecs', (kernel) => kernel.alloc(size))).toThrow(refusal);
});
