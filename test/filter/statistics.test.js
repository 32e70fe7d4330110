import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bindFilter } from '#dist/filter/bind.js';
import { matchingRows } from '#dist/filter/evaluate.js';
import { compareScalars } from '#dist/filter/order.js';
import { parseFilter } from '#dist/filter/parse.js';
import { mightMatch } from '#dist/filter/statistics.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { field } from '#dist/schema/types.js';
import { ALL_KINDS, arbitraryType, arbitraryValue, batchesOf } from '../support/arbitraries.js';

/** Everything that can truly be said of some values. */
function statisticsOf(values) {
  const present = values.filter((value) => value !== null);
  const sorted = present.filter((value) => !Number.isNaN(value)).sort(compareScalars);
  return {
    min: sorted[0],
    max: sorted.at(-1),
    hasNulls: present.length < values.length,
    hasValues: present.length > 0,
    hasNaNs: sorted.length < present.length,
    mightContain: (sought) =>
      present.some((value) => (typeof value === 'object' ? !Buffer.compare(value, sought) : Object.is(value, sought))),
  };
}

function arbitraryPredicate(column, value) {
  const record = (op, members) => fc.record({ op: fc.constant(op), column: fc.constant(column), ...members });
  const pattern = fc.string({ unit: fc.constantFrom('a', 'b', 'é', '%', '%', '_'), maxLength: 3 });
  return fc.letrec((tie) => ({
    predicate: fc.oneof(
      { maxDepth: 3 },
      record('compare', { comparison: fc.constantFrom('=', '<>', '<', '<=', '>', '>='), value }),
      record('in', { values: fc.array(value, { minLength: 1, maxLength: 3 }) }),
      record('isNull', {}),
      ...(column.type.kind === 'string' ? [{ arbitrary: record('like', { pattern }), weight: 4 }] : []),
      fc.record({ op: fc.constant('constant'), value: fc.constantFrom(true, false, null) }),
      { arbitrary: fc.record({ op: fc.constant('not'), operand: tie('predicate') }), weight: 2 },
      fc.record({ op: fc.constantFrom('and', 'or'), operands: fc.tuple(tie('predicate'), tie('predicate')) }),
    ),
  })).predicate;
}

const KINDS = [...ALL_KINDS.filter((kind) => kind !== 'null'), ...Array(6).fill(['string', 'float64']).flat()];
const shortText = fc.string({ unit: fc.constantFrom('a', 'b', 'é', '\uffff', '😀'), maxLength: 3 });

const cases = arbitraryType({ kinds: KINDS, depth: 0 }).chain((type) =>
  fc.array(type.kind === 'string' ? shortText : arbitraryValue(type), { minLength: 1, maxLength: 4 }).chain((pool) =>
    fc.record({
      type: fc.constant(type),
      values: fc.array(fc.constantFrom(...pool, null), { minLength: 1, maxLength: 4 }),
      predicates: fc.array(arbitraryPredicate({ path: ['x'], type }, fc.constantFrom(...pool)), { minLength: 10 }),
      unknown: fc.subarray(['min', 'max', 'hasNulls', 'hasValues', 'hasNaNs', 'mightContain']),
    }),
  ),
);

test('statistics, whole or in part, never rule out a row that matches', () => {
  fc.assert(
    fc.property(cases, ({ type, values, predicates, unknown }) => {
      const [batch] = batchesOf({ fields: [field('x', type)], rows: values.map((value) => [value]) });
      const whole = statisticsOf(values);
      const part = Object.fromEntries(Object.entries(whole).filter(([key]) => !unknown.includes(key)));
      return predicates
        .filter((predicate) => matchingRows(predicate, batch).length > 0)
        .every((predicate) => [whole, part, undefined].every((known) => mightMatch(predicate, () => known)));
    }),
    { numRuns: 400 },
  );
});

const FIELDS = parseDdl('n INT, d DOUBLE, s STRING');

test.each([
  ['n = 9', { min: 10, max: 20 }, false],
  ['n > 20', { min: 10, max: 20 }, false],
  ['n >= 20', { min: 10, max: 20 }, true],
  ['n NOT BETWEEN 10 AND 20', { min: 10, max: 20 }, false],
  ['n IN (1, 30)', { min: 10, max: 20 }, false],
  ['n NOT IN (1, 10)', { min: 10, max: 10 }, false],
  ['n = 15', { mightContain: () => false }, false],
  ['n IS NULL', { hasNulls: false }, false],
  ['n <> 1', { hasValues: false }, false],
  ['d > 5', { min: 1, max: 2 }, true],
  ['d > 5', { min: 1, max: 2, hasNaNs: false }, false],
  ['d = 0', { mightContain: (value) => Object.is(value, -0) }, true],
  ["s LIKE 'c%'", { min: 'apple', max: 'banana' }, false],
  ["s LIKE 'ba%'", { min: 'apple', max: 'banana' }, true],
  ["s NOT LIKE 'a%'", { min: 'ant', max: 'apple' }, false],
])('%s, given %o, might match: %s', (condition, known, outcome) => {
  expect(mightMatch(bindFilter(parseFilter(condition), FIELDS), () => known)).toBe(outcome);
});
