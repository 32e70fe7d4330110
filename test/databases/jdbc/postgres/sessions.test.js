import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { read } from '#dist/index.js';
import { loadRows } from '../../../support/datasets.js';
import { startPostgres } from '../../../support/postgres.js';
import { freePort, serverDirectory, unprivileged } from '../../../support/servers.js';
import { pgHandles } from '../suite/pg-handles.js';
import { eventually, failure, idsOf, load, numbered, queryOf, sortedRows } from '../suite/support.js';

let server;

beforeAll(async () => {
  server = await startPostgres();
  await server.query('CREATE TABLE ids AS SELECT generate_series(0, 99) AS id');
});
afterAll(() => server.stop());

test('the login comes from the URL, the options or the PG variables', async () => {
  const { host, port, user, password } = server;
  const count = (url, options) => read.jdbc(url, 'ids', options).count();
  expect(await count(`jdbc:postgresql://${host}:${port}/postgres?user=${user}&password=${password}`)).toBe(100);
  expect(await count(`postgresql://nobody:wrong@${host}:${port}/postgres`, { user, password, driver: 'x' })).toBe(100);
  onTestFinished(() => vi.unstubAllEnvs());
  for (const [name, value] of Object.entries({ host, port, user, password }))
    vi.stubEnv(`PG${name.toUpperCase()}`, value);
  expect(await count('jdbc:postgresql:postgres')).toBe(100);
});

test('a server that is not there is named, with what to try', async () => {
  const url = `postgres://me:s3cret@127.0.0.1:${await freePort()}/shop`;
  expect((await failure(read.jdbc(url, 'ids').count())).message).toMatch(
    /^postgres:\/\/127.0.0.1:\d+\/shop: .*check that the server is running/,
  );
});

test('names fold as in SQL, unless only the name as typed exists', async () => {
  await server.query('CREATE SCHEMA other; CREATE TABLE other."Mixed" AS SELECT 7 AS id');
  for (const name of ['other.Mixed', 'OTHER."Mixed"']) expect(await idsOf(read.jdbc(server.url, name))).toEqual([7]);
  expect(await idsOf(read.jdbc(`${server.url}?currentSchema=other`, 'Mixed'))).toEqual([7]);
  expect(await idsOf(read.jdbc(server.url, 'Mixed', { sessionInitStatement: 'SET search_path = other' }))).toEqual([7]);
  expect((await failure(read.jdbc(server.url, 'mixed').count())).message).toContain('did you mean "other.Mixed"?');
  await load(numbered(1), server.url, 'Other.Fresh');
  await load(numbered(2), server.url, 'other.fresh', {
    mode: 'overwrite',
    createTableOptions: 'WITH (fillfactor = 50)',
  });
  expect(await server.query("SELECT reloptions FROM pg_class WHERE oid = 'other.fresh'::regclass")).toEqual([
    { reloptions: ['fillfactor=50'] },
  ]);
});

test('placeholders are $1 or ?, and a Date is an instant', async () => {
  const query = `SELECT '{"a":1}'::jsonb ? $1 AS has, $2::timestamptz AS at`;
  const at = new Date('2024-01-01T00:00:00.123Z');
  expect(await loadRows(queryOf(server.url, query, { params: ['a', at] }))).toEqual([{ has: true, at }]);
  expect((await failure(loadRows(queryOf(server.url, query, { params: ['a', at], readMode: 'copy' })))).code).toBe(
    'BAD_OPTION',
  );
});

test('prepareQuery goes before every statement', async () => {
  const source = read.jdbc(server.url, 'few', { prepareQuery: 'WITH few AS (SELECT * FROM ids WHERE id < 3)' });
  expect([await idsOf(source), await source.count()]).toEqual([[0, 1, 2], 3]);
});

