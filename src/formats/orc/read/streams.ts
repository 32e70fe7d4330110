// A compressed stream is a run of chunks, each with a header of three bytes: its length * 2, plus 1 if it is stored
// as it is. Values may straddle chunks.
import { type BlockDecompressor, loadBlockDecompressor } from '../../../codecs/blocks.js';
import { overLimit } from '../../columnar/errors.js';
import type { ByteRanges } from '../../format.js';
import { corrupt } from '../errors.js';
import type { Compression } from '../metadata.js';
import { decode, type Message, type MessageType } from '../protobuf.js';
import { ByteQueue } from './byte-queue.js';

const HEADER_BYTES = 3;

export interface Range {
  offset: number;
  length: number;
}

export interface ChunkFormat {
  compression: Compression;
  /** The most that a chunk holds. */
  blockSize: number;
}

/** Gives the numbers of a row index entry in turn. */
export type Positions = () => number;

/** Where this thread's chunks are read and decompressed. */
let scratch = new Uint8Array(0);

/** The streams of one file. */
export class StreamSource {
  readonly #file: ByteRanges;
  readonly #blockSize: number;
  readonly #codec: BlockDecompressor | undefined;
  readonly #maxMessageBytes: number;

  private constructor(file: ByteRanges, blockSize: number, codec: BlockDecompressor | undefined, maxBytes: number) {
    this.#file = file;
    this.#blockSize = blockSize;
    this.#codec = codec;
    this.#maxMessageBytes = maxBytes;
  }

  static async open(file: ByteRanges, format: ChunkFormat, maxMessageBytes: number): Promise<StreamSource> {
    const name = format.compression === 'zlib' ? 'deflate' : format.compression;
    const codec = name === 'none' ? undefined : await loadBlockDecompressor(name);
    return new StreamSource(file, format.blockSize, codec, maxMessageBytes);
  }

  get isCompressed(): boolean {
    return this.#codec !== undefined;
  }

  /** The chunk at `offset`, which is valid until the next call, and the offset of the one after. */
  readChunk(offset: number, end: number): { bytes: Uint8Array; next: number } {
    if (!this.#codec) {
      const length = Math.min(this.#blockSize, end - offset);
      return { bytes: this.#readScratch(offset, length), next: offset + length };
    }
    const header = this.#readScratch(offset, HEADER_BYTES);
    const [isStored, length] = [header[0] & 1, (header[0] | (header[1] << 8) | (header[2] << 16)) >> 1];
    const next = offset + HEADER_BYTES + length;
    if (next > end) throw corrupt('a chunk runs past the end of its stream');
    const bytes = this.#readScratch(offset + HEADER_BYTES, length);
    if (isStored) return { bytes, next };
    const output = scratch.subarray(length, length + this.#blockSize);
    return { bytes: output.subarray(0, this.#codec.decompress(bytes, output)), next };
  }

  readMessage<Type extends MessageType>(type: Type, range: Range): Message<Type> {
    const bytes = new ByteStream(this, range).peek(this.#maxMessageBytes + 1);
    if (bytes.length > this.#maxMessageBytes)
      throw overLimit(`the metadata has at least ${bytes.length} bytes`, 'maxFooterBytes', this.#maxMessageBytes);
    return decode(type, bytes, this.#maxMessageBytes);
  }

  #readScratch(offset: number, length: number): Uint8Array {
    if (scratch.length < length + this.#blockSize) scratch = new Uint8Array(2 * Math.max(length, this.#blockSize));
    const bytes = scratch.subarray(0, length);
    this.#file.readInto(bytes, offset);
    return bytes;
  }
}

/** The bytes of one stream, read a chunk at a time. */
export class ByteStream {
  readonly #source: StreamSource;
  readonly #start: number;
  readonly #end: number;
  readonly #queue = new ByteQueue();
  #next: number;
  /** The bytes of the next chunk that a seek passed over. */
  #skipped = 0;

  constructor(source: StreamSource, { offset, length }: Range) {
    this.#source = source;
    this.#start = offset;
    this.#next = offset;
    this.#end = offset + length;
  }

  seek(positions: Positions): void {
    this.#queue.clear();
    this.#next = this.#start + positions();
    this.#skipped = this.#source.isCompressed ? positions() : 0;
  }

  /** The next `size` bytes or more, or all that are left. They are valid until the next call. */
  peek(size: number): Uint8Array {
    while (this.#queue.length < size && this.#next < this.#end) this.#queue.append(this.#readChunk());
    return this.#queue.view();
  }

  consume(size: number): void {
    this.#queue.drop(size);
  }

  readInto(target: Uint8Array): void {
    let filled = Math.min(target.length, this.#queue.length);
    target.set(this.#queue.view().subarray(0, filled));
    this.#queue.drop(filled);
    while (filled < target.length) {
      if (this.#next >= this.#end) throw corrupt('a stream ends before its last value');
      const chunk = this.#readChunk();
      const taken = Math.min(chunk.length, target.length - filled);
      target.set(chunk.subarray(0, taken), filled);
      this.#queue.append(chunk.subarray(taken));
      filled += taken;
    }
  }

  read(size: number): Uint8Array {
    const bytes = new Uint8Array(Buffer.allocUnsafeSlow(size).buffer);
    this.readInto(bytes);
    return bytes;
  }

  #readChunk(): Uint8Array {
    const { bytes, next } = this.#source.readChunk(this.#next, this.#end);
    if (this.#skipped > bytes.length) throw corrupt('a row index points outside its chunk');
    const rest = bytes.subarray(this.#skipped);
    this.#next = next;
    this.#skipped = 0;
    return rest;
  }
}
