// Types are plain JSON, so they cross threads and processes and need no Arrow classes.

export type TimeUnit = 'us' | 'ns';

export type IntegerKind = 'int8' | 'int16' | 'int32' | 'int64' | 'uint8' | 'uint16' | 'uint32' | 'uint64';
export type FloatKind = 'float16' | 'float32' | 'float64';

/** The type of a column. */
export type DataType =
  | { kind: 'null' | 'boolean' | IntegerKind | FloatKind | 'string' | 'binary' | 'uuid' | 'date' }
  | { kind: 'decimal'; precision: number; scale: number }
  | { kind: 'fixedBinary'; size: number }
  | { kind: 'time'; unit: TimeUnit }
  /** An instant (TIMESTAMP) when `utc`, otherwise a wall-clock time (TIMESTAMP_NTZ). */
  | { kind: 'timestamp'; unit: TimeUnit; utc: boolean }
  | { kind: 'array'; element: Field }
  | { kind: 'map'; key: Field; value: Field }
  | { kind: 'struct'; fields: Field[] };

/** A named column, or a member of a nested type. */
export interface Field {
  name: string;
  type: DataType;
  nullable: boolean;
}

export const MAX_DECIMAL_PRECISION = 38;

export const NULL: DataType = { kind: 'null' };
export const BOOLEAN: DataType = { kind: 'boolean' };
export const INT: DataType = { kind: 'int32' };
export const BIGINT: DataType = { kind: 'int64' };
export const DOUBLE: DataType = { kind: 'float64' };
export const STRING: DataType = { kind: 'string' };
export const BINARY: DataType = { kind: 'binary' };
export const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: DataType = { kind: 'timestamp', unit: 'us', utc: true };
export const TIMESTAMP_NTZ: DataType = { kind: 'timestamp', unit: 'us', utc: false };

export function field(name: string, type: DataType, nullable = true): Field {
  return { name, type, nullable };
}

export function decimalOf(precision: number, scale: number): DataType {
  return { kind: 'decimal', precision, scale };
}

export function arrayOf(element: DataType, nullable = true): DataType {
  return { kind: 'array', element: field('element', element, nullable) };
}

export function mapOf(key: DataType, value: DataType, nullable = true): DataType {
  return { kind: 'map', key: field('key', key, false), value: field('value', value, nullable) };
}

export function structOf(fields: Field[]): DataType {
  return { kind: 'struct', fields };
}

export function isInteger(type: DataType): type is { kind: IntegerKind } {
  return type.kind.startsWith('int') || type.kind.startsWith('uint');
}

export function isFloat(type: DataType): type is { kind: FloatKind } {
  return type.kind.startsWith('float');
}

export function isNested(type: DataType): boolean {
  return type.kind === 'array' || type.kind === 'map' || type.kind === 'struct';
}

/** The members of a nested type, in the order of a column's `children`. */
export function childFields(type: DataType): Field[] {
  if (type.kind === 'array') return [type.element];
  if (type.kind === 'map') return [type.key, type.value];
  return type.kind === 'struct' ? type.fields : [];
}

const WIDTHS: Partial<Record<DataType['kind'], number>> = {
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  float16: 2,
  int32: 4,
  uint32: 4,
  float32: 4,
  date: 4,
  int64: 8,
  uint64: 8,
  float64: 8,
  time: 8,
  timestamp: 8,
  decimal: 16,
  uuid: 16,
};

/** The bytes that one value takes, or 0 for types with no whole, fixed number of them. */
export function byteWidth(type: DataType): number {
  return type.kind === 'fixedBinary' ? type.size : (WIDTHS[type.kind] ?? 0);
}

/** The smallest and the largest value of an integer type. */
export function integerRange(kind: IntegerKind): [bigint, bigint] {
  const bits = BigInt(byteWidth({ kind }) * 8);
  return kind.startsWith('u') ? [0n, (1n << bits) - 1n] : [-(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n];
}

/** Whether two types hold the same values in the same layout. Nullability is not compared. */
export function sameType(a: DataType, b: DataType): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case 'decimal':
      return b.kind === a.kind && a.precision === b.precision && a.scale === b.scale;
    case 'fixedBinary':
      return b.kind === a.kind && a.size === b.size;
    case 'time':
      return b.kind === a.kind && a.unit === b.unit;
    case 'timestamp':
      return b.kind === a.kind && a.unit === b.unit && a.utc === b.utc;
    case 'array':
      return b.kind === a.kind && sameType(a.element.type, b.element.type);
    case 'map':
      return b.kind === a.kind && sameType(a.key.type, b.key.type) && sameType(a.value.type, b.value.type);
    case 'struct':
      return b.kind === a.kind && sameFields(a.fields, b.fields);
    default:
      return a.kind === b.kind;
  }
}

/** Whether two schemas have the same names and types in the same order. */
export function sameFields(a: Field[], b: Field[]): boolean {
  if (a === b) return true;
  return a.length === b.length && a.every(({ name, type }, i) => name === b[i].name && sameType(type, b[i].type));
}
