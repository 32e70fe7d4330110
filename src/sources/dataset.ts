// Opens what load() names. One plain file is the common case, and loads none of the code for the others.
import { stat } from 'node:fs/promises';
import { quote, RowraceError } from '../errors.js';
import type { Format } from '../formats/format.js';
import type { Field } from '../schema/types.js';
import type { ReadRequest, Relation, RunContext } from '../streams/contract.js';
import { Run } from '../streams/run.js';
import { type DataFile, FileReader } from './file-reader.js';
import type { Leaf } from './file-tree.js';
import { datasetReadOptions } from './options.js';
import type { Table } from './table.js';

const FILE_CHOOSING_OPTIONS = ['pathGlobFilter', 'modifiedBefore', 'modifiedAfter', 'basePath'];

/** A relation of files, with what a cluster's tasks need to read some of them without listing or inferring again. */
export interface FileRelation extends Relation {
  reader: FileReader;
  /** The columns that are in the files. */
  stored: Field[];
  partitionFields: Field[];
  /** The files of the latest scan. */
  leaves: Leaf[];
}

/** A `table` from `resolveTable` gives the partition columns, and lets a query skip buckets. */
export async function openDataset(
  format: Format,
  request: ReadRequest,
  context: RunContext,
  table?: Table,
): Promise<FileRelation> {
  checkPaths(request.paths);
  const file = await loneFile(request);
  if (!file) return (await import('./listed-relation.js')).openListed(format, request, context, table);
  const reader = await FileReader.open(format, request.options, context);
  try {
    const fields = request.schema ?? (await reader.inferFields([file]));
    const files = {
      reader,
      stored: fields,
      partitionFields: [],
      leaves: [{ path: file.path, keys: [], files: [file] }],
    };
    return { ...files, fields, scan: (query) => reader.scan([file], fields, query), close: () => reader.close() };
  } catch (error) {
    await reader.close();
    throw error;
  }
}

function checkPaths(paths: string[]): void {
  if (paths.length === 0) throw new RowraceError('BAD_USAGE', 'there is nothing to read; give .load() a path');
  for (const path of paths) {
    if (path === '' || path.includes('\0')) throw new RowraceError('BAD_USAGE', `${quote(path)} is not a path`);
  }
}

async function loneFile({ paths, options }: ReadRequest): Promise<DataFile | undefined> {
  if (paths.length > 1 || FILE_CHOOSING_OPTIONS.some((name) => options[name] !== undefined)) return undefined;
  const stats = await stat(paths[0]).catch(() => undefined);
  return stats && !stats.isDirectory() ? { path: paths[0], size: stats.isFile() ? stats.size : -1 } : undefined;
}

/** Finds a table that `saveAsTable` wrote. */
export async function resolveTable(
  name: string,
  warehouseDir: string | undefined,
  context: RunContext,
): Promise<Table> {
  const { findTable, tableDirectory } = await import('./table.js');
  const path = tableDirectory(name, warehouseDir ?? datasetReadOptions.warehouseDir.default);
  const table = await findTable(path, context);
  if (table) return table;
  const advice = 'write it with .saveAsTable(), or say where it is with option warehouseDir';
  throw new RowraceError('NOT_FOUND', `there is no table ${quote(name)}; ${advice}`, { path });
}

/** The first file under `paths`, at any depth, or undefined when there is none. A missing path is an error. */
export async function firstDataFile(paths: string[]): Promise<string | undefined> {
  checkPaths(paths);
  const { FileTree } = await import('./file-tree.js');
  const { context } = new Run({});
  const tree = new FileTree(paths, { recursiveFileLookup: true, ignoreMissingFiles: true }, context);
  return (await tree.firstLeaf())?.files[0].path ?? tree.emptyFile;
}
