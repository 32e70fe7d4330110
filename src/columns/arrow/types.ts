// Arrow's types as ours, read from their shape.
import type * as Arrow from 'apache-arrow';
import { locate, RowraceError } from '../../errors.js';
import { type DataType, type Field, type IntegerKind, MAX_DECIMAL_PRECISION } from '../../schema/types.js';

/** The type ids of the Arrow format. */
export const ArrowType = {
  Dictionary: -1,
  Null: 1,
  Int: 2,
  Float: 3,
  Binary: 4,
  Utf8: 5,
  Bool: 6,
  Decimal: 7,
  Date: 8,
  Time: 9,
  Timestamp: 10,
  List: 12,
  Struct: 13,
  FixedSizeBinary: 15,
  FixedSizeList: 16,
  Map: 17,
  LargeBinary: 19,
  LargeUtf8: 20,
  LargeList: 21,
  BinaryView: 23,
  Utf8View: 24,
};

export const EXTENSION_KEY = 'ARROW:extension:name';
export const UUID_EXTENSION = 'arrow.uuid';

const NANOSECOND = 3;

/** The properties that Arrow's type classes have among them. */
export interface ArrowTypeShape {
  typeId: number;
  bitWidth?: number;
  isSigned?: boolean;
  precision?: number;
  scale?: number;
  unit?: number;
  timezone?: string | null;
  byteWidth?: number;
  listSize?: number;
  children?: Arrow.Field[];
  dictionary?: ArrowTypeShape;
}

const known = new WeakMap<Arrow.Schema, Field[]>();

export function fieldsOfArrow(schema: Arrow.Schema): Field[] {
  const fields = known.get(schema) ?? schema.fields.map(fieldOfArrow);
  known.set(schema, fields);
  return fields;
}

function fieldOfArrow({ name, type, nullable, metadata }: Arrow.Field): Field {
  try {
    const isUuid = metadata?.get(EXTENSION_KEY) === UUID_EXTENSION && type.byteWidth === 16;
    return { name: name ?? '', type: isUuid ? { kind: 'uuid' } : typeOfArrow(type), nullable };
  } catch (error) {
    throw locate(error, { column: name });
  }
}

function typeOfArrow(type: ArrowTypeShape): DataType {
  const { precision = 0, scale = 0, children = [] } = type;
  const unit = type.unit === NANOSECOND ? 'ns' : 'us';
  switch (type.typeId) {
    case ArrowType.Dictionary:
      return typeOfArrow(type.dictionary as ArrowTypeShape);
    case ArrowType.Null:
      return { kind: 'null' };
    case ArrowType.Bool:
      return { kind: 'boolean' };
    case ArrowType.Int:
      return { kind: `${type.isSigned ? 'int' : 'uint'}${type.bitWidth}` as IntegerKind };
    case ArrowType.Float:
      return { kind: (['float16', 'float32', 'float64'] as const)[precision] };
    case ArrowType.Utf8:
    case ArrowType.LargeUtf8:
    case ArrowType.Utf8View:
      return { kind: 'string' };
    case ArrowType.Binary:
    case ArrowType.LargeBinary:
    case ArrowType.BinaryView:
      return { kind: 'binary' };
    case ArrowType.FixedSizeBinary:
      return { kind: 'fixedBinary', size: type.byteWidth as number };
    case ArrowType.Date:
      return { kind: 'date' };
    case ArrowType.Time:
      return { kind: 'time', unit };
    case ArrowType.Timestamp:
      return { kind: 'timestamp', unit, utc: Boolean(type.timezone) };
    case ArrowType.List:
    case ArrowType.LargeList:
    case ArrowType.FixedSizeList:
      return { kind: 'array', element: { ...fieldOfArrow(children[0]), name: 'element' } };
    case ArrowType.Map: {
      const [key, value] = (children[0].type.children as Arrow.Field[]).map(fieldOfArrow);
      return { kind: 'map', key: { ...key, name: 'key', nullable: false }, value: { ...value, name: 'value' } };
    }
    case ArrowType.Struct:
      return { kind: 'struct', fields: children.map(fieldOfArrow) };
    case ArrowType.Decimal:
      if (precision > MAX_DECIMAL_PRECISION || precision < 1 || scale < 0 || scale > precision) break;
      return { kind: 'decimal', precision, scale };
  }
  throw new RowraceError(
    'UNSUPPORTED',
    `the Arrow type ${String(type)} has no counterpart here; cast the column first`,
  );
}
