// Turns a table of texts into a batch, and lists the records that do not fit.
import { isUtf8 } from 'node:buffer';
import type { Batch, Malformed } from '../../columns/batch.js';
import { takeBatch } from '../../columns/reshape.js';
import { quote, RowraceError } from '../../errors.js';
import { type Field, STRING } from '../../schema/types.js';
import { describeMisfit } from '../bad-records.js';
import type { DecodeRequest } from '../format.js';
import { type Converted, checkSpans, convertSpans } from '../parse/convert.js';
import { copyColumns, type KernelColumn } from '../parse/kernel-column.js';
import { lengthSlot, NULL_LENGTH, SPAN_BYTES, type Spans, spanText } from '../parse/spans.js';
import { unescapeBinaries } from './binary.js';
import type { Dialect } from './dialect.js';
import { convertDecimals, type Notation, respell, suitsType } from './notation.js';
import type { CsvReadOptions } from './read-options.js';
import { Status, type Table } from './table.js';
import { valuesOf } from './values.js';

/** Where each field of the schema comes from. */
export interface Binding {
  /** Its column of the table, or -1 for the field that keeps bad records. */
  columns: number[];
  notations: (Notation | null | undefined)[];
  dialect: Dialect;
}

/** The first thing wrong with each bad row. */
type Problems = Map<number, Pick<Malformed, 'reason' | 'column'>>;

function describeStatus(table: Table, row: number, dialect: Dialect): string {
  const { status } = table.record(row);
  const { width } = table.state;
  const hasBackslash = dialect.escape !== '\\' && table.raw(row).includes(`\\${dialect.quote}`);
  const hint = hasBackslash ? '; if a backslash escapes quotes, set option escape=\\' : '';
  switch (status) {
    case Status.unclosedQuote:
      return `a quote is not closed${dialect.multiLine ? '' : ' on its line, as option multiLine=false asks'}${hint}`;
    case Status.endlessQuote:
      return `a quote is not closed within ${dialect.maxCharsPerColumn} characters; if the value is that long, raise option maxCharsPerColumn`;
    case Status.strayQuote:
      return `a quote inside quotes is not escaped${hint || '; option unescapedQuoteHandling reads such values'}`;
    default:
      return `the record has ${status} ${status === 1 ? 'field' : 'fields'}, not ${width}${hint}`;
  }
}

function structuralProblems(table: Table, dialect: Dialect, countsFields: boolean): Problems {
  const problems: Problems = new Map();
  for (let row = 0, left = table.state.faults; left > 0; row++) {
    const { status, line } = table.record(row);
    if (status === Status.sound) continue;
    left--;
    if (status > 0 && !countsFields) continue;
    const reason = describeStatus(table, row, dialect);
    if (status < 0 && dialect.unescapedQuoteHandling === 'RAISE_ERROR') {
      throw new RowraceError('MALFORMED_RECORD', reason, { line });
    }
    problems.set(row, { reason });
  }
  return problems;
}

/** A row that has no value for a NOT NULL field can be dropped, but never delivered. */
function checkNotNull(table: Table, spans: Spans, field: Field, problems: Problems, options: CsvReadOptions): void {
  const { int32s } = spans.kernel;
  for (let row = 0; row < spans.count; row++) {
    if (int32s[lengthSlot(spans, row)] >= 0) continue;
    const problem = problems.get(row) ?? { reason: 'the value is missing', column: field.name };
    const reason = `${problem.reason}, and ${quote(field.name)} is NOT NULL`;
    if (options.mode === 'permissive') {
      const position = { line: table.record(row).line, column: field.name };
      throw new RowraceError('BAD_VALUE', `${reason}; option mode=dropMalformed drops such records`, position);
    }
    problems.set(row, { ...problem, reason });
  }
}

function corruptColumn({ kernel, state }: Table, rows: number[], malformed: Malformed[]): KernelColumn {
  const spans = { kernel, address: kernel.alloc(state.rows * SPAN_BYTES), count: state.rows };
  kernel.int32s.fill(NULL_LENGTH, spans.address >>> 2, (spans.address >>> 2) + state.rows * 2);
  rows.forEach((row, index) => {
    const raw = Buffer.from(malformed[index].raw);
    const address = kernel.put(raw);
    kernel.int32s.set([address, raw.length], lengthSlot(spans, row) - 1);
  });
  return convertSpans(spans, STRING, {}, true).column;
}

export function decodeTable(table: Table, binding: Binding, request: DecodeRequest, options: CsvReadOptions): Batch {
  const { kernel, state } = table;
  const { fields, selected } = request;
  const wanted = new Set(selected);
  const isValidText = isUtf8(kernel.bytes.subarray(state.start - table.consumed, state.start));
  const checksAll = !options.columnPruning && !(request.inferred && isValidText);
  const isPruned = options.columnPruning && binding.columns.some((column, index) => column >= 0 && !wanted.has(index));
  const problems = structuralProblems(table, binding.dialect, !isPruned);

  const built = new Map<number, KernelColumn>();
  fields.forEach((field, index) => {
    if (binding.columns[index] < 0 || !(checksAll || wanted.has(index))) return;
    const { top } = kernel;
    const { type } = field;
    const holdsText = type.kind === 'string' || type.kind === 'binary';
    const texts = valuesOf(table, table.column(binding.columns[index]), options, holdsText);
    const notation = binding.notations[index];
    let spans = notation && suitsType(notation, type) ? respell(texts, notation) : texts;
    if (type.kind === 'binary' || type.kind === 'fixedBinary') spans = unescapeBinaries(texts);
    let converted: Converted | undefined;
    if (type.kind === 'decimal' && !notation && !request.inferred) converted = convertDecimals(texts, type, options);
    else if (wanted.has(index)) converted = convertSpans(spans, type, options, isValidText);
    for (const row of converted?.failed ?? checkSpans(spans, type, options, isValidText)) {
      if (problems.has(row)) continue;
      problems.set(row, { reason: describeMisfit(spanText(texts, row) as string, type, options), column: field.name });
    }
    if (!field.nullable) checkNotNull(table, spans, field, problems, options);
    if (converted && wanted.has(index)) built.set(index, converted.column);
    else kernel.top = top;
  });

  const dropped = options.mode === 'dropMalformed';
  const badRows = [...problems.keys()].sort((a, b) => a - b);
  const malformed = badRows.map(
    (row) => ({ line: table.record(row).line, raw: table.raw(row), ...problems.get(row), dropped }) as Malformed,
  );
  const columns = selected.map((index) => built.get(index) ?? corruptColumn(table, badRows, malformed));
  const batch = {
    fields: selected.map((index) => fields[index]),
    columns: copyColumns(kernel, columns),
    rows: state.rows,
  };
  if (malformed.length === 0) return batch;
  if (!dropped) return { ...batch, malformed };
  const kept = Int32Array.from({ length: state.rows }, (_, row) => row).filter((row) => !problems.has(row));
  return { ...takeBatch(batch, kept), malformed };
}
