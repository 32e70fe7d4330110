// MySQL's types as ours, from the column definitions of its protocol.
import { backticked } from '../../../schema/quoting.js';
import {
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  field,
  type IntegerKind,
  isFloat,
  MAX_DECIMAL_PRECISION,
  STRING,
  sameType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../../../schema/types.js';
import type { Purpose, SqlColumn } from '../dialect.js';
import type { Settings } from '../options.js';
import type { Definition } from './driver.js';

const [TINY, FLOAT, DECIMAL, BIT, JSON_TYPE] = [1, 4, 246, 16, 245];
const UNSIGNED_FLAG = 32;
const BINARY_CHARSET = 63;
const MAX_SECOND_DIGITS = 6;

const TYPES = new Map<number, DataType>([
  [TINY, { kind: 'int8' }],
  [2, { kind: 'int16' }],
  [3, { kind: 'int32' }],
  [FLOAT, { kind: 'float32' }],
  [5, DOUBLE],
  [6, STRING], // NULL
  [7, TIMESTAMP],
  [8, { kind: 'int64' }],
  [9, { kind: 'int32' }], // MEDIUMINT
  [10, DATE],
  [11, { kind: 'time', unit: 'us' }],
  [12, TIMESTAMP_NTZ],
  [13, { kind: 'int16' }], // YEAR
  [JSON_TYPE, STRING],
]);

function naturalType(
  { columnType, columnLength, characterSet, flags, decimals }: Definition,
  purpose: Purpose,
): DataType {
  const unsigned = (flags & UNSIGNED_FLAG) !== 0;
  if (columnType === BIT) return columnLength === 1 ? BOOLEAN : BINARY;
  // BOOLEAN is another name for TINYINT(1), which takes any TINYINT.
  if (columnType === TINY && columnLength === 1 && purpose === 'read') return BOOLEAN;
  if (columnType === DECIMAL) {
    const precision = Math.max(decimals, columnLength - Number(decimals > 0) - Number(!unsigned));
    return precision <= MAX_DECIMAL_PRECISION ? decimalOf(precision, decimals) : STRING;
  }
  const type = TYPES.get(columnType) ?? (characterSet === BINARY_CHARSET ? BINARY : STRING);
  return unsigned && type.kind.startsWith('int') && columnType !== 13 ? { kind: `u${type.kind}` as IntegerKind } : type;
}

function selectOf({ name, columnType }: Definition, natural: DataType, type: DataType, settings: Settings): string {
  const quoted = backticked(name);
  // A FLOAT is printed with six digits, and a BIT is sent as bytes.
  if (columnType === FLOAT && type.kind !== 'string') return `(${quoted} + 0e0)`;
  if (columnType === BIT && type.kind !== 'binary') return `(${quoted} + 0)`;
  const hasDay = natural.kind === 'date' || natural.kind === 'timestamp';
  if (!hasDay || settings.zeroDateTimeBehavior !== 'convertToNull') return quoted;
  return `IF(MONTH(${quoted}) > 0 AND DAYOFMONTH(${quoted}) > 0, ${quoted}, NULL)`;
}

export function mysqlColumn(
  definition: Definition,
  wanted: DataType | undefined,
  purpose: Purpose,
  settings: Settings,
): SqlColumn {
  const { name, columnType, decimals, extendedTypeName } = definition;
  const natural = naturalType(definition, purpose);
  const type = wanted ?? natural;
  const select = selectOf(definition, natural, type, settings);
  const column: SqlColumn = { field: field(name, type), select };
  if ('unit' in natural) column.secondDigits = Math.min(decimals, MAX_SECOND_DIGITS);
  // DOUBLE(m,d) is compared to within its last digit.
  if (!sameType(type, natural) || (isFloat(type) && decimals < 31)) return column;
  if (type.kind === 'binary') return { ...column, operand: `CAST(${select} AS BINARY)` };
  if (type.kind !== 'string') return { ...column, operand: select };
  // Every collation but the binary one ignores trailing spaces.
  const operand = `CAST(CONVERT(${select} USING utf8mb4) AS BINARY)`;
  const isPlainText = columnType !== JSON_TYPE && columnType !== DECIMAL && !extendedTypeName;
  return { ...column, operand, indexed: isPlainText ? select : undefined };
}
