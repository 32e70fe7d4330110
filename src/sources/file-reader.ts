import { codecOfPath } from '../codecs/names.js';
import type { Batch } from '../columns/batch.js';
import { locate, RowraceError } from '../errors.js';
import { columnRefs } from '../filter/inspect.js';
import type { DecodeRequest, Format, Reader, ReaderModule, Warning } from '../formats/format.js';
import type { OptionValues } from '../options/table.js';
import type { Field } from '../schema/types.js';
import type { Query, RunContext, Scan } from '../streams/contract.js';
import { type Notes, plainBytes, type RawInput } from '../streams/decode/bytes.js';
import type { Decoder } from '../streams/decode/decoder.js';
import { WITHDRAWN } from '../streams/draft.js';
import type { DecodeOptions } from '../streams/options.js';
import { readScan } from '../streams/scan.js';
import { bytesToRead, type DataFile, fileInput } from './file-bytes.js';
import type { FooterFiles } from './footer-files.js';

export type { DataFile };

const SMALL_FILE_BYTES = 1 << 20;
const SMALL_FILES_AT_ONCE = 8;
const MAX_WARNINGS_REMEMBERED = 100_000;
const UNNAMED_PIPE = '(input stream)';

/** What a reader has learnt from inferring a schema. It survives `structuredClone`. */
export interface Inference {
  isInferred: boolean;
  evidence: unknown;
}

/** Reads files and pipes of one format, whichever kind of reader it has. Every split of its scans has a `path`. */
export class FileReader {
  readonly #options: DecodeOptions;
  readonly #context: RunContext;
  readonly #detected: Record<string, string> = {};
  /** A file is read twice, and should not warn twice. */
  readonly #warned = new Set<string>();
  readonly #spooled = new Map<string, DataFile>();
  #decoder: Decoder | undefined;
  #footers: FooterFiles | undefined;
  #inferred = false;
  /** The files whose schema is only a guess. Every one must be read, to check it. */
  #guessed: DataFile[] | undefined;

  private constructor(options: DecodeOptions, context: RunContext) {
    this.#options = options;
    this.#context = context;
  }

  static async open(format: Format, options: OptionValues, context: RunContext): Promise<FileReader> {
    if (!format.reader) throw new RowraceError('UNSUPPORTED', `the format ${format.name} can only be written`);
    const module: ReaderModule = await import(format.reader);
    const files = new FileReader(options as unknown as DecodeOptions, context);
    await files.#adopt(format, await module.createReader(options));
    return files;
  }

