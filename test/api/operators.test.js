import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { distinct, limit, read, select, toRows, where, write } from '#dist/index.js';
import { loadRows } from '../support/datasets.js';
import { scratchDirectory } from '../support/files.js';

const SCHEMA = 'id INT, kind STRING, place STRUCT<city: STRING, zip: INT>';
const ROWS = Array.from({ length: 60 }, (_, id) => ({
  id: id % 40,
  kind: id % 7 ? `k${id % 4}` : null,
  place: id % 5 ? { city: `c${id % 2}`, zip: id % 8 } : null,
}));

async function saved(format) {
  const path = join(scratchDirectory(), `rows.${format}`);
  await pipeline(ROWS, write.format(format).schema(SCHEMA).option('rowGroupRows', 10).saveFile(path));
  return read.format(format).schema(SCHEMA).load(path);
}

const unique = (rows) => [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];
const zipOf = (row) => ('zip' in row ? row.zip : (row.place?.zip ?? null));

/** Each has the columns that it needs, its arguments, and the same thing done to an array. */
const STEPS = [
  ['id', 'where', ['id >= ?', 25], (rows) => rows.filter(({ id }) => id >= 25)],
  ['kind', 'where', ["kind <> 'k1'"], (rows) => rows.filter(({ kind }) => kind !== null && kind !== 'k1')],
  ['place', 'where', ['place.zip > 2'], (rows) => rows.filter((row) => zipOf(row) > 2)],
  ['zip', 'where', ['zip IS NULL'], (rows) => rows.filter((row) => zipOf(row) === null)],
  ['kind', 'select', ['KIND'], (rows) => rows.map(({ kind }) => ({ kind }))],
  ['place', 'select', ['place.zip', 'kind'], (rows) => rows.map((row) => ({ zip: zipOf(row), kind: row.kind }))],
  ['kind', 'distinct', [], unique],
  ['kind', 'limit', [12], (rows) => rows.slice(0, 12)],
  ['kind', 'limit', [0], () => []],
];

test.each(['parquet', 'json'])('any chain of operators on %s gives what it gives on an array', async (format) => {
  const whole = await saved(format);
  const chains = fc.array(fc.constantFrom(...STEPS), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(chains, async (chain) => {
      let [source, expected, columns] = [whole, ROWS, ['id', 'kind', 'place']];
      const stages = [];
      for (const [needed, method, args, apply] of chain) {
        if (!columns.includes(needed)) continue;
        [source, expected] = [source[method](...args), apply(expected)];
        if (method === 'select') columns = Object.keys(apply(ROWS)[0]);
        stages.push({ where, select, distinct, limit }[method](...args));
      }
      expect(await loadRows(source)).toEqual(expected);
      expect(await source.count()).toBe(expected.length);
      expect((await source.schema()).names).toEqual(columns);
      expect(await pipeline(whole.select('*'), ...stages, toRows(), (rows) => rows.toArray())).toEqual(expected);
    }),
    { numRuns: 150 },
  );
});

test('explain shows what is pushed down, read and skipped', async () => {
  const plan = await (await saved('parquet')).filter('id >= 30').select('kind').limit(3).explain();
  expect(plan).toContain('PushedFilters: [GreaterThanOrEqual(id,30)]');
  expect(plan).toContain('ReadSchema: id INT, kind STRING\n');
  expect(plan).toContain('Skipped: 5 of 6 row groups');
  expect(plan).toMatch(/Project \[kind]\nLimit 3$/);
});

test('show prints the first rows, and says when there are more', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await (await saved('parquet')).select('id').show(2);
  expect(log.mock.calls).toEqual([['+---+\n| id|\n+---+\n|  0|\n|  1|\n+---+\nonly showing top 2 rows']]);
  log.mockRestore();
});

test("with a function, filter is Node's own and sees batches", async () => {
  const batches = await (await saved('json')).filter((batch) => batch.numRows === 60).toArray();
  expect(batches).toHaveLength(1);
});

test('a column that does not exist suggests the nearest', async () => {
  await expect((await saved('parquet')).select('knd').count()).rejects.toThrow('did you mean "kind"');
});

test.each(['csv', 'parquet', 'orc'])('maxFilterDepth can be raised to 600 for %s', async (format) => {
  const path = join(scratchDirectory(), `ids.${format}`);
  await pipeline([{ id: 1 }, { id: 2 }], write.saveFile(path));
  const filter = `${'id < 0 OR id > 0 AND ('.repeat(300)}id = 1${')'.repeat(300)}`;
  expect(() => read.load(path).where(filter)).toThrow('nests more than 400 deep');
  expect(await read.option('maxFilterDepth', 600).load(path).where(filter).count()).toBe(1);
});

test('maxFilterDepth refuses a deeper filter', () => {
  const source = read.option('maxFilterDepth', 1).load('any');
  expect(source.where('a = 1 OR b = 2 OR c = 3')).toHaveProperty('where');
  expect(() => source.where('a = 1 OR (b = 2 AND c = 3)')).toThrow('nests more than 1 deep');
});
