import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { inspect } from 'node:util';
import { type ReadBuilder, read } from '../api/read.js';
import { findConnector, isFormat } from '../api/registry.js';
import type { SinkStream } from '../api/sink.js';
import type { SourceStream } from '../api/source.js';
import { type WriteBuilder, write } from '../api/write.js';
import type { Row } from '../rows/row.js';
import type { SaveMode, WriteReport } from '../streams/contract.js';

type Options = Record<string, unknown>;

/** Where rows are written and read: the argument of `save()` and `load()`, options, or both. */
export interface Target {
  path?: string;
  options?: Options;
}

/** The connector to check, and how to use it. */
export interface Subject {
  /** The name of a format or a store. A plugin must be registered before a check runs. */
  format: string;
  /** A place that holds nothing yet. `name` is unique, and made of a-z, 0-9 and _. The default is a temporary path. */
  target?(name: string): Target | Promise<Target>;
  /** Options for every read and write. */
  options?: Options;
  readOptions?: Options;
  writeOptions?: Options;
  /** DDL, whose first column differs from row to row. The default is `id BIGINT, name STRING`. */
  schema?: string;
  /** A row of `schema`, as reading gives it back. It must hold `text`, which has no control characters. */
  row?(id: number, text: string): Row;
  /** Whether a write that fails leaves the old rows as they were. The default is true. */
  atomic?: boolean;
}

export type Checks = Record<string, (trial: Trial) => Promise<void>>;

/** So small that a connector which keeps all its rows stands out. */
const LIMITS = { threads: 1, memoryLimit: '4MB' };

/** One run of one check. */
export class Trial {
  readonly subject: Subject;
  readonly schema: string;
  readonly isFormat: boolean;
  readonly reader: ReadBuilder;
  readonly writer: WriteBuilder;
  /** Removed when the check ends. */
  readonly directory: string;

  static async run(subject: Subject, check: Checks[string]): Promise<void> {
    const directory = await mkdtemp(join(tmpdir(), 'rowrace-check-'));
    try {
      await check(new Trial(subject, directory));
    } finally {
      await rm(directory, { recursive: true, force: true });
    }
  }

  private constructor(subject: Subject, directory: string) {
    const { format, options, readOptions, writeOptions, schema = 'id BIGINT, name STRING' } = subject;
    this.subject = subject;
    this.schema = schema;
    this.directory = directory;
    this.isFormat = isFormat(findConnector(format));
    this.reader = read.format(format).schema(schema).options(LIMITS).options(options).options(readOptions);
    this.writer = write.format(format).schema(schema).options(LIMITS).options(options).options(writeOptions);
  }

  async newTarget(): Promise<Target> {
    const name = `check_${randomBytes(6).toString('hex')}`;
    return this.subject.target?.(name) ?? { path: join(this.directory, name) };
  }

  /** A new target that holds `rows`. */
  async filled(rows: Iterable<Row>): Promise<Target> {
    const target = await this.newTarget();
    await this.save(target, rows);
    return target;
  }

  /** Rows with ids from `first`. `padding` adds as many characters that do not compress. */
  *rows(count: number, { first = 0, padding = 0 } = {}): Generator<Row> {
    const { row = (id, name) => ({ id: BigInt(id), name }) } = this.subject;
    for (let id = first; id < first + count; id++) {
      const noise = createHash('shake128', { outputLength: (padding * 3) >> 2 }).update(String(id));
      yield row(id, `${id} é, "€" <'😀'>${noise.digest('base64')}`);
    }
  }

  source({ path, options }: Target): SourceStream {
    return this.reader.options(options).load(path ?? []);
  }

  sink({ path, options }: Target, mode: SaveMode = 'errorIfExists'): SinkStream {
    return this.writer.options(options).mode(mode).save(path);
  }

  /** Settles only when the sink has cleaned up. */
  async save(
    target: Target,
    rows: Iterable<unknown> | AsyncIterable<unknown>,
    { mode, signal }: { mode?: SaveMode; signal?: AbortSignal } = {},
  ): Promise<WriteReport> {
    const sink = this.sink(target, mode);
    await pipeline(rows, sink, { signal }).finally(() => sink.done);
    return sink.report;
  }

  async assertHolds(target: Target, rows: Iterable<Row>): Promise<void> {
    await assertSameRows(this.source(target).rows(), rows);
  }
}

async function sortedTexts(rows: Iterable<Row> | AsyncIterable<Row>): Promise<string[]> {
  const whole = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Number.POSITIVE_INFINITY };
  const texts: string[] = [];
  for await (const row of rows) texts.push(inspect(row, { ...whole, sorted: true }));
  return texts.sort();
}

/** In any order, since a store has its own. */
export async function assertSameRows(actual: AsyncIterable<Row>, expected: Iterable<Row>): Promise<void> {
  const [found, wanted] = [await sortedTexts(actual), await sortedTexts(expected)];
  assert.equal(found.length, wanted.length, `${found.length} rows were read, and ${wanted.length} expected`);
  for (const [position, text] of found.entries()) assert.equal(text, wanted[position]);
}
