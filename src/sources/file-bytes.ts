// The bytes of a file, a FIFO or a device, from start to end.
import { close, closeSync, constants, createReadStream, open, openSync, read, readSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { addAbortSignal, type Readable } from 'node:stream';
import { promisify } from 'node:util';
import { quietly } from '../backpressure/ordered.js';
import { fileError } from '../errors.js';
import type { RawInput } from '../streams/decode/bytes.js';
import type { TextRange } from '../streams/decode/ranges.js';
import { FileRanges } from './byte-ranges.js';

const CHUNK_BYTES = 1 << 20;
/** Reading this much takes less time than handing the open, the read and the close to another thread. */
const TINY_FILE_BYTES = 64 << 10;

const [openFile, readFile, closeFile] = [promisify(open), promisify(read), promisify(close)];

export interface DataFile {
  path: string;
  /** -1 for a FIFO or a device. */
  size: number;
  /** The descriptor of a spooled copy, which is read in its place. */
  descriptor?: number;
  /** The only part to read, and the `version` of the file in which it was found. */
  range?: TextRange & { version: string };
}

/** A file is read up to the size that it was listed with, so that every pass over a growing one sees the same rows. */
export function fileInput(file: DataFile, signal: AbortSignal, onRead: (bytes: number) => void = () => {}): RawInput {
  const { path, size, range } = file;
  if (size < 0) return { path, open: () => pipeChunks(path, signal) };
  const tail = (length: number): Uint8Array => lastBytes(file, Math.min(length, size));
  if (size > 0 && size <= TINY_FILE_BYTES && !range && file.descriptor === undefined) {
    return { path, size, tail, open: () => tinyFile(file, onRead) };
  }
  return { path, size: bytesToRead(file), tail, range, open: (borrow) => fileChunks(file, borrow, signal, onRead) };
}

export function bytesToRead({ size, range }: DataFile): number {
  return range ? range.end - range.start : size;
}

function lastBytes(file: DataFile, length: number): Uint8Array {
  const ranges = new FileRanges(file);
  try {
    return ranges.read(file.size - length, length);
  } finally {
    ranges.close();
  }
}

async function* tinyFile({ path, size }: DataFile, onRead: (bytes: number) => void): AsyncGenerator<Uint8Array> {
  const bytes = Buffer.allocUnsafeSlow(size);
  let length: number;
  try {
    const descriptor = openSync(path, 'r');
    try {
      length = readSync(descriptor, bytes, 0, size, 0);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw fileError(error, path);
  }
  onRead(length);
  yield bytes.subarray(0, length);
}

async function* fileChunks(
  { path, size, descriptor, range }: DataFile,
  borrow: (() => Uint8Array | undefined) | undefined,
  signal: AbortSignal,
  onRead: (bytes: number) => void,
): AsyncGenerator<Uint8Array> {
  let opened: number | undefined;
  let pending: Promise<Uint8Array> | undefined;
  // The files of /proc have content and no size.
  const { start, end } = range ?? { start: 0, end: size > 0 ? size : Number.POSITIVE_INFINITY };
  async function readAt(position: number): Promise<Uint8Array> {
    const buffer = borrow?.() ?? Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, end - position));
    const length = Math.min(buffer.length, end - position);
    const { bytesRead } = await readFile(descriptor ?? (opened as number), buffer, 0, length, position);
    return buffer.subarray(0, bytesRead);
  }
  try {
    if (range) new FileRanges({ path, size }, range.version).close();
    if (descriptor === undefined) opened = await openFile(path, 'r');
    pending = readAt(start);
    for (let position = start; pending; ) {
      const chunk: Uint8Array = await pending;
      signal.throwIfAborted();
      position += chunk.length;
      pending = chunk.length > 0 && position < end ? quietly(readAt(position)) : undefined;
      onRead(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw fileError(error, path);
  } finally {
    await pending?.catch(() => {});
    if (opened !== undefined) await closeFile(opened);
  }
}

/** A FIFO is polled like a socket, since a blocking read of a silent one could never be cancelled. */
async function openPipe(path: string): Promise<Readable> {
  if (!(await stat(path)).isFIFO()) return createReadStream(path);
  const { Socket } = await import('node:net');
  return new Socket({ fd: await openFile(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
}

async function* pipeChunks(path: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    yield* addAbortSignal(signal, await openPipe(path));
  } catch (error) {
    throw fileError(error, path);
  }
}
