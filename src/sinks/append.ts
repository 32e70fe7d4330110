// What an append must agree with in the data that is there.
import { basename, extname } from 'node:path';
import { fieldFinder } from '../columns/conform.js';
import { quote, RowraceError } from '../errors.js';
import type { Format } from '../formats/format.js';
import { resolveOptions } from '../options/table.js';
import { formatType } from '../schema/ddl.js';
import { childFields, type DataType, type Field, isNested, sameType } from '../schema/types.js';
import { type DataFile, FileReader } from '../sources/file-reader.js';
import { FileTree } from '../sources/file-tree.js';
import { findTable, type Table } from '../sources/table.js';
import type { RunContext } from '../streams/contract.js';
import { type Layout, storedFields } from './layout.js';

const JOB_ID = /^part-\d+-([0-9a-f-]{36})/;
const ADVICE = "write it elsewhere, or replace the data with .mode('overwrite')";

interface Addition {
  path: string;
  format: Format;
  fields: Field[];
  layout: Layout;
  /** Whether the layout will be recorded, and so must be true of every file. */
  asTable: boolean;
}

/** Gives a check that can be run again, and then reads only the files of writes that it has not seen. */
export function appendCheck(addition: Addition, runContext: RunContext): () => Promise<void> {
  const { path, format, fields, layout } = addition;
  const context = { ...runContext, warn: () => {} };
  const checkedJobs = new Set<string>();
  return async () => {
    const table = await findTable(path, context);
    if (table) return checkTable(table, addition);
    const tree = new FileTree([path], { ignoreInvalidPartitionPaths: true, ignoreMissingFiles: true }, context);
    for (const { keys, files } of await tree.allLeaves()) {
      const columns = keys.map(({ column }) => column);
      expectSame('partitioned by', listOf(columns), listOf(layout.partitionBy), path);
      if (addition.asTable && layout.bucketBy) expectSame('bucketed by', bucketingOf({}), bucketingOf(layout), path);
      for (const file of files) {
        // The files of one write have one schema.
        const job = JOB_ID.exec(basename(file.path))?.[1] ?? file.path;
        if (!checkedJobs.has(job)) await checkFile(file, format, storedFields(fields, layout), context);
        checkedJobs.add(job);
      }
    }
  };
}

function checkTable(table: Table, { path, format, fields, layout }: Addition): void {
  expectSame('in the format', table.format, format.name, path);
  expectSame('partitioned by', listOf(table.partitionBy), listOf(layout.partitionBy), path);
  expectSame('bucketed by', bucketingOf(table), bucketingOf(layout), path);
  if (table.bucketBy) expectSame('sorted by', listOf(table.sortBy), listOf(layout.sortBy), path);
  // Text is read by position, and files that carry a schema by name.
  const namesOf = (all: Field[]): string => {
    const names = storedFields(all, layout).map(({ name }) => name);
    return listOf(format.text ? names : names.sort(), Infinity);
  };
  expectSame('made of the columns', namesOf(table.fields), namesOf(fields), path);
  checkTypes(table.fields, fields, path);
}

async function checkFile(file: DataFile, format: Format, fields: Field[], context: RunContext): Promise<void> {
  const name = basename(file.path);
  if (JOB_ID.test(name) && extname(name) !== '' && !format.extensions.some((ending) => name.includes(ending))) {
    throw new RowraceError('SCHEMA_MISMATCH', `this file is not ${format.name}, as the new data is; ${ADVICE}`, file);
  }
  // Text keeps no types: a reader infers ones that hold the old rows and the new.
  if (format.text || format.reader === undefined) return;
  const reader = await FileReader.open(format, resolveOptions(format.readOptions, []), context);
  try {
    checkTypes(await reader.inferFields([file]), fields, file.path);
  } finally {
    await reader.close();
  }
}

function checkTypes(existing: Field[], added: Field[], path: string): void {
  const conflict = findConflict(existing, added);
  if (!conflict) return;
  const [was, is] = conflict.map(({ type }) => formatType(type));
  const reason = `it is ${was} here and ${is} in the new data; give it as ${was} in .schema(), or ${ADVICE}`;
  throw new RowraceError('SCHEMA_MISMATCH', reason, { path, column: conflict[1].name });
}

/** Columns and members that only one side has are no conflict: `mergeSchema` reads both. */
function findConflict(existing: Field[], added: Field[]): [Field, Field] | undefined {
  const find = fieldFinder(existing, added);
  const pairs = added.map((each): [Field, Field] => [existing[find(each.name)], each]);
  return pairs.find(([old, each]) => old && conflicts(old.type, each.type));
}

function conflicts(old: DataType, added: DataType): boolean {
  if (old.kind === 'null' || added.kind === 'null') return false;
  if (old.kind !== added.kind || !isNested(old)) return !sameType(old, added);
  if (old.kind === 'struct') return findConflict(old.fields, childFields(added)) !== undefined;
  return childFields(old).some(({ type }, position) => conflicts(type, childFields(added)[position].type));
}

function listOf(names: string[], maxLength?: number): string {
  return names.map((name) => quote(name, maxLength)).join(', ') || 'nothing';
}

function bucketingOf({ bucketBy }: Pick<Layout, 'bucketBy'>): string {
  return bucketBy ? `${listOf(bucketBy.columns)} into ${bucketBy.count}` : 'nothing on record';
}

function expectSame(aspect: string, existing: string, added: string, path: string): void {
  if (existing.toLowerCase() === added.toLowerCase()) return;
  const reason = `the data here is ${aspect} ${existing}, and the new data ${aspect} ${added}`;
  throw new RowraceError('SCHEMA_MISMATCH', `${reason}; make them agree, ${ADVICE}`, { path });
}
