import { describe, expect, test } from 'vitest';
import { bindFilter, resolveColumn } from '#dist/filter/bind.js';
import { columnRefs, conjuncts, describePredicate } from '#dist/filter/inspect.js';
import { parseFilter } from '#dist/filter/parse.js';
import { PreciseDate } from '#dist/rows/dates.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { batchOf, positionsWhere, thrownBy } from '../support/rows.js';

const UUID = '123e4567-e89b-12d3-a456-426614174000';
const batch = batchOf(
  `id BIGINT, name STRING, \`unit price\` DECIMAL(6,2), \`a.b\` INT, ratio FLOAT, at TIMESTAMP, opens TIME,
   raw BINARY, key UUID, tags ARRAY<STRING>, home STRUCT<city: STRING, geo: STRUCT<lat: DOUBLE>>`,
  [
    { id: 1, name: "O'Neil", 'unit price': '19.99', ratio: 0.1, at: '2024-01-31T12:00:00.000001Z', tags: [] },
    { id: 2, name: '50%', 'a.b': 7, at: '2024-01-31T12:00:00Z', opens: '09:30', home: { city: 'Oslo' } },
    { id: 2n ** 53n + 1n, name: 'a\\b', raw: Uint8Array.of(0xc0, 0xff), key: UUID, home: { geo: { lat: 1 } } },
  ],
);
const where = (condition, ...values) => positionsWhere(batch, condition, ...values);
const bind = (condition) => bindFilter(parseFilter(condition), batch.fields);

describe('names and literals', () => {
  test.each([
    ['ID = 1', [0]],
    ['`unit price` = 19.99', [0]],
    ['"unit price" > 19.985', [0]],
    ['a.b = 7', [1]],
    ["home.city = 'Oslo'", [1]],
    ['home.`geo`.LAT >= 1', [2]],
    ['home.geo.lat IS NULL', [0, 1]],
    ['tags IS NOT NULL', [0]],
    ["name = 'O''Neil'", [0]],
    [String.raw`name = 'O\'Neil'`, [0]],
    ['name = "50%"', [1]],
    [String.raw`name LIKE '%\%'`, [1]],
    [String.raw`name LIKE 'a\\\\b'`, [2]],
    ['id = 9007199254740993', [2]],
    ['id = 9007199254740992', []],
    ['id IN (1L, 2e0)', [0, 1]],
    ['id IN ()', []],
    ['id < 1e999', [0, 1, 2]],
    ["id = '2'", [1]],
    ['ratio = 0.1', [0]],
    ["at > '2024-01-31 12:00:00'", [0]],
    ["at = TIMESTAMP '2024-01-31T13:00:00+01:00'", [1]],
    ["at < TIMESTAMP '2024-01-31 12:00:00.0000005'", [1]],
    ["opens < TIME '10:00:00'", [1]],
    ["raw = X'C0FF'", [2]],
    [`key = '${UUID.toUpperCase()}'`, [2]],
    ['a.b <=> NULL', [0, 2]],
    ['id = 1 -- or 2\n /* or 3 */ OR id = 2', [0, 1]],
  ])('%s', (condition, positions) => {
    expect(where(condition)).toEqual(positions);
  });
});

describe('bound values', () => {
  test('take the place of each ?', () => {
    expect(where('id = ? OR name = ?', 2n ** 53n + 1n, '50%')).toEqual([1, 2]);
    expect(where('`unit price` = ?', 19.99)).toEqual([0]);
    expect(where('raw = ?', Buffer.from('c0ff', 'hex'))).toEqual([2]);
    expect(where('id <> ?', null)).toEqual([]);
  });

  test('keep the microseconds of a date', () => {
    const noon = Date.UTC(2024, 0, 31, 12);
    expect(where('at = ?', new Date(noon))).toEqual([1]);
    expect(where('at = ?', new PreciseDate(noon, 1000))).toEqual([0]);
  });

  test('fill an IN list from an array or a Set', () => {
    expect(where('id IN (?, ?)', [1, 5], new Set([2n]))).toEqual([0, 1]);
    expect(where('id NOT IN (?)', [])).toEqual([0, 1, 2]);
  });

  test('are never read as SQL', () => {
    expect(where('name = ?', "x' OR 1 = 1 --")).toEqual([]);
    expect(where("name <> '?'")).toEqual([0, 1, 2]);
  });

  test.each([
    [[], 'has no value'],
    [[1, 2], '1 ? for 2 values'],
    [[undefined], 'cannot be bound'],
    [[new Date(Number.NaN)], 'cannot be bound'],
    [[[1]], 'cannot be bound'],
  ])('are refused when they are %o', (values, message) => {
    const error = thrownBy(() => where('id = ?', ...values));
    expect(error).toMatchObject({ code: 'BAD_FILTER', message: expect.stringContaining(message) });
  });
});

