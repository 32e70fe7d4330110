// Cassandra's types, as the driver describes them and as CQL spells them.

import { createHash } from 'node:crypto';
import { RowraceError } from '../../errors.js';
import { formatType } from '../../schema/ddl.js';
import { doubleQuoted } from '../../schema/quoting.js';
import type { DataType } from '../../schema/types.js';
import type { TimestampMode } from '../common/options.js';
import { driver } from './connection.js';

/** A type, by its CQL name. A user-defined type is `udt`. */
export interface CqlType {
  name: string;
  /** The elements of a collection, a vector or a tuple, or the members of a user-defined type. */
  members: { name: string; type: CqlType }[];
}

/** What the driver calls a type. `info` depends on the code. */
export interface DriverType {
  code: number;
  info?: unknown;
  customTypeName?: string;
}

const SCALAR_NAMES: Partial<Record<DataType['kind'], string>> = {
  null: 'text',
  boolean: 'boolean',
  int8: 'tinyint',
  int16: 'smallint',
  int32: 'int',
  int64: 'bigint',
  uint8: 'smallint',
  uint16: 'int',
  uint32: 'bigint',
  uint64: 'varint',
  float16: 'float',
  float32: 'float',
  float64: 'double',
  decimal: 'decimal',
  string: 'text',
  binary: 'blob',
  fixedBinary: 'blob',
  uuid: 'uuid',
  date: 'date',
  time: 'time',
  timestamp: 'timestamp',
};

function withMembers(name: string, types: DriverType[]): CqlType {
  return { name, members: types.map((type, k) => ({ name: String(k), type: cqlTypeOf(type) })) };
}

export function cqlTypeOf({ code, info, customTypeName }: DriverType): CqlType {
  const [name] = Object.entries(driver().types.dataTypes).find(([, value]) => value === code) ?? ['custom'];
  if (customTypeName === 'vector') return withMembers('vector', [(info as DriverType[])[0]]);
  if (name === 'list' || name === 'set') return withMembers(name, [info as DriverType]);
  if (name === 'map' || name === 'tuple') return withMembers(name, info as DriverType[]);
  if (name === 'udt') {
    const { fields } = info as { fields: { name: string; type: DriverType }[] };
    return { name, members: fields.map((member) => ({ name: member.name, type: cqlTypeOf(member.type) })) };
  }
  const isDuration = name === 'custom' && String(info).endsWith('DurationType');
  return { name: isDuration ? 'duration' : name === 'varchar' ? 'text' : name, members: [] };
}

/** Spells types for a new table. Collections are frozen, since otherwise an empty one reads back as null. */
export class TypeSpeller {
  /** The statements that create the user-defined types, each after those that it needs. */
  readonly statements = new Set<string>();
  readonly #keyspace: string;
  readonly #timestampMode: TimestampMode;

  constructor(keyspace: string, timestampMode: TimestampMode) {
    this.#keyspace = keyspace;
    this.#timestampMode = timestampMode;
  }

  spell(type: DataType): string {
    if (type.kind === 'timestamp' && this.#timestampMode === 'text') return 'text';
    if (type.kind === 'array') return `frozen<list<${this.spell(type.element.type)}>>`;
    if (type.kind === 'map') return `frozen<map<${this.spell(type.key.type)}, ${this.spell(type.value.type)}>>`;
    if (type.kind !== 'struct') return SCALAR_NAMES[type.kind] as string;
    if (type.fields.length === 0)
      throw new RowraceError('UNSUPPORTED', `Cassandra has no ${formatType(type)}; leave it out with .select()`);
    const members = type.fields.map((member) => `${doubleQuoted(member.name)} ${this.spell(member.type)}`).join(', ');
    // Named after its members, a type can be shared by tables and never clashes.
    const name = `struct_${createHash('sha256').update(members).digest('hex').slice(0, 16)}`;
    this.statements.add(`CREATE TYPE IF NOT EXISTS ${doubleQuoted(this.#keyspace)}.${name} (${members})`);
    return `frozen<${name}>`;
  }
}
