// Plans and reads files that describe themselves in a footer.
import { expectWork, Job, shareThread, stayIfTooWide, WORTH_SENDING_BYTES } from '../backpressure/job.js';
import type { Batch } from '../columns/batch.js';
import { conformBatch, fieldFinder } from '../columns/conform.js';
import { quote } from '../errors.js';
import { columnRefs } from '../filter/inspect.js';
import type { ColumnRef, Predicate } from '../filter/predicate.js';
import type { Footer, FooterReader, FooterRequest, Format, Json } from '../formats/format.js';
import { type DataType, type Field, sameType } from '../schema/types.js';
import { widenFields } from '../schema/widen.js';
import type { Query, RunContext, Scan } from '../streams/contract.js';
import type { Guard } from '../streams/decode/decoder.js';
import type { DecodeOptions } from '../streams/options.js';
import { FileRanges } from './byte-ranges.js';
import type { DataFile } from './file-bytes.js';
import type { PartMethods } from './part-job.js';

const MAX_DIFFERENCE_WARNINGS = 10;
/** A guess at how many bytes of columns one stored byte becomes. */
const EXPANSION = 3;

type PartSplit = { path: string; size: number; version: string; part: Json; bytes: number };

function typeAt(fields: Field[], [name, ...rest]: string[]): DataType | undefined {
  const type = fields.find((field) => field.name === name)?.type;
  if (!type || rest.length === 0) return type;
  return type.kind === 'struct' ? typeAt(type.fields, rest) : undefined;
}

/** A filter means the same in a file only where the file has its columns with the very same types. */
function requestFor(stored: Field[], wanted: Field[], filters: Predicate[]): FooterRequest {
  const positions = new Set(wanted.map(({ name }) => name).map(fieldFinder(stored, wanted)));
  const isStoredAlike = ({ path, type }: ColumnRef): boolean => {
    const storedType = typeAt(stored, path);
    return storedType !== undefined && sameType(storedType, type);
  };
  const operands = filters.filter((filter) => columnRefs(filter).every(isStoredAlike));
  return {
    columns: stored.filter((_, position) => positions.has(position)).map(({ name }) => name),
    filter: operands.length > 1 ? { op: 'and', operands } : operands[0],
  };
}

export class FooterFiles {
  readonly #reader: FooterReader;
  readonly #merging: boolean;
  readonly #guard: Guard;
  readonly #context: RunContext;
  readonly #job: Job<PartMethods>;
  /** The schema of the one file that decided for all. */
  #decided: Field[] | undefined;
  #differenceWarnings = 0;

  constructor(format: Format, reader: FooterReader, options: DecodeOptions, guard: Guard, context: RunContext) {
    this.#reader = reader;
    this.#merging = options.mergeSchema;
    this.#guard = guard;
    this.#context = context;
    this.#job = new Job(new URL('./part-job.js', import.meta.url), { reader: format.reader, options }, context);
  }

  async inferFields(files: DataFile[]): Promise<Field[]> {
    let fields: Field[] | undefined;
    for (const file of files) {
      await this.#withFooter(file, async (footer) => {
        fields = fields ? widenFields(fields, spelledAs(fields, footer.fields)) : footer.fields;
      });
      if (fields && !this.#merging) break;
    }
    if (!this.#merging) this.#decided = fields;
    return files.length > 1 ? (fields ?? []).map((field) => ({ ...field, nullable: true })) : (fields ?? []);
  }

