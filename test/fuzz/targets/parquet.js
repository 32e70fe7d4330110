import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { columnValues } from '#dist/columns/scalar.js';
import { isNested } from '#dist/schema/types.js';
import { tableOf } from '../../support/arbitraries.js';
import { duckdb } from '../../support/duckdb.js';
import { readParquet, withFooter, writeParquet } from '../../support/parquet.js';

const TABLES = [
  tableOf('id BIGINT NOT NULL, name STRING, ok BOOLEAN', 40, (i) => [
    BigInt(i),
    i % 5 ? `é${i % 3}` : null,
    i % 3 === 0,
  ]),
  tableOf('big DECIMAL(30,2), small DECIMAL(5,1), at TIMESTAMP', 20, (i) => [
    BigInt(-i),
    BigInt(i % 2),
    BigInt(i) * 1000n,
  ]),
  tableOf('m MAP<STRING, ARRAY<STRUCT<a: SMALLINT, b: DOUBLE>>>', 20, (i) => [
    i % 4 ? [[`k${i}`, [[i, null], null].slice(i % 3)]] : null,
  ]),
];

// With a checksum or compression, most changes to a page would never reach its decoder.
const LAYOUTS = [
  { compression: 'none', pageChecksums: false, pageRows: 12, outputTimestampType: 'INT96' },
  {
    compression: 'none',
    pageChecksums: false,
    rowGroupRows: 25,
    dictionary: false,
    outputTimestampType: 'TIMESTAMP_MILLIS',
  },
  { compression: 'lz4', pageChecksums: false },
];

/** The delta encodings and byte stream split, which rowrace does not write. */
async function duckdbSeed() {
  const directory = mkdtempSync(join(tmpdir(), 'rowrace-fuzz-'));
  try {
    const path = join(directory, 'seed.parquet');
    const query = `SELECT i * i AS n, 's' || i AS s, i / 3 AS d FROM range(20) t(i)`;
    await duckdb(
      `COPY (${query}) TO '${path}' (PARQUET_VERSION V2, COMPRESSION uncompressed, DICTIONARY_SIZE_LIMIT 0)`,
    );
    return readFileSync(path);
  } finally {
    rmSync(directory, { recursive: true });
  }
}

async function ownSeed(table, layout) {
  const bytes = await writeParquet(table, { ...layout, bloomFilterColumns: table.fields[0].name });
  return withFooter(bytes, (footer) => Object.assign(footer, { keyValues: [] }));
}

export default {
  name: 'parquet',
  seeds: () =>
    Promise.all([duckdbSeed(), ...TABLES.flatMap((table) => LAYOUTS.map((layout) => ownSeed(table, layout)))]),
  async run(bytes) {
    const options = { datetimeRebaseMode: 'LEGACY' };
    const { fields, batches } = await readParquet(bytes, { batchBytes: 200, options });
    const values = batches.map(({ columns }) => columns.map(columnValues)).at(-1);
    for (const [i, { name, type }] of fields.entries()) {
      const value = isNested(type) ? null : (values?.[i].at(-1) ?? null);
      const column = { path: [name], type };
      await readParquet(bytes, {
        filter: value === null ? { op: 'isNull', column } : { op: 'in', column, values: [value] },
      });
    }
  },
};
