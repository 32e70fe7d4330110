// saveFile(): one file, written aside and renamed into place.
import { constants, type Stats } from 'node:fs';
import { chmod, copyFile, link, realpath, rename, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { codecOfPath } from '../codecs/names.js';
import { fileError, quote, RowraceError } from '../errors.js';
import type { Format } from '../formats/format.js';
import {
  type Aside,
  except,
  makeDirectories,
  OutputFile,
  removeIfEmpty,
  reserveAside,
  syncDirectory,
} from '../storage/durable.js';
import type { RunContext, SaveMode, Sink, WriteRequest } from '../streams/contract.js';
import type { EncodingRequest } from '../streams/file-encoder.js';
import { ignoringSink } from '../streams/write.js';
import { createEncodedSink } from './encoded.js';

function alreadyExists(path: string): RowraceError {
  return new RowraceError('ALREADY_EXISTS', "the file exists; replace it with .mode('overwrite')", { path });
}

/** What is at `path` now. Refuses it if `mode` does, which is worth knowing before any input is read. */
export async function checkTarget(path: string, mode: SaveMode): Promise<Stats | undefined> {
  if (typeof path !== 'string' || path === '' || path.includes('\0')) {
    throw new RowraceError('BAD_USAGE', `${quote(String(path))} is not the path of a file`);
  }
  const existing = await stat(path).catch(except('ENOENT')).catch(rethrow(path));
  if (existing?.isDirectory() || path.endsWith('/')) {
    throw new RowraceError('BAD_USAGE', 'this is a directory; name a file, or write a dataset with .save()', { path });
  }
  if (existing?.isFile() && mode === 'errorIfExists') throw alreadyExists(path);
  return existing;
}

function rethrow(path: string): (error: unknown) => never {
  return (error) => {
    throw fileError(error, path);
  };
}

export async function createFileSink(
  format: Format,
  { path, options, mode, fields }: WriteRequest & { path: string },
  context: RunContext,
): Promise<Sink> {
  const existing = await checkTarget(path, mode);
  const compression = options.compression ?? (format.text ? codecOfPath(path)?.codec : undefined);
  const request = { format, fields, options: { ...options, compression } as typeof options };
  if (existing?.isFile() && mode === 'ignore') return ignoringSink;
  const target = existing && !existing.isFile() ? new PipeTarget(path) : new FileTarget(path, mode, existing);
  const appending = mode === 'append' && existing?.isFile() === true && existing.size > 0;
  const sink = await createEncodedSink({ ...request, appending }, { write: (chunks) => target.write(chunks) }, context);
  const abort = async (): Promise<void> => {
    await sink.abort();
    await target.discard();
  };
  try {
    await target.open(appending ? request : undefined, context).catch(rethrow(path));
  } catch (error) {
    await abort();
    throw error;
  }
  return {
    ...sink,
    abort,
    async commit() {
      const report = await sink.commit();
      await target.publish(context.signal).catch(rethrow(path));
      return { ...report, files: [path] };
    },
  };
}

/** A FIFO or a device, which is written in place. */
class PipeTarget {
  readonly #path: string;
  #file: OutputFile | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  async open(): Promise<void> {
    this.#file = await OutputFile.open(this.#path, this.#path, 'w');
  }

  async write(chunks: Uint8Array[]): Promise<void> {
    await (this.#file as OutputFile).write(chunks);
  }

  async publish(): Promise<void> {
    await this.#file?.handle.close();
  }

  async discard(): Promise<void> {
    await this.#file?.abandon();
  }
}

class FileTarget {
  readonly #shownPath: string;
  readonly #mode: SaveMode;
  readonly #existing: Stats | undefined;
  /** Where a symbolic link leads, so that the link stays. */
  #path: string;
  #madeDirectories: string[] = [];
  #aside: Aside | undefined;
  #file: OutputFile | undefined;

  constructor(path: string, mode: SaveMode, existing: Stats | undefined) {
    this.#shownPath = path;
    this.#path = path;
    this.#mode = mode;
    this.#existing = existing;
  }

  /** An append starts from a copy, so that a failure cannot leave half of the new rows. */
  async open(appended: EncodingRequest | undefined, context: RunContext): Promise<void> {
    if (this.#existing) this.#path = await realpath(this.#path);
    else this.#madeDirectories = await makeDirectories(dirname(this.#path));
    this.#aside = await reserveAside(this.#path);
    if (appended) await copyFile(this.#path, this.#aside.path, constants.COPYFILE_FICLONE);
    this.#file = await OutputFile.open(this.#aside.path, this.#shownPath, appended ? 'a' : 'wx');
    if (this.#existing) await chmod(this.#aside.path, this.#existing.mode & 0o777).catch(except('EPERM', 'ENOTSUP'));
    if (!appended) return;
    const { prepareAppend } = await import('./file-append.js');
    const file = { path: this.#shownPath, size: this.#existing?.size ?? 0 };
    await this.write(await prepareAppend(file, appended, context));
  }

  async write(chunks: Uint8Array[]): Promise<void> {
    await (this.#file as OutputFile).writeThrough(chunks);
  }

  async publish(signal: AbortSignal): Promise<void> {
    const aside = this.#aside as Aside;
    await this.#file?.finish();
    signal.throwIfAborted();
    if (this.#mode === 'append') await this.#checkUnchanged();
    if (this.#mode === 'overwrite' || this.#existing) await rename(aside.path, this.#path);
    else await this.#createExclusively(aside.path);
    await aside.discard();
    await syncDirectory(dirname(this.#path));
  }

  async discard(): Promise<void> {
    await this.#file?.abandon();
    await this.#aside?.discard();
    await removeIfEmpty(this.#madeDirectories);
  }

  async #checkUnchanged(): Promise<void> {
    const [before, now] = [this.#existing, await stat(this.#path).catch(except('ENOENT'))];
    if (now?.size === before?.size && now?.mtimeMs === before?.mtimeMs) return;
    const reason = 'another writer changed the file meanwhile, so nothing was appended; run again, or use .save()';
    throw new RowraceError('IO_ERROR', reason, { path: this.#shownPath });
  }

  /** Unlike a rename, a link never replaces a file that has appeared meanwhile. Some file systems have none. */
  async #createExclusively(source: string): Promise<void> {
    try {
      await link(source, this.#path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') await rename(source, this.#path);
      else if (this.#mode !== 'ignore') throw alreadyExists(this.#shownPath);
    }
  }
}
