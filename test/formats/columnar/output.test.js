import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Output } from '#dist/formats/columnar/output.js';

test('pieces of any size come out in order, in buffers that can each be given away', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.nat(10), fc.nat(10_000))), (sizes) => {
      const [output, pieces] = [new Output(), sizes.map((size, n) => Buffer.alloc(size, n))];
      for (const piece of pieces) output.write(piece);
      const [chunks, whole] = [output.finish(), Buffer.concat(pieces)];
      expect([output.size, Buffer.concat(chunks).equals(whole)]).toEqual([whole.length, true]);
      expect(chunks.filter((chunk) => chunk.length !== chunk.buffer.byteLength)).toEqual([]);
    }),
  );
});
