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
  countNumbers(spans: number, count: number, scratch: number, result: number): void;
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

/** Fills a table from its `start`, and updates `state`. */
export type Tokenizer = (kernel: CsvKernel, state: TableState, dialect: Dialect) => void;

export const RECORD_INTS = 4;
/** An i32 for each byte of the largest window of kernels/csv/borders.ts. */
const INDEX_BYTES = 4 * (128 << 10);
const FIRST_CELLS = 2 << 20;
/** Short records are padded with nulls, so a little text under a wide header can ask for any amount of memory. */
const MAX_PADDING_CELLS = 24 << 20;

/** Lends `state` to the kernel for the time of `work`. */
export function withState(kernel: CsvKernel, state: TableState, work: (address: number) => void): void {
  const address = kernel.put(Int32Array.from(MEMBERS, (member) => state[member]));
  work(address);
  MEMBERS.forEach((member, index) => {
    state[member] = kernel.int32s[(address >>> 2) + index];
  });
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
    this.#text = kernel.put(block.bytes);
    const scratch = kernel.alloc(size * 2);
    const [borders, doubled] = [kernel.alloc(INDEX_BYTES), kernel.alloc(INDEX_BYTES)];
    const { top } = kernel;
    // A record with all its fields has at least a byte for each.
    let capacity = Math.ceil((Math.min(size, FIRST_CELLS) + 1) / Math.max(1, width)) | 1;
    const mostRows = Math.ceil((size + MAX_PADDING_CELLS) / Math.max(1, width));
    for (; ; capacity = Math.min(capacity * 4 + 1, mostRows)) {
      kernel.top = top;
      capacity = Math.min(capacity, maxRows);
      const state = Object.fromEntries(MEMBERS.map((member) => [member, 0])) as TableState;
      this.state = Object.assign(state, {
        start: this.#text,
        end: this.#text + size,
        isFinal: Number(block.final),
        width,
        capacity,
        cells: kernel.alloc(capacity * (width + 1) * SPAN_BYTES),
        records: kernel.alloc(capacity * RECORD_INTS * 4),
        scratch,
        borders,
        doubled,
      });
      tokenize(kernel, state, dialect);
      if (state.refusal !== 0) throw limitError(state, dialect);
      if (state.rows < capacity || state.start === state.end || capacity === maxRows) return;
      if (capacity === mostRows) {
        const reason = `too many records have far fewer than ${width} fields; check the header, option sep and .schema()`;
        throw new RowraceError('LIMIT_EXCEEDED', reason, { line: state.lines + 1 });
      }
    }
  }

  /** The bytes that whole records took. */
  get consumed(): number {
    return this.state.start - this.#text;
  }

  column(index: number): Spans {
    const { cells, capacity, rows } = this.state;
    return { kernel: this.kernel, address: cells + index * capacity * SPAN_BYTES, count: rows };
  }

  /** Where a record's text starts and ends in the kernel, the line that it starts on, and its status. */
  record(row: number): { start: number; end: number; offset: number; line: number; status: number } {
    const { int32s } = this.kernel;
    const slot = (this.state.records >>> 2) + row * RECORD_INTS;
    const start = int32s[slot];
    return {
      start,
      end: int32s[slot + 1],
      offset: start - this.#text,
      line: int32s[slot + 2],
      status: int32s[slot + 3],
    };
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
