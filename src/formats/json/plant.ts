// Makes the kernel's nodes for a schema.
import { childFields, type DataType, type Field, isFloat, isInteger } from '../../schema/types.js';
import { type JsonKernel, Kind, setSlot } from './kernel.js';

/** A field and its node. `children` are in the order of a column's. */
export interface Planted {
  field: Field;
  node: number;
  children: Planted[];
}

/** The kinds of JSON value that a type takes. Any other is a misfit, whatever its text. */
function kindsTaken(type: DataType): number {
  if (isInteger(type)) return Kind.number;
  if (isFloat(type)) return Kind.number | Kind.nonNumericString;
  switch (type.kind) {
    case 'string':
      return Kind.string | Kind.number | Kind.boolean | Kind.object | Kind.array | Kind.sourceText;
    case 'boolean':
      return Kind.boolean;
    case 'decimal':
      return Kind.number | Kind.string;
    case 'array':
      return Kind.array;
    case 'map':
    case 'struct':
      return Kind.object;
    default:
      return Kind.string;
  }
}

function weightOf({ field, children }: Planted): number {
  return field.type.kind === 'struct' ? children.reduce((sum, child) => sum + weightOf(child), 1) : 1;
}

function plantChildren(kernel: JsonKernel, node: number, type: DataType): Planted[] {
  const { exports } = kernel;
  if (type.kind === 'struct') {
    return type.fields.map((member) => {
      const name = Buffer.from(member.name);
      return plant(kernel, exports.addMember(node, kernel.put(name), name.length), member);
    });
  }
  const children = childFields(type).map((child) => plant(kernel, exports.newNode(), child));
  if (type.kind === 'map') setSlot(kernel, node, 'mapKey', children[0].node);
  if (children.length > 0) setSlot(kernel, node, 'element', children[children.length - 1].node);
  return children;
}

export function plant(kernel: JsonKernel, node: number, field: Field): Planted {
  const planted = { field, node, children: plantChildren(kernel, node, field.type) };
  setSlot(kernel, node, 'kinds', kindsTaken(field.type));
  setSlot(kernel, node, 'weight', weightOf(planted));
  return planted;
}