  /** `wanted` are the columns of the query and of its filters, out of the whole `schema`. */
  async scan(
    files: DataFile[],
    schema: Field[],
    wanted: Field[],
    { filters, limit, distinct }: Query,
  ): Promise<Scan<PartSplit>> {
    const enough = (filters.length === 0 && !distinct ? limit : undefined) ?? Number.POSITIVE_INFINITY;
    const splits: PartSplit[] = [];
    const pruning = new Map<string, { skipped: number; total: number }>();
    let rows = 0;
    for (const file of files) {
      if (rows >= enough) break;
      await this.#withFooter(file, async (opened, { version, size }) => {
        const footer = opened.withNames?.(schema.map(({ name }) => name)) ?? opened;
        this.#warnOfDifference(footer.fields, file.path);
        const plan = await footer.plan(requestFor(footer.fields, wanted, filters));
        const bytes = (EXPANSION * size * wanted.length) / Math.max(1, footer.fields.length * plan.parts.length);
        for (const part of plan.parts) splits.push({ path: file.path, size, version, part: part as Json, bytes });
        for (const [unit, { skipped, total }] of Object.entries(plan.pruning)) {
          const sum = pruning.get(unit) ?? { skipped: 0, total: 0 };
          pruning.set(unit, { skipped: sum.skipped + skipped, total: sum.total + total });
        }
        rows += footer.rows;
      });
    }
    const skipped = [...pruning].map(([unit, { skipped, total }]) => `${skipped} of ${total} ${unit}`);
    const descriptors = new Map(files.map(({ path, descriptor }) => [path, descriptor]));
    const isTooWide = stayIfTooWide(this.#context, wanted.length);
    const isPeek = enough < 100_000;
    if (filters.length === 0) this.#context.progress({ totalRows: Math.min(rows, enough) });
    return {
      splits,
      read: (split) => {
        if (!isPeek && split.bytes >= WORTH_SENDING_BYTES) expectWork(this.#context, split.bytes * splits.length);
        return this.#read(split, descriptors.get(split.path), wanted, isPeek ? 0 : split.bytes);
      },
      concurrency: isPeek || isTooWide ? 1 : this.#context.threads,
      pushed: filters,
      count: filters.length === 0 ? async () => rows : undefined,
      details: skipped.length > 0 ? { Skipped: skipped.join(', ') } : {},
    };
  }

  close(): Promise<void> {
    return this.#job.close();
  }

  async *#read(
    split: PartSplit,
    descriptor: number | undefined,
    wanted: Field[],
    bytes: number,
  ): AsyncGenerator<Batch> {
    const { path, size, version, part } = split;
    let fields: Field[] | undefined;
    try {
      for await (const batch of this.#job.stream('read', { file: { path, size, descriptor }, version, part }, bytes)) {
        fields ??= batch.fields;
        yield conformBatch({ ...batch, fields }, wanted);
      }
    } catch (error) {
      this.#guard(error, path);
    }
  }

  async #withFooter(
    file: DataFile,
    use: (footer: Footer<unknown>, ranges: FileRanges) => Promise<void>,
  ): Promise<void> {
    await shareThread();
    this.#context.signal.throwIfAborted();
    let ranges: FileRanges | undefined;
    try {
      ranges = new FileRanges(file);
      await use(await this.#reader.open(ranges), ranges);
    } catch (error) {
      this.#guard(error, file.path);
    } finally {
      ranges?.close();
    }
  }

  #warnOfDifference(stored: Field[], path: string): void {
    if (!this.#decided || this.#differenceWarnings >= MAX_DIFFERENCE_WARNINGS) return;
    const absent = (fields: Field[], from: Field[]): string => {
      const find = fieldFinder(from);
      return fields.flatMap(({ name }) => (find(name) < 0 ? quote(name) : [])).join(', ');
    };
    const [extra, missing] = [absent(stored, this.#decided), absent(this.#decided, stored)];
    if (extra === '' && missing === '') return;
    const parts = [extra && `has ${extra}, which is not read`, missing && `lacks ${missing}, which reads as null`];
    const message = `unlike the first file, this one ${parts.filter(Boolean).join(', and ')}`;
    this.#differenceWarnings++;
    this.#context.warn({ path, message: `${message}; option mergeSchema=true reads the columns of all` });
  }
}

/** `later`, with the names that `earlier` has in another letter case spelt as they are there. */
function spelledAs(earlier: Field[], later: Field[]): Field[] {
  const find = fieldFinder(earlier, later);
  const taken = new Set<string>();
  return later.map((column) => {
    const name = earlier[find(column.name)]?.name;
    if (name === undefined || taken.has(name)) return column;
    taken.add(name);
    return { ...column, name };
  });
}
