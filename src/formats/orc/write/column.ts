import type { Column } from '../../../columns/batch.js';
import { takeColumn } from '../../../columns/reshape.js';
import { isNested } from '../../../schema/types.js';
import { Kernel } from '../../../wasm/kernel.js';
import { keepValues, putOffsets, putValidity, putValues, startOf, totalLength } from '../../columnar/dense.js';
import type { Output } from '../../columnar/output.js';
import type { OrcKernel } from '../kernel.js';
import { recast } from '../stand-ins.js';
import { ColumnStreams, type Starts, type StreamSettings } from './column-streams.js';
import type { Node } from './schema.js';
import type { Statistics } from './statistics.js';
import { type Summarize, writeValues } from './values.js';

export interface ColumnSettings extends StreamSettings {
  dictionaryThreshold: number;
}

export interface WrittenColumn {
  node: Node;
  streams: ColumnStreams;
  /** For each row group. */
  statistics: Statistics[];
}

/** The slots that are not null: their number, the address of their positions (0 for all), and each group's first. */
interface Presence {
  count: number;
  positions: number;
  starts: Starts;
}

function countBelow(ascending: Int32Array, limit: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

function writePresence(kernel: OrcKernel, streams: ColumnStreams, parts: Column[], starts: Starts): Presence {
  const slots = totalLength(parts);
  const validity = putValidity(kernel, parts);
  if (!validity) return { count: slots, positions: 0, starts };
  const [flags, positions] = [kernel.alloc(slots), kernel.alloc(4 * slots)];
  kernel.exports.bitsToBytes(validity, slots, flags);
  streams.flags('present', flags, starts);
  const count = kernel.exports.listPresent(validity, slots, positions);
  const list = kernel.int32s.subarray(positions / 4, positions / 4 + count);
  return { count, positions, starts: starts.map((start) => countBelow(list, start)) };
}

/** Writes the lengths of lists or maps, and gives where each row group starts among their items. */
function writeLengths(kernel: OrcKernel, streams: ColumnStreams, parts: Column[], presence: Presence): Starts {
  const all = { count: totalLength(parts), data: 0, offsets: putOffsets(kernel, parts), width: 0 };
  // A null is empty, so only the offsets change.
  const present = presence.positions ? keepValues(kernel, all, presence.positions, presence.count) : all;
  streams.lengths(present.offsets, presence.starts);
  return presence.starts.map((start) => startOf(kernel, present, start));
}

/** A struct's members, without the slots in which it is null. */
function presentMembers(kernel: OrcKernel, { validity, length, children }: Column): Column[] {
  if (!validity) return children;
  const positions = kernel.alloc(4 * length);
  const count = kernel.exports.listPresent(kernel.put(validity), length, positions);
  const rows = kernel.int32s.subarray(positions / 4, positions / 4 + count);
  return children.map((member) => takeColumn(member, rows));
}

/** Writes the streams of a column, whose `parts` follow one another, and then those of its members. */
export function writeColumn(
  node: Node,
  columns: Column[],
  starts: Starts,
  output: Output,
  settings: ColumnSettings,
): WrittenColumn[] {
  const { type } = node;
  const parts = isNested(type) ? columns : columns.map((column) => recast(column, type));
  const { written, members, memberStarts } = Kernel.use('orc', (kernel: OrcKernel) => {
    const streams = new ColumnStreams(kernel, output, settings, starts.length - 1);
    const presence = writePresence(kernel, streams, parts, starts);
    let members = parts.map(({ children }) => children);
    let memberStarts = presence.starts;
    let summarize: Summarize | undefined;
    if (type.kind === 'struct') {
      members = parts.map((part) => presentMembers(kernel, part));
    } else if (isNested(type)) {
      memberStarts = writeLengths(kernel, streams, parts, presence);
    } else {
      const all = putValues(kernel, parts);
      const values = presence.positions ? keepValues(kernel, all, presence.positions, presence.count) : all;
      summarize = writeValues({ kernel, streams, values, starts: presence.starts }, type, settings.dictionaryThreshold);
    }
    const statistics = presence.starts.slice(1).map((to, group): Statistics => {
      const from = presence.starts[group];
      const hasNull = to - from < starts[group + 1] - starts[group];
      return { count: to - from, hasNull, ...(to > from && summarize?.(from, to)) };
    });
    return { written: { node, streams, statistics }, members, memberStarts };
  });
  const memberParts = (position: number): Column[] => members.map((children) => children[position]);
  return [
    written,
    ...node.children.flatMap((child, i) => writeColumn(child, memberParts(i), memberStarts, output, settings)),
  ];
}
