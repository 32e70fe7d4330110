import { RowraceError } from '../errors.js';
import { formatType } from './ddl.js';
import {
  byteWidth,
  type DataType,
  DOUBLE,
  decimalOf,
  type Field,
  type IntegerKind,
  integerRange,
  isFloat,
  isInteger,
  isNested,
  MAX_DECIMAL_PRECISION,
  sameType,
  structOf,
} from './types.js';

const INTEGERS: IntegerKind[] = ['uint8', 'int8', 'uint16', 'int16', 'uint32', 'int32', 'uint64', 'int64'];

/** The narrowest type that holds every value of both `a` and `b` exactly, if there is one. */
export function widenType(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === 'null' || b.kind === 'null') return a.kind === 'null' ? b : a;
  if (isNested(a)) return widenNested(a, b);
  if (sameType(a, b)) return a;
  return widenOneWay(a, b) ?? widenOneWay(b, a) ?? widenAsDecimals(a, b);
}

function widenOneWay(a: DataType, b: DataType): DataType | undefined {
  if (isInteger(a) && isInteger(b)) {
    const bounds = [...integerRange(a.kind), ...integerRange(b.kind)];
    const kind = INTEGERS.find((candidate) => {
      const [min, max] = integerRange(candidate);
      return bounds.every((bound) => bound >= min && bound <= max);
    });
    return kind && { kind };
  }
  if (isFloat(a) && isFloat(b)) return byteWidth(a) > byteWidth(b) ? a : b;
  if (isInteger(a) && isFloat(b)) return byteWidth(a) <= 4 ? DOUBLE : undefined;
  if (a.kind === 'date' && b.kind === 'timestamp') return b;
  if (a.kind === 'timestamp' && b.kind === 'timestamp') return a.utc === b.utc && b.unit === 'ns' ? b : undefined;
  if (a.kind === 'time' && b.kind === 'time') return b.unit === 'ns' ? b : undefined;
  return a.kind === 'fixedBinary' && (b.kind === 'binary' || b.kind === 'fixedBinary') ? { kind: 'binary' } : undefined;
}

/** The digits before and after the point that an exact number may have. */
function digitsOf(type: DataType): [whole: number, scale: number] | undefined {
  if (type.kind === 'decimal') return [type.precision - type.scale, type.scale];
  return isInteger(type) ? [String(integerRange(type.kind)[1]).length, 0] : undefined;
}

function widenAsDecimals(a: DataType, b: DataType): DataType | undefined {
  const [first, second] = [digitsOf(a), digitsOf(b)];
  if (!first || !second) return undefined;
  const scale = Math.max(first[1], second[1]);
  const precision = Math.max(first[0], second[0]) + scale;
  return precision <= MAX_DECIMAL_PRECISION ? decimalOf(precision, scale) : undefined;
}

function widenField(a: Field, b: Field): Field | undefined {
  const type = widenType(a.type, b.type);
  return type && { name: a.name, type, nullable: a.nullable || b.nullable };
}

function widenNested(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === 'array' && b.kind === 'array') {
    const element = widenField(a.element, b.element);
    return element && { kind: 'array', element };
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [widenField(a.key, b.key), widenField(a.value, b.value)];
    return key && value && { kind: 'map', key, value };
  }
  if (a.kind !== 'struct' || b.kind !== 'struct') return undefined;
  const members = unite(a.fields, b.fields, widenField);
  return members.includes(undefined) ? undefined : structOf(members as Field[]);
}

function unite<United>(a: Field[], b: Field[], both: (a: Field, b: Field) => United): (Field | United)[] {
  const unmatched = new Map(b.map((member) => [member.name, member]));
  const kept = a.map((member) => {
    const other = unmatched.get(member.name);
    unmatched.delete(member.name);
    return other ? both(member, other) : { ...member, nullable: true };
  });
  return [...kept, ...[...unmatched.values()].map((member) => ({ ...member, nullable: true }))];
}

/** Unites two schemas by name, new columns last. Types that nothing holds both of are a SCHEMA_MISMATCH. */
export function widenFields(earlier: Field[], later: Field[]): Field[] {
  return unite(earlier, later, (a, b) => {
    const widened = widenField(a, b);
    if (widened) return widened;
    const reason = `${formatType(b.type)} here, but ${formatType(a.type)} before, and no type holds both`;
    throw new RowraceError('SCHEMA_MISMATCH', `${reason}; choose one with .schema()`, { column: a.name });
  });
}

/** The first of `later` that `earlier` lacks or has with another type. */
export function changedField(earlier: Field[], later: Field[]): Field | undefined {
  const types = new Map(earlier.map(({ name, type }) => [name, type]));
  return later.find(({ name, type }) => {
    const before = types.get(name);
    return !before || !sameType(before, type);
  });
}
