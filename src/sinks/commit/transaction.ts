import { lstat, mkdir, readdir, rename, rm, stat, unlink } from 'node:fs/promises';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { mapConcurrently } from '../../backpressure/concurrently.js';
import { fileError, quote, RowraceError } from '../../errors.js';
import { except, makeDirectories, removeIfEmpty, reserveAside, syncDirectory } from '../../storage/durable.js';
import {
  type Changes,
  type Entries,
  listJobs,
  markCommitted,
  openJournal,
  parentsOf,
  readJournal,
  settleJournal,
} from '../../storage/journal.js';
import { STAGING_DIRECTORY, SUCCESS_MARKER, TABLE_RECORD_PREFIX } from '../../storage/names.js';
import { Claim, isAbandoned } from '../../storage/owner.js';
import type { RunContext, SaveMode } from '../../streams/contract.js';
import { withLock } from './lock.js';
import { collectReplaced, refuseVitalDirectory } from './overwrite.js';

/** A finished, synced file that waits to be published. Plain JSON, so any process may have written it. */
export interface StagedFile {
  /** Where it is now: anywhere under the transaction's `directory`. */
  staged: string;
  /** Where it belongs, relative to the dataset, with `/` between the parts. */
  path: string;
}

export interface Intent {
  mode: SaveMode | 'overwritePartitions';
  /** Refuses to join the data that is there. It runs at the start, and again just before the first commit. */
  checkExisting?(): Promise<void>;
}

/** Changes a dataset's directory all at once, or not at all. `close` must follow on every exit. */
export class Transaction {
  /** Where files are staged. What is not published from it is thrown away. */
  readonly directory: string;
  readonly #root: string;
  readonly #shownPath: string;
  readonly #intent: Intent;
  readonly #context: RunContext;
  readonly #claim = new Claim();
  readonly #replacedPartitions = new Set<string>();
  /** The directories to take away again if nothing comes to lie in them. */
  #provisional: string[] = [];
  #published = false;

