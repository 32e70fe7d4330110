// Cassandra's collections, tuples and user-defined types, built on its scalars.
import type { types } from 'cassandra-driver';
import { fieldFinder } from '../../columns/conform.js';
import type { StoredValue } from '../../columns/scalar.js';
import { quote, RowraceError } from '../../errors.js';
import { arrayOf, childFields, type DataType, field, mapOf, structOf } from '../../schema/types.js';
import type { TimestampMode } from '../common/options.js';
import type { CqlType } from './cql-type.js';
import { type Codec, scalarCodec } from './scalar-codecs.js';

const NULL_LENGTH = -1;
/** The elements of a vector that are laid end to end, with no lengths. */
const VECTOR_ELEMENTS = ['float', 'double', 'int', 'bigint'];

export function decodeOrNull({ decode }: Codec, value: unknown): StoredValue {
  return value === null || value === undefined ? null : decode(value as never);
}

function encodeElement({ encode }: Codec, value: StoredValue): Buffer {
  if (value !== null) return encode(value as never);
  throw new RowraceError('BAD_VALUE', "Cassandra's collections cannot hold a null; remove it with mapRows");
}

/** Each part follows its length. A collection starts with its `count`. */
function framed(parts: (Buffer | null)[], count?: number): Buffer {
  const bytes = Buffer.allocUnsafe(
    parts.reduce((size, part) => size + 4 + (part?.length ?? 0), count === undefined ? 0 : 4),
  );
  let at = count === undefined ? 0 : bytes.writeInt32BE(count);
  for (const part of parts) {
    at = bytes.writeInt32BE(part?.length ?? NULL_LENGTH, at);
    at += part?.copy(bytes, at) ?? 0;
  }
  return bytes;
}

function listCodec(name: string, element: Codec): Codec {
  return {
    type: arrayOf(element.type),
    encode(items: StoredValue[]) {
      const parts = items.map((item) => encodeElement(element, item));
      return name === 'vector' ? Buffer.concat(parts) : framed(parts, parts.length);
    },
    decode: (items: Iterable<unknown>) => Array.from(items, (item) => decodeOrNull(element, item)),
  };
}

function mapCodec(key: Codec, value: Codec): Codec {
  return {
    type: mapOf(key.type, value.type),
    encode(entries: StoredValue[][]) {
      const parts = entries.flatMap((entry) => [encodeElement(key, entry[0]), encodeElement(value, entry[1])]);
      return framed(parts, entries.length);
    },
    decode: (map: Map<unknown, unknown>) =>
      [...map].map((entry) => [decodeOrNull(key, entry[0]), decodeOrNull(value, entry[1])]),
  };
}

function structCodec({ name, members }: CqlType, wanted: DataType | undefined, mode: TimestampMode): Codec {
  const given = wanted?.kind === 'struct' ? wanted.fields : [];
  const find = fieldFinder(given);
  // A tuple's members have no names, so they take those that are wanted.
  const matches = members.map((member, k) => given[name === 'tuple' ? k : find(member.name)]);
  const codecs = members.map((member, k) => codecOf(member.type, matches[k]?.type, mode));
  return {
    type: structOf(members.map((member, k) => field(matches[k]?.name ?? member.name, codecs[k].type))),
    encode: (tuple: StoredValue[]) =>
      framed(tuple.map((item, k) => (item === null ? null : codecs[k].encode(item as never)))),
    decode: (value: types.Tuple & Record<string, unknown>) =>
      codecs.map((codec, k) => decodeOrNull(codec, name === 'tuple' ? value.get(k) : value[members[k].name])),
  };
}

/** The codec's type is as near to `wanted` as it can go by itself. Conforming a column does the rest. */
export function codecOf(cql: CqlType, wanted: DataType | undefined, mode: TimestampMode = 'exact'): Codec {
  const { name, members } = cql;
  if (name === 'udt' || name === 'tuple') return structCodec(cql, wanted, mode);
  const wantedMembers = wanted ? childFields(wanted) : [];
  const [first, second] = members.map(({ type }, k) => codecOf(type, wantedMembers[k]?.type, mode));
  if (name === 'map') return mapCodec(first, second);
  const isList = name === 'vector' ? VECTOR_ELEMENTS.includes(members[0].type.name) : first !== undefined;
  const codec = isList ? listCodec(name, first) : scalarCodec(name, wanted, mode);
  if (codec) return codec;
  throw new RowraceError(
    'UNSUPPORTED',
    `this ${quote(name)} type cannot be converted; leave the column out of .schema()`,
  );
}
