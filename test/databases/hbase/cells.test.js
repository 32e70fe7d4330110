import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnOf, columnValues } from '#dist/columns/scalar.js';
import { cellCodec } from '#dist/databases/hbase/cells.js';
import { END, rangesOf } from '#dist/databases/hbase/key-ranges.js';
import { compareScalars, OUTCOMES, satisfies } from '#dist/filter/order.js';
import { ALL_KINDS, arbitraryType, arbitraryValue } from '../../support/arbitraries.js';

const plain = (value) => (Array.isArray(value) ? value.map(plain) : value instanceof Uint8Array ? [...value] : value);

function arbitraryValues(settings, count) {
  return arbitraryType(settings).chain((type) =>
    fc.tuple(fc.constant(type), ...Array(count).fill(arbitraryValue(type))),
  );
}

test('a value of any type comes back from its cell', () => {
  const kinds = ALL_KINDS.filter((kind) => kind !== 'null');
  const property = fc.property(arbitraryValues({ kinds }, 1), ([type, value]) => {
    const { encode, decode } = cellCodec(type, 'text');
    const narrow = (stored) => plain(columnValues(columnOf(type, [stored]))[0]);
    expect(narrow(decode(encode(value)))).toEqual(narrow(value));
  });
  fc.assert(property, { numRuns: 500 });
});

test('the key ranges of a comparison hold just the keys that meet it', () => {
  const kinds = ['int8', 'int32', 'int64', 'uint16', 'uint64', 'date', 'string', 'binary', 'uuid'];
  const comparisons = fc.constantFrom('=', '<', '<=', '>', '>=');
  const property = fc.property(
    arbitraryValues({ kinds, depth: 0 }, 2),
    comparisons,
    ([type, key, value], comparison) => {
      const codec = cellCodec(type, 'exact');
      const predicate = { op: 'compare', column: { path: ['id'], type }, comparison, value };
      const ranges = rangesOf(predicate, { name: 'id', type }, codec, false);
      for (const each of [key, value]) {
        const hex = codec.encode(each).toString('hex');
        const isInRange = ranges.some(([start, end]) => hex >= start && (end === END || hex < end));
        expect(isInRange).toBe(satisfies(compareScalars(each, value), OUTCOMES[comparison]));
      }
    },
  );
  fc.assert(property, { numRuns: 500 });
});
