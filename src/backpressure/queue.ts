/**
 * Hands items from one producer to one consumer, and holds the producer back while they weigh more than `limit` bytes.
 * An item counts until the consumer asks for the next, so with a limit of 0 the two take turns.
 */
export class ByteQueue<Item> implements AsyncIterable<Item> {
  readonly #limit: number;
  #entries: { item: Item; bytes: number }[] = [];
  #bytes = 0;
  #outcome: { error?: unknown; failed: boolean } | undefined;
  #wakeConsumer: (() => void) | undefined;
  #room: { promise: Promise<void>; resolve(): void } | undefined;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Whether nothing more is wanted. Items that are put now are dropped. */
  get closed(): boolean {
    return this.#outcome !== undefined;
  }

  /** Adds an item. When that fills the queue, gives a promise that resolves once it has room or is closed. */
  put(item: Item, bytes: number): Promise<void> | undefined {
    if (this.closed) return undefined;
    this.#entries.push({ item, bytes });
    this.#bytes += bytes;
    this.#wakeConsumer?.();
    if (this.#bytes <= this.#limit) return undefined;
    if (!this.#room) {
      let resolve!: () => void;
      this.#room = { promise: new Promise((done) => (resolve = done)), resolve };
    }
    return this.#room.promise;
  }

  /** The consumer gets the queued items, then the end. */
  end(): void {
    this.#close({ failed: false });
  }

  /** The consumer gets the queued items, then `error`. */
  fail(error: unknown): void {
    this.#close({ failed: true, error });
  }

  /** Drops the queued items. The consumer gets `error` at once. */
  cancel(error?: unknown): void {
    this.#entries = [];
    this.#outcome = undefined;
    this.fail(error);
  }

  /** Puts every item of `items` and then ends or fails. It stops reading when the queue closes, and never rejects. */
  async fill(items: AsyncIterable<Item>, bytesOf: (item: Item) => number): Promise<void> {
    try {
      for await (const item of items) {
        await this.put(item, bytesOf(item));
        if (this.closed) break;
      }
      this.end();
    } catch (error) {
      this.fail(error);
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
    try {
      for (;;) {
        const entry = this.#entries.shift();
        if (entry) {
          yield entry.item;
          this.#bytes -= entry.bytes;
          if (this.#bytes <= this.#limit) this.#makeRoom();
        } else if (this.#outcome) {
          if (this.#outcome.failed) throw this.#outcome.error;
          return;
        } else {
          await new Promise<void>((resolve) => (this.#wakeConsumer = resolve));
        }
      }
    } finally {
      this.cancel();
    }
  }

  #close(outcome: { error?: unknown; failed: boolean }): void {
    this.#outcome ??= outcome;
    this.#wakeConsumer?.();
    this.#makeRoom();
  }

  #makeRoom(): void {
    this.#room?.resolve();
    this.#room = undefined;
  }
}
