import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { loadRows } from '../../../support/datasets.js';
import { scratchDirectory } from '../../../support/files.js';
import { startPostgres } from '../../../support/postgres.js';
import { ddlOf, failure, idsOf, load, queryOf, sortedRows } from '../suite/support.js';

/** A type, what it is read as, and values. */
const TYPES = [
  ['bool', 'BOOLEAN', 't', 'f'],
  ['int2', 'SMALLINT', '-32768', '32767'],
  ['int4', 'INT', '-2147483648', '2147483647'],
  ['int8', 'BIGINT', '-9223372036854775808', '9223372036854775807'],
  ['float4', 'FLOAT', '0.1', '-0', 'NaN', '-Infinity', '1e-45'],
  ['float8', 'DOUBLE', '0.30000000000000004', '5e-324', 'NaN', 'Infinity'],
  ['numeric(38,5)', 'DECIMAL(38,5)', '-999999999999999999999999999999999.99999', '0', '10000', '0.00001'],
  ['numeric(3,-2)', 'DECIMAL(5,0)', '99900'],
  ['numeric(2,4)', 'DECIMAL(4,4)', '-0.0099'],
  ['numeric(50,2)', 'STRING', '1e47', 'NaN'],
  ['text', 'STRING', '', 'tab\t\\N "q" \'s\'\r\n😀', '\\.'],
  ['char(4)', 'STRING', 'a'],
  ['bytea', 'BINARY', '\\x', '\\x005cff'],
  ['date', 'DATE', '4713-01-01 BC', '0001-01-01 BC', '1582-10-10', '5874897-12-31', 'infinity', '-infinity'],
  ['time', 'TIME', '00:00:00.000001', '24:00:00'],
  ['timestamp', 'TIMESTAMP_NTZ', '2024-03-10 02:30:00.123456', '0100-01-01 BC', '200000-01-01', 'infinity'],
  ['timestamptz', 'TIMESTAMP', '1850-01-01 00:00:00.5+05:53:28', '1969-12-31 23:59:59.999999Z', '-infinity'],
  ['uuid', 'UUID', '123e4567-e89b-12d3-a456-426614174000'],
  ['json', 'STRING', '{"a":  1.10, "a": 2}'],
  ['jsonb', 'STRING', '[12345678901234567890123, null]', 'null'],
  ['mood', 'STRING', 'happy'],
  ['positive', 'DECIMAL(6,2)', '1.5'],
  ['pair', 'STRING', '(,)', '(1,"a b")'],
  ['interval', 'STRING', '1 mon -2 days 00:00:00.000003'],
  ['inet', 'STRING', '10.0.0.1', '10.0.0.1/8'],
  ['money', 'STRING', '12.34'],
  ['varbit', 'STRING', '101'],
  ['timetz', 'STRING', '01:02:03+04'],
  ['tstzrange', 'STRING', '[2024-01-01Z,)'],
  ['int4[]', 'ARRAY<INT>', '{}', '{1,NULL}'],
  ['text[]', 'ARRAY<STRING>', '{"","NULL",NULL,"a,\\"b\\\\{}"}'],
  ['int8[][]', 'ARRAY<ARRAY<BIGINT>>', '{{1,2},{3,NULL}}', '{}'],
  ['bytea[]', 'ARRAY<BINARY>', '{"\\\\x00ff"}'],
  ['timestamptz[]', 'ARRAY<TIMESTAMP>', '{infinity,"2024-01-01 00:00:00Z"}'],
  ['mood[]', 'ARRAY<STRING>', '{sad}'],
  ['positive[]', 'ARRAY<DECIMAL(6,2)>', '{1.25}'],
];
const NAMES = TYPES.map((_, i) => `c${i}`);

let server;

beforeAll(async () => {
  server = await startPostgres({ timezone: 'America/St_Johns', datestyle: 'SQL, DMY', extra_float_digits: 1 });
  await server.query(`
    CREATE TYPE mood AS ENUM ('sad', 'happy');
    CREATE TYPE pair AS (a int, b text);
    CREATE DOMAIN positive AS numeric(6,2) CHECK (VALUE > 0);
    CREATE TABLE every (id int, ${TYPES.map(([type], i) => `c${i} ${type}`).join(', ')})`);
  for (let id = 0; id < 7; id++) {
    const values = [id, ...TYPES.map((type) => type[2 + id] ?? null)];
    await server.query(`INSERT INTO every VALUES (${values.map((_, i) => `$${i + 1}`).join(', ')})`, values);
  }
});
afterAll(() => server.stop());

