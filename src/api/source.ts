// The streams that the reader's builder ends in.
import type { Readable } from 'node:stream';
import type { RecordBatch, Schema } from 'apache-arrow';
import type { Batch } from '../columns/batch.js';
import { RowraceError } from '../errors.js';
import { filterOptions } from '../filter/parse.js';
import { RowIterator } from '../rows/iterator.js';
import type { Row } from '../rows/row.js';
import { byteIntake, type Intake, noIntake } from '../streams/input.js';
import { checkCount, type Operator, selectOperator, whereOperator } from '../streams/operators.js';
import { type ReadReport, Reporter } from '../streams/reporter.js';
import { Stage } from '../streams/stage.js';
import { resolveOnly } from './options.js';
import type { ReadSpec } from './origin.js';
import { Reading } from './reading.js';

/** What sources and decoders share. They emit `'malformed'`, `'warning'` and `'progress'`. */
export class ReadStream extends Stage<unknown, 'batches'> {
  /** The counts of the latest scan, so far. */
  report: ReadReport = { rows: 0, malformed: 0, dropped: 0 };

  /** @internal */
  constructor(intake: Intake<unknown>, reading: Reading) {
    super({
      intake,
      output: 'batches',
      settings: reading.limits,
      work: (_, context) =>
        this.mayDraft ? reading.drafted(this.startReport(), context) : reading.batches(this.startReport(), context),
    });
  }

  /** @internal */
  protected startReport(): Reporter {
    const reporter = new Reporter(this);
    this.report = reporter.report;
    return reporter;
  }
}

export function createDecoder(spec: ReadSpec): ReadStream {
  const intake = byteIntake();
  return new ReadStream(intake, new Reading({ ...spec, stream: () => intake.queue }));
}

/** A stream of Arrow batches from files or a store. It opens nothing until it is read. */
export class SourceStream<Item = Row> extends ReadStream {
  /** @internal */
  readonly reading: Reading;
  #isPiped = false;
  /** The end of the latest scan that was made beside the stream, as by `rows()`. */
  #scanEnd: Promise<unknown> | undefined;

  /** @internal */
  constructor(reading: Reading) {
    super(noIntake(), reading);
    this.reading = reading;
  }

  /** Until the source is read as a stream, this follows its latest scan, such as that of `rows()` or `count()`. */
  override get done(): Promise<void> {
    return this.readableFlowing === null && this.#scanEnd ? this.#scanEnd.then(ignore, ignore) : super.done;
  }

  /** A new source with just these columns, in this order. `a.b` is a member of a struct. */
  select<const Name extends keyof Item & string>(...columns: Name[]): SourceStream<Pick<Item, Name>>;
  select(...columns: (string | readonly string[])[]): SourceStream;
  select(...columns: (string | readonly string[])[]): SourceStream {
    return this.#with(selectOperator(columns));
  }

  /** A new source with the rows for which the SQL `expression` holds. Each `?` in it takes the next of `values`. */
  where(expression: string, ...values: unknown[]): SourceStream<Item> {
    const { maxFilterDepth } = resolveOnly(filterOptions, this.reading.spec.options);
    return this.#with(whereOperator(expression, values, maxFilterDepth));
  }

  /** With SQL text, this is `where`. With a function, it is Node's `filter`, which is given whole batches. */
  override filter(expression: string, ...values: unknown[]): SourceStream<Item>;
  override filter(...args: Parameters<Readable['filter']>): Readable;
  override filter(condition: unknown, ...rest: unknown[]): Readable {
    if (typeof condition === 'string') return this.where(condition, ...rest);
    return super.filter(...([condition, ...rest] as Parameters<Readable['filter']>));
  }

  /** A new source with each row once. */
  distinct(): SourceStream<Item> {
    return this.#with({ kind: 'distinct' });
  }

  /** A new source that stops after `count` rows. */
  limit(count: number): SourceStream<Item> {
    return this.#with({ kind: 'limit', count: checkCount(count, 'limit') });
  }

  /** Reads the rows as plain objects. */
  rows(): AsyncIterableIterator<Item> {
    return new RowIterator(this.#trackBatches(this.reading.batches(this.startReport()))) as AsyncIterableIterator<Item>;
  }

  /** The schema of the rows. */
  async schema(): Promise<Schema> {
    const fields = await this.#track(this.reading.fields(this.startReport()));
    return (await import('../columns/arrow/to-arrow.js')).toArrowSchema(fields);
  }

  /** The number of rows. */
  count(): Promise<number> {
    return this.#track(this.reading.count(this.startReport()));
  }

  /** Prints the first rows as a table. Cells are cut at `truncate` characters: 20 by default, and never if false. */
  async show(rows = 20, truncate: number | boolean = true): Promise<void> {
    const { showRows } = await import('./show-rows.js');
    const table = await this.#track(showRows(this.reading, checkCount(rows, 'show'), { truncate }, this.startReport()));
    console.log(table.trimEnd());
  }

  /** What would be read, what is pushed down to the source, and what is skipped. */
  explain(): Promise<string> {
    return this.#track(this.reading.explain(this.startReport()));
  }

  override pipe<Destination extends NodeJS.WritableStream>(
    destination: Destination,
    options?: { end?: boolean },
  ): Destination {
    if (this.#isPiped || this.readableEnded) {
      if (destination instanceof Stage) destination.destroy();
      throw readTwice();
    }
    this.#isPiped = true;
    return super.pipe(destination, options);
  }

  override [Symbol.asyncIterator](): NodeJS.AsyncIterator<RecordBatch> {
    if (this.readableEnded) throw readTwice();
    return super[Symbol.asyncIterator]();
  }

  /** @internal */
  protected override afterWork(): void {
    this.end();
  }

  #track<Result>(scan: Promise<Result>): Promise<Result> {
    this.#scanEnd = scan;
    return scan;
  }

  async *#trackBatches(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    let end = ignore;
    this.#scanEnd = new Promise<void>((resolve) => (end = resolve));
    try {
      yield* batches;
    } finally {
      end();
    }
  }

  #with<Result>(operator: Operator): SourceStream<Result> {
    return new SourceStream(this.reading.with(operator));
  }
}

function ignore(): void {}

function readTwice(): RowraceError {
  return new RowraceError('BAD_USAGE', 'a source can be piped only once; call .load() again for another');
}
