// An array of over a million values is converted in slices, and its spans move as they grow.
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { read, toRows } from '#dist/index.js';

const COUNT = 2 ** 20 + 1003;

async function rowsOf(text, schema) {
  const rows = [];
  await pipeline(
    [Buffer.from(text)],
    read.format('json').option('mode', 'permissive').schema(schema).decode(),
    toRows(),
    async (source) => {
      for await (const row of source) rows.push(row);
    },
  );
  return rows;
}

const firstDifference = (found, expected) =>
  found.length === expected.length ? expected.findIndex((value, i) => value !== found[i]) : 'length';

test('values and nulls keep their places across slices', async () => {
  const values = Array.from({ length: COUNT }, (_, i) => (i % 7 === 3 ? null : i));
  const [{ a }] = await rowsOf(JSON.stringify({ a: values }), 'a ARRAY<INT>');
  expect(firstDifference(a, values)).toBe(-1);
});

test.each([
  ['the wrong kind', '"x"'],
  ['too large a number', '3000000000'],
])('%s in a later slice spoils only its own array', async (_, misfit) => {
  const [row] = await rowsOf(`{"a":[[5],[${'1,'.repeat(COUNT)}${misfit}],[6]],"b":2}`, 'a ARRAY<ARRAY<INT>>, b INT');
  expect(row).toEqual({ a: null, b: 2 });
});

test('members that grow side by side keep their values', async () => {
  const records = Array.from({ length: 250_000 }, (_, i) => (i % 5 ? { n: i, s: `\n${i}` } : { n: i }));
  const [{ a }] = await rowsOf(JSON.stringify({ a: records }), 'a ARRAY<STRUCT<n: INT, s: STRING>>');
  const spell = ({ n, s }) => `${n} ${s ?? null}`;
  expect(firstDifference(a.map(spell), records.map(spell))).toBe(-1);
});
