// Our batches as Arrow's objects, over the same buffers. Import this only on demand: apache-arrow is slow to load.
import * as arrow from 'apache-arrow';
import type { DataType, Field } from '../../schema/types.js';
import type { Batch, Column } from '../batch.js';
import { EXTENSION_KEY, UUID_EXTENSION } from './types.js';

const PLAIN_TYPES = {
  null: arrow.Null,
  boolean: arrow.Bool,
  int8: arrow.Int8,
  int16: arrow.Int16,
  int32: arrow.Int32,
  int64: arrow.Int64,
  uint8: arrow.Uint8,
  uint16: arrow.Uint16,
  uint32: arrow.Uint32,
  uint64: arrow.Uint64,
  float16: arrow.Float16,
  float32: arrow.Float32,
  float64: arrow.Float64,
  string: arrow.Utf8,
  binary: arrow.Binary,
  date: arrow.DateDay,
};

const NO_BYTES = new Uint8Array(0);
const schemas = new WeakMap<Field[], arrow.Schema>();

export function toArrowSchema(fields: Field[]): arrow.Schema {
  const schema = schemas.get(fields) ?? new arrow.Schema(fields.map(toArrowField));
  schemas.set(fields, schema);
  return schema;
}

function toArrowField({ name, type, nullable }: Field): arrow.Field {
  const metadata = new Map(type.kind === 'uuid' ? [[EXTENSION_KEY, UUID_EXTENSION]] : []);
  return new arrow.Field(name, toArrowType(type), nullable, metadata);
}

function toArrowType(type: DataType): arrow.DataType {
  switch (type.kind) {
    case 'decimal':
      return new arrow.Decimal(type.scale, type.precision, 128);
    case 'uuid':
      return new arrow.FixedSizeBinary(16);
    case 'fixedBinary':
      return new arrow.FixedSizeBinary(type.size);
    case 'time':
      return type.unit === 'ns' ? new arrow.TimeNanosecond() : new arrow.TimeMicrosecond();
    case 'timestamp':
      return new (type.unit === 'ns' ? arrow.TimestampNanosecond : arrow.TimestampMicrosecond)(type.utc ? 'UTC' : null);
    case 'array':
      return new arrow.List(toArrowField(type.element));
    case 'map': {
      const entry = new arrow.Struct([type.key, type.value].map(toArrowField));
      return new arrow.Map_(new arrow.Field('entries', entry, false));
    }
    case 'struct':
      return new arrow.Struct(type.fields.map(toArrowField));
    default:
      return new PLAIN_TYPES[type.kind]();
  }
}

function structData(type: arrow.DataType, length: number, children: arrow.Data[]): arrow.Data {
  return new arrow.Data(type, 0, length, 0, undefined, children);
}

function toData(column: Column, type: arrow.DataType): arrow.Data {
  const { length, nullCount, validity, values, offsets } = column;
  const isMap = column.type.kind === 'map';
  const members: arrow.Field[] = isMap ? type.children[0].type.children : type.children;
  let children = column.children.map((child, position) => toData(child, members[position].type));
  if (isMap) children = [structData(type.children[0].type, column.children[0].length, children)];
  const hasValues = !['null', 'array', 'map', 'struct'].includes(column.type.kind);
  const View = type.ArrayType;
  const data = hasValues
    ? new View(values.buffer, values.byteOffset, values.length / View.BYTES_PER_ELEMENT)
    : undefined;
  const buffers = [offsets ?? undefined, data, validity ?? NO_BYTES];
  return new arrow.Data(type, 0, length, nullCount, buffers as never, children);
}

export function toArrow({ fields, columns, rows }: Batch): arrow.RecordBatch {
  const schema = toArrowSchema(fields);
  const children = columns.map((column, position) => toData(column, schema.fields[position].type));
  const data = structData(new arrow.Struct(schema.fields), rows, children);
  // The constructor would merge columns that share a name, and takes time quadratic in their number.
  return Object.assign(new arrow.RecordBatch({}), { schema, data });
}
