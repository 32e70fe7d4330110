import { printable } from '../../errors.js';
import type { Field } from '../../schema/types.js';
import { consumedPart } from '../blocks.js';
import type {
  Block,
  BlockProgress,
  BlockReader,
  Decoded,
  DecodeRequest,
  Guessed,
  Inferred,
  TextStart,
} from '../format.js';
import { chooseNotations, concludeSchema } from './conclude.js';
import { type Binding, decodeTable } from './decode.js';
import { detectShape } from './detect/shape.js';
import { dialectOf } from './dialect.js';
import { type Evidence, examineColumns, findTotals, mergeBlocks } from './evidence.js';
import { bindNames } from './header.js';
import { guessCut } from './lines.js';
import { givenNotation } from './notation.js';
import { Precedent } from './precedent.js';
import type { CsvReadOptions } from './read-options.js';
import { Splitter } from './splitter.js';
import { after, type Layout, readStart, startOf } from './start.js';
import type { Table, Tokenizer } from './table.js';
import { kernelTakes, tokenizeInKernel } from './tokenize.js';

const SKIPPED_EMPTY_ROWS = {
  message: 'rows that hold only separators are skipped; option ignoreEmptyRows=false keeps them as nulls',
};

class CsvReader implements BlockReader<Layout, Evidence> {
  readonly kind = 'blocks';
  readonly infersFromRecords: boolean;
  readonly #options: CsvReadOptions;
  readonly #splitter: Splitter;
  /** Only the first input may set one, so that each pass reads a file in the same way. */
  #precedent: Precedent | null | undefined;

  constructor(options: CsvReadOptions, tokenize: Tokenizer) {
    this.#options = options;
    this.#splitter = new Splitter(tokenize);
    this.infersFromRecords = options.given.includes('inferSchema') ? options.inferSchema : options.detect === true;
  }

  start(head: Block, schema: Field[] | undefined, path: string | undefined): TextStart<Layout> | undefined {
    const start = this.#precedent?.startFor(head, schema) ?? this.#readStart(head, schema);
    if (!start) return undefined;
    const layout = { ...start.layout, path };
    if (this.#options.detect && schema) {
      // The types are settled, but not how the file writes them.
      const evidence = this.#examine(startOf(after(head, start.consumed)), layout, true).evidence;
      layout.notations = chooseNotations(evidence, this.#options).map((notation) => notation ?? null);
    }
    return { ...start, layout };
  }

  cut(bytes: Uint8Array, { dialect }: Layout): number {
    return guessCut(bytes, dialect);
  }

  infer(block: Block, layout: Layout): BlockProgress & { evidence: Evidence } {
    let { consumed, lines, evidence, paused } = this.#examine(block, layout, this.infersFromRecords);
    while (paused) {
      const more = this.#examine(after(block, consumed), layout, this.infersFromRecords);
      consumed += more.consumed;
      lines += more.lines;
      evidence = this.merge(evidence, more.evidence);
      paused = more.paused;
    }
    return { consumed, lines, evidence };
  }

  merge(earlier: Evidence, later: Evidence): Evidence {
    return mergeBlocks(earlier, later, this.#options);
  }

  conclude(evidence: Evidence): Inferred {
    const inferred = concludeSchema(evidence, this.#options);
    const choseToInfer = this.infersFromRecords && !this.#options.inferSchema;
    return choseToInfer ? { ...inferred, detected: { inferSchema: 'true', ...inferred.detected } } : inferred;
  }

  decode(block: Block, layout: Layout, request: DecodeRequest, evidence?: Evidence): BlockProgress & Decoded {
    const width = request.fields.length - Number(layout.corrupt >= 0);
    return this.#splitter.split(block, layout.dialect, width, (table) =>
      this.#decode(table, layout, request, evidence),
    );
  }

  decodeGuessed(block: Block, layout: Layout, request: DecodeRequest, guess: Evidence): Guessed<Evidence> {
    const width = layout.names.length;
    if (width !== request.fields.length) {
      const decoded = this.decode(block, layout, request, guess);
      return { evidence: this.infer(consumedPart(block, decoded), layout).evidence, ...decoded };
    }
    return this.#splitter.split(block, layout.dialect, width, (table) => ({
      evidence: this.#evidenceOf(table, layout, true),
      ...this.#decode(table, layout, request, guess),
    }));
  }

  decodesAlike(one: Evidence, other: Evidence): boolean {
    const [a, b] = [one, other].map((evidence) => chooseNotations(evidence, this.#options));
    return one.columns.every((_, column) => a[column] === b[column]);
  }

  #readStart(head: Block, schema: Field[] | undefined): TextStart<Layout> | undefined {
    const [options, splitter] = [this.#options, this.#splitter];
    const shape = options.detect ? detectShape(splitter, head, schema, options) : { chosen: {}, warnings: [] };
    const read = shape && readStart(splitter, head, schema, { ...options, ...shape.chosen });
    if (!read) return undefined;
    const chosen = Object.entries(shape.chosen).map(([name, value]) => [name, printable(String(value))]);
    const start = {
      ...read,
      warnings: [...shape.warnings, ...(read.warnings ?? [])],
      detected: { ...Object.fromEntries(chosen), ...read.detected },
    };
    if (this.#precedent === undefined) this.#precedent = Precedent.of(splitter, head, start, schema) ?? null;
    return start;
  }

  #decode(table: Table, layout: Layout, request: DecodeRequest, evidence?: Evidence): BlockProgress & Decoded {
    return {
      consumed: table.consumed,
      lines: table.state.lines,
      paused: table.isFull,
      batch: decodeTable(table, this.#bind(layout, request.fields, evidence), request, this.#options),
      warnings: table.state.skipped > 0 && !this.#options.ignoreEmptyRows ? [SKIPPED_EMPTY_ROWS] : [],
    };
  }

  #examine(block: Block, layout: Layout, readsValues: boolean): BlockProgress & { evidence: Evidence } {
    return this.#splitter.split(block, layout.dialect, layout.names.length, (table) => ({
      consumed: table.consumed,
      lines: table.state.lines,
      paused: table.isFull,
      evidence: this.#evidenceOf(table, layout, readsValues),
    }));
  }

  #evidenceOf(table: Table, { dialect, names, hasHeader, isBlank, path }: Layout, readsValues: boolean): Evidence {
    return {
      layout: { names, hasHeader, isBlank, path, sep: dialect.sep },
      totals: this.#options.detect ? findTotals(table, path) : undefined,
      columns: readsValues ? examineColumns(table, dialect.sep, this.#options) : [],
    };
  }

  #bind(layout: Layout, fields: Field[], evidence: Evidence | undefined): Binding {
    const options = this.#options;
    const names = fields.filter((_, position) => position !== layout.corrupt).map(({ name }) => name);
    const columns = bindNames(layout.hasHeader && layout.names.length > 0 ? layout.names : undefined, names, options);
    if (layout.corrupt >= 0) columns.splice(layout.corrupt, 0, -1);
    const notations = evidence
      ? chooseNotations(evidence, options)
      : columns.map((column) => layout.notations?.[column] ?? givenNotation(options));
    return { columns, notations, dialect: layout.dialect };
  }
}

export async function createReader(options: CsvReadOptions): Promise<BlockReader<Layout, Evidence>> {
  const dialect = dialectOf(options);
  if (kernelTakes(dialect)) return new CsvReader(options, tokenizeInKernel);
  const { checkLibraryDialect, tokenizeWithLibrary } = await import('./library-tokenizer.js');
  checkLibraryDialect(dialect);
  return new CsvReader(options, tokenizeWithLibrary);
}
