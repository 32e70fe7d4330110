// What is raced. A job's `prepare(output)` gives our command, its peer's, and a check of our result.
// `output(name)` is a path in a directory that is emptied before each pair. Our command takes limits on threads and memory.
import { deepStrictEqual } from 'node:assert';
import { startPostgres } from '../test/support/postgres.js';
import { checkSameRows, pyarrow } from './check.js';
import { data, literal } from './data.js';
import { duckdb, node, program, query, rowrace, run } from './measure.js';

const ORDERS_TABLE = `(id bigint, customer integer, quantity integer, price numeric(12, 2), weight double precision,
  paid boolean, shipped date, created timestamp, mode text, city text, ref text, note text)`;

function convert(input, output, ...flags) {
  return ({ threads = 2, memory } = {}) =>
    rowrace('convert', input, output, ...flags, '--threads', String(threads), ...(memory ? ['--memory', memory] : []));
}

function againstDuckdb(name, target, inputName, outputName, { glob = '', flags = [], options = '' } = {}) {
  return {
    name,
    peerName: 'DuckDB',
    target,
    // The tighter the target, the more a busy host can sway five pairs.
    pairsFactor: target < 1 ? 3 : 1,
    async prepare(output) {
      const [source, ours, theirs] = [await data(inputName), output(outputName), output(`peer-${outputName}`)];
      return {
        ours: convert(source, ours, ...flags),
        peer: duckdb(`COPY (FROM ${literal(source + glob)}) TO ${literal(theirs)} ${options}`),
        check: () => checkSameRows(source + glob, ours),
        sizes: outputName.endsWith('.parquet') ? { ours, theirs, target: target <= 1 ? 1.05 : undefined } : undefined,
      };
    },
  };
}

function orcJobs(name, inputName, outputName) {
  const asParquet = (file) => file.replace('.orc', '.parquet');
  const prepare = (peerOf) => async (output) => {
    const [source, ours] = [await data(inputName), output(outputName)];
    const check = async () => checkSameRows(await data('orders.csv'), ours);
    return { ours: convert(source, ours), check, ...(await peerOf(source, ours, output)) };
  };
  const ownParquet = async (_, __, output) => ({
    peer: convert(await data(asParquet(inputName)), output(`peer-${asParquet(outputName)}`))(),
  });
  const arrow = (source, ours, output) => {
    const theirs = output(`peer-${outputName}`);
    return { peer: pyarrow(source, theirs), sizes: ours.endsWith('.orc') ? { ours, theirs, target: 1.1 } : undefined };
  };
  return [
    { name, peerName: 'own Parquet job', target: 1.3, prepare: prepare(ownParquet) },
    { name, peerName: 'pyarrow', prepare: prepare(arrow) },
  ];
}

function psql(server, ...commands) {
  return { argv: ['psql', server.url, '-qX', '-v', 'ON_ERROR_STOP=1', ...commands.flatMap((sql) => ['-c', sql])] };
}

function postgresJob(name, peerName, target, commandsOf) {
  return {
    name,
    peerName,
    target,
    async prepare(output) {
      const [server, csv] = [
        await startPostgres({ shared_buffers: '512MB', max_wal_size: '4GB' }),
        await data('orders.csv'),
      ];
      const load = (table) =>
        psql(
          server,
          `DROP TABLE IF EXISTS ${table}`,
          `CREATE TABLE ${table} ${ORDERS_TABLE}`,
          `\\copy ${table} FROM ${literal(csv)} CSV HEADER`,
        );
      await run(load('orders'));
      await run(psql(server, 'VACUUM FREEZE ANALYZE orders', 'CHECKPOINT'));
      return { ...commandsOf({ server, csv, load, output }), close: server.stop };
    },
  };
}