/** The columns in which a table differs from `every`, once its values are cast back. */
async function differences(table) {
  const tests = TYPES.map(
    ([type], i) => `bool_and(a.c${i}::text IS NOT DISTINCT FROM b.c${i}::${type}::text) AS "${type}"`,
  );
  const [same] = await server.query(`SELECT ${tests.join(', ')} FROM every a LEFT JOIN ${table} b USING (id)`);
  return Object.keys(same).filter((type) => !same[type]);
}

test('each type is read as its exact counterpart, or as text', async () => {
  const expected = TYPES.map(([, type], i) => `c${i} ${type}`).join(', ');
  expect(await ddlOf(read.jdbc(server.url, 'every').select(NAMES))).toBe(expected);
});

test.each(['copy', 'cursor'])(
  'with readMode %s, every type goes into a new table and into its own',
  async (readMode) => {
    const source = () => read.jdbc(server.url, 'public.every', { readMode });
    await load(source(), server.url, `new_${readMode}`);
    await server.query(`CREATE TABLE own_${readMode} (LIKE every)`);
    await load(source(), server.url, `own_${readMode}`, { mode: 'append' });
    expect([await differences(`new_${readMode}`), await differences(`own_${readMode}`)]).toEqual([[], []]);
  },
);

test.each(['UTC', 'America/New_York', 'Pacific/Chatham'])('every type survives Parquet under TZ=%s', async (TZ) => {
  const script = `
    import { pipeline } from 'node:stream/promises';
    import { read, write } from '#dist/index.js';
    const [url, file] = process.argv.slice(1);
    await pipeline(read.jdbc(url, 'every'), write.saveFile(file));
    await pipeline(read.parquet(file), write.mode('overwrite').jdbc(url, 'returned'));`;
  const args = ['--input-type=module', '-e', script, server.url, join(scratchDirectory(), 'every.parquet')];
  await promisify(execFile)(process.execPath, args, { env: { ...process.env, TZ } });
  expect(await differences('returned')).toEqual([]);
});

test('filters on far dates, infinities and NaN are pushed, and give the same rows', async () => {
  const filters = ["c13 < '0000-06-01'", "c13 > '+300000-01-01'", "c15 > '+10000-01-01'", "c16 < '1900-01-01'"];
  for (const filter of [...filters, "c5 = 'NaN'", 'c4 = 0.1', 'c4 = 0', "c20 < 'm'", 'c22 IS NULL', 'c29 IS NULL']) {
    const [pushed, plain] = [true, false].map((on) =>
      read.jdbc(server.url, 'every', { pushDownPredicate: on }).where(filter),
    );
    expect(await pushed.explain(), filter).toContain(' WHERE ');
    expect(await idsOf(pushed.select('id')), filter).toEqual(await idsOf(plain.select('id')));
  }
});

test.each(['copy', 'cursor'])(
  'with readMode %s, what does not fit is an error that names the fix',
  async (readMode) => {
    const misfits = [
      '1e20::numeric',
      '1e-19::numeric',
      "'NaN'::numeric(5,2)",
      "'[2:3]={1,2}'::int[]",
      "'{{1}}'::int[]",
    ];
    for (const value of [...misfits, "'294276-01-01'::timestamp"]) {
      const query = `SELECT ${value} AS x`;
      const error = await failure(loadRows(queryOf(server.url, query, { readMode })));
      expect(error.message, value).toMatch(/^column "x": .* option customSchema="x STRING"/);
      expect(await loadRows(queryOf(server.url, query, { readMode, customSchema: 'x STRING' }))).toHaveLength(1);
    }
    const fixed = queryOf(server.url, "SELECT 1e20::numeric AS x, 1.5::numeric AS y, '{{1}}'::int[] AS z", {
      readMode,
      customSchema: 'x DECIMAL(21,0), z ARRAY<ARRAY<BIGINT>>',
    });
    expect(await loadRows(fixed)).toEqual([{ x: '100000000000000000000', y: '1.500000000000000000', z: [[1n]] }]);
  },
);

test('values larger than the buffer are read', async () => {
  const query = "SELECT id, repeat('ab', id * 700000) AS text FROM generate_series(0, 3) id";
  const lengths = (await sortedRows(queryOf(server.url, query))).map(({ text }) => text.length);
  expect(lengths).toEqual([0, 1_400_000, 2_800_000, 4_200_000]);
});

test('digits of a second that a column would drop are refused', async () => {
  await server.query('CREATE TABLE seconds (at timestamptz(0))');
  await load([{ at: new Date(1000) }], server.url, 'seconds', { mode: 'append' });
  const error = await failure(load([{ at: new Date(1500) }], server.url, 'seconds', { mode: 'append' }));
  expect(error.message).toContain('0 digits of a second');
});
