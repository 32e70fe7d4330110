// npm run demo: a CSV to Parquet, and a SQLite table to a partitioned dataset. Both go under demo-output/.
import { join, relative } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { read, write } from 'rowrace';

const here = (...parts) => relative('.', join(import.meta.dirname, ...parts));
const output = (name) => here('../demo-output', name);
const replacing = write.mode('overwrite');

const schema = 'id BIGINT, customer STRING, price DECIMAL(12,2), country STRING, created TIMESTAMP_NTZ';
const file = replacing.saveFile(output('orders.parquet'));
await pipeline(read.schema(schema).csv(here('orders.csv'), { header: true }), file);
console.log(`${here('orders.csv')} → ${output('orders.parquet')}: ${file.report.rows} rows`);
await read.parquet(output('orders.parquet')).show(5);

try {
  const database = output('shop.db');
  await pipeline(read.parquet(output('orders.parquet')), replacing.jdbc(database, 'orders'));
  const dataset = replacing.partitionBy('country').option('maxRecordsPerFile', 3).save(output('lake'));
  await pipeline(read.jdbc(database, 'orders'), dataset);
  console.log(`\n${database} → ${output('lake')}: ${dataset.report.rows} rows in these files`);
  for (const path of dataset.report.files) console.log(`  ${relative(output('lake'), path)}`);
  await read.parquet(output('lake')).where("country = 'NO'").show();
} catch (error) {
  // better-sqlite3 is optional, and npm leaves it out where it cannot be built.
  if (error.code !== 'MISSING_DEPENDENCY') throw error;
  console.log(`\nThe SQLite part is left out: ${error.message}`);
}
