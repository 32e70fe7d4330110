// What the records of a block say about their columns, in a form that adds up over blocks and files.
import { quote } from '../../errors.js';
import type { Warning } from '../format.js';
import { classifySpans } from '../parse/classify.js';
import { MOMENTS, mergeEvidence, NUMBERS, Seen, TEXT_EVIDENCE, type TypeEvidence } from '../parse/evidence.js';
import { copySpans, type Spans, spanText } from '../parse/spans.js';
import { bindNames, headerMismatch, isSameList } from './header.js';
import {
  allocText,
  DATE_NOTATIONS,
  givenNotation,
  hasDatePattern,
  isNumberNotation,
  type Notation,
  NUMBER_NOTATIONS,
  respell,
} from './notation.js';
import type { CsvReadOptions } from './read-options.js';
import type { Layout } from './start.js';
import type { Table } from './table.js';
import { valuesOf } from './values.js';

export interface ColumnEvidence {
  /** The texts as they stand. */
  plain: TypeEvidence;
  /** The texts in each notation, where that may make a difference. The rest is gathered only under `detect`. */
  respelt?: Partial<Record<Notation, TypeEvidence>>;
  /** The union of the numbers' shapes. */
  shapes?: number;
  /** How many texts are numbers in some notation, dates, and neither, and the first that is neither. */
  numbers?: number;
  dates?: number;
  others?: number;
  firstOther?: string;
  /** The first text, of a column that some notation reads. */
  example?: string;
}

export interface Evidence {
  /** The first input that has any columns. */
  layout: Pick<Layout, 'names' | 'hasHeader' | 'isBlank' | 'path'> & { sep: string };
  /** In the order of `layout.names`. Empty when types are not inferred. */
  columns: ColumnEvidence[];
  /** The last record, if it seems to hold totals. Null if it does not, and undefined when there is no record. */
  totals?: Warning | null;
  /** The first later input whose header differs. */
  mismatch?: Warning;
}

/** So many texts are tried in a notation before the whole column is, since most columns fail at once. */
const TRIAL_ROWS = 8;
const EXAMPLE_CHARS = 100;
const POINT_IS_DECIMAL = { decimalComma: TEXT_EVIDENCE };
const TOTALS_LABEL = /^\s*((grand |sub-?)?totals?|sum|summe|gesamt|totale|итого|合計|合计)(:|\s*$|\s)/i;
const LABEL_COLUMNS = 3;

/** The evidence of a column as read in a notation. */
export function evidenceIn(column: ColumnEvidence, notation: Notation | undefined): TypeEvidence {
  return (notation && column.respelt?.[notation]) ?? column.plain;
}

function tryNotation(spans: Spans, notation: Notation, options: CsvReadOptions, column: ColumnEvidence): void {
  const allowed = isNumberNotation(notation) ? NUMBERS : MOMENTS;
  const trial = respell({ ...spans, count: Math.min(spans.count, TRIAL_ROWS) }, notation);
  let evidence = classifySpans(trial, options, allowed);
  if (evidence !== TEXT_EVIDENCE) {
    const whole = respell(spans, notation);
    evidence = classifySpans(whole, options, allowed);
    if (evidence !== TEXT_EVIDENCE) column.shapes = (column.shapes ?? 0) | whole.shapes;
  }
  if (evidence !== column.plain) column.respelt = { ...column.respelt, [notation]: evidence };
}

function firstText(spans: Spans): string | undefined {
  for (let row = 0; row < spans.count; row++) {
    const text = spanText(spans, row);
    if (text !== null) return text.slice(0, EXAMPLE_CHARS);
  }
  return undefined;
}

function countKinds({ kernel }: Table, spans: Spans, column: ColumnEvidence): void {
  const result = kernel.alloc(16);
  kernel.exports.countKinds(spans.address, spans.count, allocText(spans), result);
  const { int32s } = kernel;
  const slot = result >>> 2;
  column.numbers = int32s[slot];
  column.dates = int32s[slot + 1];
  column.others = int32s[slot + 2];
  if (column.others > 0) column.firstOther = spanText(spans, int32s[slot + 3])?.slice(0, EXAMPLE_CHARS);
}

