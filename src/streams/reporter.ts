import type { EventEmitter } from 'node:events';
import type { Batch, Malformed } from '../columns/batch.js';
import { printable } from '../errors.js';
import type { Warning } from '../formats/format.js';
import type { Progress } from './contract.js';

const PROGRESS_INTERVAL_MS = 100;
/** An endless stream warns of its bad records this long after the first. */
const WARNING_DELAY_MS = 5000;

/** What a source or a decoder has read. Rows in are `rows` and `dropped`, when no operator leaves any out. */
export interface ReadReport {
  rows: number;
  malformed: number;
  dropped: number;
}

/** Keeps the report of one read, and emits its events. */
export class Reporter {
  readonly report: ReadReport = { rows: 0, malformed: 0, dropped: 0 };
  /** Whether the caller has provided for bad records, by a parse mode or a column that keeps them. */
  expectsMalformed = false;
  readonly #emitter: EventEmitter;
  readonly #progress: Progress = { phase: 'reading', rows: 0, bytes: 0 };
  #lastProgress = 0;
  #firstUnheard: Malformed | undefined;
  #timer: NodeJS.Timeout | undefined;
  #warned = false;

  constructor(emitter: EventEmitter) {
    this.#emitter = emitter;
  }

  readonly warn = (warning: Warning): void => {
    this.#emitter.emit('warning', warning);
  };

  readonly progress = (update: Partial<Progress>): void => {
    const isNewPhase = (update.phase ?? this.#progress.phase) !== this.#progress.phase;
    Object.assign(this.#progress, update);
    if (isNewPhase || performance.now() - this.#lastProgress >= PROGRESS_INTERVAL_MS) this.#emitProgress();
  };

  /** Forgets the rows of a draft. */
  startOver(): void {
    this.report.rows = 0;
    Object.assign(this.#progress, { rows: 0, bytes: 0 });
  }

  /** Reports the bad records of batches as they were read, and takes them off. */
  async *screen(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    for await (const { malformed = [], ...batch } of batches) {
      for (const record of malformed) this.#reportMalformed(record);
      this.progress({ phase: 'reading', rows: this.#progress.rows + batch.rows });
      yield batch;
    }
  }

  /** Counts the rows of the result. */
  async *tally(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    try {
      for await (const batch of batches) {
        this.report.rows += batch.rows;
        yield batch;
      }
      this.#emitProgress();
    } finally {
      this.#warnOfUnheard();
    }
  }

  #emitProgress(): void {
    this.#lastProgress = performance.now();
    this.#emitter.emit('progress', { ...this.#progress });
  }

  #reportMalformed(record: Malformed): void {
    this.report.malformed++;
    if (record.dropped) this.report.dropped++;
    if (this.#emitter.emit('malformed', record) || this.expectsMalformed) return;
    this.#firstUnheard ??= record;
    this.#timer ??= setTimeout(() => this.#warnOfUnheard(), WARNING_DELAY_MS).unref();
  }

  #warnOfUnheard(): void {
    clearTimeout(this.#timer);
    if (!this.#firstUnheard || this.#warned) return;
    this.#warned = true;
    const { path, line, reason } = this.#firstUnheard;
    const { malformed } = this.report;
    const first = `${path === undefined ? '' : `${printable(path)}, `}line ${line}: ${reason}`;
    const advice = "Listen for 'malformed', or choose option mode=permissive, dropMalformed or failFast";
    const message = `${malformed} malformed record${malformed === 1 ? '' : 's'}, the first at ${first}. ${advice}.`;
    process.emitWarning(message, { type: 'RowraceWarning', code: 'ROWRACE_MALFORMED' });
  }
}
