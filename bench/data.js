// The benchmark's inputs. Each is made on first use, and kept in the user's cache.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { query, rowrace, run } from './measure.js';

export const DIRECTORY = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'rowrace', 'bench');
const DEFINITIONS = resolve(process.env.BENCH_DIR ?? join(import.meta.dirname, '../../shared/bench'));
const FLIGHTS = join(import.meta.dirname, 'node_modules/vega-datasets/data/flights-3m.parquet');

export const literal = (text) => `'${text.replaceAll("'", "''")}'`;

function copy(select, options = '') {
  return async (path) => query(`COPY (${await select()}) TO ${literal(path)} ${options}`);
}

function orders(rest = '') {
  return async () => `FROM ${literal(await data('orders.parquet'))} ${rest}`;
}

function ordersTimes(times) {
  return async () => `SELECT o.* REPLACE (id + n * 2000000 AS id) FROM (${await orders()()}) o, range(${times}) t(n)`;
}

function wideColumn(n) {
  const value = `hash(i, ${n})`;
  const kinds = [`${value} % 100000`, `${value} % 100000 / 100`, `'v' || ${value} % 1000`, `${value} % 2 = 0`];
  return `${kinds[n % 4]} AS c${n}`;
}

const NESTED = `SELECT id, {'id': customer, 'address': {'city': city, 'ref': ref}} AS customer, string_split(note, ' ') AS tags,
  list_transform(range(1 + id % 3), lambda n: {'quantity': quantity + n, 'weight': weight, 'mode': mode}) AS lines`;

const RECIPES = {
  'orders.parquet': (path) =>
    query(`${readFileSync(join(DEFINITIONS, 'orders.sql'), 'utf8')}; COPY orders TO ${literal(path)}`),
  'orders.csv': copy(orders()),
  'orders.csv.gz': copy(orders()),
  'orders.jsonl': copy(orders(), '(FORMAT json)'),
  'orders.orc': async (path) => run(rowrace('convert', await data('orders.csv'), path)),
  'ten-rows.csv': copy(orders('LIMIT 10')),
  'flights.csv': copy(() => `FROM ${literal(FLIGHTS)}`),
  'wide.csv': copy(() => `SELECT ${Array.from({ length: 500 }, (_, n) => wideColumn(n))} FROM range(50000) t(i)`),
  'long-strings.csv': copy(
    () => `SELECT i AS id, string_agg(md5((i * 999 + n % 200)::TEXT), ', ') AS body
      FROM range(12000) t(i), range(500) u(n) GROUP BY i ORDER BY i`,
  ),
  'nested.jsonl': copy(async () => `${NESTED} ${await orders('LIMIT 1000000')()}`, '(FORMAT json)'),
  'small-files': copy(
    async () => `SELECT *, id // 200 AS part ${await orders('LIMIT 200000')()}`,
    '(FORMAT csv, PARTITION_BY (part))',
  ),
  'orders-x10.csv': copy(ordersTimes(10)),
  'gigabyte-array.json': copy(async () => `${await ordersTimes(3)()} LIMIT 4500000`, '(FORMAT json, ARRAY true)'),
  'one-row-group.parquet': copy(async () => `${await ordersTimes(3)()} LIMIT 5000000`, '(ROW_GROUP_SIZE 5000000)'),
  'gigabyte.xml': async (path) => {
    const parquet = await data('orders.parquet');
    await run(rowrace('convert', parquet, parquet, '-o', path, '-w', 'rowTag=order', '--limit', '2700000'));
  },
};

export async function data(name) {
  const path = join(DIRECTORY, name);
  if (existsSync(path)) return path;
  console.error(`making ${name}`);
  const unfinished = join(DIRECTORY, `unfinished-${name}`);
  mkdirSync(DIRECTORY, { recursive: true });
  rmSync(unfinished, { recursive: true, force: true });
  await RECIPES[name](unfinished);
  renameSync(unfinished, path);
  return path;
}

export function installPeers() {
  if (!existsSync(FLIGHTS)) execFileSync('npm', ['ci', '--silent'], { cwd: import.meta.dirname, stdio: 'inherit' });
}
