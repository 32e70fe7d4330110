import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fileError, RowraceError } from '../errors.js';
import type { ByteRanges } from '../formats/format.js';
import type { DataFile } from './file-bytes.js';

/** A file that is open for reading at any position. */
export class FileRanges implements ByteRanges {
  readonly size: number;
  /** Tells this content of the file from any that replaces it. */
  readonly version: string;
  readonly #path: string;
  readonly #descriptor: number;
  readonly #isBorrowed: boolean;

  /** Refuses a file that no longer has the `version` that its footer was read from. */
  constructor({ path, descriptor }: DataFile, version?: string) {
    this.#path = path;
    this.#isBorrowed = descriptor !== undefined;
    try {
      this.#descriptor = descriptor ?? openSync(path, 'r');
    } catch (error) {
      throw fileError(error, path);
    }
    const { size, mtimeMs } = fstatSync(this.#descriptor);
    this.size = size;
    // A spooled copy never changes, and a cluster's task makes one of its own.
    this.version = this.#isBorrowed ? `${size}` : `${size}-${mtimeMs}`;
    if (version === undefined || version === this.version) return;
    this.close();
    throw new RowraceError('IO_ERROR', 'the file changed while it was being read; run again', { path });
  }

  read(offset: number, length: number): Uint8Array {
    this.#check(offset, length);
    const bytes = new Uint8Array(length);
    this.readInto(bytes, offset);
    return bytes;
  }

  readInto(target: Uint8Array, offset: number): void {
    this.#check(offset, target.length);
    try {
      for (let done = 0; done < target.length; ) {
        const count = readSync(this.#descriptor, target, done, Math.min(target.length - done, 1 << 30), offset + done);
        if (count === 0) this.#check(this.size, 1);
        done += count;
      }
    } catch (error) {
      throw fileError(error, this.#path);
    }
  }

  close(): void {
    if (!this.#isBorrowed) closeSync(this.#descriptor);
  }

  #check(offset: number, length: number): void {
    const isWhole = Number.isSafeInteger(offset) && Number.isSafeInteger(length);
    if (isWhole && offset >= 0 && length >= 0 && offset + length <= this.size) return;
    const reason = 'the file points past its own end, so it is damaged or cut short; get it again from its source';
    throw new RowraceError('CORRUPT_FILE', reason, { path: this.#path });
  }
}
