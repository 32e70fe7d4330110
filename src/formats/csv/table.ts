// A block of CSV split into fields, inside the kernel. The layout and the statuses mirror kernels/csv/table.ts.
import { RowraceError } from '../../errors.js';
import type { Kernel } from '../../wasm/kernel.js';
import type { Block } from '../format.js';
import { type ParseExports, SPAN_BYTES, type Spans } from '../parse/spans.js';
import type { Dialect } from './dialect.js';

/** What `kernels/csv/index.ts` exports. */
export interface CsvExports extends ParseExports {
  setMarks(marks: number, separatorBytes: number, lineEndBytes: number, commentBytes: number): void;
  setQuoting(quote: number, beforeQuote: number, beforeEscape: number, handling: number): void;
  setRules(bits: number): void;
  setLimits(columns: number, chars: number): void;
  tokenize(table: number): void;
  respellNumbers(spans: number, count: number, respelt: number, text: number, decimalMark: number): number;
  respellDates(spans: number, count: number, respelt: number, text: number, order: number): void;
  countKinds(spans: number, count: number, scratch: number, result: number): void;
}

export type CsvKernel = Kernel<CsvExports>;

/** What is wrong with a record. A positive status is its number of fields, when that is not the table's width. */
export const Status = {
  sound: 0,
  unclosedQuote: -1,
  strayQuote: -2,
  endlessQuote: -3,
  tooManyChars: -4,
  tooManyColumns: -5,
} as const;

/** The members of the kernel's `Table`, in order. */
const MEMBERS = [
  ...(['start', 'end', 'isFinal', 'width', 'capacity', 'cells', 'records', 'scratch', 'borders', 'doubled'] as const),
  ...(['rows', 'lines', 'faults', 'widest', 'skipped', 'hasEmpty', 'hasBareQuote', 'refusal'] as const),
];

export type TableState = Record<(typeof MEMBERS)[number], number>;

const CLEARED = Object.fromEntries(MEMBERS.map((member) => [member, 0])) as TableState;

/** Fills a table from its `start`, and updates `state`. */
export type Tokenizer = (kernel: CsvKernel, state: TableState, dialect: Dialect) => void;

export const RECORD_INTS = 4;
/** An i32 for each byte of the largest window of kernels/csv/borders.ts. */
const INDEX_BYTES = 4 * (128 << 10);
/** Short records are padded with nulls, so a block under a wide header may need several tables of this size. */
const MAX_CELLS = 2 << 20;

/** Lends `state` to the kernel for the time of `work`. */
export function withState(kernel: CsvKernel, state: TableState, work: (address: number) => void): void {
  const address = kernel.put(new Int32Array(MEMBERS.map((member) => state[member])));
  work(address);
  MEMBERS.forEach((member, index) => {
    state[member] = kernel.int32s[(address >>> 2) + index];
  });
}

interface TableRecord {
  /** Where its text starts and ends in the kernel. */
  start: number;
  end: number;
  line: number;
  status: number;
}

export class Table {
  readonly kernel: CsvKernel;
  readonly state: TableState;
  readonly #text: number;

  /** Splits the whole records of `block`, up to `maxRows`, into `width` columns. */
  constructor(
    kernel: CsvKernel,
    tokenize: Tokenizer,
    block: Block,
    dialect: Dialect,
    width: number,
    maxRows = 2 ** 30,
  ) {
    const size = block.bytes.length;
    this.kernel = kernel;
    const capacity = Math.min(maxRows, size + 1, Math.ceil(MAX_CELLS / (width + 1)) | 1);
    // What has the same size for every block comes first, so that each block touches the same pages.
    const space = {
      borders: kernel.alloc(INDEX_BYTES),
      doubled: kernel.alloc(INDEX_BYTES),
      cells: kernel.alloc(capacity * (width + 1) * SPAN_BYTES),
      records: kernel.alloc(capacity * RECORD_INTS * 4),
    };
    this.#text = kernel.put(block.bytes);
    this.state = {
      ...CLEARED,
      start: this.#text,
      end: this.#text + size,
      isFinal: Number(block.final),
      width,
      capacity,
      ...space,
      scratch: kernel.alloc(size * 2),
    };
    tokenize(kernel, this.state, dialect);
    if (this.state.refusal !== 0) throw limitError(this.state, dialect);
    if (size > dialect.maxRecordBytes) this.#refuseLongRecords(dialect.maxRecordBytes);
  }

  #refuseLongRecords(limit: number): void {
    const { rows, start, end, lines } = this.state;
    const records = Array.from({ length: rows }, (_, row): Omit<TableRecord, 'status'> => this.record(row));
    if (!this.isFull) records.push({ start, end: end - 1, line: lines + 1 });
    const line = records.find((record) => record.end - record.start > limit)?.line;
    if (line === undefined) return;
    const reason = `the record has more than ${limit} bytes; check its quotes and option lineSep, or raise option maxRecordBytes`;
    throw new RowraceError('LIMIT_EXCEEDED', reason, { line });
  }

  /** Whether the table ran out before the text did. */
  get isFull(): boolean {
    return this.state.rows === this.state.capacity && this.state.start < this.state.end;
  }

  /** The bytes that whole records took. */
  get consumed(): number {
    return this.state.start - this.#text;
  }

  column(index: number): Spans {
    const { cells, capacity, rows } = this.state;
    return { kernel: this.kernel, address: cells + index * capacity * SPAN_BYTES, count: rows };
  }

  record(row: number): TableRecord {
    const { int32s } = this.kernel;
    const slot = (this.state.records >>> 2) + row * RECORD_INTS;
    return { start: int32s[slot], end: int32s[slot + 1], line: int32s[slot + 2], status: int32s[slot + 3] };
  }

  raw(row: number): string {
    const { start, end } = this.record(row);
    return Buffer.from(this.kernel.bytes.buffer, start, end - start).toString();
  }
}

function limitError({ refusal, lines }: TableState, { maxColumns, maxCharsPerColumn }: Dialect): RowraceError {
  const reason =
    refusal === Status.tooManyColumns
      ? `the record has more than ${maxColumns} fields; raise option maxColumns`
      : `a value has more than ${maxCharsPerColumn} characters; raise option maxCharsPerColumn, or set it to -1`;
  return new RowraceError('LIMIT_EXCEEDED', reason, { line: lines + 1 });
}
