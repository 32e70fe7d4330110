// Sorted runs on disk. A run is frames end to end; a frame is the sizes of its key and body (32 bits each), the key of
// its first row, and a packed batch.
import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import type { Batch } from '../../columns/batch.js';
import { freeBuffers } from '../../columns/buffers.js';
import { fileError, RowraceError } from '../../errors.js';
import type { Field } from '../../schema/types.js';
import { packBatch, unpackBatch } from './packed.js';

const SIZES_BYTES = 8;

/** A frame whose body has not been read. */
export interface Frame {
  key: Uint8Array;
  bodyStart: number;
  end: number;
}

/** A temporary file that loses its name as soon as it is open, so that not even a kill leaves it behind. */
export class SpillFile {
  size = 0;
  readonly #handle: FileHandle;
  readonly #directory: string;

  private constructor(handle: FileHandle, directory: string) {
    this.#handle = handle;
    this.#directory = directory;
  }

  static async create(directory: string): Promise<SpillFile> {
    const path = join(directory, `.rowrace-spill-${randomUUID()}`);
    let handle: FileHandle | undefined;
    try {
      handle = await open(path, 'wx+', 0o600);
      await unlink(path);
      return new SpillFile(handle, directory);
    } catch (error) {
      await handle?.close();
      throw fileError(error, directory);
    }
  }

  async append(key: Uint8Array, batch: Batch): Promise<void> {
    const room = SIZES_BYTES + key.length;
    const frame = packBatch(batch, room);
    new Uint32Array(frame.buffer, 0, 2).set([key.length, frame.length - room]);
    frame.set(key, SIZES_BYTES);
    try {
      await this.#handle.writeFile(frame);
    } catch (error) {
      throw fileError(error, this.#directory);
    }
    this.size += frame.length;
    freeBuffers([frame.buffer]);
  }

  async frameAt(position: number): Promise<Frame> {
    const [keySize, bodySize] = new Uint32Array((await this.#read(position, SIZES_BYTES)).buffer);
    const bodyStart = position + SIZES_BYTES + keySize;
    return { key: await this.#read(position + SIZES_BYTES, keySize), bodyStart, end: bodyStart + bodySize };
  }

  async readBody({ bodyStart, end }: Frame, fields: Field[]): Promise<Batch> {
    return unpackBatch(await this.#read(bodyStart, end - bodyStart), fields);
  }

  async close(): Promise<void> {
    await this.#handle.close().catch(() => {});
  }

  async #read(position: number, size: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(size);
    try {
      for (let at = 0; at < size; ) {
        const { bytesRead } = await this.#handle.read(bytes, at, size - at, position + at);
        if (bytesRead === 0) throw new RowraceError('IO_ERROR', 'a spill file was cut short; check the disk');
        at += bytesRead;
      }
    } catch (error) {
      throw fileError(error, this.#directory);
    }
    return bytes;
  }
}
