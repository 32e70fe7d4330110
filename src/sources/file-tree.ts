// The files that the paths of a read stand for, grouped by the partition that they lie in.
import type { Stats } from 'node:fs';
import { basename, dirname, isAbsolute, relative, sep } from 'node:path';
import { quote, RowraceError } from '../errors.js';
import { isGlob, isHidden, isPartitionName, type PartitionKey, parsePartitionName } from '../storage/names.js';
import type { RunContext } from '../streams/contract.js';
import { Directories, type Entry, statIfPresent } from './directories.js';
import type { DataFile } from './file-reader.js';
import type { DatasetReadOptions } from './options.js';

/** Files that lie together, with the `name=value` directories that lead to them. */
export interface Leaf {
  path: string;
  keys: PartitionKey[];
  files: DataFile[];
}

/** Whether to look into the directory that these keys lead to. */
export type PartitionTest = (keys: PartitionKey[]) => boolean;

type FileTest = (name: string, stats: Stats) => boolean;

export class FileTree {
  readonly directories: Directories;
  /** The first file that was passed over for having no bytes. */
  emptyFile?: string;
  readonly #paths: string[];
  readonly #options: Partial<DatasetReadOptions>;
  readonly #context: RunContext;
  readonly #filesByListing = new WeakMap<Entry[], DataFile[]>();
  readonly #warned = new Set<string>();
  #wanted?: FileTest;

  constructor(paths: string[], options: Partial<DatasetReadOptions>, context: RunContext) {
    this.directories = new Directories(context);
    this.#paths = paths;
    this.#options = options;
    this.#context = context;
  }

  /** Gives the leaves that hold files, in a stable order. A directory is listed when it is reached, and only once. */
  async *leaves(enter: PartitionTest = () => true): AsyncGenerator<Leaf> {
    this.#wanted ??= await fileTest(this.#options);
    for (const pattern of this.#paths) {
      for (const path of await this.#expand(pattern)) {
        await this.directories.giveWay();
        const stats = statIfPresent(path);
        const keys = this.#keysBelowBase(stats?.isDirectory() ? path : dirname(path));
        if (keys.length > 0 && !enter(keys)) continue;
        if (!stats) this.#missing(path);
        else if (stats.isDirectory()) yield* this.#descend(path, keys, enter);
        else if (this.#accepts(path, stats, path === pattern)) yield { path, keys, files: [dataFile(path, stats)] };
      }
    }
  }

  async allLeaves(enter?: PartitionTest): Promise<Leaf[]> {
    const leaves: Leaf[] = [];
    for await (const leaf of this.leaves(enter)) leaves.push(leaf);
    return leaves;
  }

  async firstLeaf(): Promise<Leaf | undefined> {
    for await (const leaf of this.leaves()) return leaf;
    return undefined;
  }

  async #expand(path: string): Promise<string[]> {
    if (statIfPresent(path)) return [path];
    if (!isGlob(path)) throw notFound(path);
    const matches = await (await import('./glob.js')).expandGlob(path, this.directories);
    if (matches.length > 0) return matches;
    throw new RowraceError('NOT_FOUND', 'no file matches this pattern; check the path', { path });
  }

