import type { Batch, Column } from '../../columns/batch.js';
import { batchBytes, columnBytes, freeBatch } from '../../columns/buffers.js';
import { conformBatch } from '../../columns/conform.js';
import { concatBatches, constantColumn, sliceColumn, takeBatch } from '../../columns/reshape.js';
import { type Field, field, INT, sameFields } from '../../schema/types.js';
import { Gatherer } from './gatherer.js';
import { firstKey, sortRows } from './keys.js';
import { type Frame, SpillFile } from './spill-file.js';

const MIN_RUN_BYTES = 256 << 10;
const MIN_FRAME_BYTES = 32 << 10;
const FRAMES_PER_RUN = 64;
const OUTPUT_BYTES = 1 << 20;
/** What a column's objects take on the heap, and what sorting takes for each row. */
const COLUMN_OVERHEAD_BYTES = 512;
const ROW_OVERHEAD_BYTES = 20;
/** Spilled rows end with the number of their run. As the last key, it keeps equal rows in their order of arrival. */
const RUN = field('\0run', INT);

interface SortSettings {
  /** The positions of the columns to sort by, most significant first. */
  keysOf(fields: Field[]): number[];
  /** The most memory to use. */
  budget: number;
  /** Where to spill. */
  directory: string;
  signal: AbortSignal;
}

interface Run {
  start: number;
  end: number;
}

/** A stable sort of any number of rows, ascending with nulls first, in bounded memory. `close` must follow. */
export class ExternalSorter {
  readonly #settings: SortSettings;
  /** A third of the budget, since the batches of a run are copied into one, and that into the kernel. */
  readonly #runBytes: number;
  #fields: Field[] = [];
  #keys: number[] = [];
  #held: Batch[] = [];
  #heldBytes = 0;
  #file?: SpillFile;
  #runs: Run[] = [];

  constructor(settings: SortSettings) {
    this.#settings = settings;
    this.#runBytes = Math.max(MIN_RUN_BYTES, settings.budget / 3);
  }

  get isEmpty(): boolean {
    return this.#held.length === 0 && this.#runs.length === 0;
  }

  get hasSpilled(): boolean {
    return this.#runs.length > 0;
  }

