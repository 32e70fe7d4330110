// A `ParquetSchema` of @dsnp/parquetjs as a schema. It is recognised by its shape, so that package need not be installed.
import { quote, RowraceError } from '../errors.js';
import { parseType } from './ddl.js';
import { arrayOf, type DataType, type Field, field, mapOf, structOf } from './types.js';

/** The parts of a `ParquetSchema` that say what its columns hold. */
export interface ParquetJsSchema {
  fields: Record<string, ParquetJsField>;
  fieldList: unknown[];
}

interface ParquetJsField {
  name: string;
  repetitionType: string;
  primitiveType?: string;
  originalType?: string;
  logicalType?: { TIME?: { unit: { NANOS?: unknown } } };
  precision?: number;
  scale?: number;
  typeLength?: number;
  fields?: Record<string, ParquetJsField>;
}

/** By a field's original type, or else its primitive type. */
const TYPE_NAMES: Record<string, string> = {
  BOOLEAN: 'BOOLEAN',
  INT_8: 'TINYINT',
  INT_16: 'SMALLINT',
  INT_32: 'INT',
  INT32: 'INT',
  INT_64: 'BIGINT',
  INT64: 'BIGINT',
  UINT_8: 'UTINYINT',
  UINT_16: 'USMALLINT',
  UINT_32: 'UINT',
  UINT_64: 'UBIGINT',
  FLOAT: 'FLOAT',
  DOUBLE: 'DOUBLE',
  UTF8: 'STRING',
  ENUM: 'STRING',
  JSON: 'STRING',
  BYTE_ARRAY: 'BINARY',
  BSON: 'BINARY',
  INTERVAL: 'BINARY(12)',
  DATE: 'DATE',
  TIME_MILLIS: 'TIME',
  TIME_MICROS: 'TIME',
  TIMESTAMP_MILLIS: 'TIMESTAMP',
  TIMESTAMP_MICROS: 'TIMESTAMP',
  INT96: 'TIMESTAMP',
};

export function isParquetJsSchema(value: unknown): value is ParquetJsSchema {
  const { fields, fieldList } = (value ?? {}) as Partial<ParquetJsSchema>;
  return Array.isArray(fieldList) && typeof fields === 'object' && fields !== null && !Array.isArray(fields);
}

export function fieldsOfParquetJs(schema: ParquetJsSchema): Field[] {
  return Object.values(schema.fields).map(fieldOf);
}

/** A repeated field is nullable because rows written for parquetjs leave it out when it is empty. */
function fieldOf(source: ParquetJsField): Field {
  const type = typeOf(source);
  const { name, repetitionType } = source;
  return field(name, repetitionType === 'REPEATED' ? arrayOf(type, false) : type, repetitionType !== 'REQUIRED');
}

function typeOf(source: ParquetJsField): DataType {
  if (!source.fields) return parseType(leafTypeName(source));
  const members = Object.values(source.fields);
  const repeated = members.length === 1 && members[0].repetitionType === 'REPEATED' ? members[0] : undefined;
  const entry = Object.values(repeated?.fields ?? {}).map(fieldOf);
  if (repeated && source.originalType === 'LIST') {
    return entry.length === 1 ? arrayOf(entry[0].type, entry[0].nullable) : fieldOf(repeated).type;
  }
  if (source.originalType === 'MAP' && entry.length === 2)
    return mapOf(entry[0].type, entry[1].type, entry[1].nullable);
  return structOf(members.map(fieldOf));
}

function leafTypeName(source: ParquetJsField): string {
  const kind = String(source.originalType ?? source.primitiveType);
  if (source.logicalType?.TIME) return source.logicalType.TIME.unit.NANOS ? 'TIME(9)' : 'TIME';
  if (kind === 'DECIMAL') return `DECIMAL(${source.precision},${source.scale ?? 0})`;
  if (kind === 'FIXED_LEN_BYTE_ARRAY') return source.typeLength ? `BINARY(${source.typeLength})` : 'BINARY';
  if (Object.hasOwn(TYPE_NAMES, kind)) return TYPE_NAMES[kind];
  const reason = `the ParquetSchema type ${quote(kind)} has no match here; give the schema as DDL`;
  throw new RowraceError('BAD_SCHEMA', reason, { column: source.name });
}