function examineColumn(table: Table, spans: Spans, sep: string, options: CsvReadOptions): ColumnEvidence {
  const plain = classifySpans(spans, options);
  const column: ColumnEvidence = { plain };
  const given = givenNotation(options);
  const isText = plain === TEXT_EVIDENCE;
  const hasPoint = (plain.seen & Seen.fraction) !== 0;
  if (given && (isText || hasPoint)) tryNotation(spans, given, options, column);
  if (!options.detect) return column;
  if (isText) {
    countKinds(table, spans, column);
    const notations = [
      ...(column.numbers && !given ? NUMBER_NOTATIONS : []),
      ...(column.dates && !hasDatePattern(options) ? DATE_NOTATIONS : []),
    ];
    for (const notation of notations) tryNotation(spans, notation, options, column);
    if (column.respelt) column.example = firstText(spans);
    return column;
  }
  if (hasPoint && !given) {
    // Where commas separate fields, a point is a decimal point.
    if (sep === ',') column.respelt = POINT_IS_DECIMAL;
    else {
      tryNotation(spans, 'decimalComma', options, column);
      column.example = firstText(spans);
    }
  }
  if (plain.seen & NUMBERS) column.numbers = spans.count;
  if (plain.seen & MOMENTS) column.dates = spans.count;
  return column;
}

/** Works on copies, so that the table can still be decoded. */
export function examineColumns(table: Table, sep: string, options: CsvReadOptions): ColumnEvidence[] {
  const { top } = table.kernel;
  return Array.from({ length: table.state.width }, (_, index) => {
    const column = examineColumn(table, valuesOf(table, copySpans(table.column(index)), options, false), sep, options);
    table.kernel.top = top;
    return column;
  });
}

/** A warning when the last record of a table is labelled as a total. */
export function findTotals(table: Table, path: string | undefined): Evidence['totals'] {
  const { rows, width } = table.state;
  if (rows === 0) return undefined;
  const labelOf = (row: number): string | undefined =>
    Array.from({ length: Math.min(width, LABEL_COLUMNS) }, (_, column) => spanText(table.column(column), row)).find(
      (text) => TOTALS_LABEL.test(text ?? ''),
    ) ?? undefined;
  const label = width > 1 ? labelOf(rows - 1) : undefined;
  if (label === undefined || (rows > 1 && label === labelOf(rows - 2))) return null;
  return {
    path,
    message: `the last row, ${quote(table.raw(rows - 1), 40)}, looks like totals but is read as data; .where() can leave it out`,
  };
}

function mergeRespelt(a: ColumnEvidence, b: ColumnEvidence): ColumnEvidence['respelt'] {
  if (!a.respelt && !b.respelt) return undefined;
  const notations = Object.keys({ ...a.respelt, ...b.respelt }) as Notation[];
  return Object.fromEntries(notations.map((key) => [key, mergeEvidence(evidenceIn(a, key), evidenceIn(b, key))]));
}

function mergeColumns(a: ColumnEvidence, b: ColumnEvidence | undefined): ColumnEvidence {
  if (!b) return a;
  return {
    plain: mergeEvidence(a.plain, b.plain),
    respelt: mergeRespelt(a, b),
    shapes: (a.shapes ?? 0) | (b.shapes ?? 0),
    numbers: (a.numbers ?? 0) + (b.numbers ?? 0),
    dates: (a.dates ?? 0) + (b.dates ?? 0),
    others: (a.others ?? 0) + (b.others ?? 0),
    firstOther: a.firstOther ?? b.firstOther,
    example: a.example ?? b.example,
  };
}

export function mergeBlocks(earlier: Evidence, later: Evidence, options: CsvReadOptions): Evidence {
  const { names } = earlier.layout;
  if (later.layout.names.length === 0 || (later.layout.isBlank && names.length > 0)) return earlier;
  if (names.length === 0 || earlier.layout.isBlank) return later;
  const { path, hasHeader } = later.layout;
  const header =
    hasHeader && path !== earlier.layout.path && !isSameList(later.layout.names, names)
      ? later.layout.names
      : undefined;
  const difference = header && headerMismatch(header, names, options);
  // Decoding refuses a mismatch under enforceSchema=false, and knows the path then.
  const positions = bindNames(options.enforceSchema === undefined ? header : undefined, names, options);
  return {
    layout: earlier.layout,
    columns: earlier.columns.map((column, index) => mergeColumns(column, later.columns[positions[index]])),
    // Totals at the end of one file are still totals when another file follows.
    totals:
      later.totals === undefined || (earlier.totals && earlier.totals.path !== path) ? earlier.totals : later.totals,
    mismatch:
      earlier.mismatch ??
      (difference
        ? { path, message: `${difference}, which comes from the first file; it is read by position` }
        : undefined),
  };
}
