// The orders from CSV to Parquet the usual way in Node: csv-parse into @dsnp/parquetjs.
import { createReadStream } from 'node:fs';
import parquet from '@dsnp/parquetjs';
import { parse } from 'csv-parse';

const [input, output] = process.argv.slice(2);
const text = ['UTF8', (value) => value || undefined];
const columns = Object.entries({
  id: ['INT64', BigInt],
  customer: ['INT32', Number],
  quantity: ['INT32', Number],
  price: ['DOUBLE', Number],
  weight: ['DOUBLE', Number],
  paid: ['BOOLEAN', (value) => value === 'true'],
  shipped: ['DATE', (value) => new Date(value)],
  created: ['TIMESTAMP_MICROS', (value) => new Date(`${value}Z`)],
  mode: text,
  city: text,
  ref: text,
  note: text,
});
const fields = columns.map(([name, [type]]) => [name, { type, optional: true, compression: 'SNAPPY' }]);
const writer = await parquet.ParquetWriter.openFile(new parquet.ParquetSchema(Object.fromEntries(fields)), output);
for await (const row of createReadStream(input).pipe(parse({ columns: true }))) {
  for (const [name, [, convert]] of columns) row[name] = convert(row[name]);
  await writer.appendRow(row);
}
await writer.close();
