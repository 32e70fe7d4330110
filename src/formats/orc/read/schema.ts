// Turns a footer's list of types into a tree of columns.
import { RowraceError } from '../../../errors.js';
import { parseType } from '../../../schema/ddl.js';
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  type Field,
  field,
  INT,
  isNested,
  MAX_DECIMAL_PRECISION,
  mapOf,
  STRING,
  sameType,
  structOf,
  TIMESTAMP_NTZ,
  type TimeUnit,
} from '../../../schema/types.js';
import { overLimit } from '../../columnar/errors.js';
import { corrupt } from '../errors.js';
import type { OrcReadOptions } from '../format.js';
import { type FileFooter, KINDS, type Kind, SPARK_VERSION_KEY, type StoredType, TypeAttribute } from '../metadata.js';
import { storedTypeOf } from '../stand-ins.js';

/** A node of a file's schema, as plain JSON. */
export interface OrcColumn {
  id: number;
  name: string;
  kind: Kind;
  /** What it is read as. */
  type: DataType;
  /** What it is decoded as first, when that is a stand-in for `type`. */
  stored?: DataType;
  children: OrcColumn[];
}

const PLAIN_TYPES: Partial<Record<Kind, DataType>> = {
  boolean: BOOLEAN,
  byte: { kind: 'int8' },
  short: { kind: 'int16' },
  int: INT,
  long: BIGINT,
  float: { kind: 'float32' },
  double: DOUBLE,
  date: DATE,
  binary: BINARY,
  geometry: BINARY,
  geography: BINARY,
};

/** The milliseconds that 64 bits of nanoseconds hold, less a day for the writer's zone. */
const MAX_NANOSECOND_MILLIS = 2n ** 63n / 1_000_000n - 86_400_000n;

export function fieldsOf(columns: OrcColumn[]): Field[] {
  return columns.map(({ name, type }) => field(name, type));
}

function attributeOf(stored: StoredType, name: string): string | undefined {
  return stored.attributes?.find(({ key }) => key === name)?.value;
}

/** The flat type that the writer had, when it says so. */
function declaredType(stored: StoredType): DataType | undefined {
  const ours = attributeOf(stored, TypeAttribute.rowrace);
  if (ours === undefined)
    return attributeOf(stored, TypeAttribute.spark) === 'timestamp_ntz' ? TIMESTAMP_NTZ : undefined;
  try {
    const type = parseType(ours);
    return isNested(type) ? undefined : type;
  } catch (error) {
    if (error instanceof RowraceError) return undefined;
    throw error;
  }
}

/** ORC stores nanoseconds over any span of years, and a column holds only one of the two. */
function timestampUnit(footer: FileFooter, id: number): TimeUnit {
  if (footer.userMetadata?.some(({ name }) => name === SPARK_VERSION_KEY)) return 'us';
  const bounds = Object.values(footer.statistics?.[id]?.timestamps ?? {});
  return bounds.some((millis) => millis > MAX_NANOSECOND_MILLIS || -millis > MAX_NANOSECOND_MILLIS) ? 'us' : 'ns';
}

function flatType(
  kind: Kind,
  id: number,
  footer: FileFooter,
  options: OrcReadOptions,
): Pick<OrcColumn, 'type' | 'stored'> {
  const stored = (footer.types as StoredType[])[id];
  const declared = declaredType(stored);
  if (kind === 'timestamp' || kind === 'instant') {
    const { unit, utc } = declared?.kind === 'timestamp' ? declared : { unit: timestampUnit(footer, id), utc: true };
    return { type: { kind: 'timestamp', unit: options.timestampUnit ?? unit, utc } };
  }
  let type = PLAIN_TYPES[kind] ?? (options.stringAsBinary ? BINARY : STRING);
  if (kind === 'decimal') {
    const { precision = 0, scale = 0 } = stored;
    if (precision > MAX_DECIMAL_PRECISION || (precision > 0 && scale > precision)) {
      throw corrupt(`DECIMAL(${precision},${scale}) is no type`);
    }
    type = precision > 0 ? decimalOf(precision, scale) : decimalOf(MAX_DECIMAL_PRECISION, options.legacyDecimalScale);
  }
  return declared && sameType(storedTypeOf(declared), type) ? { type: declared, stored: type } : { type };
}

/** A union becomes a struct of its tag and one member for each variant, null unless the tag names it. */
function nestedType(kind: Kind, children: OrcColumn[]): DataType | undefined {
  if (kind === 'struct') return structOf(fieldsOf(children));
  if (kind === 'union') return structOf([field('tag', INT), ...fieldsOf(children)]);
  if (kind === 'list' && children.length === 1) return arrayOf(children[0].type);
  if (kind === 'map' && children.length === 2) return mapOf(children[0].type, children[1].type);
  if (kind === 'list' || kind === 'map' || children.length > 0)
    throw corrupt(`a ${kind} has ${children.length} members`);
  return undefined;
}

/** The root. One that is no struct becomes the column `value` of a struct with no id. */
export function readSchema(footer: FileFooter, options: OrcReadOptions): OrcColumn {
  const types = footer.types ?? [];
  if (types.length - 1 > options.maxColumns)
    throw overLimit(`the file has ${types.length - 1} columns`, 'maxColumns', options.maxColumns);
  let next = 0;

  function visit(id: number, name: string, depth: number): OrcColumn {
    if (id !== next++ || id >= types.length) throw corrupt('its schema is no tree');
    if (depth > options.maxNestingDepth)
      throw overLimit(`the schema is at least ${depth} levels deep`, 'maxNestingDepth', options.maxNestingDepth);
    const { kind: number = 0, subtypes = [], names = [] } = types[id];
    const kind = KINDS[number];
    if (kind === undefined) {
      const reason = `ORC type number ${number} is not known; have the file written without it`;
      throw new RowraceError('UNSUPPORTED', reason, { column: name });
    }
    if (kind === 'struct' && names.length !== subtypes.length)
      throw corrupt("a struct's names do not match its members");
    const children = subtypes.map((child, i) => visit(child, kind === 'struct' ? names[i] : `field${i}`, depth + 1));
    const type = nestedType(kind, children);
    return { id, name, kind, children, ...(type ? { type } : flatType(kind, id, footer, options)) };
  }

  const root = visit(0, 'value', 0);
  return root.kind === 'struct' ? root : { ...withMembers(root, [root]), id: -1 };
}

/** A struct in the place of `column` that has just these `members`. */
export function withMembers({ id, name }: OrcColumn, members: OrcColumn[]): OrcColumn {
  return { id, name, kind: 'struct', type: structOf(fieldsOf(members)), children: members };
}
