import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { formatTable } from '#dist/api/show.js';
import { arbitraryTable, batchesOf } from '../support/arbitraries.js';
import { batchOf } from '../support/rows.js';

const linesOf = (batches, layout) => formatTable(batches, layout).split('\n').slice(0, -1);
const cellOf = (type, x, layout = { truncate: false }) =>
  linesOf([batchOf(`x ${type}`, [{ x }])], layout)[3]
    .slice(1, -1)
    .trim();

const people = batchOf('id INT, name STRING', [{ id: 1, name: 'a name of more than twenty letters' }, { id: 22 }]);

test("is Spark's table", () => {
  expect(linesOf([people], { more: true })).toEqual([
    '+---+--------------------+',
    '| id|                name|',
    '+---+--------------------+',
    '|  1|a name of more th...|',
    '| 22|                NULL|',
    '+---+--------------------+',
    'only showing top 2 rows',
  ]);
});

test('cells are whole and flush left without truncation', () => {
  expect(linesOf([people], { truncate: false }).slice(3, 5)).toEqual([
    '|1  |a name of more than twenty letters|',
    '|22 |NULL                              |',
  ]);
});

test('no rows still show the columns', () => {
  expect(linesOf([batchOf('id INT', [])])).toEqual(['+---+', '| id|', '+---+', '+---+']);
});

test.each([
  ['DOUBLE', 1, '1.0'],
  ['FLOAT', 0.1, '0.1'],
  ['DECIMAL(6,2)', '5', '5.00'],
  ['TIMESTAMP', '2024-01-31T12:30:00Z', '2024-01-31 12:30:00'],
  ['TIMESTAMP', '2024-01-31T12:30:00.000010Z', '2024-01-31 12:30:00.00001'],
  ['BINARY', Uint8Array.of(1, 255), '[01 FF]'],
  ['ARRAY<INT>', [1, null], '[1, NULL]'],
  ['MAP<STRING, STRUCT<a: INT, b: DATE>>', { k: { a: 1, b: '2024-01-31' } }, '{k -> {1, 2024-01-31}}'],
  ['STRING', 'a\n\tb\x1b[2J\u202e', String.raw`a\n\tb\u001b[2J\u202e`],
])('a %s shows as Spark prints it (%#)', (type, value, text) => {
  expect(cellOf(type, value)).toBe(text);
});

test('wide characters count twice, and none is cut in half', () => {
  const cities = batchOf('city STRING', [{ city: '서울' }, { city: 'Zu\u0308rich' }, { city: '東京都千代田区' }]);
  expect(linesOf([cities], { truncate: 8 }).slice(3, 6)).toEqual(['|   서울|', '| Zu\u0308rich|', '|東京...|']);
  expect(cellOf('STRING', '👩‍👩‍👧'.repeat(5), { truncate: 6 })).toBe('👩‍👩‍👧...');
});

test('a column that came later is NULL in the rows before it', () => {
  const batches = [batchOf('a INT', [{ a: 1 }]), batchOf('a DOUBLE, b STRING', [{ a: 1.5, b: 'x' }])];
  expect(linesOf(batches).slice(3, 5)).toEqual(['|  1|NULL|', '|1.5|   x|']);
});

test('to fit a terminal, wide columns narrow and then the last ones go', () => {
  const wide = batchOf('id INT, note STRING, more STRING', [{ id: 1, note: 'n'.repeat(20), more: 'm'.repeat(20) }]);
  expect(linesOf([wide], { maxWidth: 31 })[3]).toBe('|  1|nnnnnnnnn...|mmmmmmmmm...|');
  expect(linesOf([wide], { maxWidth: 24 }).slice(3)).toEqual([
    '|  1|nnnnnnnnnnnnnnn...|',
    '+---+------------------+',
    '1 more column: more',
  ]);
});

test('the lines of any table are equally wide, fit, and hold no control character', () => {
  fc.assert(
    fc.property(
      arbitraryTable({ maxRows: 4 }),
      fc.integer({ min: 5, max: 80 }),
      fc.nat(25),
      (table, maxWidth, truncate) => {
        const lines = linesOf(batchesOf(table), { maxWidth, truncate }).filter((line) => /^[+|]/.test(line));
        // A combining mark at the start of a cell joins the border before it, so cells are measured apart.
        const widths = lines.map((line) => line.split('|').reduce((sum, cell) => sum + stringWidth(cell) + 1, -1));
        expect(new Set(widths).size).toBe(1);
        expect(widths[0]).toBeLessThanOrEqual(maxWidth);
        expect(lines.join('')).not.toMatch(/\p{Cc}/u);
      },
    ),
    { numRuns: 60 },
  );
});
