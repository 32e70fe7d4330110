// Lays out fields as ORC's list of types.
import { RowraceError } from '../../../errors.js';
import { formatType } from '../../../schema/ddl.js';
import { childFields, type DataType, type Field, sameType, structOf, TIMESTAMP_NTZ } from '../../../schema/types.js';
import { KINDS, type Kind, type StoredType, TypeAttribute } from '../metadata.js';
import { storedTypeOf } from '../stand-ins.js';

/** A column of the file. */
export interface Node {
  id: number;
  /** What its values are stored as. */
  type: DataType;
  children: Node[];
}

const RENAMED_KINDS: Partial<Record<DataType['kind'], Kind>> = {
  int8: 'byte',
  int16: 'short',
  int32: 'int',
  int64: 'long',
  float32: 'float',
  float64: 'double',
  array: 'list',
};

function attributesOf(type: DataType, stored: DataType): StoredType['attributes'] {
  if (sameType(type, TIMESTAMP_NTZ)) return [{ key: TypeAttribute.spark, value: 'timestamp_ntz' }];
  const isAmbiguous = stored !== type || type.kind === 'timestamp';
  return isAmbiguous ? [{ key: TypeAttribute.rowrace, value: formatType(type) }] : undefined;
}

/** `nodes` and `types` are by column id, and start with the root. */
export function layOutSchema(fields: Field[]): { nodes: Node[]; types: StoredType[] } {
  if (fields.length === 0) {
    throw new RowraceError('BAD_SCHEMA', 'an ORC file needs at least one column; name the columns with .schema()');
  }
  const nodes: Node[] = [];
  const types: StoredType[] = [];

  function add(original: DataType): Node {
    const type = storedTypeOf(original);
    const node: Node = { id: nodes.length, type, children: [] };
    nodes.push(node);
    node.children = childFields(type).map((member) => add(member.type));
    types[node.id] = {
      kind: KINDS.indexOf(RENAMED_KINDS[type.kind] ?? (type.kind as Kind)),
      subtypes: node.children.map(({ id }) => id),
      names: type.kind === 'struct' ? type.fields.map(({ name }) => name) : undefined,
      ...(type.kind === 'decimal' && { precision: type.precision, scale: type.scale }),
      attributes: attributesOf(original, type),
    };
    return node;
  }

  add(structOf(fields));
  return { nodes, types };
}
