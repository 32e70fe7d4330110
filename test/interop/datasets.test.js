import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { loadRows, makeRows, saveRows } from '../support/datasets.js';
import { scratchDirectory } from '../support/files.js';

const KEYS = ['a/b', 'x=y', '100%', '..', 'two words', '한국어', null, "it's [#1]"];

/** For each type, its value in row `n`. */
const VALUES = {
  BOOLEAN: (n) => n % 2 === 0,
  TINYINT: (n) => n - 20,
  SMALLINT: (n) => n * -700,
  INT: (n) => n * 50_000_000,
  BIGINT: (n) => BigInt(n - 20) << 50n,
  FLOAT: (n) => (n === 1 ? Number.NaN : -n / 4),
  DOUBLE: (n) => -(n ** 9) / 3,
  'DECIMAL(9,2)': (n) => `${n - 20}.25`,
  'DECIMAL(30,2)': (n) => String((-4n) ** BigInt(n)),
  STRING: (n) => 'aé'.repeat(n),
  BINARY: (n) => new Uint8Array(n).fill(200),
  DATE: (n) => `${1950 + n}-01-31`,
  TIMESTAMP: (n) => new Date((n - 20) * 1e10 + 500),
  TIMESTAMP_NTZ: (n) => new Date((n - 20) * 1e10),
  'ARRAY<INT>': (n) => [n, null, 1],
  'STRUCT<a: INT, b: STRING>': (n) => ({ a: n, b: 'x' }),
};

test('Spark and pyarrow agree with our partitions, buckets and tables', async () => {
  const root = scratchDirectory();
  const keyed = KEYS.map((k, id) => ({ id, k }));
  await saveRows(keyed, write.schema('id INT, k STRING').partitionBy('k').save(join(root, 'keys')));
  mkdirSync(join(root, 'keys/.rowrace-staging/writer'), { recursive: true });
  writeFileSync(join(root, 'keys/.rowrace-staging/writer/0'), 'half a file');

  const types = Object.keys(VALUES);
  const rows = makeRows(40, (n) =>
    Object.fromEntries(types.map((type, i) => [`c${i}`, n === 7 ? null : VALUES[type](n)])),
  );
  const typed = write.schema(types.map((type, i) => `c${i} ${type}`).join(', '));
  for (const i of types.keys()) await saveRows(rows, typed.bucketBy(997, `c${i}`).save(join(root, `buckets${i}`)));
  const misplaced = (i) => `SELECT ${i} AS type FROM parquet.\`${root}/buckets${i}\`
    WHERE pmod(hash(c${i}), 997) <> int(regexp_extract(_metadata.file_name, '_([0-9]+)[.]'))`;
  const partitionBy = ['c0', 'c6', 'c7', 'c11', 'c12', 'c13'];
  await saveRows(rows, typed.partitionBy(...partitionBy).save(join(root, 'ours')));

  const table = write
    .format('csv')
    .schema('id INT, note STRING, k STRING')
    .options({ warehouseDir: root, header: true });
  const notes = makeRows(50, (id) => ({ id, note: `say "${id}"`, k: `k${id % 2}` }));
  const { createTable } = await saveRows(notes, table.partitionBy('k').bucketBy(4, 'id').sortBy('id').saveAsTable('t'));

  const plan = {
    statements: [
      ...createTable.split(';\n'),
      'SET spark.sql.sources.bucketing.autoBucketedScan.enabled=false',
      `CREATE TABLE theirs USING parquet PARTITIONED BY (${partitionBy}) LOCATION '${root}/theirs'
        AS SELECT * FROM parquet.\`${root}/buckets0\``,
    ],
    queries: {
      keys: `SELECT * FROM parquet.\`${root}/keys\` ORDER BY id`,
      misplaced: [...types.keys()].map(misplaced).join(' UNION ALL '),
      table: 'SELECT * FROM t WHERE id IN (3, 8) ORDER BY id',
    },
  };
  const script = join(import.meta.dirname, 'datasets.py');
  const env = { ...process.env, PYTHONPATH: join(import.meta.dirname, '../support') };
  const printed = execFileSync(process.env.ROWRACE_PYTHON, [script, root], {
    cwd: root,
    env,
    input: JSON.stringify(plan),
  });
  expect(JSON.parse(printed)).toEqual({ keys: keyed, pyarrow: keyed, misplaced: [], table: [notes[3], notes[8]] });

  const directoriesOf = (name) =>
    readdirSync(join(root, name), { recursive: true }).filter((path) => /=[^/]*$/.test(path));
  expect(directoriesOf('ours').sort()).toEqual(directoriesOf('theirs').sort());
  const rowsAt = (name) => loadRows(read.load(join(root, name)).select('c1', ...partitionBy));
  expect(await rowsAt('theirs')).toEqual(await rowsAt('ours'));
  await saveRows(keyed, write.mode('overwrite').save(join(root, 'theirs')));
  expect(readdirSync(join(root, 'theirs'))).toHaveLength(2);
});
