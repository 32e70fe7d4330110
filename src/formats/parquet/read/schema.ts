// Reads a file's schema as fields, by the format's rules for the standard and the legacy layouts of lists and maps.
import { type DataType, type Field, field } from '../../../schema/types.js';
import { overLimit } from '../../columnar/errors.js';
import { corrupt } from '../errors.js';
import type { ParquetReadOptions } from '../format.js';
import { Converted, type FileMetadata, Repetition, type SchemaElement } from '../metadata.js';
import { type Leaf, meaningOf, storedWidth } from './leaf.js';
import { calendarsOf } from './rebase.js';

/** How a field is stored, as plain JSON. Its `children` match those of its type. */
export interface Shape {
  /** The definition level from which it is not null. */
  level: number;
  /** The position in the file of the first leaf at or under it. */
  leaf: number;
  children: Shape[];
}

export interface FileSchema {
  fields: Field[];
  shapes: Shape[];
  leaves: Leaf[];
}

interface Tree extends SchemaElement {
  members: Tree[];
}

/** What encloses a field. */
interface Place {
  definition: number;
  repetition: number;
  prefix: string;
}

type Mapped = { field: Field; shape: Shape };

export function readSchema(metadata: FileMetadata, options: ParquetReadOptions): FileSchema {
  const calendars = calendarsOf(metadata, options);
  const leaves: Leaf[] = [];

  function mapField(tree: Tree, name: string, place: Place): Mapped {
    if (tree.repetition === Repetition.REPEATED) {
      const element = mapField({ ...tree, repetition: Repetition.REQUIRED }, 'element', insideList(place, name));
      return nest(name, false, place, { kind: 'array', element: element.field }, [element]);
    }
    const nullable = tree.repetition === Repetition.OPTIONAL;
    const own = { ...place, definition: place.definition + Number(nullable) };
    if (tree.members.length === 0) return mapLeaf(tree, name, nullable, own);

    const repeated = repeatedMember(tree);
    if (repeated && isMap(tree) && repeated.members.length === 2) {
      const [key, value] = ['key', 'value'].map((role, i) =>
        mapField(repeated.members[i], role, insideList(own, name)),
      );
      const type: DataType = { kind: 'map', key: { ...key.field, nullable: false }, value: value.field };
      return nest(name, nullable, own, type, [key, value]);
    }
    if (repeated) {
      // A map with no values is the list of its keys.
      const item = isElement(repeated, tree) ? { ...repeated, repetition: Repetition.REQUIRED } : repeated.members[0];
      const element = mapField(item, 'element', insideList(own, name));
      return nest(name, nullable, own, { kind: 'array', element: element.field }, [element]);
    }
    const inside = { ...own, prefix: `${place.prefix}${name}.` };
    const members = tree.members.map((member) => mapField(member, member.name, inside));
    return nest(name, nullable, own, { kind: 'struct', fields: members.map((member) => member.field) }, members);
  }

  function mapLeaf(tree: Tree, name: string, nullable: boolean, { definition, repetition, prefix }: Place): Mapped {
    const meaning = meaningOf(tree, calendars, options);
    const shape = { level: definition, leaf: leaves.length, children: [] };
    leaves.push({
      name: prefix + name,
      physical: tree.physical as number,
      width: storedWidth(tree),
      maxDefinition: definition,
      maxRepetition: repetition,
      ...meaning,
    });
    return { field: field(name, meaning.type, nullable || meaning.type.kind === 'null'), shape };
  }

  const top = { definition: 0, repetition: 0, prefix: '' };
  const columns = growTree(metadata.schema, options).members.map((member) => mapField(member, member.name, top));
  if (leaves.length > options.maxColumns) {
    throw overLimit(`the file has ${leaves.length} columns`, 'maxColumns', options.maxColumns);
  }
  return { fields: columns.map((column) => column.field), shapes: columns.map((column) => column.shape), leaves };
}

/** The elements list the tree depth first. Groups with no columns in them hold nothing, and are left out. */
function growTree(elements: SchemaElement[], { maxNestingDepth }: ParquetReadOptions): Tree {
  let next = 0;
  function grow(depth: number): Tree {
    if (depth > maxNestingDepth)
      throw overLimit(`the schema is at least ${depth} levels deep`, 'maxNestingDepth', maxNestingDepth);
    if (next === elements.length) throw corrupt('its schema is cut short');
    const tree: Tree = { members: [], ...elements[next++] };
    for (let i = 0; i < (tree.children ?? 0); i++) {
      const member = grow(depth + 1);
      if (member.members.length > 0 || member.physical !== undefined) tree.members.push(member);
    }
    return tree;
  }
  return grow(0);
}

function insideList({ definition, repetition, prefix }: Place, name: string): Place {
  return { definition: definition + 1, repetition: repetition + 1, prefix: `${prefix}${name}.` };
}

function nest(name: string, nullable: boolean, { definition }: Place, type: DataType, members: Mapped[]): Mapped {
  const children = members.map((member) => member.shape);
  return { field: field(name, type, nullable), shape: { level: definition, leaf: children[0].leaf, children } };
}

function isMap({ logical, converted }: Tree): boolean {
  return logical?.map !== undefined || converted === Converted.MAP || converted === Converted.MAP_KEY_VALUE;
}

/** The one member of a well-formed list or map. */
function repeatedMember(tree: Tree): Tree | undefined {
  const [member] = tree.members;
  const isAnnotated = isMap(tree) || tree.logical?.list !== undefined || tree.converted === Converted.LIST;
  return isAnnotated && tree.members.length === 1 && member.repetition === Repetition.REPEATED ? member : undefined;
}

/** Whether a list's repeated field is itself the element, as in the two-level layouts of Avro, Thrift and Protobuf. */
function isElement({ members, name }: Tree, list: Tree): boolean {
  if (members.length !== 1 || members[0].repetition === Repetition.REPEATED) return true;
  return name === 'array' || name === `${list.name}_tuple`;
}

/** The positions of the leaves at or under a field, in order. */
export function leavesOf({ leaf, children }: Shape): number[] {
  return children.length > 0 ? children.flatMap(leavesOf) : [leaf];
}
