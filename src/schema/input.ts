import type { Schema } from 'apache-arrow';
import { isArrowSchema } from '../columns/arrow/from-arrow.js';
import { fieldsOfArrow } from '../columns/arrow/types.js';
import { RowraceError } from '../errors.js';
import { parseDdl } from './ddl.js';
import { fieldsOfParquetJs, isParquetJsSchema, type ParquetJsSchema } from './parquetjs.js';
import type { Field } from './types.js';

/** A schema: Spark DDL such as `'id BIGINT, name STRING'`, an Arrow `Schema`, or a `ParquetSchema` of @dsnp/parquetjs. */
export type SchemaInput = string | Schema | ParquetJsSchema;

export function fieldsOfSchema(schema: SchemaInput): Field[] {
  if (typeof schema === 'string') return parseDdl(schema);
  if (isArrowSchema(schema)) return fieldsOfArrow(schema);
  if (isParquetJsSchema(schema)) return fieldsOfParquetJs(schema);
  throw new RowraceError('BAD_SCHEMA', 'a schema is DDL such as "id BIGINT, name STRING", or an Arrow Schema');
}