  /** Takes a batch. If its schema is wider than that of the earlier ones, they are converted to it. */
  async add(batch: Batch): Promise<void> {
    if (!sameFields(batch.fields, this.#fields)) await this.#changeFields(batch.fields);
    if (batch.rows === 0) return;
    this.#held.push(batch);
    this.#heldBytes += this.#cost(batch) + COLUMN_OVERHEAD_BYTES * batch.columns.length;
    if (this.#heldBytes >= this.#runBytes) await this.#spill();
  }

  /** Gives all rows in order, and leaves the sorter empty. */
  async *sorted(): AsyncGenerator<Batch> {
    if (!this.hasSpilled) return yield* this.#sortHeld(OUTPUT_BYTES);
    await this.#spill();
    // A merge holds up to one frame of each run that it cannot give out yet, and needs as much again to get on.
    const fanIn = Math.max(2, Math.floor(this.#runBytes / 2 / this.#frameBytes));
    while (this.#runs.length > fanIn) {
      const [file, runs] = this.#takeRuns();
      try {
        for (let first = 0; first < runs.length; first += fanIn) {
          await this.#writeRun(this.#merge(file, runs.slice(first, first + fanIn), this.#frameBytes));
        }
      } finally {
        await file.close();
      }
    }
    const [file, runs] = this.#takeRuns();
    try {
      yield* this.#merge(file, runs, OUTPUT_BYTES);
    } finally {
      await file.close();
    }
  }

  async close(): Promise<void> {
    this.#held = [];
    await this.#file?.close();
  }

  get #frameBytes(): number {
    return Math.max(this.#runBytes / FRAMES_PER_RUN, MIN_FRAME_BYTES, COLUMN_OVERHEAD_BYTES * this.#fields.length);
  }

  #keyColumns({ columns }: Batch): Column[] {
    return [...this.#keys.map((position) => columns[position]), ...columns.slice(this.#fields.length)];
  }

  /** Key columns count thrice: the kernel holds a copy of them, and their keys. */
  #cost(batch: Batch): number {
    const keyBytes = this.#keyColumns(batch).reduce((sum, column) => sum + columnBytes(column), 0);
    return batchBytes(batch) + 2 * keyBytes + ROW_OVERHEAD_BYTES * batch.rows;
  }

  async #changeFields(fields: Field[]): Promise<void> {
    const earlier = new ExternalSorter(this.#settings);
    [earlier.#fields, earlier.#keys] = [this.#fields, this.#keys];
    [earlier.#file, earlier.#runs] = this.#takeRuns();
    earlier.#held = this.#takeHeld();
    this.#fields = fields;
    this.#keys = this.#settings.keysOf(fields);
    try {
      for await (const batch of earlier.sorted()) await this.add(conformBatch(batch, fields));
    } finally {
      await earlier.close();
    }
  }

  #takeHeld(): Batch[] {
    this.#heldBytes = 0;
    return this.#held.splice(0);
  }

  #takeRuns(): [SpillFile, Run[]] {
    const file = this.#file as SpillFile;
    this.#file = undefined;
    return [file, this.#runs.splice(0)];
  }

  async #spill(): Promise<void> {
    if (this.#held.length > 0) await this.#writeRun(this.#sortHeld(this.#frameBytes));
  }

  *#sortHeld(pieceBytes: number): Generator<Batch> {
    if (this.#held.length === 0) return;
    const all = joinAndFree(this.#takeHeld());
    yield* this.#pieces(all, sortRows(this.#keyColumns(all), all.rows).order, pieceBytes);
    freeBatch(all);
  }

  *#pieces(batch: Batch, order: Int32Array, pieceBytes: number): Generator<Batch> {
    const rows = Math.ceil((batch.rows * pieceBytes) / this.#cost(batch));
    const data = { fields: this.#fields, columns: batch.columns.slice(0, this.#fields.length), rows: batch.rows };
    const gatherer = new Gatherer(data);
    try {
      for (let start = 0; start < order.length; start += rows) {
        this.#settings.signal.throwIfAborted();
        yield gatherer.take(order.subarray(start, start + rows));
      }
    } finally {
      gatherer.release();
    }
  }

  async #writeRun(frames: Iterable<Batch> | AsyncIterable<Batch>): Promise<void> {
    this.#file ??= await SpillFile.create(this.#settings.directory);
    const start = this.#file.size;
    for await (const frame of frames) {
      frame.columns.push(constantColumn(INT, this.#runs.length, frame.rows));
      await this.#file.append(firstKey(this.#keyColumns(frame).map((column) => sliceColumn(column, 0, 1))), frame);
      freeBatch(frame);
    }
    this.#runs.push({ start, end: this.#file.size });
  }

  /**
   * Merges a column at a time rather than a row at a time. It loads frames in the order of their first keys until
   * memory is full, sorts them, gives the rows that no frame still on disk can precede, and keeps the rest.
   */
  async *#merge(file: SpillFile, runs: Run[], pieceBytes: number): AsyncGenerator<Batch> {
    const fields = [...this.#fields, RUN];
    const waiting: { frame: Frame; run: Run }[] = [];
    const enqueue = async (run: Run, position: number): Promise<void> => {
      if (position === run.end) return;
      waiting.push({ frame: await file.frameAt(position), run });
      waiting.sort((a, b) => Buffer.compare(b.frame.key, a.frame.key));
    };
    for (const run of runs) await enqueue(run, run.start);
    const loaded: Batch[] = [];
    let loadedBytes = 0;
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const batch = await file.readBody(next.frame, fields);
      loaded.push(batch);
      loadedBytes += this.#cost(batch);
      await enqueue(next.run, next.frame.end);
      if (loadedBytes < this.#runBytes && waiting.length > 0) continue;
      const all = joinAndFree(loaded.splice(0));
      const { order, within } = sortRows(this.#keyColumns(all), all.rows, waiting.at(-1)?.frame.key);
      yield* this.#pieces(all, order.subarray(0, within), pieceBytes);
      loaded.push(takeBatch(all, order.subarray(within)));
      loadedBytes = Math.min(this.#cost(loaded[0]), this.#runBytes / 2);
      freeBatch(all);
    }
  }
}

function joinAndFree(batches: Batch[]): Batch {
  if (batches.length === 1) return batches[0];
  const joined = concatBatches(batches);
  batches.forEach(freeBatch);
  return joined;
}

/** Puts a column of numbers that belongs to no schema in front of a batch's own. */
export function withLeadingColumn(batch: Batch, leading: Field, numbers: Int32Array | Float64Array): Batch {
  const { rows } = batch;
  const values = new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
  const column = {
    type: leading.type,
    length: rows,
    nullCount: 0,
    validity: null,
    values,
    offsets: null,
    children: [],
  };
  return { fields: [leading, ...batch.fields], columns: [column, ...batch.columns], rows };
}

export function withoutLeadingColumn({ fields, columns, rows }: Batch): Batch {
  return { fields: fields.slice(1), columns: columns.slice(1), rows };
}