test.each([
  ['', 'expected a column or a value but found the end'],
  ['nmae = 1', 'did you mean "name"?'],
  ['home.town IS NULL', '"home" has no member "town"'],
  ['id > 1 && id < 5', 'AND and OR'],
  ['id + 1 = 2', 'mapRows'],
  ['upper(name) = 1', 'mapRows'],
  ['unit price = 1', '`backticks`'],
  ['at > 2024-01-31', "'2024-01-31'"],
  ["at > DATE '2024-02-30'", 'not valid'],
  ["name = 'open", 'never closed'],
  ['name = 5', "put the value in 'quotes'"],
  ["id = 'five'", 'cannot compare BIGINT with the string "five"'],
  ['id = name', 'cannot compare BIGINT with the STRING'],
  ['name = "name"', 'could be a string or a column'],
  ['tags = 1', 'IS NULL'],
  ["id LIKE '1%'", 'LIKE pattern'],
  ["name LIKE 'a!' ESCAPE '!'", 'ends with its escape character'],
])('the mistake in %j is explained', (condition, message) => {
  const error = thrownBy(() => where(condition));
  expect(error).toMatchObject({ code: 'BAD_FILTER', message: expect.stringContaining(message) });
});

describe('size', () => {
  const numbers = Array.from({ length: 100_000 }, (_, i) => 2 * i);
  const many = batchOf(
    'n INT',
    numbers.map((_, n) => ({ n })),
  );

  // Scanning the list for each row would be 10^10 steps.
  test.each([
    ['an IN list', `n IN (${numbers})`, []],
    ['a bound array', 'n IN (?)', [numbers]],
  ])('%s of 100,000 values is searched for each of 100,000 rows', (_, condition, values) => {
    expect(positionsWhere(many, condition, ...values).join()).toBe(numbers.slice(0, 50_000).join());
  });

  test.each([
    ['parentheses', 1000, (depth) => `${'('.repeat(depth)}id = 1${')'.repeat(depth)}`],
    ['NOT', 1000, (depth) => `${'NOT '.repeat(depth)}id = 1`],
    ['OR inside OR', 1000, (depth) => `${'('.repeat(depth)}id = 1${' OR id < 0)'.repeat(depth)}`],
    ['AND inside OR', 400, (depth) => `${'id < 0 OR id > 0 AND ('.repeat(depth / 2)}id = 1${')'.repeat(depth / 2)}`],
  ])('%s may nest %i deep, and no deeper', (_, limit, nested) => {
    expect(where(nested(limit))).toEqual([0]);
    expect(describePredicate(structuredClone(bind(nested(limit))))).toMatch(/EqualTo\(id,1\)|In\(id, \[1]\)/);
    expect(thrownBy(() => where(nested(limit + 2)))).toMatchObject({ code: 'LIMIT_EXCEEDED' });
    expect(thrownBy(() => where(nested(10_000)))).toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('the deepest filter that an option allows can be cloned for a worker', () => {
    const deepest = parseFilter(`${'id < 0 OR id > 0 AND ('.repeat(300)}id = 1${')'.repeat(300)}`, [], 600);
    expect(describePredicate(structuredClone(bindFilter(deepest, batch.fields)))).toContain('EqualTo(id,1)');
  });

  test('LIKE does not backtrack without end', () => {
    const text = batchOf('s STRING', [{ s: 'a'.repeat(20_000) }]);
    expect(positionsWhere(text, 's LIKE ?', `${'%a'.repeat(200)}%b`)).toEqual([]);
  });
});

describe('a bound filter', () => {
  test.each([
    ['id < 1.5', 'LessThanOrEqual(id,1)'],
    ['5 <= id', 'GreaterThanOrEqual(id,5)'],
    ['`unit price` <> 2', 'Not(EqualTo(`unit price`,2.00))'],
    ['home.city IS NOT NULL', 'IsNotNull(home.city)'],
    ["name LIKE 'a%' OR name LIKE 'a_'", 'Or(StringStartsWith(name,a),Like(name,a_))'],
    ["at IN ('2024-01-31')", 'In(at, [2024-01-31 00:00:00])'],
    ['id = NULL', 'null'],
  ])('%s is described as %s', (condition, description) => {
    expect(describePredicate(bind(condition))).toBe(description);
  });

  test('splits into conditions and lists its columns', () => {
    const predicate = bind("id BETWEEN 1 AND 2 AND (HOME.city = name OR name = 'x') AND TRUE");
    expect(conjuncts(predicate).map(({ op }) => op)).toEqual(['compare', 'compare', 'or']);
    expect(columnRefs(predicate).map(({ path }) => path)).toEqual([['id'], ['home', 'city'], ['name']]);
  });
});

test('select takes a name as it is, then in any case, then as a path', () => {
  const fields = parseDdl('a STRUCT<b: INT, c: INT>, `a.b` INT, id INT, ID INT');
  const pathOf = (name) => resolveColumn(name, fields).path;
  expect(['a.b', 'A.c', '`a`.b', 'ID'].map(pathOf)).toEqual([['a.b'], ['a', 'c'], ['a', 'b'], ['ID']]);
  expect(() => pathOf('Id')).toThrow('could be any of "id", "ID"');
});
