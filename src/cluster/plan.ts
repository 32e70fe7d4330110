// Turns a read into tasks: its splits, with large texts cut into ranges and small files packed together.
import { expectsMalformed, openOrigin } from '../api/origin.js';
import type { Reading } from '../api/reading.js';
import type { Json } from '../formats/format.js';
import type { Field } from '../schema/types.js';
import type { FileRelation } from '../sources/dataset.js';
import { bytesToRead, type DataFile } from '../sources/file-bytes.js';
import type { Leaf } from '../sources/file-tree.js';
import type { RunContext } from '../streams/contract.js';
import { planQuery } from '../streams/plan.js';
import type { FileFindings, TaskOrder } from './contract.js';
import { pipeRefusal } from './refusals.js';

/** Opening a file takes about as long as reading this many bytes. */
const OPEN_COST_BYTES = 128 << 10;

export interface JobPlan {
  /** The schema of the rows that are read. */
  fields: Field[];
  expectsMalformed: boolean;
  files?: FileFindings;
  /** There is at least one. */
  tasks: TaskOrder[];
}

export async function planJob({ spec, operators }: Reading, context: RunContext): Promise<JobPlan> {
  const { format, options, input } = await openOrigin(spec, context);
  if ('batches' in input) throw pipeRefusal();
  const { query, fields } = planQuery(input.fields, operators);
  const { splits } = await input.scan(query);
  const common = { fields, expectsMalformed: expectsMalformed(options, input.fields) };
  if (!('reader' in input)) {
    const groups = splits.length > 0 ? splits.map((split) => [split]) : [[]];
    return { ...common, tasks: groups.map((group, number) => ({ number, splits: group, leaves: [] })) };
  }
  const { reader, stored, partitionFields, leaves } = input as FileRelation;
  const pipe = leaves.flatMap(({ files }) => files).find(({ size }) => size < 0);
  if (pipe) throw pipeRefusal(pipe.path);
  const divided = await reader.divide(splits as unknown as DataFile[], stored);
  const leafByPath = leavesByFile(leaves);
  const tasks = packSplits(divided, options.maxPartitionBytes as number).map((group, number) => ({
    number,
    splits: group as unknown as Json[],
    leaves: [...new Set(group.map(({ path }) => leafByPath.get(path) as Leaf))],
  }));
  return { ...common, files: { format, options, stored, partitionFields, inference: reader.inference }, tasks };
}

/** For each file, a leaf that holds it alone. */
function leavesByFile(leaves: Leaf[]): Map<string, Leaf> {
  return new Map(leaves.flatMap((leaf) => leaf.files.map((file) => [file.path, { ...leaf, files: [file] }] as const)));
}

/** Keeps their order, so that the output's files have the order of the input. */
function packSplits(splits: DataFile[], maxBytes: number): DataFile[][] {
  const counts = new Map<string, number>();
  for (const { path } of splits) counts.set(path, (counts.get(path) ?? 0) + 1);
  const groups: DataFile[][] = [[]];
  let held = 0;
  for (const split of splits) {
    // The row groups or stripes of a file count as equal shares of it.
    const bytes = split.range ? bytesToRead(split) : (split.size + OPEN_COST_BYTES) / (counts.get(split.path) ?? 1);
    if (held > 0 && held + bytes > maxBytes) {
      groups.push([]);
      held = 0;
    }
    groups[groups.length - 1].push(split);
    held += bytes;
  }
  return groups;
}