test('truncate empties a partitioned table, and cascadeTruncate those that refer to one', async () => {
  await server.query(`
    CREATE TABLE parent (id int PRIMARY KEY) PARTITION BY RANGE (id); CREATE TABLE part PARTITION OF parent DEFAULT;
    CREATE TABLE child (id int REFERENCES parent); INSERT INTO parent VALUES (1); INSERT INTO child VALUES (1)`);
  const options = { mode: 'overwrite', truncate: true };
  await failure(load([{ id: 2 }], server.url, 'parent', options));
  await load([{ id: 2 }], server.url, 'parent', { ...options, cascadeTruncate: true });
  expect(await server.query('TABLE parent UNION ALL TABLE child')).toEqual([{ id: 2 }]);
});

test('all partitions share one snapshot', async () => {
  await server.query('CREATE TABLE moving AS SELECT * FROM ids');
  // It holds the first connection after its snapshot is taken, and before the others are opened.
  const sessionInitStatement = 'SELECT pg_advisory_xact_lock_shared(1)';
  const { handle, close } = await pgHandles(server.url).handle();
  onTestFinished(close);
  await handle.query('SELECT pg_advisory_lock(1)');
  const ids = idsOf(read.jdbc(server.url, 'moving', { partitionColumn: 'id', numPartitions: 4, sessionInitStatement }));
  await eventually(async () => (await handle.query('SELECT 1 FROM pg_locks WHERE NOT granted')).rowCount, 1);
  await handle.query('DELETE FROM moving');
  await handle.query('SELECT pg_advisory_unlock(1)');
  expect(await ids).toHaveLength(100);
});

test.each(['copy', 'cursor'])(
  "with readMode %s, the caller's transaction and settings stay theirs",
  async (readMode) => {
    const { handle, close } = await pgHandles(server.url).handle();
    onTestFinished(close);
    await handle.query("BEGIN; SET TIME ZONE 'Asia/Tokyo'");
    await load(numbered(3), handle, 'theirs');
    await failure(load([{ id: 'x' }], handle, 'theirs', { mode: 'append' }));
    await failure(loadRows(read.jdbc(handle, '(SELECT 1 / (id - 50) FROM ids) AS failing', { readMode })));
    for await (const _ of read.jdbc(handle, '(SELECT generate_series(1, 2000000000)) AS long', { readMode })) break;
    expect(await idsOf(read.jdbc(handle, 'theirs', { readMode }))).toEqual([0, 1, 2]);
    expect((await handle.query('SHOW TimeZone')).rows).toEqual([{ TimeZone: 'Asia/Tokyo' }]);
    await handle.query('ROLLBACK');
    expect((await failure(read.jdbc(handle, 'theirs').count())).code).toBe('NOT_FOUND');
  },
);

test('a cursor whose connection dies rejects', async () => {
  const query =
    'SELECT CASE WHEN id = 3000 THEN pg_terminate_backend(pg_backend_pid()) END FROM generate_series(1, 9999) id';
  expect((await failure(loadRows(queryOf(server.url, query, { readMode: 'cursor' })))).code).toBe('DATABASE_ERROR');
});

test('notices between the rows of a COPY are passed over', async () => {
  await server.query(
    "CREATE FUNCTION noisy(id int) RETURNS int AS 'BEGIN RAISE NOTICE ''%'', id; RETURN id; END' LANGUAGE plpgsql",
  );
  expect(await idsOf(queryOf(server.url, 'SELECT noisy(id) AS id FROM ids'))).toHaveLength(100);
});

test('a deferred constraint that fails at COMMIT fails the pipeline', async () => {
  await server.query('CREATE TABLE late (id int UNIQUE DEFERRABLE INITIALLY DEFERRED)');
  expect((await failure(load([{ id: 1 }, { id: 1 }], server.url, 'late', { mode: 'append' }))).message).toContain(
    'duplicate',
  );
});

