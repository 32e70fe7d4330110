// Arrow's metadata is FlatBuffers, and apache-arrow follows its offsets and counts unchecked: one bad count would
// have it build two billion objects. This walks the same vectors and strings first, within a budget.
import { dataViewOf } from '../../columns/buffers.js';
import { RowraceError } from '../../errors.js';
import { corrupt } from './errors.js';

/** The slots of a table that hold a string, a vector of structs of some size, a table, tables, or a union. */
type Slot = 'string' | number | { table: Table } | { tables: Table } | { union: Record<number, Table> };
type Table = Record<number, Slot>;

// These follow Schema.fbs, Message.fbs and File.fbs of the Arrow format.
const METADATA: Slot = { tables: { 0: 'string', 1: 'string' } };
const TIMESTAMP_TYPE = 10;
const UNION_TYPE = 14;
const FIELD: Table = {
  0: 'string',
  3: { union: { [TIMESTAMP_TYPE]: { 1: 'string' }, [UNION_TYPE]: { 1: 4 } } },
  6: METADATA,
};
FIELD[5] = { tables: FIELD };
const SCHEMA: Table = { 1: { tables: FIELD }, 2: METADATA };
const RECORD_BATCH: Table = { 1: 16, 2: 16, 4: 8 };
export const MESSAGE: Table = {
  2: { union: { 1: SCHEMA, 2: { 1: { table: RECORD_BATCH } }, 3: RECORD_BATCH } },
  4: METADATA,
};
export const FOOTER: Table = { 1: { table: SCHEMA } };

/** Writers may share equal strings, so the parts can add up to more than the whole. */
const SHARING = 16;

/** Throws unless `bytes` can be decoded as `root` in time and memory in proportion to their size. */
export function verifyFlatbuffer(bytes: Uint8Array, root: Table, maxDepth: number): void {
  const view = dataViewOf(bytes);
  let budget = bytes.length * SHARING;

  const follow = (at: number): number => at + view.getUint32(at, true);
  const slotAt = (table: number, slot: number): number | undefined => {
    const directory = table - view.getInt32(table, true);
    const entry = 4 + 2 * slot;
    const offset = entry < view.getUint16(directory, true) ? view.getUint16(directory + entry, true) : 0;
    return offset === 0 ? undefined : table + offset;
  };
  const countAt = (vector: number, itemBytes: number): number => {
    const count = view.getUint32(vector, true);
    budget -= count * itemBytes;
    if (vector + 4 + count * itemBytes > bytes.length || budget < 0) throw corrupt('a count in its metadata is wrong');
    return count;
  };

  const visit = (at: number, table: Table, depth: number): void => {
    if (table === FIELD && depth > maxDepth) {
      const reason = `the schema has more than ${maxDepth} levels; raise option maxNestingDepth`;
      throw new RowraceError('LIMIT_EXCEEDED', reason);
    }
    const endianness = table === SCHEMA ? slotAt(at, 0) : undefined;
    if (endianness !== undefined && bytes[endianness] !== 0) {
      throw new RowraceError('UNSUPPORTED', 'the Arrow data is big-endian; rewrite it on a little-endian machine');
    }
    for (const [slot, content] of Object.entries(table)) {
      const position = slotAt(at, Number(slot));
      if (position === undefined) continue;
      const target = follow(position);
      if (content === 'string') countAt(target, 1);
      else if (typeof content === 'number') countAt(target, content);
      else if ('table' in content) visit(target, content.table, depth);
      else if ('union' in content) visit(target, content.union[bytes[slotAt(at, Number(slot) - 1) ?? -1]] ?? {}, depth);
      else {
        for (let i = countAt(target, 4); i > 0; i--) visit(follow(target + 4 * i), content.tables, depth + 1);
      }
    }
  };
  visit(follow(0), root, 0);
}
