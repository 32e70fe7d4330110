import { bufferOf } from '../columns/buffers.js';
import { cutShort } from './errors.js';

/** Reads chunks of any size as one run of bytes. What it gives are views, of the chunks where it can. */
export class ByteSource {
  readonly #chunks: AsyncIterator<Uint8Array>;
  /** What the bytes are, for the error when they end early. */
  readonly #name: string;
  #buffered: Buffer = Buffer.alloc(0);
  #ended = false;

  private constructor(name: string, chunks: AsyncIterable<Uint8Array>) {
    this.#name = name;
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** Gives what `consume` makes of `chunks`, and closes them however it ends. */
  static async *through<Item>(
    name: string,
    chunks: AsyncIterable<Uint8Array>,
    consume: (source: ByteSource) => AsyncIterable<Item>,
  ): AsyncGenerator<Item> {
    const source = new ByteSource(name, chunks);
    try {
      yield* consume(source);
    } finally {
      if (!source.#ended) await source.#chunks.return?.();
    }
  }

  /** All that has arrived, once that is `size` bytes or the input has ended. Nothing is consumed. */
  async peek(size = 1): Promise<Buffer> {
    if (this.#buffered.length >= size) return this.#buffered;
    const parts: Buffer[] = this.#buffered.length > 0 ? [this.#buffered] : [];
    for (let total = this.#buffered.length; total < size && !this.#ended; ) {
      const { done, value } = await this.#chunks.next();
      if (done) {
        this.#ended = true;
      } else if (value.length > 0) {
        parts.push(bufferOf(value));
        total += value.length;
      }
    }
    this.#buffered = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    return this.#buffered;
  }

  /** Like `peek`, but an input with fewer than `size` bytes left is an error. */
  async require(size: number): Promise<Buffer> {
    const bytes = await this.peek(size);
    if (bytes.length < size) throw cutShort(this.#name);
    return bytes;
  }

  /** Drops bytes that `peek` has shown. */
  consume(size: number): void {
    this.#buffered = this.#buffered.subarray(size);
  }

  async atEnd(): Promise<boolean> {
    return (await this.peek()).length === 0;
  }

  async read(size: number): Promise<Buffer> {
    const bytes = await this.require(size);
    this.consume(size);
    return bytes.subarray(0, size);
  }

  async skip(size: number): Promise<void> {
    for (let left = size; left > 0; ) {
      const step = Math.min(left, (await this.require(1)).length);
      this.consume(step);
      left -= step;
    }
  }

  /** The rest, as it arrives. */
  async *rest(): AsyncGenerator<Buffer> {
    while (!(await this.atEnd())) yield await this.read(this.#buffered.length);
  }

  /** The rest, in blocks of `size` bytes and a shorter last one. */
  async *blocks(size: number): AsyncGenerator<Buffer> {
    while (!(await this.atEnd())) yield await this.read(Math.min(size, (await this.peek(size)).length));
  }
}
