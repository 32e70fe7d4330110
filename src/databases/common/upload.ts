// The sink of a store with no transactions: it sends a bounded number of requests at once, and counts what has landed.
import type { Batch } from '../../columns/batch.js';
import { batchBytes } from '../../columns/buffers.js';
import { RowraceError } from '../../errors.js';
import type { RunContext, Sink, WriteReport } from '../../streams/contract.js';
import { type Link, unlessAborted } from './link.js';

/** How long each step of a clean-up waits for a server that may be gone. */
const GRACE_MS = 3000;

interface Uploader<Item> {
  link: Link;
  concurrency: number;
  /** The most rows in one request. */
  groupRows: number;
  /** Whether later batches may have other columns and types. */
  canContinue?: boolean;
  /** An item for each row. `firstRow` is the batch's position in the stream, from 1. */
  encode(batch: Batch, firstRow: number): Iterable<Item>;
  send(items: Item[]): Promise<unknown>;
  /** How many of the `rows` of a failed request landed, when the server has told. */
  landedDespite?(error: unknown, rows: number): number | undefined;
  /** Called when every row has been sent. */
  finish?(): Promise<unknown>;
  /** Removes rows that were written aside. Without it, what has landed stays. */
  undo?(): Promise<unknown>;
}

export async function briefly(work: Promise<unknown>): Promise<void> {
  await unlessAborted(work, AbortSignal.timeout(GRACE_MS)).catch(() => {});
}

export class Upload<Item> implements Sink {
  readonly #uploader: Uploader<Item>;
  readonly #context: RunContext;
  readonly #running = new Set<Promise<void>>();
  #onSettled = (): void => {};
  #failure: RowraceError | undefined;
  #isReported = false;
  #taken = 0;
  #bytes = 0;
  #landed = 0;
  /** Rows that were sent, and whose fate is not known. */
  #inDoubt = 0;

  constructor(uploader: Uploader<Item>, context: RunContext) {
    this.#uploader = uploader;
    this.#context = context;
  }

  canContinueWith(): boolean {
    return this.#uploader.canContinue ?? false;
  }

  write(batch: Batch): Promise<void> {
    return this.#reporting(async () => {
      const { encode, groupRows } = this.#uploader;
      let group: Item[] = [];
      for (const item of encode(batch, this.#taken + 1)) {
        if (group.push(item) < groupRows) continue;
        await this.#send(group);
        group = [];
      }
      if (group.length > 0) await this.#send(group);
      this.#taken += batch.rows;
      this.#bytes += batchBytes(batch);
    });
  }

  async commit(): Promise<WriteReport> {
    await this.#reporting(async () => {
      const { link, finish } = this.#uploader;
      await this.#waitUntilBelow(1);
      if (finish) await link.call(finish);
    });
    return { rows: this.#landed, bytes: this.#bytes, files: [] };
  }

  async abort(): Promise<void> {
    const { link, undo } = this.#uploader;
    if (!this.#isReported) await briefly(Promise.all(this.#running));
    if (undo) await briefly(undo());
    else if (!this.#isReported)
      this.#context.warn({ message: `the write ended early; ${this.#outcome}`, path: link.label });
  }

  get #outcome(): string {
    if (this.#uploader.undo) return '0 rows landed, since they were being written aside';
    const doubt = this.#inDoubt > 0 ? `, and up to ${this.#inDoubt} more may have` : '';
    return `${this.#landed} ${this.#landed === 1 ? 'row' : 'rows'} landed${doubt}`;
  }

  async #reporting(step: () => Promise<void>): Promise<void> {
    try {
      await step();
    } catch (error) {
      if (!(error instanceof RowraceError)) throw error;
      await briefly(Promise.all(this.#running));
      this.#isReported = true;
      throw new RowraceError(error.code, `${error.reason} (${this.#outcome})`, { ...error, cause: error.cause });
    }
  }

  async #waitUntilBelow(requests: number): Promise<void> {
    while (!this.#failure && this.#running.size >= requests) {
      await unlessAborted(new Promise<void>((resolve) => (this.#onSettled = resolve)), this.#context.signal);
    }
    if (this.#failure) throw this.#failure;
  }

  async #send(items: Item[]): Promise<void> {
    await this.#waitUntilBelow(this.#uploader.concurrency);
    this.#context.signal.throwIfAborted();
    const request: Promise<void> = this.#deliver(items).then(() => {
      this.#running.delete(request);
      this.#onSettled();
    });
    this.#running.add(request);
  }

  async #deliver(items: Item[]): Promise<void> {
    const { link, send, landedDespite } = this.#uploader;
    let landed: number | undefined = items.length;
    this.#inDoubt += items.length;
    try {
      await send(items);
    } catch (error) {
      this.#failure ??= link.explain(error);
      landed = landedDespite?.(error, items.length);
    }
    if (landed === undefined) return;
    this.#inDoubt -= items.length;
    this.#landed += landed;
  }
}
