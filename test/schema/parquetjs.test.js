import parquet from '@dsnp/parquetjs';
import { Field, Int32, Schema } from 'apache-arrow';
import { expect, test } from 'vitest';
import { formatDdl } from '#dist/schema/ddl.js';
import { fieldsOfParquetJs, isParquetJsSchema } from '#dist/schema/parquetjs.js';

const { ParquetFieldBuilder, ParquetSchema } = parquet;

test.each([
  [{ type: 'INT64' }, 'BIGINT NOT NULL'],
  [{ type: 'UTF8', optional: true }, 'STRING'],
  [{ type: 'ENUM', optional: true }, 'STRING'],
  [{ type: 'UINT_16', optional: true }, 'USMALLINT'],
  [{ type: 'TIMESTAMP_MILLIS', optional: true }, 'TIMESTAMP'],
  [{ type: 'DECIMAL', precision: 12, scale: 2, optional: true }, 'DECIMAL(12,2)'],
  [{ type: 'FIXED_LEN_BYTE_ARRAY', typeLength: 4, optional: true }, 'BINARY(4)'],
  [ParquetFieldBuilder.createTimeField({ isAdjustedToUTC: false, unit: { NANOS: {} } }), 'TIME(9)'],
  [{ type: 'DOUBLE', repeated: true }, 'ARRAY<DOUBLE>'],
  [ParquetFieldBuilder.createListField('UTF8'), 'ARRAY<STRING>'],
  [{ repeated: true, fields: { price: { type: 'DOUBLE' } } }, 'ARRAY<STRUCT<price: DOUBLE NOT NULL>>'],
  [
    {
      type: 'MAP',
      fields: { key_value: { repeated: true, fields: { key: { type: 'UTF8' }, value: { type: 'DATE' } } } },
    },
    'MAP<STRING, DATE> NOT NULL',
  ],
])('%j is %s', (definition, ddl) => {
  expect(formatDdl(fieldsOfParquetJs(new ParquetSchema({ x: definition })))).toBe(`x ${ddl}`);
});

test('only a ParquetSchema is taken for one', () => {
  expect(isParquetJsSchema(new ParquetSchema({ x: { type: 'INT32' } }))).toBe(true);
  expect([new Schema([new Field('x', new Int32())]), 'x INT', null, {}].some(isParquetJsSchema)).toBe(false);
});
