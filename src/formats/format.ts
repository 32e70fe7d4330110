// The contract between a file format and the rest of rowrace. A format turns bytes into columns and back, and does
// no I/O: files, pipes, compression, character sets, threads and commits are handled around it.
import type { Batch } from '../columns/batch.js';
import type { Predicate } from '../filter/predicate.js';
import type { OptionTable, OptionValues } from '../options/table.js';
import type { Field } from '../schema/types.js';

/** Data that survives `JSON.stringify`, so that a thread or a cluster task can be handed it. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json | undefined };

/** What is known of a format before its code is loaded. */
export interface Format {
  name: string;
  /** File name endings, with the dot. Written files get the first. */
  extensions: string[];
  /**
   * A text format is read and written as UTF-8 with no byte order mark. It gains the options `encoding` and
   * `compression`, which are applied outside it.
   */
  text: boolean;
  readOptions: OptionTable;
  writeOptions: OptionTable;
  /** Whether a file that starts with `head` (up to 4 KiB) is of this format. */
  recognizes?(head: Uint8Array): boolean;
  /** The character set that a text names on its first line. It is used when no option or byte order mark gives one. */
  declaredEncoding?(head: Uint8Array): string | undefined;
  /** The URL of a module that exports `createReader`. */
  reader?: string;
  /** The URL of a module that exports `createWriter`. */
  writer?: string;
}

/** The module that `Format.reader` names. It is loaded on every thread that reads, so it should import little. */
export interface ReaderModule {
  createReader(options: OptionValues): Reader | Promise<Reader>;
}

/** The module that `Format.writer` names. It refuses a schema that it cannot write, before any byte is written. */
export interface WriterModule {
  createWriter(fields: Field[], options: OptionValues, context: WriterContext): Writer | Promise<Writer>;
}

/** The three ways to read a format. */
export type Reader = StreamReader | BlockReader | FooterReader;

/** What to make of the records of a text or stream. */
export interface DecodeRequest {
  /** The whole schema, as given or inferred. */
  fields: Field[];
  /** The positions in `fields` of the columns to build, in ascending order. None, when rows are only counted. */
  selected: number[];
  /** Whether `fields` were inferred from these very records, so that an unselected value cannot be malformed. */
  inferred: boolean;
}

/** Something that the user should know, though the run goes on. */
export interface Warning {
  message: string;
  path?: string;
  line?: number;
  column?: string;
}

/** The content of one file or pipe, decompressed. */
export interface Input {
  path?: string;
  chunks: AsyncIterable<Uint8Array>;
  /** Up to `length` last bytes of a file as it is stored, so not decompressed. A pipe has no such method. */
  tail?(length: number): Uint8Array;
  warn(warning: Warning): void;
}

/** Reads its input from start to end on the calling thread. This is the simplest kind of reader to write. */
export interface StreamReader {
  kind: 'stream';
  /** The schema that fits all of `inputs`. It reads as much of them as it needs. */
  infer(inputs: AsyncIterable<Input>): Promise<Field[]>;
  /**
   * Gives batches of about 1 MiB, and a smaller one rather than wait for slow input. With no `request` (a pipe with
   * no schema) it infers as it goes, gives every column and at least one batch, and marks each `widening`.
   */
  read(input: Input, request?: DecodeRequest): AsyncIterable<Batch>;
  /**
   * Only for a text that `read` can start at any record of: gives the size of each run of whole records, so that a
   * cluster can share a large file. If it stops short of the end, the file is read whole.
   */
  measure?(chunks: AsyncIterable<Uint8Array>): AsyncIterable<BlockProgress>;
}

/** A run of text that starts where a record starts. */
export interface Block {
  bytes: Uint8Array;
  /** Whether the input ends here. If not, a last record that is unfinished is left unconsumed. */
  final: boolean;
}

/** How far a `BlockReader` got in a block. */
export interface BlockProgress {
  /** The bytes that whole records took. The rest comes again, at the start of the next block. */
  consumed: number;
  /** The line breaks among those bytes. */
  lines: number;
  /** Set by a `decode` that stopped after some records because its batch was large. It is given the rest at once. */
  paused?: boolean;
}

/** What the start of one input says about the rest. */
export interface TextStart<Layout> extends BlockProgress {
  /** The dialect, the header's names and whatever else its blocks need. Plain JSON. */
  layout: Layout;
  /** Whether `prepare` leaves this input as it is, so that a cluster can share it by byte ranges. */
  verbatim?: boolean;
  /** The number of columns, where the start shows it. A wide table is cut into larger blocks. */
  width?: number;
  warnings?: Warning[];
  /** The options that detection chose, as they would be given to pin them. */
  detected?: Record<string, string>;
}

/** A schema that was inferred, and the doubts about it. */
export interface Inferred {
  fields: Field[];
  warnings?: Warning[];
  detected?: Record<string, string>;
}

/** The rows of a block, and what the user should know about them. */
export interface Decoded {
  batch: Batch;
  warnings?: Warning[];
}

/** @internal */
export type Guessed<Evidence> = BlockProgress & Decoded & { evidence: Evidence };

/**
 * Reads a text in blocks, several at once on any threads. Every method is synchronous, keeps no state between calls,
 * and keeps no view of its bytes.
 *
 * Blocks are cut at a guess and decoded on the assumption that the guess was right. When a block leaves bytes
 * unconsumed, the next one is decoded again with those bytes in front, so a wrong guess costs only time.
 * Lines in results and errors count from 1 at the start of the block.
 *
 * `Evidence` is what the records seen so far say about their types. It must survive `structuredClone`.
 */
