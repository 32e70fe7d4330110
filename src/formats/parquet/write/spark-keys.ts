import type { DataType, Field } from '../../../schema/types.js';
import type { Json } from '../../format.js';
import { SparkKey } from '../metadata.js';

/** Spark trusts the calendar of a file only when it names a version from 3.1 on. This is the one that is followed. */
const SPARK_VERSION = '4.0.0';

const SPARK_NAMES: Partial<Record<DataType['kind'], string>> = {
  boolean: 'boolean',
  int8: 'byte',
  int16: 'short',
  int32: 'integer',
  int64: 'long',
  float32: 'float',
  float64: 'double',
  string: 'string',
  binary: 'binary',
  date: 'date',
};

/** The footer's keys for Spark. Its schema is left out when Spark lacks a type, so that it picks the nearest itself. */
export function sparkKeys(fields: Field[]): { key: string; value: string }[] {
  const keys = [{ key: SparkKey.version, value: SPARK_VERSION }];
  const schema = sparkType({ kind: 'struct', fields });
  return schema ? [...keys, { key: SparkKey.schema, value: JSON.stringify(schema) }] : keys;
}

function sparkType(type: DataType): Json | undefined {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'timestamp':
      if (type.unit === 'ns') return undefined;
      return type.utc ? 'timestamp' : 'timestamp_ntz';
    case 'array': {
      const elementType = sparkType(type.element.type);
      return elementType && { type: 'array', elementType, containsNull: type.element.nullable };
    }
    case 'map': {
      const keyType = sparkType(type.key.type);
      const valueType = sparkType(type.value.type);
      return keyType && valueType && { type: 'map', keyType, valueType, valueContainsNull: type.value.nullable };
    }
    case 'struct': {
      const fields = type.fields.map(({ name, type, nullable }) => ({
        name,
        type: sparkType(type),
        nullable,
        metadata: {},
      }));
      return fields.every((field) => field.type) ? { type: 'struct', fields } : undefined;
    }
    default:
      return SPARK_NAMES[type.kind];
  }
}
