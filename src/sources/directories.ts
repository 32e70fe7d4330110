// Directories as a reader must see them: with what an unfinished commit has put there, or left there, hidden.
import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fileError } from '../errors.js';
import { isPartitionName, STAGING_DIRECTORY, SUCCESS_MARKER, sortKeyOf } from '../storage/names.js';
import type { RunContext } from '../streams/contract.js';

const MAX_ATTEMPTS = 5;
/** Listing calls are synchronous, which is several times quicker, and give way to the event loop this often. */
const TURN_MS = 10;

export interface Entry {
  name: string;
  path: string;
  isDirectory: boolean;
}

/** What is at `path`, following links, or undefined when nothing is. */
export function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw fileError(error, path);
  }
}

export class Directories {
  readonly #context: RunContext;
  readonly #listings = new Map<string, Entry[]>();
  /** For each directory that may be a dataset's root, a text that every commit to it changes. */
  readonly #stamps = new Map<string, string>();
  readonly #uncommitted = new Set<string>();
  #lastTurn = Date.now();

  constructor(context: RunContext) {
    this.#context = context;
  }

  /** Runs `work`, and runs it again if a commit changed what it listed meanwhile. */
  async consistently<Result>(work: () => Promise<Result>): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      const outcome = work();
      await outcome.catch(() => {});
      const changed = await this.#findChanged();
      if (changed === undefined) return outcome;
      if (attempt === MAX_ATTEMPTS) {
        const message = 'commits kept arriving while this was listed, so the latest may be read only in part';
        this.#context.warn({ message, path: changed });
        return outcome;
      }
      for (const known of [this.#listings, this.#stamps, this.#uncommitted]) known.clear();
    }
  }

  /** The entries of a directory, sorted by name. */
  async list(directory: string): Promise<Entry[]> {
    let entries = this.#listings.get(directory);
    if (entries) return entries;
    await this.giveWay();
    try {
      entries = await this.#read(directory);
    } catch (error) {
      throw fileError(error, directory);
    }
    this.#listings.set(directory, entries);
    return entries;
  }

  async giveWay(): Promise<void> {
    if (Date.now() - this.#lastTurn < TURN_MS) return;
    await nextTurn();
    this.#context.signal.throwIfAborted();
    this.#lastTurn = Date.now();
  }

  async #read(directory: string): Promise<Entry[]> {
    const absolute = resolve(directory);
    let root = absolute;
    while (isPartitionName(basename(root))) {
      root = dirname(root);
      await this.#watch(root);
    }
    await this.#watch(root);
    let found = readdirSync(directory, { withFileTypes: true });
    const isRoot = found.some(({ name }) => name === STAGING_DIRECTORY || name === SUCCESS_MARKER);
    if (isRoot && (await this.#watch(absolute))) found = readdirSync(directory, { withFileTypes: true });
    return found
      .filter(({ name }) => this.#uncommitted.size === 0 || !this.#uncommitted.has(join(absolute, name)))
      .map((entry) => ({ entry, key: sortKeyOf(entry.name) }))
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .flatMap(({ entry }) => describe(directory, entry) ?? []);
  }

  /** Gives false when `root` was watched already. */
  async #watch(root: string): Promise<boolean> {
    if (this.#stamps.has(root)) return false;
    const { stamp, uncommitted } = await commitState(root);
    this.#stamps.set(root, stamp);
    for (const path of uncommitted) this.#uncommitted.add(join(root, path));
    return true;
  }

  async #findChanged(): Promise<string | undefined> {
    for (const [root, stamp] of this.#stamps) if ((await commitState(root)).stamp !== stamp) return root;
    return undefined;
  }
}

/** A commit has a journal while it runs, and leaves a new success marker before it drops the journal. */
async function commitState(root: string): Promise<{ stamp: string; uncommitted: string[] }> {
  let stamp = '';
  let uncommitted: string[] = [];
  if (statIfPresent(join(root, STAGING_DIRECTORY))) {
    const { hiddenEntries, readJournals } = await import('../storage/journal.js');
    for (const journal of await readJournals(root)) {
      const { files, directories } = hiddenEntries(journal);
      stamp += `${journal.job} ${journal.state} `;
      uncommitted = uncommitted.concat(files, directories);
    }
  }
  const marker = statIfPresent(join(root, SUCCESS_MARKER));
  return { stamp: `${stamp}${marker?.ino} ${marker?.ctimeMs}`, uncommitted };
}

/** Gives undefined for a link back to a directory on the way here, which has no end. */
function describe(directory: string, entry: Dirent): Entry | undefined {
  const { name } = entry;
  const path = join(directory, name);
  if (!entry.isSymbolicLink()) return { name, path, isDirectory: entry.isDirectory() };
  if (!statIfPresent(path)?.isDirectory()) return { name, path, isDirectory: false };
  const target = realpathSync(path);
  for (let above = resolve(directory); realpathSync(above) !== target; above = dirname(above)) {
    if (above === dirname(above)) return { name, path, isDirectory: true };
  }
  return undefined;
}
