// Redshift has no server to run, so its dialect is tried on PostgreSQL.
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, onTestFinished, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { failure, load, queryOf } from '../databases/jdbc/suite/support.js';
import { scratchDirectory } from '../support/files.js';
import { startPostgres } from '../support/postgres.js';

const MIXED = `
  SELECT i AS id, i % 2 = 0 AS even, (i / 7)::DOUBLE AS ratio, (i / 100)::DECIMAL(20,4) AS total,
    CASE WHEN i % 9 > 0 THEN md5(i::VARCHAR) || '\\''é' END AS text, DATE '1900-01-01' + i::INT AS day,
    make_timestamp(i * 1000000007) AS wall, make_timestamp(i * 999999937)::TIMESTAMPTZ AS instant
  FROM range(100000) t(i)`;

async function startRedshift() {
  const server = await startPostgres();
  onTestFinished(server.stop);
  return { ...server, url: server.url.replace('postgres:', 'redshift:') };
}

test('100,000 rows of mixed types go from Parquet to the store and back', async () => {
  const { url } = await startRedshift();
  const directory = scratchDirectory();
  const [before, after] = [join(directory, 'before.parquet'), join(directory, 'after.parquet')];
  const duck = await (await DuckDBInstance.create()).connect();
  await duck.run(`COPY (${MIXED}) TO '${before}'`);
  await load(read.parquet(before), url, 'mixed');
  await pipeline(read.jdbc(url, 'mixed'), write.saveFile(after));
  const counts = `SELECT (SELECT count(*) FROM '${after}'), count(*) FROM (FROM '${before}' EXCEPT FROM '${after}')`;
  expect((await duck.runAndReadAll(counts)).getRows()).toEqual([[100_000n, 0n]]);
});

test('a server that is stopped midway fails the read', async () => {
  const { url, stop } = await startRedshift();
  let stopped;
  const reading = async () => {
    for await (const _ of queryOf(url, 'SELECT generate_series(1, 2000000000) AS id')) stopped ??= stop();
  };
  expect((await failure(reading())).code).toBe('DATABASE_ERROR');
  await stopped;
});
