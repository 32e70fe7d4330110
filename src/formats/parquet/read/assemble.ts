// Builds columns from the levels and values of their leaves. A nested field takes its nulls and offsets from the
// first leaf under it, and the others must agree.
import type { Column } from '../../../columns/batch.js';
import { bitmapBytes } from '../../../columns/bitmap.js';
import { nullColumn } from '../../../columns/reshape.js';
import { locate } from '../../../errors.js';
import { childFields, type Field } from '../../../schema/types.js';
import type { BatchMemory } from '../../columnar/batch-memory.js';
import { spreadValues } from '../../columnar/dense.js';
import { corrupt } from '../errors.js';
import type { Entries } from './chunk-reader.js';
import { fromPhysical } from './convert.js';
import type { Workspace } from './pages.js';
import { rebaseColumn } from './rebase.js';
import type { Shape } from './schema.js';

/** The lists around a field: how many they are, and the definition level from which the innermost has elements. */
interface Enclosure {
  depth: number;
  slotLevel: number;
}

const TOP_LEVEL: Enclosure = { depth: 0, slotLevel: 0 };

/** What one batch is built from, and into. */
interface Assembly {
  workspace: Workspace;
  /** By each leaf's position in the file. */
  entries: Map<number, Entries>;
  memory: BatchMemory;
}

/** Scratch is left on the kernel's stack. */
export function assembleColumn(
  assembly: Assembly,
  field: Field,
  shape: Shape,
  { depth, slotLevel } = TOP_LEVEL,
): Column {
  const { workspace, entries, memory } = assembly;
  const { kernel } = workspace;
  const { exports } = kernel;
  const { type } = field;
  const { leaf, count, repetition, definition, values } = entries.get(shape.leaf) as Entries;
  let levels = definition;
  let length = count;
  if (leaf.maxRepetition > 0) {
    levels = kernel.alloc(count);
    length = exports.findSlots(repetition, definition, count, depth, slotLevel, levels);
  }
  if (type.kind === 'null') return nullColumn(type, length);

  const present = kernel.alloc(bitmapBytes(length));
  const absent = shape.level > slotLevel ? length - exports.bytesToBits(levels, length, shape.level, present) : 0;
  // A member that is NOT NULL is absent where its struct is null, and what it holds there does not matter.
  const nullCount = field.nullable ? absent : 0;
  const validity = nullCount > 0 ? memory.bytes(present, bitmapBytes(length)) : null;
  const column: Column = { type, length, nullCount, validity, values: new Uint8Array(0), offsets: null, children: [] };

  if (shape.children.length === 0) {
    if (length - absent !== values.count) throw disagreement();
    try {
      Object.assign(
        column,
        spreadValues(kernel, type, fromPhysical(workspace, leaf, values), absent && present, length, memory),
      );
      if (leaf.rebase) rebaseColumn(column, leaf.rebase);
    } catch (error) {
      throw locate(error, { column: leaf.name });
    }
    return column;
  }

  let inside = { depth, slotLevel };
  let childLength = length;
  if (type.kind !== 'struct') {
    inside = { depth: depth + 1, slotLevel: shape.level + 1 };
    const offsets = kernel.alloc(4 * length + 4);
    if (!exports.findOffsets(repetition, definition, count, depth, slotLevel, inside.slotLevel, offsets))
      throw disagreement();
    column.offsets = memory.offsets(offsets, length);
    childLength = column.offsets[length];
  }
  // Some writers mark the keys of a map as optional.
  const members = type.kind === 'map' ? [{ ...type.key, nullable: true }, type.value] : childFields(type);
  column.children = members.map((member, i) => assembleColumn(assembly, member, shape.children[i], inside));
  if (column.children.some((child) => child.length !== childLength)) throw disagreement();
  if (type.kind === 'map' && column.children[0].nullCount > 0)
    throw locate(corrupt('a map has a null key'), { column: leaf.name });
  return column;
}

function disagreement(): Error {
  return corrupt('the levels of a nested column contradict each other');
}