export interface BlockReader<Layout = unknown, Evidence = unknown> {
  kind: 'blocks';
  /**
   * Rewrites the input first, on the calling thread, when it cannot be cut into blocks as it is. A chunk may be
   * overwritten once the next has been asked for.
   */
  prepare?(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
  /**
   * Consumes what precedes the first record, such as a header. Gives undefined when it needs a longer `head`.
   * `head` is 64 KiB or more, unless the input ended or paused. `schema` is the user's, when there is one.
   */
  start(head: Block, schema: Field[] | undefined, path: string | undefined): TextStart<Layout> | undefined;
  /** A cheap guess at where the last whole record of `bytes` ends, or 0 when none does. */
  cut(bytes: Uint8Array, layout: Layout): number;
  /** Whether the types depend on the records. If not, `infer` is only given an empty block of each input. */
  infersFromRecords: boolean;
  infer(block: Block, layout: Layout): BlockProgress & { evidence: Evidence };
  /** Joins the evidence of a block to that of all before it, changing neither. */
  merge(earlier: Evidence, later: Evidence): Evidence;
  conclude(evidence: Evidence): Inferred;
  /**
   * Gives the selected columns, and lists each bad record in the batch's `malformed`, in every parse mode: under
   * `failFast` the caller stops at the first. `evidence` is what the schema was concluded from, if it was inferred.
   */
  decode(block: Block, layout: Layout, request: DecodeRequest, evidence?: Evidence): BlockProgress & Decoded;
  /**
   * Decodes under a `guess`, and gives the evidence of the same records. That may include the guess's own, if
   * joining it twice changes no conclusion. A reader that has this method can be read as a draft.
   * @internal
   */
  decodeGuessed?(block: Block, layout: Layout, request: DecodeRequest, guess: Evidence): Guessed<Evidence>;
  /**
   * Whether `decode` reads the same texts in the same way under two sets of evidence that give one schema.
   * @internal
   */
  decodesAlike?(one: Evidence, other: Evidence): boolean;
}

/** A file that can be read at any position. A range past its end is a CORRUPT_FILE error. */
export interface ByteRanges {
  size: number;
  read(offset: number, length: number): Uint8Array;
  /** Fills `target`, which may be a view of a kernel's memory. */
  readInto(target: Uint8Array, offset: number): void;
}

/** What is wanted of a file with a footer. */
export interface FooterRequest {
  /** The top-level columns to read, by the file's own names, in the file's order. None, to count rows. */
  columns: string[];
  /** Rows that cannot match may be skipped. Its columns are the file's own, with the file's types. */
  filter?: Predicate;
}

/** The parts of a file that a request needs: its row groups or stripes. */
export interface FooterPlan<Part> {
  parts: Part[];
  /** For `explain()`: `{ 'row groups': { skipped: 7, total: 9 } }`. */
  pruning: Record<string, { skipped: number; total: number }>;
}

/** What a file's footer says, and the way from it to the parts that a query needs. */
export interface Footer<Part> {
  fields: Field[];
  rows: number;
  /** Only on a file whose columns have no names of their own: the same file with `names` for them, by position. */
  withNames?(names: string[]): Footer<Part>;
  /** May read indexes and bloom filters. */
  plan(request: FooterRequest): FooterPlan<Part> | Promise<FooterPlan<Part>>;
}

/** Reads a file whose footer describes parts that can be decoded independently. A `Part` is plain JSON. */
export interface FooterReader<Part = unknown> {
  kind: 'footer';
  open(file: ByteRanges): Footer<Part> | Promise<Footer<Part>>;
  /**
   * Gives the requested columns of one part, on any thread, in batches of about `batchBytes` however large the part
   * is. Other parts may be read on the same thread between two batches.
   */
  read(file: ByteRanges, part: Part, batchBytes: number): AsyncIterable<Batch>;
}

/** What a writer is told besides its options. */
export interface WriterContext {
  /** Whether the bytes go after those of an existing file, so that a header must be left out. */
  appending: boolean;
  /** The most bytes of columns that a group should gather, unless an option asks for more. */
  groupBytesLimit: number;
}

/** Rows that have been encoded but have no place in a file yet. */
export interface EncodedGroup<Summary = unknown> {
  /** Each is given away, as a batch is. */
  chunks: Uint8Array[];
  /** What the footer needs to know. It must survive `structuredClone`. */
  summary: Summary;
}

/** Lays out one file, on the calling thread. Each method gives the next bytes of the file. */
export interface FileAssembler<Summary = unknown> {
  begin(): Uint8Array[];
  add(group: EncodedGroup<Summary>): Uint8Array[];
  end(): Uint8Array[];
}

/** Writes files of one schema, with no seeking. */
export interface Writer<Summary = unknown> {
  /** How much to gather for one `encode`: a row group or stripe. Left out, each batch is encoded as it comes. */
  group?: { rows: number; bytes: number };
  /** The end of a part file's name, such as `.snappy.parquet`. The default is the format's first extension. */
  extension?: string;
  /** Whether more rows can be added to the end of a finished file. */
  appendable?: boolean;
  /** Whether rows of `fields` may follow in the same file, encoded by a writer of their own. The default is no. */
  canContinueWith?(fields: Field[]): boolean;
  /** Encodes at least one row, on any thread, keeping no state and no view of the batches. */
  encode(batches: Batch[]): EncodedGroup<Summary>;
  assemble(): FileAssembler<Summary>;
}
