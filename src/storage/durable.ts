// Files and directories that survive a crash once they have been synced.
import { createHash } from 'node:crypto';
import { type FileHandle, mkdir, open, readdir, rm, rmdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { quietly } from '../backpressure/ordered.js';
import { fileError } from '../errors.js';
import { Claim, isAbandoned } from './owner.js';

const SYNC_STEP_BYTES = 8 << 20;

/** A handler for `catch` that passes over the given system errors. */
export function except(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!codes.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  };
}

/** A file being written from start to end. Its failures are RowraceErrors that name `shownPath`. */
export class OutputFile {
  readonly handle: FileHandle;
  readonly #shownPath: string;
  #unsyncedBytes = 0;
  #syncing: Promise<void> | undefined;

  private constructor(handle: FileHandle, shownPath: string) {
    this.handle = handle;
    this.#shownPath = shownPath;
  }

  /** By default the file must be new. */
  static async open(path: string, shownPath = path, flags = 'wx'): Promise<OutputFile> {
    try {
      return new OutputFile(await open(path, flags), shownPath);
    } catch (error) {
      throw fileError(error, shownPath);
    }
  }

  async write(chunks: Uint8Array[]): Promise<void> {
    try {
      // A write that meets a full disk stops short without an error; the next one reports it.
      for (let rest = dropBytes(chunks, 0); rest.length > 0; ) {
        rest = dropBytes(rest, (await this.handle.writev(rest)).bytesWritten);
      }
    } catch (error) {
      throw fileError(error, this.#shownPath);
    }
  }

  /** Writes, and has the disk start on the bytes, so that `finish` has little left to wait for. */
  async writeThrough(chunks: Uint8Array[]): Promise<void> {
    await this.write(chunks);
    for (const { length } of chunks) this.#unsyncedBytes += length;
    if (this.#syncing || this.#unsyncedBytes < SYNC_STEP_BYTES) return;
    this.#unsyncedBytes = 0;
    // A failure stays in `#syncing` for `finish` to meet, since the system reports it only once.
    this.#syncing = quietly(this.handle.datasync().then(() => (this.#syncing = undefined)));
  }

  /** Syncs the file and closes it. */
  async finish(): Promise<void> {
    try {
      await this.#syncing;
      await this.handle.sync();
      await this.handle.close();
    } catch (error) {
      await this.abandon();
      throw fileError(error, this.#shownPath);
    }
  }

  /** Closes the file, if it is open, and never throws. */
  async abandon(): Promise<void> {
    await this.handle.close().catch(() => {});
  }
}

function dropBytes(chunks: Uint8Array[], count: number): Uint8Array[] {
  let first = 0;
  let left = count;
  while (first < chunks.length && chunks[first].length <= left) left -= chunks[first++].length;
  return chunks.slice(first).map((chunk, index) => (index === 0 ? chunk.subarray(left) : chunk));
}

/** Writes and syncs a small new file. */
export async function writeDurably(path: string, text: string): Promise<void> {
  const file = await OutputFile.open(path);
  try {
    await file.write([Buffer.from(text)]);
    await file.finish();
  } finally {
    await file.abandon();
  }
}

/** Makes the names in a directory durable, where the system can. */
export async function syncDirectory(path: string): Promise<void> {
  const unsupported = except('EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP');
  const handle = await open(path, 'r').catch(unsupported);
  try {
    await handle?.sync().catch(unsupported);
  } finally {
    await handle?.close();
  }
}

/** Makes a directory and its missing parents, durably. Gives those that it made, the deepest first. */
export async function makeDirectories(path: string): Promise<string[]> {
  const first = await mkdir(resolve(path), { recursive: true });
  const made: string[] = [];
  for (let next = resolve(path); first !== undefined && next.length >= first.length; next = dirname(next)) {
    made.push(next);
    await syncDirectory(dirname(next));
  }
  return made;
}

/** Removes those of the directories that are empty, in order, and never throws. */
export async function removeIfEmpty(directories: string[]): Promise<void> {
  for (const directory of directories) await rmdir(directory).catch(() => {});
}

/** A hidden name beside a target, under which its next version is written. */
export interface Aside {
  path: string;
  /** Removes whatever is still at `path`, and gives the name up. Call it on every exit; it never throws. */
  discard(): Promise<void>;
}

/** Reserves a name beside `target`, and removes what dead writers of the same target left under theirs. */
export async function reserveAside(target: string): Promise<Aside> {
  const directory = dirname(target);
  // A digest, since the target's own name may be as long as a name can be, or match a reader's glob.
  const prefix = `.rowrace-${createHash('sha256').update(basename(target)).digest('hex').slice(0, 8)}-`;
  const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true }).catch(() => {});
  for (const name of await readdir(directory).catch(() => [])) {
    const path = join(directory, name);
    if (name.startsWith(prefix) && (await isAbandoned(name.slice(prefix.length), path))) await remove(path);
  }
  const claim = new Claim();
  const path = join(directory, prefix + claim.name);
  claim.keepAlive(path);
  return { path, discard: () => remove(path).finally(() => claim.release()) };
}