  private constructor(path: string, intent: Intent, context: RunContext) {
    this.#root = resolve(path);
    this.#shownPath = path;
    this.#intent = intent;
    this.#context = context;
    this.directory = join(this.#root, STAGING_DIRECTORY, this.#claim.name);
  }

  /** Gives undefined when the mode is `ignore` and the dataset exists. */
  static async begin(path: string, intent: Intent, context: RunContext): Promise<Transaction | undefined> {
    const transaction = new Transaction(path, intent, context);
    try {
      if (await transaction.#begin()) return transaction;
    } catch (error) {
      await transaction.close();
      throw fileError(error, path);
    }
    await transaction.close();
    return undefined;
  }

  /**
   * Commits `files`. The first commit applies the save mode, and later ones add to it.
   * Gives false when the mode is `ignore` and another writer made the dataset meanwhile.
   */
  async publish(files: StagedFile[], last: boolean): Promise<boolean> {
    try {
      return await this.#exclusively(async () => {
        if (!this.#published && !(await this.#admit())) return false;
        const changes = await this.#plan(files, last);
        this.#context.signal.throwIfAborted();
        await this.#apply(files, changes);
        this.#published = true;
        return true;
      });
    } catch (error) {
      throw fileError(error, this.#shownPath);
    }
  }

  /** Removes what was staged and not published. It never throws. */
  async close(): Promise<void> {
    try {
      // A journal that could not be settled still tells readers what to hide.
      if (!(await readJournal(this.directory))) await rm(this.directory, { recursive: true, force: true });
    } catch {
      // The next run clears it.
    }
    this.#claim.release();
    await removeIfEmpty([dirname(this.directory), ...this.#provisional]);
  }

  async #begin(): Promise<boolean> {
    const { mode } = this.#intent;
    if (mode.startsWith('overwrite')) await refuseVitalDirectory(this.#root, this.#shownPath);
    const target = await stat(this.#root).catch(except('ENOENT'));
    const staging = await lstat(dirname(this.directory)).catch(except('ENOENT', 'ENOTDIR'));
    if (target && !staging && !this.#mayExist()) return false;
    if (target && !target.isDirectory()) {
      const code = mode === 'append' ? 'ALREADY_EXISTS' : 'UNSAFE_OVERWRITE';
      throw new RowraceError(code, 'this is a file, and a dataset is a directory; remove it, or use .saveFile()', {
        path: this.#shownPath,
      });
    }
    if (staging && !staging.isDirectory()) throw this.#obstacle(STAGING_DIRECTORY);
    if (!target || staging) this.#provisional = [this.#root];
    if (!target) await this.#createRoot();
    // Another job that ends takes the empty staging directory away, perhaps between the two levels made here.
    const makeOwn = (): Promise<unknown> => mkdir(this.directory, { recursive: true });
    await makeOwn().catch((error) => except('ENOENT')(error) ?? makeOwn());
    this.#claim.keepAlive(this.directory);
    return this.#exclusively(async () => {
      if (mode === 'overwrite') await collectReplaced(this.#root, '', this.#shownPath, { files: [], directories: [] });
      return this.#admit();
    });
  }

  /** An empty directory is a dataset that exists, but one that holds only staging is not: so both appear at once. */
  async #createRoot(): Promise<void> {
    this.#provisional.push(...(await makeDirectories(dirname(this.#root))));
    const aside = await reserveAside(this.#root);
    try {
      await mkdir(join(aside.path, STAGING_DIRECTORY), { recursive: true });
      await rename(aside.path, this.#root).catch(except('ENOTEMPTY', 'EEXIST', 'EPERM'));
      await syncDirectory(dirname(this.#root));
    } finally {
      await aside.discard();
    }
  }

  /** Runs `work` under the lock, once what other jobs left undone has been cleared. */
  #exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
    return withLock(this.#root, this.directory, this.#context.signal, async () => {
      for (const job of await listJobs(this.#root)) {
        await settleJournal(this.#root, job);
        if (await isAbandoned(basename(job), job)) await rm(job, { recursive: true, force: true });
      }
      return work();
    });
  }

  async #admit(): Promise<boolean> {
    if ((await readdir(this.#root)).every((name) => name === STAGING_DIRECTORY)) return true;
    if (!this.#mayExist()) return false;
    if (this.#intent.mode !== 'overwrite') await this.#intent.checkExisting?.();
    return true;
  }

  #mayExist(): boolean {
    if (this.#intent.mode !== 'errorIfExists') return this.#intent.mode !== 'ignore';
    throw new RowraceError('ALREADY_EXISTS', "this path exists; use .mode('overwrite') or .mode('append')", {
      path: this.#shownPath,
    });
  }

  async #plan(files: StagedFile[], last: boolean): Promise<Changes> {
    const paths = files.map(({ path }) => path);
    const needed = new Set(paths.flatMap(ancestorsOf));
    const remove: Entries = { files: [], directories: [] };
    if (this.#intent.mode === 'overwrite' && !this.#published) {
      await collectReplaced(this.#root, '', this.#shownPath, remove);
    } else if (paths.some((path) => path.startsWith(TABLE_RECORD_PREFIX))) {
      remove.files = (await readdir(this.#root)).filter((name) => name.startsWith(TABLE_RECORD_PREFIX));
    }
    const directories = await this.#missingDirectories(needed);
    if (this.#intent.mode === 'overwritePartitions') {
      for (const partition of paths.map(posix.dirname)) {
        if (partition === '.' || this.#replacedPartitions.has(partition)) continue;
        this.#replacedPartitions.add(partition);
        await collectReplaced(this.#root, partition, this.#shownPath, remove);
      }
    }
    remove.directories = remove.directories.filter((directory) => !needed.has(directory));
    return { add: { files: paths, directories }, remove, last };
  }

  /** Goes by the names that directories list, since a file system may take "A" for "a". */
  async #missingDirectories(needed: Set<string>): Promise<string[]> {
    const present = new Set<string>();
    await mapConcurrently(new Set([...needed].map(posix.dirname)), async (parent) => {
      const entries = await readdir(join(this.#root, parent), { withFileTypes: true }).catch(except('ENOENT'));
      for (const entry of entries ?? []) {
        const path = posix.join(parent, entry.name);
        if (needed.has(path) && !entry.isDirectory()) throw this.#obstacle(path);
        present.add(path);
      }
    });
    return [...needed].filter((directory) => !present.has(directory));
  }

  #obstacle(path: string): RowraceError {
    const reason = `${quote(path, 200)} must be a directory of its own, not a file, a link or a name in another letter case`;
    return new RowraceError('ALREADY_EXISTS', `${reason}; move it away or write somewhere else`, {
      path: this.#shownPath,
    });
  }

  async #apply(files: StagedFile[], changes: Changes): Promise<void> {
    const { add, remove, last } = changes;
    const root = this.#root;
    const replaces = remove.files.length + remove.directories.length > 0;
    if (!last && !replaces && files.length === 1 && add.directories.length === 0) return this.#addOne(files[0]);
    try {
      await openJournal(this.directory, changes);
      // Other tools know nothing of the journal, but they do know a dataset without this marker to be unfinished.
      await rename(join(root, SUCCESS_MARKER), join(this.directory, SUCCESS_MARKER)).catch(except('ENOENT'));
      for (const directory of add.directories) {
        await mkdir(join(root, directory)).catch((error) => {
          throw except('EEXIST')(error) ?? this.#obstacle(directory);
        });
      }
      await mapConcurrently(files, ({ staged, path }) => rename(staged, join(root, path)));
      await mapConcurrently(parentsOf(root, add), syncDirectory);
      await markCommitted(this.directory);
    } catch (error) {
      await settleJournal(root, this.directory).catch(() => {});
      throw error;
    }
    await settleJournal(root, this.directory).catch((error: Error) => {
      const message = `the data is committed, but clearing up failed (${error.message}); the next write here does it`;
      this.#context.warn({ message, path: this.#shownPath });
    });
  }

  /** One rename is atomic with no journal. */
  async #addOne({ staged, path }: StagedFile): Promise<void> {
    const target = join(this.#root, path);
    await rename(staged, target);
    try {
      await syncDirectory(dirname(target));
    } catch (error) {
      await unlink(target);
      throw error;
    }
  }
}

/** "a/b/c" gives "a" and "a/b". */
function ancestorsOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}
