import { type Readable, Transform, type TransformCallback } from 'node:stream';
import type { Batch } from '../columns/batch.js';
import type { Field } from '../schema/types.js';
import type { RunContext } from './contract.js';
import type { DraftBatch } from './draft.js';
import { BatchIntake, Handoff, type Intake, widenings } from './input.js';
import { Run, type RunSettings } from './run.js';

/** What a stage gives: Arrow batches, bytes, or objects, which its work yields a run at a time. */
type Output = 'batches' | 'bytes' | 'objects';

type Yielded = { batches: Batch; bytes: Uint8Array; objects: Iterable<unknown> };

interface StagePlan<In = unknown, Out extends Output = Output> {
  intake: Intake<In>;
  output: Out;
  /** Limits that are left out are those of the stage that feeds this one. */
  settings?: RunSettings;
  /** Whether the work can start over, when a draft that it was given is withdrawn. */
  takesDrafts?(): boolean;
  work(input: AsyncIterable<In>, context: RunContext): AsyncIterable<Yielded[Out]>;
}

const HIGH_WATER_MARKS = { batches: 2, bytes: 1 << 16, objects: 16 };

/**
 * `pipeline()` pumps an iterable into a stream in a loop that only an exception ends, and takes an exception of
 * `undefined` for success. The loop is known by its listener; any other writer is left to finish by itself.
 */
function stopPump(stream: Transform): void {
  if (!stream.listeners('drain').some(({ name }) => name === 'resume')) return;
  stream.write = () => {
    throw undefined;
  };
}

/**
 * A Transform that runs an async generator: what is written is its input, and what it yields is read.
 * It finishes only when the generator has, and when it is destroyed the generator is stopped.
 */
export class Stage<In = unknown, Out extends Output = Output> extends Transform {
  readonly #done: Promise<void>;
  readonly #plan: StagePlan<In, Out>;
  readonly #destinations = new Set<unknown>();
  readonly #sources = new Set<Readable>();
  #limits: RunSettings;
  #run: Run | undefined;
  #running: Promise<void> | undefined;
  #complete = false;
  #isUnwanted = false;
  #resolveDone!: (after?: Promise<void>) => void;
  #onDemand: (() => void) | undefined;

