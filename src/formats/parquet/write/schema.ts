// Lays out fields as a Parquet schema, in the standard layouts and with Spark's choice of storage.
import { RowraceError } from '../../../errors.js';
import { byteWidth, childFields, type DataType, type Field, isFloat, isInteger } from '../../../schema/types.js';
import type { Order } from '../../columnar/bounds.js';
import type { ParquetWriteOptions } from '../format.js';
import { Converted, MAX_PATH_LENGTH, Physical, Repetition, type SchemaElement } from '../metadata.js';

/** One field on the way from a row to a leaf. */
interface Step {
  /** Its position among the columns of the batch, or among the children of the step before. */
  index: number;
  optional: boolean;
  /** Whether it is an array or a map. */
  repeated: boolean;
  /** The dotted name that a user knows it by. */
  name: string;
}

/** A column of the file. */
export interface Leaf {
  type: DataType;
  element: SchemaElement;
  path: string[];
  steps: Step[];
  maxDefinition: number;
  maxRepetition: number;
  /** Undefined when the type has no order. */
  order?: Order;
}

type Storage = Omit<SchemaElement, 'name'>;
type TimestampType = ParquetWriteOptions['outputTimestampType'];

export function layOutSchema(
  fields: Field[],
  timestampType: TimestampType,
): { elements: SchemaElement[]; leaves: Leaf[] } {
  if (fields.length === 0) {
    throw new RowraceError('BAD_SCHEMA', 'a Parquet file needs at least one column; name the columns with .schema()');
  }
  const elements: SchemaElement[] = [{ name: 'spark_schema', children: fields.length }];
  const leaves: Leaf[] = [];

  function add({ name, type, nullable }: Field, index: number, parentPath: string[], parents: Step[]): void {
    const path = parentPath.concat(name);
    if (path.length > MAX_PATH_LENGTH) {
      const reason = `Parquet is written at most ${MAX_PATH_LENGTH} levels deep; flatten the column or leave it out`;
      throw new RowraceError('LIMIT_EXCEEDED', reason, { column: path[0] });
    }
    const optional = nullable || type.kind === 'null';
    const repeated = type.kind === 'array' || type.kind === 'map';
    const step = { index, optional, repeated, name: parents.length > 0 ? `${parents.at(-1)?.name}.${name}` : name };
    const steps = parents.concat(step);
    const repetition = optional ? Repetition.OPTIONAL : Repetition.REQUIRED;
    let members = childFields(type);
    if (type.kind === 'struct') {
      if (members.length === 0) {
        const reason = 'Parquet cannot hold a struct with no fields; leave it out, or give it a type with .schema()';
        throw new RowraceError('BAD_SCHEMA', reason, { column: step.name });
      }
      elements.push({ name, repetition, children: members.length });
    } else if (type.kind === 'array') {
      elements.push({ name, repetition, children: 1, converted: Converted.LIST, logical: { list: {} } });
      elements.push({ name: 'list', repetition: Repetition.REPEATED, children: 1 });
      path.push('list');
      members = [{ ...type.element, name: 'element' }];
    } else if (type.kind === 'map') {
      elements.push({ name, repetition, children: 1, converted: Converted.MAP, logical: { map: {} } });
      elements.push({ name: 'key_value', repetition: Repetition.REPEATED, children: 2 });
      path.push('key_value');
      members = [
        { ...type.key, name: 'key', nullable: false },
        { ...type.value, name: 'value' },
      ];
    } else {
      const element = { name, repetition, ...storageOf(type, timestampType) };
      const maxRepetition = steps.filter((each) => each.repeated).length;
      const maxDefinition = maxRepetition + steps.filter((each) => each.optional).length;
      elements.push(element);
      leaves.push({ type, element, path, steps, maxDefinition, maxRepetition, order: orderOf(type, element) });
    }
    for (const [position, member] of members.entries()) add(member, position, path, steps);
  }

  for (const [index, field] of fields.entries()) add(field, index, [], []);
  return { elements, leaves };
}

function storageOf(type: DataType, timestampType: TimestampType): Storage {
  switch (type.kind) {
    case 'null':
      return { physical: Physical.INT32, logical: { null: {} } };
    case 'boolean':
      return { physical: Physical.BOOLEAN };
    case 'int32':
      return { physical: Physical.INT32 };
    case 'int64':
      return { physical: Physical.INT64 };
    case 'float16':
      return { physical: Physical.FIXED_LEN_BYTE_ARRAY, length: 2, logical: { float16: {} } };
    case 'float32':
      return { physical: Physical.FLOAT };
    case 'float64':
      return { physical: Physical.DOUBLE };
    case 'string':
      return { physical: Physical.BYTE_ARRAY, converted: Converted.UTF8, logical: { string: {} } };
    case 'binary':
      return { physical: Physical.BYTE_ARRAY };
    case 'uuid':
      return { physical: Physical.FIXED_LEN_BYTE_ARRAY, length: 16, logical: { uuid: {} } };
    case 'fixedBinary':
      if (type.size === 0) throw new RowraceError('BAD_SCHEMA', 'Parquet cannot hold binaries whose fixed size is 0');
      return { physical: Physical.FIXED_LEN_BYTE_ARRAY, length: type.size };
    case 'date':
      return { physical: Physical.INT32, converted: Converted.DATE, logical: { date: {} } };
    case 'decimal':
      return decimalStorage(type.precision, type.scale);
    case 'time': {
      const converted = type.unit === 'us' ? Converted.TIME_MICROS : undefined;
      return { physical: Physical.INT64, converted, logical: { time: { utc: false, unit: { [type.unit]: {} } } } };
    }
    case 'timestamp': {
      const asked = type.utc ? timestampType : undefined;
      if (asked === 'INT96') return { physical: Physical.INT96 };
      const unit = asked ? ({ TIMESTAMP_MILLIS: 'ms', TIMESTAMP_MICROS: 'us' } as const)[asked] : type.unit;
      const converted = { ms: Converted.TIMESTAMP_MILLIS, us: Converted.TIMESTAMP_MICROS, ns: undefined }[unit];
      return { physical: Physical.INT64, converted, logical: { timestamp: { utc: type.utc, unit: { [unit]: {} } } } };
    }
    default: {
      const width = byteWidth(type);
      const signed = type.kind.startsWith('int');
      return {
        physical: width === 8 ? Physical.INT64 : Physical.INT32,
        converted: (signed ? Converted.INT_8 : Converted.UINT_8) + Math.log2(width),
        logical: { integer: { bits: 8 * width, signed } },
      };
    }
  }
}

function decimalStorage(precision: number, scale: number): Storage {
  const annotation = { converted: Converted.DECIMAL, precision, scale, logical: { decimal: { precision, scale } } };
  if (precision <= 18) return { physical: precision <= 9 ? Physical.INT32 : Physical.INT64, ...annotation };
  const length = Math.ceil((precision * Math.log2(10) + 1) / 8);
  return { physical: Physical.FIXED_LEN_BYTE_ARRAY, length, ...annotation };
}

function orderOf(type: DataType, { physical }: SchemaElement): Order | undefined {
  if (physical === Physical.INT96 || type.kind === 'null') return undefined;
  if (isFloat(type)) return 'float';
  if (physical === Physical.BYTE_ARRAY || physical === Physical.FIXED_LEN_BYTE_ARRAY) {
    return type.kind === 'decimal' ? 'bigEndian' : 'bytes';
  }
  return isInteger(type) && type.kind.startsWith('u') ? 'unsigned' : 'signed';
}
