// Spark adopts our bucketed tables, and trusts their layout.
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toArrow } from '#dist/columns/arrow/to-arrow.js';
import { read, write } from '#dist/index.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { arbitraryTable, batchesOf } from '../../support/arbitraries.js';
import { scratchDirectory } from '../../support/files.js';
import { spark } from '../../support/spark.js';
import { tableOfSource } from '../../support/spark-tables.js';
import { sorted } from './compare.js';

const BUCKET_OF_FILE = "int(regexp_extract(_metadata.file_name, '_([0-9]+)[.]'))";

/** Saves a table, has Spark run the reported SQL, and gives a source of the table. */
async function adopt(name, data, writer) {
  const warehouseDir = scratchDirectory();
  const sink = writer.options({ warehouseDir }).saveAsTable(name);
  await pipeline(data, sink);
  for (const sql of [`DROP TABLE IF EXISTS ${name}`, ...sink.report.createTable.split(';\n')]) await spark.rows(sql);
  return read.options({ warehouseDir }).table(name);
}

describe('bucketed tables', () => {
  test.each([
    'BOOLEAN',
    'TINYINT',
    'SMALLINT',
    'INT',
    'BIGINT',
    'FLOAT',
    'DOUBLE',
    'DECIMAL(18,2)',
    'DECIMAL(38,2)',
    'STRING',
    'BINARY',
    'DATE',
    'TIMESTAMP',
    'TIMESTAMP_NTZ',
    'ARRAY<STRING>',
    'STRUCT<a: INT, b: STRING>',
    'STRING, j INT',
  ])("each row of k %s is in the bucket of Spark's hash()", async (type) => {
    const fields = parseDdl(`k ${type}`);
    const names = fields.map(({ name }) => name);
    const tables = fc.sample(arbitraryTable({ fields, minRows: 50, maxRows: 50 }), 4);
    await adopt('hashed', tables.flatMap((table) => batchesOf(table)).map(toArrow), write.bucketBy(7, ...names));
    const placed = await spark.rows(`SELECT pmod(hash(${names}), 7), ${BUCKET_OF_FILE} FROM hashed`);
    expect(placed).toHaveLength(200);
    expect(placed.filter(([hashed, filed]) => hashed !== filed)).toEqual([]);
  });

  test.each(['parquet', 'orc', 'json', 'csv'])('Spark joins two %s tables with no Exchange', async (format) => {
    const orders = Array.from({ length: 90 }, (_, n) => ({ id: (n * 37) % 50, note: `"${n}",\n`, part: `p/${n % 2}` }));
    const customers = Array.from({ length: 40 }, (_, id) => ({ id, name: id % 9 ? `c${id}` : null }));
    const writer = write.format(format).bucketBy(4, 'id').sortBy('id');
    const ours = await adopt('orders', orders, writer.schema('id INT, note STRING, part STRING').partitionBy('part'));
    await adopt('customers', customers, writer.schema('id INT, name STRING'));
    expect(sorted(await spark.table('SELECT * FROM orders'))).toEqual(sorted(await tableOfSource(ours)));

    const query = 'SELECT /*+ MERGE(orders) */ id, note, part, name FROM orders JOIN customers USING (id)';
    const [[plan]] = await spark.rows(`EXPLAIN ${query}`);
    expect(plan).toContain('SortMergeJoin');
    expect(plan).not.toContain('Exchange');
    const joined = await spark.table(query);
    const expected = orders
      .filter(({ id }) => id < 40)
      .map(({ id, note, part }) => [id, note, part, customers[id].name]);
    expect(sorted(joined)).toEqual(sorted([joined[0], ...expected]));
  });
});
