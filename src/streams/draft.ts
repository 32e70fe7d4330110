// A text with no schema is read twice: for its types, then for its rows. A sink that can start over lets one pass do
// both. The rows are decoded under a guess and written aside, and the guess is checked against every record on the way.
// If it holds, the result is what two passes give. If not, the draft is dropped and the two passes are made.
import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import { type ErrorCode, RowraceError } from '../errors.js';
import type { Warning } from '../formats/format.js';

/** No other types would avoid these failures. */
const SETTLED_FAILURES: ErrorCode[] = ['ALREADY_EXISTS', 'CORRUPT_FILE', 'IO_ERROR', 'NOT_FOUND', 'WORKER_FAILED'];

/** Thrown where a draft cannot go on. It never reaches the caller. */
export const WITHDRAWN = Symbol('draft withdrawn');

/** A batch that falls with its draft, if it has one. */
export type DraftBatch = Batch & { draft?: Draft };

/** What the source and the sink of one draft share. */
export class Draft {
  #state: 'unused' | 'open' | 'verified' | 'confirmed' | 'withdrawn' = 'unused';
  #held: (() => void)[] = [];

  /** Whether rows that are read now rest on a guess that may still be dropped. */
  get isOpen(): boolean {
    return this.#state === 'open' || this.#state === 'verified';
  }

  get isWithdrawn(): boolean {
    return this.#state === 'withdrawn';
  }

  /** Says that a reader has guessed. */
  open(): void {
    this.#state = 'open';
  }

  /** Says that every record has borne the guess out. */
  verify(): void {
    if (this.#state === 'open') this.#state = 'verified';
  }

  /** Says that the last row has been given. Throws unless the rows stand. */
  confirm(): void {
    if (this.#state === 'unused') return;
    if (this.#state !== 'verified') throw WITHDRAWN;
    this.#state = 'confirmed';
    for (const warn of this.#held.splice(0)) warn();
  }

  /** Drops the draft, unless it is too late for that. Gives whether it is dropped. */
  withdraw(): boolean {
    if (this.isOpen) [this.#state, this.#held] = ['withdrawn', []];
    return this.isWithdrawn;
  }

  /** Drops the draft if `error` may come from its guess, and otherwise throws `error`. */
  withdrawFor(error: unknown): void {
    const isDoubtful = error === WITHDRAWN || (error instanceof RowraceError && !SETTLED_FAILURES.includes(error.code));
    if (!isDoubtful || !this.withdraw()) throw error;
  }

  /** Makes `warn` wait for the outcome, since a second attempt would warn again. */
  holding(warn: (warning: Warning) => void): (warning: Warning) => void {
    return (warning) => {
      if (this.isOpen) this.#held.push(() => warn(warning));
      else if (!this.isWithdrawn) warn(warning);
    };
  }
}

/** Gives the batches of `read(draft)`, marked, and if that draft is withdrawn those of `read()`. */
export async function* readDrafting(read: (draft?: Draft) => AsyncIterable<Batch>): AsyncGenerator<DraftBatch> {
  const draft = new Draft();
  try {
    for await (const batch of read(draft)) {
      if (draft.isWithdrawn) throw WITHDRAWN;
      yield draft.isOpen ? { ...batch, draft } : batch;
    }
    return draft.confirm();
  } catch (error) {
    draft.withdrawFor(error);
  }
  yield* read();
}

/** Calls `write` with the draft that `batches` start with, if any, and once more with the rest if that is withdrawn. */
export async function writeDrafting<Report>(
  batches: AsyncIterable<DraftBatch>,
  write: (batches: AsyncIterable<Batch>, draft?: Draft) => Promise<Report>,
): Promise<Report> {
  const iterator = batches[Symbol.asyncIterator]();
  let next: Promise<IteratorResult<DraftBatch>> | undefined = iterator.next();
  const draft: Draft | undefined = (await next).value?.draft;
  /** A batch from elsewhere ends the draft, and stays in `next`, since starting over would lose it. */
  async function* take(current: Draft | undefined): AsyncGenerator<Batch> {
    for (;;) {
      next ??= iterator.next();
      const { done, value }: IteratorResult<DraftBatch> = await next;
      if (current && (current.isWithdrawn || (!done && value.draft !== current && current.withdraw()))) throw WITHDRAWN;
      if (done) return;
      next = undefined;
      if (value.draft !== current && value.draft?.withdraw()) freeBatch(value);
      else yield value;
    }
  }
  try {
    if (draft) return await write(take(draft), draft);
  } catch (error) {
    draft?.withdrawFor(error);
  }
  return write(take(undefined));
}
