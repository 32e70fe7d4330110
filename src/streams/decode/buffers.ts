import { freeBuffers } from '../../columns/buffers.js';

export const BLOCK_BYTES = 1 << 20;
/** More than go round at once are the pieces of one long record. */
const MAX_SPARE_BLOCKS = 24;
/** The room before a lent chunk, for the unfinished record of the block before it. */
const HEADROOM_BYTES = 32 << 10;
/** One being read, one in use, and one whose last bytes a decoder may still hold. */
const LENT_CHUNKS = 3;

/** Buffers for blocks. They go round, since a new megabyte costs more to map than to parse. */
export class BlockBuffers {
  readonly #spare: ArrayBuffer[] = [];

  take(size: number): Uint8Array<ArrayBuffer> {
    const spare = size === BLOCK_BYTES ? this.#spare.pop() : undefined;
    return new Uint8Array(spare ?? Buffer.allocUnsafeSlow(size).buffer);
  }

  giveBack({ buffer }: Uint8Array): void {
    if (buffer.byteLength === BLOCK_BYTES && this.#spare.length < MAX_SPARE_BLOCKS)
      this.#spare.push(buffer as ArrayBuffer);
    else freeBuffers([buffer as ArrayBuffer]);
  }

  free(): void {
    freeBuffers(this.#spare.splice(0));
  }
}

/** Lends the reader of one file the buffers of blocks, so that a chunk that arrives unchanged needs no copy. */
export class ChunkLender {
  readonly #buffers: BlockBuffers;
  readonly #lent: Uint8Array<ArrayBuffer>[] = [];

  constructor(buffers: BlockBuffers) {
    this.#buffers = buffers;
  }

  /** Memory for the next chunk. It may be overwritten once two more have been asked for. */
  lend(): Uint8Array {
    if (this.#lent.length === LENT_CHUNKS) this.#buffers.giveBack(this.#lent.shift() as Uint8Array);
    const chunk = this.#buffers.take(BLOCK_BYTES).subarray(HEADROOM_BYTES);
    this.#lent.push(chunk);
    return chunk;
  }

  /** Gives `before` and `chunk` as one block, if `chunk` is the whole of one that was lent and there is room. */
  adopt(before: Uint8Array, chunk: Uint8Array): Uint8Array<ArrayBuffer> | undefined {
    const position = this.#lent.findIndex(({ buffer, length }) => buffer === chunk.buffer && length === chunk.length);
    if (position < 0 || before.length > HEADROOM_BYTES) return undefined;
    const [{ buffer }] = this.#lent.splice(position, 1);
    const block = new Uint8Array(buffer, HEADROOM_BYTES - before.length);
    block.set(before);
    return block;
  }

  /** Takes back what is still lent, once the file is closed. */
  recall(): void {
    for (const chunk of this.#lent.splice(0)) this.#buffers.giveBack(chunk);
  }
}
