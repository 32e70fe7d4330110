import { Kernel } from '../../wasm/kernel.js';
import type { Block } from '../format.js';
import { spanText } from '../parse/spans.js';
import type { Dialect } from './dialect.js';
import { type CsvExports, Status, Table, type Tokenizer } from './table.js';

/** A record as strings, for looking at the start of a file. */
export interface SampleRecord {
  cells: (string | null)[];
  line: number;
  /** Whether its quotes are in order. */
  isSound: boolean;
}

/** Splits blocks into fields with one tokenizer. */
export class Splitter {
  readonly #tokenize: Tokenizer;

  constructor(tokenize: Tokenizer) {
    this.#tokenize = tokenize;
  }

  /** Lends `work` the table of a block's whole records, up to `maxRows`. A `width` of 0 only counts their fields. */
  split<Result>(
    block: Block,
    dialect: Dialect,
    width: number,
    work: (table: Table) => Result,
    maxRows?: number,
  ): Result {
    return Kernel.use<CsvExports, Result>('csv', (kernel) =>
      work(new Table(kernel, this.#tokenize, block, dialect, width, maxRows)),
    );
  }

  /** The first records that are not blank, and the bytes and lines that they took. */
  sample(
    block: Block,
    dialect: Dialect,
    maxRows: number,
  ): { records: SampleRecord[]; consumed: number; lines: number } {
    const widest = this.split(block, dialect, 0, ({ state }) => state.widest, maxRows);
    const read = (table: Table) => ({
      records: Array.from({ length: table.state.rows }, (_, row) => sampleRecord(table, row)),
      consumed: table.consumed,
      lines: table.state.lines,
    });
    // Two columns more keep a blank line from being a null, and make each sound record state its number of fields.
    return this.split(block, { ...dialect, ignoreTrailingSep: false }, widest + 2, read, maxRows);
  }
}

function sampleRecord(table: Table, row: number): SampleRecord {
  const { line, status } = table.record(row);
  const isSound = status >= Status.sound;
  const length = status > 0 ? status : table.state.width - 2;
  const cells = Array.from({ length }, (_, column) => spanText(table.column(column), row));
  return { cells, line, isSound };
}