export const jobs = [
  againstDuckdb('orders CSV → Parquet', 0.75, 'orders.csv', 'out.parquet'),
  againstDuckdb('flights CSV → Parquet', 0.75, 'flights.csv', 'out.parquet'),
  againstDuckdb('orders JSON Lines → Parquet', 1, 'orders.jsonl', 'out.parquet'),
  againstDuckdb('orders Parquet → CSV', 1, 'orders.parquet', 'out.csv'),
  againstDuckdb('orders CSV → JSON Lines', 1, 'orders.csv', 'out.jsonl', { options: '(FORMAT json)' }),
  {
    name: 'orders CSV → row objects',
    peerName: 'uDSV',
    target: 1,
    async prepare() {
      const csv = await data('orders.csv');
      const expected = await query(`SELECT count(*)::INT, sum(quantity)::INT FROM ${literal(csv)}`);
      return {
        ours: ({ threads = 2, memory } = {}) =>
          node(program('rows.js'), csv, `threads=${threads}`, ...(memory ? [`memoryLimit=${memory}`] : [])),
        peer: node(program('udsv.js'), csv),
        check: ({ stdout }) => deepStrictEqual(JSON.parse(stdout), expected),
      };
    },
  },
  postgresJob('PostgreSQL → Parquet', 'psql, discarding', 1.5, ({ server, csv, output }) => ({
    ours: convert(server.url, output('out.parquet'), '--table', 'orders'),
    peer: psql(server, "\\copy orders TO '/dev/null' BINARY"),
    check: () => checkSameRows(csv, output('out.parquet')),
  })),
  ...orcJobs('orders CSV → ORC', 'orders.csv', 'out.orc'),
  ...orcJobs('orders ORC → CSV', 'orders.orc', 'out.csv'),
  {
    name: 'a 10-row CSV → stdout',
    peerName: 'node -e 0',
    target: 5,
    pairsFactor: 4,
    async prepare() {
      const check = ({ stdout }) =>
        deepStrictEqual(
          stdout
            .trimEnd()
            .split('\n')
            .map((line) => JSON.parse(line).id),
          [...Array(10).keys()],
        );
      return { ours: convert(await data('ten-rows.csv'), '-'), peer: node('-e', '0'), check };
    },
  },
  againstDuckdb('500 columns, CSV → Parquet', 2, 'wide.csv', 'out.parquet'),
  againstDuckdb('17 KB strings, CSV → Parquet', 2, 'long-strings.csv', 'out.parquet'),
  againstDuckdb('nested JSON Lines → Parquet', 2, 'nested.jsonl', 'out.parquet'),
  againstDuckdb('gzip CSV → Parquet', 2, 'orders.csv.gz', 'out.parquet'),
  againstDuckdb('orders CSV → partitioned Parquet', 2, 'orders.csv', 'out/', {
    flags: ['--partition-by', 'mode'],
    options: '(FORMAT parquet, PARTITION_BY (mode))',
  }),
  againstDuckdb('1,000 small CSVs → Parquet', 2, 'small-files', 'out.parquet', { glob: '/*/*.csv' }),
  postgresJob('orders CSV → PostgreSQL', 'psql', 2, ({ server, csv, load, output }) => ({
    ours: convert(csv, server.url, '--table', 'ours', '--mode', 'overwrite'),
    peer: load('theirs'),
    async check() {
      await run(psql(server, `\\copy ours TO ${literal(output('back.csv'))} CSV HEADER`));
      await checkSameRows(csv, output('back.csv'));
    },
  })),
  {
    name: 'orders CSV → Parquet',
    peerName: 'csv-parse + parquetjs',
    // The peer takes a minute, and the ratio needs no second digit.
    pairsFactor: 0,
    async prepare(output) {
      const [csv, ours] = [await data('orders.csv'), output('out.parquet')];
      const peer = node(program('parquetjs.js'), csv, output('peer.parquet'));
      return { ours: convert(csv, ours), peer, check: () => checkSameRows(csv, ours) };
    },
  },
];
