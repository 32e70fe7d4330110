// Reads what precedes the first record, and settles the dialect.
import { bufferOf } from '../../columns/buffers.js';
import { printable, quote, RowraceError } from '../../errors.js';
import type { Field } from '../../schema/types.js';
import type { Block, TextStart, Warning } from '../format.js';
import { type Dialect, dialectOf } from './dialect.js';
import { bindNames, columnNames, corruptPosition, headerMismatch, refuseNested } from './header.js';
import { endsLinesInCr, skipLines } from './lines.js';
import type { Notation } from './notation.js';
import type { CsvReadOptions } from './read-options.js';
import type { SampleRecord, Splitter } from './splitter.js';
import { Status, type Table } from './table.js';

/** What the blocks of one input need to know of its start. */
export interface Layout {
  path?: string;
  dialect: Dialect;
  /** From the header, or else `_c0` and so on. None, when the input has no record. */
  names: string[];
  hasHeader: boolean;
  /** Whether it has nothing but blank lines, which on their own are one column of nulls. */
  isBlank: boolean;
  /** The position in the user's schema of the column that keeps bad records, or -1. */
  corrupt: number;
  /** For a schema of the user's, the notation that was detected in each column of the file. */
  notations?: (Notation | null)[];
}

/** How much of a file is its start. It is fixed, so that no choice depends on how the bytes arrive. */
export const START_BYTES = 64 << 10;

export function startOf({ bytes, final }: Block): Block {
  return { bytes: bytes.subarray(0, START_BYTES), final: final && bytes.length <= START_BYTES };
}

export function after({ bytes, final }: Block, consumed: number): Block {
  return { bytes: bytes.subarray(consumed), final };
}

function hasSoundQuotes(table: Table): boolean {
  for (let row = 0; row < table.state.rows; row++) if (table.record(row).status < Status.sound) return false;
  return !table.state.hasBareQuote;
}

/** Whether a text is invalid as RFC 4180, and valid with Spark's backslashes. */
export function escapesWithBackslash(splitter: Splitter, start: Block, dialect: Dialect): boolean {
  if (dialect.quote === '' || !bufferOf(start.bytes).includes(`\\${dialect.quote}`)) return false;
  const strict = { ...dialect, unescapedQuoteHandling: undefined };
  const isValid = (mark: string): boolean => splitter.split(start, { ...strict, escape: mark }, 0, hasSoundQuotes);
  return !isValid(dialect.quote) && isValid('\\');
}

function suspectSeparator(records: SampleRecord[], options: CsvReadOptions): Warning[] {
  if (options.detect || options.given.includes('sep') || records.some(({ cells }) => cells.length > 1)) return [];
  const sep = [';', '\t', '|'].find((mark) => records.every(({ cells }) => cells[0]?.includes(mark)));
  if (sep === undefined || records.length === 0) return [];
  const remedy = `set option sep=${printable(sep)} or option detect=true`;
  return [
    { message: `the file reads as one column, and its lines hold ${quote(sep)}; if that separates fields, ${remedy}` },
  ];
}

function checkHeader(header: string[], schema: Field[], corrupt: number, options: CsvReadOptions): Warning[] {
  const names = schema.filter((_, position) => position !== corrupt).map(({ name }) => name);
  bindNames(header, names, options);
  const mismatch = headerMismatch(header, names, options);
  return mismatch ? [{ message: `${mismatch}; columns are bound by position` }] : [];
}

/** `options` have what detection chose filled in. */
export function readStart(
  splitter: Splitter,
  head: Block,
  schema: Field[] | undefined,
  options: CsvReadOptions,
): TextStart<Layout> | undefined {
  if (schema) refuseNested(schema);
  const dialect = dialectOf(options);
  dialect.loneCr = endsLinesInCr(head.bytes);
  const preamble = skipLines(head, options.skipLines, dialect);
  if (!preamble) return undefined;
  const body = after(head, preamble.consumed);
  const detected: Record<string, string> = {};
  if (options.escape === undefined && escapesWithBackslash(splitter, startOf(body), dialect)) {
    dialect.escape = detected.escape = '\\';
  }

  const wanted = options.header ? options.headerRows : 1;
  const trimsNames = options.detect && options.header && !options.given.some((name) => name.endsWith('WhiteSpace'));
  const trimming = trimsNames ? { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true } : {};
  const { records, ...header } = splitter.sample(body, { ...dialect, ...trimming }, wanted);
  if (records.length < wanted && !head.final) return undefined;
  const first = records.at(0);
  if (options.header && first && !first.isSound && first.cells.at(-1) === null) {
    throw new RowraceError('MALFORMED_RECORD', 'a quote in the header is not closed', {
      line: preamble.lines + first.line,
    });
  }
  const isBlank = !first && !options.header && header.lines > 0;
  const cells = first?.cells ?? (isBlank ? [null] : []);
  if (dialect.ignoreTrailingSep && cells.length > 1 && !cells.at(-1)) cells.pop();
  const names = options.header ? columnNames(cells, options.nullValue) : cells.map((_, position) => `_c${position}`);
  const headerNames = options.header && first ? names : undefined;
  const corrupt = schema ? corruptPosition(schema, headerNames, options) : -1;
  const warnings =
    names.length === 1 ? suspectSeparator(splitter.sample(startOf(body), dialect, 20).records, options) : [];
  if (schema && headerNames) warnings.push(...checkHeader(headerNames, schema, corrupt, options));
  return {
    consumed: preamble.consumed + (options.header ? header.consumed : 0),
    lines: preamble.lines + (options.header ? header.lines : 0),
    layout: { dialect, names, hasHeader: options.header, isBlank, corrupt },
    width: names.length,
    warnings,
    detected,
  };
}
