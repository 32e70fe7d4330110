// PostgreSQL's types as ours. The server turns whatever has no exact counterpart into text.
import { doubleQuoted } from '../../../schema/quoting.js';
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  field,
  INT,
  MAX_DECIMAL_PRECISION,
  STRING,
  sameType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../../../schema/types.js';
import type { SqlColumn } from '../dialect.js';

export interface PostgresColumn extends SqlColumn {
  /** The type in which the server sends it, which is then cast to the field's. */
  sent: DataType;
}

/** A column's type once domains are seen through. For an array, `oid` and `modifier` are those of its elements. */
export interface ServerType {
  oid: number;
  modifier: number;
  dimensions: number;
}

const OID = { text: 25, inet: 869, bpchar: 1042, varchar: 1043, numeric: 1700 };

const TYPES = new Map<number, DataType>([
  [16, BOOLEAN],
  [17, BINARY],
  [20, BIGINT],
  [21, { kind: 'int16' }],
  [23, INT],
  [OID.text, STRING],
  [700, { kind: 'float32' }],
  [701, DOUBLE],
  [OID.bpchar, STRING],
  [OID.varchar, STRING],
  [1082, DATE],
  [1083, { kind: 'time', unit: 'us' }],
  [1114, TIMESTAMP_NTZ],
  [1184, TIMESTAMP],
  [2950, { kind: 'uuid' }],
]);

const UNSIZED_NUMERIC = decimalOf(MAX_DECIMAL_PRECISION, 18);

/** Whether a type is known without asking the catalog. */
export function isBuiltIn(oid: number): boolean {
  return TYPES.has(oid) || oid === OID.numeric;
}

// The modifier, less 4, holds the precision in its high half and a signed scale in its low 11 bits.
function numericType(modifier: number): DataType | undefined {
  if (modifier < 0) return UNSIZED_NUMERIC;
  const [precision, scale] = [(modifier - 4) >>> 16, ((modifier - 4) << 21) >> 21];
  const digits = scale < 0 ? precision - scale : Math.max(precision, scale);
  return digits <= MAX_DECIMAL_PRECISION ? decimalOf(digits, Math.max(scale, 0)) : undefined;
}

export function leafOf(type: DataType): { leaf: DataType; depth: number } {
  if (type.kind !== 'array') return { leaf: type, depth: 0 };
  const { leaf, depth } = leafOf(type.element.type);
  return { leaf, depth: depth + 1 };
}

function nested(leaf: DataType, depth: number): DataType {
  return depth === 0 ? leaf : arrayOf(nested(leaf, depth - 1));
}

/** The type in which to fetch values that are wanted as another. Undefined stands for text. */
function fetchedAs(natural: DataType | undefined, wanted: DataType): DataType | undefined {
  if (natural === undefined || sameType(natural, wanted) || natural.kind === 'string') return natural;
  if (natural.kind === 'decimal' && wanted.kind === 'decimal') return wanted;
  const keepsKind = natural.kind === 'binary' || (natural.kind === 'timestamp' && wanted.kind === 'timestamp');
  return keepsKind && wanted.kind !== 'string' ? natural : undefined;
}

/** `bytewise` tells whether the collation "C" orders text as `where` does, which needs a database in UTF-8. */
export function postgresColumn(
  name: string,
  { oid, modifier, dimensions }: ServerType,
  wanted: DataType | undefined,
  bytewise: boolean,
): PostgresColumn {
  const natural = oid === OID.numeric ? numericType(modifier) : TYPES.get(oid);
  const type = wanted ?? nested(natural ?? STRING, dimensions);
  const target = leafOf(type);
  const depth = dimensions > 0 ? target.depth : 0;
  const fetched = dimensions > 0 && depth === 0 ? undefined : fetchedAs(natural, target.leaf);
  const sent = nested(fetched ?? STRING, depth);
  const quoted = doubleQuoted(name);
  let select = fetched ? quoted : `${quoted}::text${depth > 0 ? '[]' : ''}`;
  // The cast would add /32 to every host.
  if (oid === OID.inet && dimensions === 0) select = `abbrev(${quoted})`;

  const column: PostgresColumn = { field: field(name, type), select, sent };
  if (oid === OID.numeric && (modifier < 0 || !natural)) column.loose = true;
  if (natural && 'unit' in natural && modifier >= 0) column.secondDigits = modifier;
  // CHAR(n) is read with its padding, but compared without.
  if (depth > 0 || !sameType(sent, type) || oid === OID.bpchar) return column;
  if (type.kind !== 'string') return { ...column, operand: select };
  return bytewise ? { ...column, operand: `${select} COLLATE "C"`, indexed: fetched && select } : column;
}