  /** The lines that `explain()` adds for the options that were detected. */
  get details(): Record<string, string> {
    const pins = Object.entries(this.#detected).map(([key, value]) => `-r ${shellWord(`${key}=${value}`)}`);
    return pins.length > 0 ? { Detected: pins.join(' ') } : {};
  }

  /** Set on another reader, it lets that one scan the same files as this one would. */
  get inference(): Inference {
    return { isInferred: this.#inferred, evidence: this.#decoder?.evidence };
  }

  set inference({ isInferred, evidence }: Inference) {
    this.#inferred = isInferred;
    if (this.#decoder) this.#decoder.evidence = evidence;
  }

  async inferFields(listed: DataFile[]): Promise<Field[]> {
    const files = await this.#rereadable(listed);
    if (!this.#decoder) return (this.#footers as FooterFiles).inferFields(files);
    this.#inferred = true;
    const guessed = await this.#guessFields(files);
    if (guessed) return guessed;
    const input = this.#trackedInputs(files, 'inferring');
    return this.#decoder.infer(files.map(input), (error, path) => this.#guard(error, path));
  }

  async scan(listed: DataFile[], fields: Field[], query: Query): Promise<Scan> {
    const files = await this.#rereadable(listed);
    const needed = new Set([...query.columns, ...query.filters.flatMap(columnRefs).map(({ path }) => path[0])]);
    const selected = [...fields.keys()].filter((position) => needed.has(fields[position].name));
    if (this.#footers) {
      const wanted = selected.map((position) => fields[position]);
      return (await this.#footers.scan(files, fields, wanted, query)) as unknown as Scan;
    }
    if (this.#guessed && this.#guessed.length !== files.length) throw WITHDRAWN;
    const request = { fields, selected, inferred: this.#inferred && (this.#options.samplingRatio ?? 1) === 1 };
    const input = this.#trackedInputs(files, 'reading');
    const areSmall = totalSize(files) < files.length * SMALL_FILE_BYTES;
    const scan: Scan<DataFile> = {
      splits: files,
      read: (file) => this.#decode(input(file), request),
      concurrency: areSmall ? SMALL_FILES_AT_ONCE : 1,
      details: this.details,
    };
    return scan as unknown as Scan;
  }

  /** The splits of a scan, with each large text cut into ranges. This reads those that were not read to infer `fields`. */
  async divide(splits: DataFile[], fields: Field[]): Promise<DataFile[]> {
    const decoder = this.#decoder;
    if (!decoder) return splits;
    const { splitText } = await import('./text-ranges.js');
    const large = splits.filter(({ size }) => size > this.#options.maxPartitionBytes);
    const input = this.#trackedInputs(large, 'inferring');
    const divided = new Map<DataFile, DataFile[]>();
    for (const file of large) {
      try {
        divided.set(file, await splitText(file, this.#options, () => decoder.ranges(input(file), fields)));
      } catch (error) {
        this.#guard(error, file.path);
      }
    }
    return splits.flatMap((file) => divided.get(file) ?? file);
  }

  /** Reads an input that can be read only once. With no `schema`, it is inferred on the way and may widen. */
  async *readPipe(input: RawInput, schema: Field[] | undefined): AsyncGenerator<Batch> {
    if (this.#decoder) {
      yield* this.#decode(input, schema && { fields: schema, selected: [...schema.keys()], inferred: false });
      return;
    }
    const file = await this.#spool(input);
    const fields = schema ?? (await this.inferFields([file]));
    const scan = await this.scan([file], fields, {
      columns: fields.map(({ name }) => name),
      filters: [],
      distinct: false,
    });
    yield* readScan(scan, fields, this.#context, () => {});
  }

  async close(): Promise<void> {
    await (this.#decoder ?? this.#footers)?.close();
  }

  async #adopt(format: Format, reader: Reader): Promise<void> {
    const [options, context] = [this.#options, this.#context];
    const notes: Notes = {
      warn: (warning) => this.#warnOnce(warning),
      detected: (chosen) => Object.assign(this.#detected, { ...chosen, ...this.#detected }),
    };
    if (reader.kind === 'footer') {
      const { FooterFiles } = await import('./footer-files.js');
      this.#footers = new FooterFiles(format, reader, options, (error, path) => this.#guard(error, path), context);
    } else if (reader.kind === 'blocks') {
      const { BlockDecoder } = await import('../streams/decode/block-decoder.js');
      this.#decoder = new BlockDecoder(format, reader, options, notes, context);
    } else {
      const { StreamDecoder } = await import('../streams/decode/stream-decoder.js');
      this.#decoder = new StreamDecoder(format, reader, options, notes);
    }
  }

  /** A failure is left for the pass of inference to meet and report. */
  async #guessFields(files: DataFile[]): Promise<Field[] | undefined> {
    const { draft, signal } = this.#context;
    const { samplingRatio = 1, ignoreMissingFiles, ignoreCorruptFiles } = this.#options;
    if (!draft || samplingRatio < 1 || ignoreMissingFiles || ignoreCorruptFiles) return undefined;
    // A FIFO cannot be read again by a second attempt.
    if (this.#spooled.size > 0) return undefined;
    const inputs = files.map((file) => fileInput(file, signal));
    const fields = await this.#decoder?.guess?.(inputs, draft).catch(() => undefined);
    this.#guessed = fields && files;
    return fields;
  }

  async *#decode(input: RawInput, request: DecodeRequest | undefined): AsyncGenerator<Batch> {
    try {
      for await (const batch of (this.#decoder as Decoder).read(input, request)) {
        const [bad] = batch.malformed ?? [];
        if (bad && this.#options.mode === 'failFast') {
          const advice = 'mend the record or the schema, or go past it with option mode=permissive';
          throw new RowraceError('MALFORMED_RECORD', `${bad.reason}; ${advice}`, bad);
        }
        yield batch;
      }
    } catch (error) {
      this.#guard(error, input.path);
    }
  }

  #trackedInputs(files: DataFile[], phase: 'inferring' | 'reading'): (file: DataFile) => RawInput {
    const { progress, signal } = this.#context;
    const totalBytes = totalSize(files);
    let bytes = 0;
    return (file) =>
      fileInput(file, signal, (count) => {
        bytes += count;
        progress({ phase, bytes, totalBytes });
      });
  }

  /** Spools the FIFOs among `files`, and those with a footer that are compressed as a whole. */
  async #rereadable(files: DataFile[]): Promise<DataFile[]> {
    const ready: DataFile[] = [];
    for (const file of files) {
      const isWrapped = this.#footers && file.descriptor === undefined && codecOfPath(file.path);
      if ((file.size < 0 || isWrapped) && !this.#spooled.has(file.path)) {
        await this.#spool(fileInput(file, this.#context.signal));
      }
      ready.push(this.#spooled.get(file.path) ?? file);
    }
    return ready;
  }

  async #spool(input: RawInput): Promise<DataFile> {
    const { spool } = await import('./spool.js');
    const path = input.path ?? UNNAMED_PIPE;
    const chunks = this.#footers ? plainBytes(input, this.#options) : input.open();
    const file = await spool(chunks, path, this.#context).catch((error) => {
      throw locate(error, { path: input.path });
    });
    this.#spooled.set(path, file);
    return file;
  }

  #guard(error: unknown, path: string | undefined): void {
    const { ignoreMissingFiles, ignoreCorruptFiles } = this.#options;
    const { code, reason } = error instanceof RowraceError ? error : { code: undefined, reason: '' };
    const isIgnored = code === 'NOT_FOUND' ? ignoreMissingFiles : code === 'CORRUPT_FILE' && ignoreCorruptFiles;
    if (!isIgnored) throw locate(error, { path });
    this.#warnOnce({ path, message: `the rest of this file is skipped: ${reason}` });
  }

  #warnOnce(warning: Warning): void {
    const key = JSON.stringify([warning.path, warning.line, warning.column, warning.message]);
    if (this.#warned.has(key)) return;
    if (this.#warned.size < MAX_WARNINGS_REMEMBERED) this.#warned.add(key);
    this.#context.warn(warning);
  }
}

function totalSize(files: DataFile[]): number {
  return files.reduce((sum, file) => sum + bytesToRead(file), 0);
}

/** Text as a shell takes it back, and as a terminal can show it. */
function shellWord(text: string): string {
  const visible = text.replaceAll('\t', '\\t').replaceAll('\r', '\\r').replaceAll('\n', '\\n');
  return /^[\w=,./:+-]+$/.test(visible) ? visible : `'${visible.replaceAll("'", `'\\''`)}'`;
}
