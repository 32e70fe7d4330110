import { bindFilter } from '#dist/filter/bind.js';
import { matchingRows } from '#dist/filter/evaluate.js';
import { describePredicate } from '#dist/filter/inspect.js';
import { parseFilter } from '#dist/filter/parse.js';
import { mightMatch } from '#dist/filter/statistics.js';
import { batchOf } from '../../support/rows.js';

// Names of one letter, so that a mutation often turns one column into another.
const batch = batchOf(
  `a INT, b BIGINT, c DECIMAL(12,2), d DATE, e FLOAT16, f DOUBLE, g BOOLEAN, h BINARY, i BINARY(2), j UUID, k TIME,
   l ARRAY<INT>, m TIMESTAMP(9), n VOID, p STRUCT<q: INT>, s STRING, t TIMESTAMP, u UBIGINT`,
  [
    { a: 1, b: 2, c: '1.50', d: '2024-01-31', e: 1, f: Number.NaN, g: true, s: 'é', t: new Date(0), u: 1, p: { q: 1 } },
    { h: Uint8Array.of(1), i: Uint8Array.of(1, 2), j: new Uint8Array(16), k: '12:00', l: [1], m: new Date(1) },
  ],
);

const SEEDS = [
  'a >= -1.5e3 AND (b <> 9007199254740993L OR NOT c BETWEEN .5 AND 19.99BD)',
  String.raw`s NOT LIKE '%a\_!%_' ESCAPE '!' OR s IN ('it''s', "bb", '\u00e9', NULL)`,
  "d < DATE '2024-01-31' AND t >= TIMESTAMP '2024-01-31 12:00:00.5+01:00' OR k = TIME '12:30' OR m > '1970-01-01'",
  "p.`q` IS NOT NULL AND g IS TRUE AND f <=> 'NaN' AND h = X'C0FF' -- note\n AND /* and */ u IS DISTINCT FROM b",
  "a = b OR c < f OR d = t OR h > i OR e <= u OR n = 1 OR 1 IN (1, 2) OR 'a' LIKE 'a' OR l IS NULL",
];

export default {
  name: 'filter',
  seeds: async () => SEEDS.map((text) => Buffer.from(text)),
  async run(bytes) {
    const predicate = bindFilter(parseFilter(Buffer.from(bytes).toString()), batch.fields);
    describePredicate(predicate);
    const matches = matchingRows(predicate, batch).length > 0;
    if (matches && !mightMatch(predicate, () => undefined)) throw new Error('a matching row was ruled out');
  },
};
