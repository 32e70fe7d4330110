import { quietly } from '../../backpressure/ordered.js';
import type { Block } from '../../formats/format.js';
import { BLOCK_BYTES, type BlockBuffers, type ChunkLender } from './buffers.js';

/** A batch costs a few objects for each column, so a block should have this much of each, up to `MAX_BLOCK_BYTES`. */
const BYTES_PER_COLUMN = 1024;
const MAX_BLOCK_BYTES = 10 << 20;
/** How long the bytes of a pipe wait for more before they go on as a small block. */
const IDLE_MS = 100;

export function blockBytesFor(columns: number): number {
  return Math.max(BLOCK_BYTES, Math.min(columns * BYTES_PER_COLUMN, MAX_BLOCK_BYTES));
}

/** Gathers chunks of any size into blocks, each in a buffer of its own. */
export class BlockCutter {
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #buffers: BlockBuffers;
  readonly #lender: ChunkLender;
  readonly #isPipe: boolean;
  #buffer: Uint8Array<ArrayBuffer>;
  #length = 0;
  /** The part of the last chunk that did not fit. */
  #overflow: Uint8Array = new Uint8Array(0);
  #nextChunk: Promise<IteratorResult<Uint8Array>> | undefined;
  #ended = false;

  /** `size` is that of the file, or undefined for a pipe. */
  constructor(chunks: AsyncIterable<Uint8Array>, buffers: BlockBuffers, lender: ChunkLender, size: number | undefined) {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#buffers = buffers;
    this.#lender = lender;
    this.#isPipe = size === undefined;
    this.#buffer = buffers.take(Math.min(BLOCK_BYTES, (size ?? BLOCK_BYTES) + 1));
  }

  /** All that is held, with more than before unless the input has ended. */
  async gather(): Promise<Block> {
    if (this.#length === this.#buffer.length) this.#moveTo(Math.max(BLOCK_BYTES, 2 * this.#length), 0);
    let timer: NodeJS.Timeout | undefined;
    let idle: Promise<undefined> | undefined;
    try {
      while (!this.#ended && this.#length < this.#buffer.length) {
        if (this.#overflow.length === 0) {
          this.#nextChunk ??= quietly(this.#chunks.next());
          const result = await (idle ? Promise.race([idle, this.#nextChunk]) : this.#nextChunk);
          if (!result) break;
          this.#nextChunk = undefined;
          this.#ended = result.done === true;
          if (result.value && this.#adopt(result.value)) return this.#held();
          this.#overflow = result.value ?? this.#overflow;
        }
        const part = this.#overflow.subarray(0, this.#buffer.length - this.#length);
        this.#buffer.set(part, this.#length);
        this.#length += part.length;
        this.#overflow = this.#overflow.subarray(part.length);
        if (this.#isPipe) idle ??= new Promise((resolve) => (timer = setTimeout(() => resolve(undefined), IDLE_MS)));
        // A block that ends with its chunk lets the next chunk be adopted.
        else if (this.#overflow.length === 0 && this.#length > Math.max(BLOCK_BYTES, this.#buffer.length) * 0.75) {
          return this.#held();
        }
      }
    } finally {
      clearTimeout(timer);
    }
    // A file that is compressed or transcoded outgrows the buffer that its size suggested.
    if (!this.#ended && this.#length === this.#buffer.length && this.#length < BLOCK_BYTES) return this.gather();
    return this.#held();
  }

  /** Drops the first `skipped` bytes, and gives the rest in blocks of about `size` that end where `cut` says. The last is final. */
  async *blocks(skipped: number, size: number, cut: (bytes: Uint8Array) => number): AsyncGenerator<Block> {
    this.#buffer.copyWithin(0, skipped, this.#length);
    this.#length -= skipped;
    for (let held = this.#held(); ; held = await this.gather()) {
      if (held.final) return yield held;
      if (held.bytes.length === 0) continue;
      const end = cut(held.bytes) || held.bytes.length;
      const rest = held.bytes.length - end;
      this.#moveTo(rest < size ? size : 2 * rest, end);
      yield { bytes: held.bytes.subarray(0, end), final: false };
    }
  }

  /** Closes the input. A pipe that is silent is not waited for. */
  async close(): Promise<void> {
    const closed = this.#chunks.return?.().catch(() => {});
    if (this.#isPipe) return;
    await closed;
    if (this.#ended) this.#lender.recall();
  }

  #adopt(chunk: Uint8Array): boolean {
    const block = this.#buffer.length === BLOCK_BYTES && this.#lender.adopt(this.#held().bytes, chunk);
    if (!block) return false;
    this.#buffers.giveBack(this.#buffer);
    [this.#buffer, this.#length] = [block, block.length];
    return true;
  }

  #held(): Block {
    return { bytes: this.#buffer.subarray(0, this.#length), final: this.#ended };
  }

  #moveTo(size: number, start: number): void {
    const kept = this.#buffer.subarray(start, this.#length);
    this.#buffer = this.#buffers.take(size);
    this.#buffer.set(kept);
    this.#length = kept.length;
  }
}
