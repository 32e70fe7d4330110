// The relation of several files: a directory, a glob or a list of paths.
import { basename } from 'node:path';
import type { Batch } from '../columns/batch.js';
import { fieldFinder } from '../columns/conform.js';
import { constantColumn } from '../columns/reshape.js';
import { RowraceError } from '../errors.js';
import { columnRefs } from '../filter/inspect.js';
import type { Predicate } from '../filter/predicate.js';
import type { Format } from '../formats/format.js';
import type { Field } from '../schema/types.js';
import { bucketOfFile } from '../storage/names.js';
import type { Query, ReadRequest, RunContext, Scan } from '../streams/contract.js';
import type { FileRelation } from './dataset.js';
import { type DataFile, FileReader } from './file-reader.js';
import { FileTree, type Leaf } from './file-tree.js';
import { filesInUse } from './in-use.js';
import type { DatasetReadOptions } from './options.js';
import type { Partitioning } from './partitions.js';
import type { Table } from './table.js';

export async function openListed(
  format: Format,
  { paths, options, schema }: ReadRequest,
  context: RunContext,
  table?: Table,
): Promise<FileRelation> {
  const settings = options as Partial<DatasetReadOptions>;
  const tree = new FileTree(paths, settings, context);
  const partitioning = await tree.directories.consistently(async () => {
    const names = table?.partitionBy ?? (await tree.firstLeaf())?.keys.map(({ column }) => column) ?? [];
    if (names.length === 0) return undefined;
    return (await import('./partitions.js')).Partitioning.discover(tree, names, schema ?? [], settings.timeZone);
  });
  const partitionFields = partitioning?.fields ?? [];
  const reader = await FileReader.open(format, options, context);
  try {
    const stored =
      schema?.filter((each) => !partitionFields.includes(each)) ??
      (await inferStored(reader, tree, format.text, settings.mergeSchema === true, paths[0]));
    return new ListedRelation(tree, reader, stored, partitioning, table);
  } catch (error) {
    await reader.close();
    throw error;
  }
}

/** Text is typed by all of it. Files that carry a schema are asked one partition at a time, until one can answer. */
async function inferStored(
  reader: FileReader,
  tree: FileTree,
  isText: boolean,
  merging: boolean,
  path: string,
): Promise<Field[]> {
  let failure: unknown;
  if (isText || merging) {
    const files = filesOf(await tree.directories.consistently(() => tree.allLeaves()));
    if (files.length > 0) return reader.inferFields(files);
    if (isText && tree.emptyFile) return reader.inferFields([{ path: tree.emptyFile, size: 0 }]);
  } else {
    for await (const { files } of tree.leaves()) {
      try {
        const fields = await reader.inferFields(files);
        if (fields.length > 0) return fields.map((each) => ({ ...each, nullable: true }));
      } catch (error) {
        if (!(error instanceof RowraceError)) throw error;
        failure ??= error;
      }
    }
  }
  const advice = 'check the path and the options that choose files, such as option recursiveFileLookup=true';
  throw failure ?? new RowraceError('NOT_FOUND', `there is no data file here to read; ${advice}`, { path });
}

function filesOf(leaves: Leaf[]): DataFile[] {
  return leaves.flatMap(({ files }) => files);
}

function namesIn(filters: Predicate[]): string[] {
  return filters.flatMap(columnRefs).map(({ path }) => path[0]);
}

type Listing = Pick<FileTree, 'allLeaves' | 'directories'>;

export class ListedRelation implements FileRelation {
  readonly fields: Field[];
  readonly reader: FileReader;
  readonly stored: Field[];
  readonly partitionFields: Field[];
  leaves: Leaf[] = [];
  readonly #tree: Listing;
  readonly #partitioning?: Partitioning;
  readonly #table?: Table;

