import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnValues } from '#dist/columns/scalar.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { decodeCopy, encodeCopy } from '../../../support/copy-binary.js';

function decodeRows(fields, chunks, maxRows) {
  return decodeCopy(fields, chunks, maxRows).flatMap(({ columns, rows }) => {
    const values = columns.map(columnValues);
    return Array.from({ length: rows }, (_, row) => values.map((column) => column[row]));
  });
}

const FIELDS = parseDdl('a BOOLEAN, b SMALLINT, c BIGINT, d DOUBLE, e STRING, f DATE, g TIMESTAMP, h ARRAY<INT>');
const row = fc.tuple(
  ...[
    fc.boolean(),
    fc.integer({ min: -32_768, max: 32_767 }),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.double(),
    fc.string({ unit: 'binary', maxLength: 30 }),
    fc.integer({ min: -3_000_000, max: 3_000_000 }),
    fc.bigInt(-(2n ** 60n), 2n ** 60n),
    fc.array(fc.option(fc.integer())),
  ].map((value) => fc.option(value)),
);

test('rows come out as they went in, at any batch size', () => {
  fc.assert(
    fc.property(fc.array(row, { maxLength: 30 }), fc.nat(12), (rows, maxRows) => {
      expect(decodeRows(FIELDS, [encodeCopy(FIELDS, rows)], maxRows)).toEqual(rows);
    }),
  );
});

test('a chunk may end anywhere', () => {
  const rows = fc.sample(row, 3);
  const bytes = encodeCopy(FIELDS, rows);
  for (let cut = 0; cut <= bytes.length; cut++) {
    expect(decodeRows(FIELDS, [bytes.subarray(0, cut), bytes.subarray(cut)])).toEqual(rows);
  }
});

test('a NUMERIC is read exactly when it fits, and refused otherwise', () => {
  const scale = fc.integer({ min: 0, max: 38 });
  const digits = fc
    .tuple(fc.bigInt(-(10n ** 12n), 10n ** 12n), fc.nat(30))
    .map(([n, zeros]) => n * 10n ** BigInt(zeros));
  fc.assert(
    fc.property(digits, scale, scale, scale, (unscaled, sentScale, a, b) => {
      const [wantedScale, precision] = [Math.min(a, b), Math.max(a, b, 1)];
      const bytes = encodeCopy([{ type: { kind: 'decimal', scale: sentScale } }], [[unscaled]]);
      const decode = () => decodeRows(parseDdl(`x DECIMAL(${precision},${wantedScale})`), [bytes]);
      const [scaled, divisor] = [unscaled * 10n ** BigInt(wantedScale), 10n ** BigInt(sentScale)];
      const fits = scaled % divisor === 0n && (scaled < 0n ? -scaled : scaled) / divisor < 10n ** BigInt(precision);
      if (fits) expect(decode()).toEqual([[scaled / divisor]]);
      else expect(decode).toThrow('does not fit');
    }),
    { numRuns: 1000 },
  );
});
