import { pipeline } from 'node:stream/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { write } from '#dist/index.js';
import { startPostgres } from '../../support/postgres.js';
import { spark } from '../../support/spark.js';
import { FAILS, judge, ourSource, ourTable, outcome, sorted } from './compare.js';

const LONG_MAX = 2n ** 63n - 1n;

/** A clause without what only spelling decides: letter case, and the type before a literal or the zeros and zone in it. */
function bare(clause) {
  return clause
    .toLowerCase()
    .replace(/(?:date|timestamp(?:tz)?) '/g, "'")
    .replace(/(\d)t(\d)/g, '$1 $2')
    .replace(/(:\d\d)(?:(\.\d*[1-9])0*|\.0+)?(?:z|\+00(?::00)?)?'/g, "$1$2'");
}

describe('JDBC', () => {
  let server;
  const input = (options) => {
    const { host, port, database, user, password } = server;
    const url = `jdbc:postgresql://${host}:${port}/${database}`;
    return { format: 'jdbc', options: { url, user, password, driver: 'org.postgresql.Driver', ...options } };
  };

  beforeAll(async () => {
    server = await startPostgres({ timezone: 'UTC' });
    await server.query(`
      CREATE TABLE events AS SELECT n::int8 AS id, n / 4.0::float8 AS weight, DATE '2024-01-01' + n AS day,
        TIMESTAMPTZ '2024-01-01Z' + n * INTERVAL '7 hours' AS sent, 'e' || n AS name FROM generate_series(-5, 40) n;
      INSERT INTO events (name) VALUES ('nulls')`);
  });
  afterAll(() => server?.stop());

  function clauses(partitionColumn, lowerBound, upperBound, numPartitions, pin = {}) {
    test(`${partitionColumn} from ${lowerBound} to ${upperBound} in ${numPartitions} partitions`, async () => {
      const bounds = { lowerBound: String(lowerBound), upperBound: String(upperBound) };
      const events = input({ dbtable: 'events', partitionColumn, numPartitions, ...bounds });
      const theirs = await outcome(async () => (await spark.clauses(events)).filter(Boolean).map(bare));
      await judge(pin, theirs, () =>
        outcome(async () => {
          const listed = /Predicates: \[(.*)\]/.exec(await ourSource(events).explain());
          return listed?.[1].split(', ').map(bare) ?? [];
        }),
      );
    });
  }

  for (const [lower, upper] of [
    [0, 100],
    [1, 100],
    [-50, 51],
    [-100, -7],
    [0, 5],
    [3, 4],
    [7, 7],
    [1, 20],
    [-LONG_MAX / 2n, LONG_MAX / 2n],
    [0, LONG_MAX],
  ]) {
    for (const count of [1, 2, 3, 6, 7, 10, 12]) clauses('id', lower, upper, count);
  }
  clauses('id', -LONG_MAX - 1n, LONG_MAX, 4);
  clauses('"id"', 0, 10, 2);
  clauses('WEIGHT', 0, 10, 3);
  clauses('day', '2024-01-01', '2024-03-01', 7);
  clauses('day', '1969-12-30', '1970-01-02', 5);
  clauses('sent', '2024-01-01 00:00:00', '2024-01-08 12:00:00.5', 7);
  clauses('sent', '2024-01-01', '2024-01-02T00:00:00+02:00', 2);
  clauses('id', 10, 0, 2, { fails: true });
  clauses('id', 0.5, 10, 2, { fails: true });
  clauses('name', 0, 10, 2, { fails: true });
  clauses('missing', 0, 10, 2, { fails: true });

  function reading(options, pin = {}) {
    test(`reads ${JSON.stringify(options)}`, async () => {
      await judge(pin, sorted(await outcome(() => spark.table(input(options)))), async (more) =>
        sorted(await outcome(() => ourTable(input({ ...options, ...more })))),
      );
    });
  }

  reading({ dbtable: 'events', partitionColumn: 'id', lowerBound: 0, upperBound: 20, numPartitions: 3 });
  reading({ dbtable: 'public.events', fetchsize: 7, customSchema: 'id DECIMAL(20,0)' });
  reading({ dbtable: '(SELECT name FROM events WHERE id < 0) AS early' });
  reading({ query: 'SELECT n FROM one', prepareQuery: 'WITH one AS (SELECT 1 AS n) ' });
  reading({ query: "SELECT current_setting('work_mem') AS m", sessionInitStatement: "SET work_mem = '5MB'" });
  reading({ query: 'SELECT 1', dbtable: 'events' }, { fails: true });
  reading(
    { dbtable: '(SELECT 1 AS n) AS one', partitionColumn: 'n', numPartitions: 2 },
    { spark: FAILS, ours: ['n INT', [1]] },
  );
  const value = (sql, pin, options) => reading({ query: `SELECT ${sql} AS v`, ...options }, pin);
  for (const sql of [
    'true',
    '1::int2',
    '1::int4',
    '1::int8',
    '0.1::float4',
    "'NaN'::float8",
    '1.5::numeric(10,2)',
    "'é'::varchar(5)",
    "'a'::char(3)",
    "'\\x01ff'::bytea",
    "'0001-01-01'::date",
    "'2024-01-05 10:20:30.123456+01'::timestamptz",
    `'{"a": 1}'::jsonb`,
    "'1 day'::interval",
    'ARRAY[1, NULL]',
    "ARRAY['a']",
    '1.5::numeric',
  ])
    value(sql);
  value("'2024-01-05 10:20:30'::timestamp", {}, { preferTimestampNTZ: true });
  const retyped = (sql, [theirType, theirs], [ourType, ours = theirs], back) =>
    value(sql, { spark: [`v ${theirType}`, [theirs]], ours: [`v ${ourType}`, [ours]], back });
  retyped("'2024-01-05 10:20:30'::timestamp", ['TIMESTAMP', '2024-01-05T10:20:30'], ['TIMESTAMP_NTZ'], {
    customSchema: 'v TIMESTAMP',
  });
  retyped("md5('')::uuid", ['STRING', 'd41d8cd9-8f00-b204-e980-0998ecf8427e'], ['UUID'], { customSchema: 'v STRING' });
  retyped("'10:20:30'::time", ['TIMESTAMP', '1970-01-01T10:20:30'], ['TIME', '10:20:30']);

  test('both create the same table, and each reads the rows of the other', async () => {
    const columns = `true AS a, 1Y AS b, 2S AS c, 3 AS d, 4L AS e, 0.1F AS f, 0.1D AS g, 1.50 AS h, 'é' AS i, X'01FF' AS j,
      DATE '2024-01-05' AS k, TIMESTAMP '2024-01-05 10:20:30.123456' AS l, TIMESTAMP_NTZ '2024-01-05 10:20:30' AS m,
      array(1, NULL) AS n`;
    const [theirs, ours] = ['theirs', 'ours'].map((dbtable) => input({ dbtable, preferTimestampNTZ: true }));
    await spark.save(`SELECT ${columns}`, theirs);
    await pipeline(ourSource(theirs), write.format('jdbc').options(ours.options).save());
    const definition = (table) =>
      server.query(
        `SELECT attname, format_type(atttypid, atttypmod) FROM pg_attribute
          WHERE attrelid = $1::regclass AND attnum > 0 ORDER BY attnum`,
        [table],
      );
    expect(await definition('ours')).toEqual(await definition('theirs'));
    const [, row] = await spark.table(`SELECT ${columns}`);
    expect((await spark.rows(ours))[0]).toEqual(row);
    expect((await ourTable(theirs))[1]).toEqual(row);
  });
});