  constructor(tree: Listing, reader: FileReader, stored: Field[], partitioning?: Partitioning, table?: Table) {
    this.#tree = tree;
    this.reader = reader;
    this.stored = stored;
    this.partitionFields = partitioning?.fields ?? [];
    this.#partitioning = partitioning;
    this.#table = table;
    // A column that is also in the files keeps its place, and takes the directory's type and value.
    const find = fieldFinder(stored);
    this.fields = [...stored];
    for (const each of this.partitionFields) {
      const position = find(each.name);
      this.fields[position < 0 ? this.fields.length : position] = each;
    }
  }

  async scan(query: Query): Promise<Scan> {
    const partitioning = this.#partitioning;
    const details: Record<string, string> = {};
    const leaves = await this.#tree.directories.consistently(() => this.#selectLeaves(query.filters, details));
    const files = await this.#selectBuckets(filesOf(leaves), query.filters, details);
    this.leaves = leaves;
    filesInUse.set(this, files);
    if (partitioning) return this.#scanPartitions(partitioning, leaves, files, query, details);
    const scan = await this.reader.scan(files, this.stored, query);
    return { ...scan, details: { ...details, ...scan.details } };
  }

  close(): Promise<void> {
    filesInUse.delete(this);
    return this.reader.close();
  }

  async #selectLeaves(filters: Predicate[], details: Record<string, string>): Promise<Leaf[]> {
    if (this.#partitioning) {
      const { leaves, skipped } = await this.#partitioning.select(this.#tree, filters);
      details.Partitions = `${leaves.length} read, ${skipped} skipped`;
      return leaves;
    }
    const leaves = await this.#tree.allLeaves();
    const odd = leaves.find(({ keys }) => keys.length > 0);
    if (odd) throw (await import('./partitions.js')).conflictingPartitions(odd.path, odd.keys, []);
    return leaves;
  }

  async #selectBuckets(files: DataFile[], filters: Predicate[], details: Record<string, string>): Promise<DataFile[]> {
    const bucketBy = this.#table?.bucketBy;
    if (!bucketBy) return files;
    const wanted = (await import('./buckets.js')).bucketsToRead(bucketBy, this.#table?.fields ?? [], filters);
    details.Buckets = `${wanted?.size ?? bucketBy.count} of ${bucketBy.count} read`;
    return files.filter(({ path }) => {
      const bucket = bucketOfFile(basename(path));
      return !wanted || bucket === undefined || wanted.has(bucket);
    });
  }

  async #scanPartitions(
    partitioning: Partitioning,
    leaves: Leaf[],
    files: DataFile[],
    { columns, filters, distinct, limit }: Query,
    details: Record<string, string>,
  ): Promise<Scan> {
    const isStored = (name: string): boolean => !partitioning.fields.some((each) => each.name === name);
    const decided = filters.filter((filter) => partitioning.decides(filter));
    const undecided = filters.filter((filter) => !decided.includes(filter));
    const onFiles = undecided.filter((filter) => namesIn([filter]).every(isStored));
    const mixed = undecided.filter((filter) => !onFiles.includes(filter));
    const needed = new Set([...columns, ...namesIn(mixed)]);
    const scan = await this.reader.scan(files, this.stored, {
      columns: this.fields.map(({ name }) => name).filter((name) => needed.has(name) && isStored(name)),
      filters: onFiles,
      distinct: false,
      limit: distinct || mixed.length > 0 ? undefined : limit,
    });
    const added = partitioning.fields.filter(({ name }) => needed.has(name));
    const keysByFile = new Map(leaves.flatMap(({ keys, files }) => files.map(({ path }) => [path, keys] as const)));
    return {
      ...scan,
      pushed: [...decided, ...(scan.pushed ?? [])],
      exact: [...decided, ...(scan.exact ?? [])],
      details: { ...details, ...scan.details },
      async *read(split): AsyncGenerator<Batch> {
        const keys = keysByFile.get((split as { path: string }).path) ?? [];
        const values = added.map((each) => partitioning.valueOf(keys, partitioning.fields.indexOf(each)));
        for await (const batch of scan.read(split)) {
          const constants = added.map(({ type }, position) => constantColumn(type, values[position], batch.rows));
          yield { ...batch, fields: [...batch.fields, ...added], columns: [...batch.columns, ...constants] };
        }
      },
    };
  }
}