  #keysBelowBase(directory: string): PartitionKey[] {
    const { basePath, recursiveFileLookup } = this.#options;
    if (basePath === undefined || recursiveFileLookup) return [];
    const way = relative(basePath, directory);
    const names = way.split(sep);
    if (names[0] !== '..' && !isAbsolute(way)) return names.filter(isPartitionName).map(parsePartitionName);
    const reason = `this is not within option basePath=${quote(basePath, 200)}; name a directory above every path`;
    throw new RowraceError('BAD_OPTION', reason, { path: directory });
  }

  async *#descend(path: string, keys: PartitionKey[], enter: PartitionTest): AsyncGenerator<Leaf> {
    const entries = await this.directories.list(path);
    const files = await this.#filesAmong(entries);
    const below = entries.filter(({ name, isDirectory }) => isDirectory && !isHidden(name));
    const discovering = !this.#options.recursiveFileLookup;
    const partitions = discovering ? below.filter(({ name }) => isPartitionName(name)) : [];
    if (files.length > 0 && (await this.#firstWithData(partitions))) {
      for (const file of files) this.#skip(file.path, 'it lies beside partition directories; move it into one');
    } else if (files.length > 0) yield { path, keys, files };
    for (const entry of below) {
      if (discovering && isPartitionName(entry.name)) {
        const deeper = [...keys, parsePartitionName(entry.name)];
        if (enter(deeper)) yield* this.#descend(entry.path, deeper, enter);
      } else if (!discovering || (keys.length > 0 && partitions.length === 0)) {
        yield* this.#descend(entry.path, keys, enter);
      } else if (await this.#firstWithData([entry])) this.#passOverDirectory(entry.path, partitions.length > 0);
    }
  }

  async #firstWithData(directories: Entry[]): Promise<Entry | undefined> {
    for (const directory of directories) {
      const entries = await this.directories.list(directory.path);
      const below = entries.filter(({ name, isDirectory }) => isDirectory && !isHidden(name));
      if ((await this.#filesAmong(entries)).length > 0 || (await this.#firstWithData(below))) return directory;
    }
    return undefined;
  }

  #passOverDirectory(path: string, amongPartitions: boolean): void {
    if (!amongPartitions) this.#skip(path, 'it is a subdirectory; read it too with option recursiveFileLookup=true');
    else if (this.#options.ignoreInvalidPartitionPaths) this.#skip(path, 'it is not a partition directory');
    else {
      const advice = 'move it away, or skip it with option ignoreInvalidPartitionPaths=true';
      throw new RowraceError('SCHEMA_MISMATCH', `this lies among partition directories and is not one; ${advice}`, {
        path,
      });
    }
  }

  async #filesAmong(entries: Entry[]): Promise<DataFile[]> {
    let files = this.#filesByListing.get(entries);
    if (files) return files;
    files = [];
    for (const { name, path, isDirectory } of entries) {
      if (isDirectory || isHidden(name)) continue;
      await this.directories.giveWay();
      const stats = statIfPresent(path);
      if (!stats) this.#missing(path);
      else if (!stats.isFile()) this.#skip(path, 'it is not a regular file; name it by itself to read it');
      else if (this.#accepts(path, stats, false)) files.push(dataFile(path, stats));
    }
    this.#filesByListing.set(entries, files);
    return files;
  }

  #accepts(path: string, stats: Stats, named: boolean): boolean {
    if (!this.#wanted?.(basename(path), stats)) return false;
    if (stats.size > 0 || !stats.isFile() || (named && this.#paths.length === 1)) return true;
    this.emptyFile ??= path;
    return false;
  }

  #missing(path: string): void {
    if (!this.#options.ignoreMissingFiles) throw notFound(path);
    this.#skip(path, 'it is missing');
  }

  #skip(path: string, reason: string): void {
    if (!this.#warned.has(path)) this.#context.warn({ message: `skipped, since ${reason}`, path });
    this.#warned.add(path);
  }
}

function dataFile(path: string, stats: Stats): DataFile {
  return { path, size: stats.isFile() ? stats.size : -1 };
}

function notFound(path: string): RowraceError {
  const reason = /^[a-z][a-z\d+.-]+:\/\//i.test(path)
    ? 'only local paths can be loaded; pipe other bytes through .decode()'
    : 'no such file or directory; check the path';
  return new RowraceError('NOT_FOUND', reason, { path: path.replace(/(?<=:\/\/)[^/]*@/, '') });
}

async function fileTest(options: Partial<DatasetReadOptions>): Promise<FileTest> {
  const { pathGlobFilter, timeZone } = options;
  const matches = pathGlobFilter ? (await import('./glob.js')).nameMatcher(pathGlobFilter) : () => true;
  const after = (await millisecondsOf('modifiedAfter', options.modifiedAfter, timeZone)) ?? -Infinity;
  const before = (await millisecondsOf('modifiedBefore', options.modifiedBefore, timeZone)) ?? Infinity;
  return (name, { mtimeMs }) => mtimeMs > after && mtimeMs < before && matches(name);
}

async function millisecondsOf(option: string, time?: string, timeZone?: string): Promise<number | undefined> {
  if (time === undefined) return undefined;
  const { parseTimestamp } = await import('../schema/datetime/iso.js');
  const { zoneOf } = await import('../schema/datetime/zones.js');
  const micros = parseTimestamp(time.replace(/(?<=\.\d{6})\d+/, ''), 'us', zoneOf(timeZone));
  if (micros !== undefined) return Number(micros) / 1000;
  throw new RowraceError('BAD_OPTION', `option ${option} takes a time that exists, not ${quote(time)}`);
}
