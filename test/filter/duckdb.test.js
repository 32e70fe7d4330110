// The same condition, on the same rows, must choose the same rows here and in DuckDB.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { batchOf, positionsWhere } from '../support/rows.js';

const NAN = Number.NaN;
const INFINITY = Number.POSITIVE_INFINITY;
const STRINGS = [
  '',
  'a',
  'A',
  'ab',
  'abc',
  'a%c',
  'a_c',
  'b',
  'é',
  'éa',
  '서울',
  '\uffff',
  '😀',
  'a😀c',
  "it's",
  'a\nc',
];

const COLUMNS = {
  tiny: { ddl: 'TINYINT', values: [-128, -1, 0, 1, 127] },
  small: { ddl: 'INT', values: [-(2 ** 31), -2, -1, 0, 1, 2, 20, 2 ** 31 - 1] },
  big: { ddl: 'BIGINT', values: [-(2n ** 63n), -1n, 0n, 1n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n] },
  huge: { ddl: 'UBIGINT', values: [0n, 1n, 2n ** 53n + 1n, 2n ** 63n, 2n ** 64n - 1n] },
  price: { ddl: 'DECIMAL(12,2)', values: ['-1.50', '-0.01', '0.00', '0.10', '1.00', '1.50', '19.99', '20.00'] },
  fine: { ddl: 'DECIMAL(30,8)', values: ['-1.5', '0', '1', '19.99', '19.99000001', '9007199254740993'] },
  single: { ddl: 'FLOAT', values: [-INFINITY, -1.5, -0, 0, 0.5, 1, 1.5, INFINITY, NAN] },
  twice: { ddl: 'DOUBLE', values: [-INFINITY, -1.5, -0, 0, 0.1, 1, 1.5, 19.99, 1e300, INFINITY, NAN] },
  word: { ddl: 'STRING', values: STRINGS },
  other: { ddl: 'STRING', values: STRINGS },
  born: { ddl: 'DATE', values: ['0001-01-01', '1969-12-31', '1970-01-01', '2024-01-31', '9999-12-31'] },
  seen: {
    ddl: 'TIMESTAMP_NTZ',
    sql: 'TIMESTAMP',
    values: ['1969-12-31 23:59:59.999999', '1970-01-01 00:00:00', '2024-01-31 00:00:00', '2024-01-31 00:00:00.000001'],
  },
  paid: { ddl: 'BOOLEAN', values: [true, false] },
};

const quoted = (value) => `'${Object.is(value, -0) ? '-0.0' : String(value).replaceAll("'", "''")}'`;

const EXACT_NUMBERS = '-129 -1.5 -1 -0.005 0 0.1 1 1.0 1.5 19.99 19.995 128 2147483648 9007199254740993'.split(' ');
const FLOAT_NUMBERS = ['-1.5', '0', '-0.0', '0.1', '1', '1.5', '19.99', "'NaN'", "'Infinity'", "'-Infinity'"];
const INSTANTS = [
  "DATE '1970-01-01'",
  "DATE '2024-01-31'",
  "TIMESTAMP '1969-12-31 23:59:59.999999'",
  "TIMESTAMP '2024-01-31 00:00:00.000001'",
];

/** Columns that compare with each other, and the literals that they compare with. */
const FAMILIES = [
  [['tiny', 'small', 'big', 'huge', 'price', 'fine'], EXACT_NUMBERS],
  [['single'], FLOAT_NUMBERS],
  [['twice'], FLOAT_NUMBERS],
  [['twice', 'single', 'tiny'], ['1.5']],
  [['twice', 'small', 'price'], ['1']],
  [['word', 'other'], STRINGS.map(quoted)],
  [['born', 'seen'], INSTANTS],
  [['paid'], ['TRUE', 'FALSE']],
];

const spaced = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(' '));
const maybeNot = fc.constantFrom('', 'NOT');

function testsOf([columns, literals]) {
  const column = fc.constantFrom(...columns);
  const literal = fc.constantFrom(...literals, 'NULL');
  const operand = fc.oneof({ arbitrary: literal, weight: 2 }, column);
  const comparison = fc.constantFrom('=', '==', '<>', '!=', '<', '<=', '>', '>=', 'IS NOT DISTINCT FROM');
  const list = fc.array(operand, { minLength: 1, maxLength: 5 }).map(String);
  return fc.oneof(
    spaced(column, comparison, operand),
    spaced(literal, comparison, column),
    spaced(column, 'IS DISTINCT FROM', operand),
    spaced(column, maybeNot, 'IN (', list, ')'),
    spaced(column, maybeNot, 'BETWEEN', operand, 'AND', operand),
    spaced(column, 'IS', maybeNot, 'NULL'),
  );
}

const pattern = fc.string({ unit: fc.constantFrom('%', '%', '_', 'a', 'c', 'é', '😀', '!%', '!_'), maxLength: 4 });

const { simple, condition } = fc.letrec((tie) => ({
  simple: fc.oneof(
    ...FAMILIES.map(testsOf),
    spaced('word', maybeNot, 'LIKE', pattern.map(quoted), "ESCAPE '!'"),
    fc.constantFrom('paid', 'paid IS TRUE', 'paid IS NOT FALSE', 'TRUE', 'NULL', '1 < 1.5', "'a' > 'b'"),
  ),
  condition: fc.oneof(
    { maxDepth: 4 },
    tie('simple'),
    spaced('NOT', tie('condition')),
    spaced('(', tie('condition'), ')'),
    spaced(tie('condition'), fc.constantFrom('AND', 'OR'), tie('condition')),
  ),
}));

const columns = Object.entries(COLUMNS);
const rows = fc.sample(
  fc.record(Object.fromEntries(columns.map(([name, { values }]) => [name, fc.constantFrom(...values, null)]))),
  { numRuns: 100, unbiased: true },
);
const batch = batchOf(columns.map(([name, { ddl }]) => `${name} ${ddl}`).join(), rows);

const tuples = rows.map((row, i) => `(${i}, ${Object.values(row).map((v) => (v === null ? 'NULL' : quoted(v)))})`);
const CREATE_TABLE = `
  CREATE TABLE t (i INT, ${columns.map(([name, { ddl, sql = ddl }]) => `${name} ${sql}`)});
  INSERT INTO t VALUES ${tuples};`;

async function expectAgreement(conditions) {
  const outcomes = conditions.map((each, k) => `(${each})::BOOLEAN AS c${k}`);
  const answers = await duckdb(`${CREATE_TABLE} SELECT ${outcomes} FROM t ORDER BY i`);
  for (const [k, each] of conditions.entries()) {
    const positionsOf = (outcome) => answers.flatMap((answer, i) => (answer[`c${k}`] === outcome ? i : []));
    expect(positionsWhere(batch, each), each).toEqual(positionsOf(true));
    expect(positionsWhere(batch, `NOT (${each})`), `NOT (${each})`).toEqual(positionsOf(false));
  }
}

test('single tests are true, false and unknown for the same rows as in DuckDB', () =>
  expectAgreement(fc.sample(simple, { numRuns: 500, unbiased: true })));

test('so are tests joined by AND, OR and NOT', () =>
  expectAgreement(fc.sample(condition, { numRuns: 200, unbiased: true })));

test('so are long chains of OR, whose equalities are gathered into lists', () => {
  const equality = spaced(fc.constantFrom('small', 'price'), '=', fc.constantFrom(...EXACT_NUMBERS));
  const chain = fc.array(fc.oneof({ arbitrary: equality, weight: 6 }, simple), { minLength: 12, maxLength: 20 });
  return expectAgreement(fc.sample(chain, 20).map((links) => links.join(' OR ')));
});
