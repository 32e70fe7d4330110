import { printable } from '../errors.js';
import { formatType } from './ddl.js';
import { childFields, type DataType, type Field, isNested } from './types.js';

/** Where Spark's name for a type is not its name in DDL. */
const TYPE_NAMES: Partial<Record<DataType['kind'], string>> = {
  int8: 'byte',
  int16: 'short',
  int32: 'integer',
  int64: 'long',
};

/** The tree that Spark's `printSchema` prints, with a line break after every line. */
export function formatTree(fields: Field[]): string {
  return `root\n${fields.map((column) => branch(column.name, column, 'nullable', ' |')).join('')}`;
}

function branch(label: string, { type, nullable }: Field, nullWord: string | undefined, prefix: string): string {
  const name = isNested(type) ? type.kind : (TYPE_NAMES[type.kind] ?? formatType(type).toLowerCase());
  const line = `${prefix}-- ${printable(label)}: ${name}${nullWord ? ` (${nullWord} = ${nullable})` : ''}\n`;
  const inner = `${prefix}    |`;
  if (type.kind === 'array') return line + branch('element', type.element, 'containsNull', inner);
  if (type.kind === 'map') {
    return line + branch('key', type.key, undefined, inner) + branch('value', type.value, 'valueContainsNull', inner);
  }
  const members = childFields(type).map((member) => branch(member.name, member, 'nullable', inner));
  return line + members.join('');
}