  constructor(plan: StagePlan<In, Out>) {
    super({
      writableObjectMode: plan.intake.objectMode,
      writableHighWaterMark: plan.intake.objectMode ? 1 : undefined,
      readableObjectMode: plan.output !== 'bytes',
      readableHighWaterMark: HIGH_WATER_MARKS[plan.output],
    });
    this.#plan = plan;
    this.#limits = { threads: plan.settings?.threads, memoryLimit: plan.settings?.memoryLimit };
    this.#done = new Promise((resolve) => (this.#resolveDone = resolve));
    this.on('pipe', (source) => {
      this.#sources.add(source);
      if (source instanceof Stage) {
        const { threads = source.#limits.threads, memoryLimit = source.#limits.memoryLimit } = this.#limits;
        this.#limits = { threads, memoryLimit };
      }
      process.nextTick(() => this.#start());
    });
  }

  /** Resolves once the stream has ended or failed and all its clean-up is over. It never rejects. */
  get done(): Promise<void> {
    return this.#done;
  }

  /**
   * Ends a stream whose output is no longer wanted, and those before it. `pipeline()` takes a stream that is destroyed
   * for a failure, so each is made to end instead. What feeds a foreign Transform is out of reach, and a server's
   * request must keep its socket, so those are read to their end, as is a stream that has another reader.
   * @internal
   */
  static endEarly(stream: Readable): void {
    if (stream instanceof Stage) {
      stream.#start();
      stream.#isUnwanted = true;
      stream.#interrupt();
      for (const source of stream.#sources) if (source.listenerCount('data') === 1) Stage.endEarly(source);
      if (stream.#sources.size === 0) stopPump(stream);
    } else if (!(stream instanceof Transform || ('method' in stream && stream.method) || stream.readableEnded)) {
      stream.unpipe().emit('end');
      stream.destroy();
    }
    stream.resume();
  }

  override pipe<Destination extends NodeJS.WritableStream>(
    destination: Destination,
    options?: { end?: boolean },
  ): Destination {
    this.#destinations.add(destination);
    return super.pipe(destination, options);
  }

  override unpipe(destination?: NodeJS.WritableStream): this {
    if (destination) this.#destinations.delete(destination);
    else this.#destinations.clear();
    return super.unpipe(destination);
  }

  /**
   * The schema by which the one stage that this is piped to would type plain objects.
   * @internal
   */
  get destinationSchema(): Field[] | undefined {
    const [destination] = this.#destinations;
    const intake = destination instanceof Stage && this.#destinations.size === 1 && destination.#plan.intake;
    return intake instanceof BatchIntake ? intake.schema : undefined;
  }

  override _write(chunk: unknown, _: BufferEncoding, callback: (error?: Error | null) => void): void {
    if (this.#isUnwanted) {
      setImmediate(callback);
      return;
    }
    this.#start();
    let waiting: Promise<void> | undefined;
    try {
      waiting = this.#plan.intake.add(chunk);
    } catch (error) {
      callback(error as Error);
      return;
    }
    if (waiting) waiting.then(() => callback(), callback);
    // A source that never waits must not starve the clean-up of a run that has stopped taking its input.
    else if (this.#plan.intake.queue.closed) setImmediate(callback);
    else callback();
  }

  override _read(): void {
    this.#start();
    this.#onDemand?.();
  }

  override _flush(callback: TransformCallback): void {
    this.#start();
    const finish = async (): Promise<void> => {
      if (!this.#isUnwanted) await this.#plan.intake.end();
      await this.#running;
    };
    finish().then(() => this.destroyed || callback(), callback);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#interrupt();
    this.#resolveDone(this.#running);
    callback(error);
  }

  /** Called when the work has yielded its last item and has been cleaned up. */
  protected afterWork(): void {}

  /**
   * Whether a draft that this stage gave would be seen only by a stage that can start over.
   * @internal
   */
  protected get mayDraft(): boolean {
    const reader = this.#onlyReader;
    return reader !== undefined && reader.#plan.takesDrafts?.() === true;
  }

  /** The stage that takes this one's batches, if nothing else can see them. */
  get #onlyReader(): Stage | undefined {
    const [destination] = this.#destinations;
    const isAlone = this.#destinations.size === 1 && this.listenerCount('data') === 1;
    const takesBatches = destination instanceof Stage && destination.#plan.intake instanceof BatchIntake;
    return isAlone && takesBatches && this.listenerCount('readable') === 0 ? destination : undefined;
  }

  get #isStopped(): boolean {
    return this.destroyed || this.#isUnwanted;
  }

  #interrupt(): void {
    if (!this.#complete) this.#run?.abort();
    this.#plan.intake.queue.cancel(this.#run?.context.signal.reason);
    this.#onDemand?.();
  }

  #start(): void {
    if (this.#run || this.destroyed) return;
    this.#run = new Run({ ...this.#plan.settings, ...this.#limits, fail: (error) => this.destroy(error as Error) });
    this.#running = this.#pump(this.#run);
  }

  async #pump(run: Run): Promise<void> {
    const { intake, work } = this.#plan;
    try {
      await this.#pushAll(run.through((context) => work(intake.queue, context)));
    } catch (error) {
      if (!this.#isUnwanted) this.destroy(error as Error);
    }
    intake.queue.cancel();
    if (this.destroyed) return;
    this.#complete = true;
    this.#resolveDone();
    this.afterWork();
  }

  async #pushAll(items: AsyncIterable<unknown>): Promise<void> {
    const { output } = this.#plan;
    for await (const item of items) {
      const chunks = output === 'batches' ? await this.#wrap(item as Batch) : output === 'bytes' ? [item] : item;
      for (const chunk of chunks as Iterable<unknown>) {
        if (!this.#isStopped && !this.push(chunk) && !this.#isStopped) {
          await new Promise<void>((resolve) => (this.#onDemand = resolve));
        }
        if (this.#isStopped) return;
      }
    }
  }

  async #wrap(batch: DraftBatch): Promise<unknown[]> {
    if (this.#onlyReader) return [new Handoff(batch)];
    if (batch.draft?.withdraw()) return [];
    const { toArrow } = await import('../columns/arrow/to-arrow.js');
    const recordBatch = toArrow(batch);
    if (batch.widening) widenings.set(recordBatch, batch.widening);
    return [recordBatch];
  }
}
