// The streams that the writer's builder ends in.
import { statSync } from 'node:fs';
import { quietly } from '../backpressure/ordered.js';
import { ByteQueue } from '../backpressure/queue.js';
import type { Batch } from '../columns/batch.js';
import { RowraceError } from '../errors.js';
import type { Format } from '../formats/format.js';
import type { GivenOptions, OptionValues } from '../options/table.js';
import type { Field } from '../schema/types.js';
import { createEncodedSink } from '../sinks/encoded.js';
import type { LayoutRequest } from '../sinks/layout.js';
import type { Job } from '../sinks/part-file.js';
import type { RunContext, SaveMode, Source, SourceModule, WriteReport } from '../streams/contract.js';
import { writeDrafting } from '../streams/draft.js';
import { BatchIntake } from '../streams/input.js';
import type { RunSettings } from '../streams/run.js';
import { Stage } from '../streams/stage.js';
import { type Destination, writeAll } from '../streams/write.js';
import { resolveAll } from './options.js';
import { findConnector, isFormat } from './registry.js';

/** How long first rows may wait for their types to settle, where someone may be waiting to see them. */
const VISIBLE_SETTLING_MS = 250;
const ENCODED_QUEUE_BYTES = 1 << 20;
const ROLLING_OPTIONS = ['maxRecordsPerFile', 'maxBytesPerFile', 'maxSecondsPerFile', 'commitEachFile'];

/** All that a writer's builder was told. */
export interface WriteSpec {
  format: string;
  options: GivenOptions;
  schema?: Field[];
  layout: LayoutRequest;
  path?: string;
  /** Whether `path` is one file, and not a directory. */
  single?: boolean;
}

/** A writer's spec, checked. */
export interface Writing extends Omit<WriteSpec, 'format' | 'options'> {
  connector: Format | Source;
  options: OptionValues;
  mode: SaveMode;
}

export function resolveWriting(spec: WriteSpec): Writing {
  const connector = findConnector(spec.format);
  const options = resolveAll(connector, 'write', spec.options);
  const writing = {
    ...spec,
    connector,
    options,
    mode: options.mode as SaveMode,
    path: spec.path ?? (options.path as string),
  };
  if (isFormat(connector) && !spec.single) return writing;
  if (spec.single && !isFormat(connector)) {
    throw new RowraceError('BAD_USAGE', `${connector.name} is not a file format; write to it with .save()`);
  }
  const [call] = Object.keys(spec.layout).map((name) => (name === 'table' ? '.saveAsTable()' : `.${name}()`));
  const rolling = spec.single && ROLLING_OPTIONS.find((name) => options[name]);
  if (!call && !rolling) return writing;
  const advice = spec.single ? 'write one with .save()' : `${connector.name} has none`;
  throw new RowraceError('BAD_USAGE', `${call ?? `option ${rolling}`} needs a directory of files; ${advice}`);
}

function limitsOf({ options }: Writing): RunSettings {
  return { threads: options.threads as number, memoryLimit: options.memoryLimit as number };
}

/** Whether nothing that is written can be seen before the commit, as it can in a FIFO. */
function canStartOver({ connector, options, single, path }: Writing): boolean {
  if (!isFormat(connector) || options.commitEachFile) return false;
  try {
    return !single || (statSync(path as string, { throwIfNoEntry: false })?.isFile() ?? true);
  } catch {
    return false;
  }
}

async function destinationOf(writing: Writing): Promise<Destination> {
  const { connector, options, mode, path, schema, layout } = writing;
  if (!isFormat(connector)) {
    const { createSink }: SourceModule = await import(connector.module);
    if (!createSink) throw new RowraceError('UNSUPPORTED', `${connector.name} can only be read`);
    return {
      schema,
      settlingMs: VISIBLE_SETTLING_MS,
      adds: mode === 'append',
      createSink: (fields, context) => createSink({ path, options, mode, fields }, context),
    };
  }
  const settlingMs =
    connector.text || options.commitEachFile || options.maxSecondsPerFile ? 0 : Number.POSITIVE_INFINITY;
  if (!writing.single) {
    const { commitMode, createDatasetSink } = await import('../sinks/dataset.js');
    return {
      schema,
      settlingMs,
      adds: ['append', 'overwritePartitions'].includes(
        commitMode(mode, options as Job['options'], layout.partitionBy ?? []),
      ),
      createSink: (fields, context) => createDatasetSink(connector, { path, options, mode, fields }, layout, context),
    };
  }
  const { checkTarget, createFileSink } = await import('../sinks/single-file.js');
  await checkTarget(path as string, mode);
  return {
    schema,
    settlingMs,
    createSink: (fields, context) =>
      createFileSink(connector, { path: path as string, options, mode, fields }, context),
  };
}

/** Takes batches or plain objects, and finishes once they are committed. It then gives one report. */
export class SinkStream extends Stage<Batch, 'objects'> {
  /** What was written, once it is committed. It emits `'warning'` on the way. */
  report: WriteReport = { rows: 0, bytes: 0, files: [] };
  /** @internal */
  readonly spec: WriteSpec;

  /** @internal */
  constructor(spec: WriteSpec) {
    const writing = resolveWriting(spec);
    super({
      intake: new BatchIntake(spec.schema),
      output: 'objects',
      settings: { ...limitsOf(writing), warn: (warning) => this.emit('warning', warning) },
      takesDrafts: () => canStartOver(writing),
      work: (batches, context) => this.#write(batches, writing, context),
    });
    this.spec = spec;
  }

  /** @internal */
  protected override afterWork(): void {
    if (this.readableFlowing === null) this.resume();
  }

  async *#write(batches: AsyncIterable<Batch>, writing: Writing, context: RunContext): AsyncGenerator<WriteReport[]> {
    const destination = await destinationOf(writing);
    this.report = await writeDrafting(batches, (attempt, draft) =>
      writeAll(attempt, destination, { ...context, warn: draft?.holding(context.warn) ?? context.warn }),
    );
    yield [this.report];
  }
}

/** Takes batches or plain objects, and gives the bytes of one file. */
export class EncodeStream extends Stage<Batch, 'bytes'> {
  /** What was encoded, once the stream has finished. */
  report: WriteReport = { rows: 0, bytes: 0, files: [] };

  /** @internal */
  constructor(spec: WriteSpec) {
    const writing = resolveWriting({ ...spec, single: true });
    super({
      intake: new BatchIntake(spec.schema),
      output: 'bytes',
      settings: limitsOf(writing),
      work: (batches, context) => this.#encode(batches, writing, context),
    });
  }

  async *#encode(batches: AsyncIterable<Batch>, writing: Writing, context: RunContext): AsyncGenerator<Uint8Array> {
    const format = writing.connector as Format;
    const queue = new ByteQueue<Uint8Array>(ENCODED_QUEUE_BYTES);
    const write = async (chunks: Uint8Array[]): Promise<void> => {
      for (const chunk of chunks) if (chunk.length > 0) await queue.put(chunk, chunk.length);
    };
    const destination: Destination = {
      schema: writing.schema,
      settlingMs: format.text ? 0 : VISIBLE_SETTLING_MS,
      createSink: (fields) =>
        createEncodedSink({ format, options: writing.options, fields }, { write, keepsChunks: true }, context),
    };
    const written = quietly(writeAll(batches, destination, context));
    written.then(
      () => queue.end(),
      (error) => queue.fail(error),
    );
    try {
      yield* queue;
      this.report = await written;
    } finally {
      await written.catch(() => {});
    }
  }
}