test('TLS is used when the server has it, and checked when that is asked for', async () => {
  const isEncrypted = async (options) =>
    (await loadRows(queryOf(server.url, 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()', options)))[0].ssl;
  expect(await isEncrypted()).toBe(false);
  expect((await failure(isEncrypted({ sslmode: 'require' }))).message).toContain('option sslmode');

  const directory = serverDirectory('tls');
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const [key, cert] = [join(directory, 'key.pem'), join(directory, 'cert.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=elsewhere'.split(' ');
  execFileSync('openssl', [...request, '-keyout', key, '-out', cert], {
    ...unprivileged,
    cwd: directory,
    stdio: 'ignore',
  });
  for (const setting of [`ssl_key_file = '${key}'`, `ssl_cert_file = '${cert}'`, 'ssl = on']) {
    await server.query(`ALTER SYSTEM SET ${setting}`);
  }
  await server.query('SELECT pg_reload_conf()');
  await eventually(isEncrypted, true);
  expect(await isEncrypted({ sslmode: 'disable' })).toBe(false);
  expect(await isEncrypted({ sslmode: 'verify-ca', sslrootcert: cert })).toBe(true);
  await failure(isEncrypted({ sslmode: 'verify-full', sslrootcert: cert }));
  await failure(isEncrypted({ ssl: true }));
});

describe('the Redshift dialect, on PostgreSQL', () => {
  const url = () => server.url.replace('postgres:', 'jdbc:redshift:');

  beforeAll(() =>
    server.query(`
      CREATE TABLE statements (text text);
      CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN INSERT INTO statements VALUES (current_query()); RETURN NULL; END'`),
  );

  test('rows of mixed types go in and come back', async () => {
    const schema = 'id INT, name STRING, total DECIMAL(20,4), day DATE, at TIMESTAMP, ok BOOLEAN, x DOUBLE';
    const rows = numbered(6000).map(({ id, name }) => {
      const rest = { total: `${id}.0001`, day: '2024-02-29', at: new Date(id), ok: id % 2 === 0, x: id / 7 };
      return { id, name: id % 3 === 0 ? null : `${name}\\'`, ...rest };
    });
    await load(rows, url(), 'mixed', { schema, batchsize: 100_000 });
    await load(read.jdbc(url(), 'mixed'), url(), 'mixed', { mode: 'overwrite' });
    const source = read.jdbc(url(), 'public.mixed', { partitionColumn: 'id', numPartitions: 3 });
    expect(await sortedRows(source)).toEqual(rows);
    expect(await idsOf(source.where('name = ?', "name 1\\'"))).toEqual([1]);
    expect(await source.where("name = 'x' AND id > 1").explain()).toMatch(/WHERE "name" = 'x' AND "id" > 1$/m);
  });

  test('it uses no COPY, TRUNCATE or exported snapshot', async () => {
    await server.query(
      'CREATE TABLE watched (id int); CREATE TRIGGER note AFTER INSERT OR DELETE OR TRUNCATE ON watched EXECUTE FUNCTION note()',
    );
    await load([{ id: 1 }, { id: 2 }], url(), 'watched', { mode: 'overwrite', truncate: true });
    expect((await server.query('SELECT text FROM statements')).map(({ text }) => text)).toEqual([
      'DELETE FROM "watched"',
      'INSERT INTO "watched" ("id") VALUES ($1), ($2)',
    ]);
    await server.query(`
      CREATE ROLE plain LOGIN PASSWORD 'plain-sesame';
      REVOKE EXECUTE ON FUNCTION pg_export_snapshot() FROM PUBLIC`);
    const options = { user: 'plain', password: 'plain-sesame', predicates: ['true', 'true'], numPartitions: 2 };
    const rows = await loadRows(queryOf(url(), 'SELECT current_query() AS text', options));
    expect(rows.map(({ text }) => text.slice(0, 6))).toEqual(['SELECT', 'SELECT']);
    expect((await failure(loadRows(read.jdbc(url(), 'ids', { readMode: 'copy' })))).code).toBe('UNSUPPORTED');
  });
});
