// The tokenizer's output. Cells are spans, a column after another: `capacity` of them for each of `width` columns and
// one spare. Each row also has four i32s: where its text starts and ends, its line, and its status.
import { SPAN_BYTES } from '../parse/spans';

export const ROW_BYTES: usize = 16;

// A status is 0 for a sound record, the number of fields when that is not `width`, or one of these.
export const UNCLOSED_QUOTE = -1;
export const STRAY_QUOTE = -2;
export const ENDLESS_QUOTE = -3;
export const TOO_MANY_CHARS = -4;
export const TOO_MANY_COLUMNS = -5;

/** The host lays this out as consecutive i32s, fills in the first part and clears the rest. */
export class Table {
  start: usize;
  end: usize;
  isFinal: i32;
  width: i32;
  capacity: i32;
  cells: usize;
  records: usize;
  /** Room for values from which escapes were removed: twice the text, since a record may be read both ways. */
  scratch: usize;
  /** Room for the two lists of borders.ts. */
  borders: usize;
  doubled: usize;

  rows: i32;
  lines: i32;
  /** The rows whose status is not 0. */
  faults: i32;
  /** The most fields of a record that was not plain. */
  widest: i32;
  /** The records skipped under SKIP_EMPTY. */
  skipped: i32;
  /** Whether some value may be the empty string. */
  hasEmpty: i32;
  /** Whether an unquoted value holds a quote, which RFC 4180 forbids. */
  hasBareQuote: i32;
  /** The status of a record that breaks a limit, and so ends the run. */
  refusal: i32;
}

export function cellAt(table: Table, column: i32): usize {
  return table.cells + <usize>(column * table.capacity + table.rows) * SPAN_BYTES;
}

export function setRecord(record: usize, start: usize, end: usize, line: i32, status: i32): void {
  store<u32>(record, <u32>start);
  store<u32>(record, <u32>end, 4);
  store<i32>(record, line, 8);
  store<i32>(record, status, 12);
}
