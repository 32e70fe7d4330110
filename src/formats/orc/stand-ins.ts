// Types that ORC lacks are stored as one that holds all their values, with an attribute that names the original.
import type { Column } from '../../columns/batch.js';
import { conformColumn } from '../../columns/conform.js';
import { nullColumn } from '../../columns/reshape.js';
import { columnOf, columnValues } from '../../columns/scalar.js';
import { BIGINT, BINARY, type DataType, decimalOf, INT, sameType } from '../../schema/types.js';
import { corrupt } from './errors.js';

const STAND_INS: Partial<Record<DataType['kind'], DataType>> = {
  null: { kind: 'int8' },
  uint8: { kind: 'int16' },
  uint16: INT,
  uint32: BIGINT,
  uint64: decimalOf(20, 0),
  float16: { kind: 'float32' },
  uuid: BINARY,
  fixedBinary: BINARY,
  time: BIGINT,
};

/** The type that a flat `type` is stored as. As in Spark, TIMESTAMP_NTZ is its microseconds. */
export function storedTypeOf(type: DataType): DataType {
  if (type.kind === 'timestamp' && !type.utc && type.unit === 'us') return BIGINT;
  return STAND_INS[type.kind] ?? type;
}

/** Changes a flat column to its stand-in, or back. */
export function recast(column: Column, type: DataType): Column {
  if (type.kind === 'null') {
    if (column.nullCount < column.length) throw corrupt('a VOID column holds a value');
    return nullColumn(type, column.length);
  }
  const isTemporal = [type, column.type].some(({ kind }) => kind === 'time' || kind === 'timestamp');
  if (isTemporal || sameType(column.type, type)) return { ...column, type };
  return type.kind === 'float16' ? columnOf(type, columnValues(column)) : conformColumn(column, type);
}
