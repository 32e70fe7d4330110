// The general path: one record of any dialect, sound or not.
import { NULL_LENGTH, setSpan } from '../parse/spans';
import {
  CR,
  comment,
  commentLength,
  has,
  LONE_CR,
  lineEndLength,
  maxColumns,
  SINGLE_LINE,
  SKIP_EMPTY,
  separatorLength,
  TRAILING_SEPARATOR,
} from './dialect';
import { fault, readField, valueBreaks, valueLength, valueStart } from './field';
import { beginScan, breakLength, end, findBreak, isSeparator, skipPadding, startsWith } from './scan';
import {
  cellAt,
  ENDLESS_QUOTE,
  ROW_BYTES,
  setRecord,
  Table,
  TOO_MANY_CHARS,
  TOO_MANY_COLUMNS,
  UNCLOSED_QUOTE,
} from './table';

/**
 * Where the last record of several lines went wrong. Any record that has a quote open at a line break before this
 * point would run into the same fault, so it is ended at that break. This keeps recovery linear.
 */
let doomedUntil: usize = 0;

export function beginBlock(table: Table): void {
  beginScan(table.end);
  doomedUntil = has(SINGLE_LINE) ? table.end : 0;
}

/** Whether a line that stops at `at` is known to be whole. */
function isWhole(table: Table, at: usize): bool {
  if (table.isFinal) return true;
  return at < end && (at + 1 < end || load<u8>(at) != CR || lineEndLength > 0 || has(LONE_CR));
}

function consume(table: Table, at: usize, innerBreaks: i32): bool {
  const length = breakLength(at);
  table.lines += innerBreaks + <i32>(length > 0);
  table.start = at + length;
  return true;
}

function refuse(table: Table, status: i32): bool {
  table.refusal = status;
  return false;
}

/** `status` is the fault that an earlier attempt at this record met. */
function readFields(table: Table, status: i32): bool {
  const scratch = table.scratch;
  const width = table.width;
  let at = table.start;
  let fields = 0;
  let breaks = 0;
  let isEmpty = true;
  while (true) {
    at = inline.always(readField(table, at, status == 0 ? doomedUntil : end));
    if (fault == TOO_MANY_CHARS) return refuse(table, fault);
    if (fault != ENDLESS_QUOTE && !isWhole(table, at)) return false;
    breaks += valueBreaks;
    if (fault != 0 && breaks > 0) {
      doomedUntil = at;
      table.scratch = scratch;
      return readFields(table, fault == ENDLESS_QUOTE ? fault : UNCLOSED_QUOTE);
    }
    if (status == 0) status = fault;
    if (fields < width) setSpan(cellAt(table, fields), valueStart, valueLength);
    if (valueLength == 0) table.hasEmpty = 1;
    if (valueLength != NULL_LENGTH) isEmpty = false;
    if (++fields > maxColumns) return refuse(table, TOO_MANY_COLUMNS);
    if (!inline.always(isSeparator(at))) break;
    at += separatorLength;
  }
  if (isEmpty && status == 0 && has(SKIP_EMPTY)) {
    table.skipped++;
    return consume(table, at, breaks);
  }
  if (fields == width + 1 && valueLength <= 0 && has(TRAILING_SEPARATOR)) fields--;
  table.widest = max(table.widest, fields);
  if (status == 0 && fields != width) status = fields;
  for (; fields < width; fields++) setSpan(cellAt(table, fields), 0, NULL_LENGTH);
  setRecord(table.records + <usize>table.rows * ROW_BYTES, table.start, at, table.lines + 1, status);
  table.rows++;
  table.faults += <i32>(status != 0);
  return consume(table, at, breaks);
}

/** Adds the next record to the table, or skips a comment or a blank line. Gives false when it cannot. */
export function readRecord(table: Table): bool {
  const isComment = commentLength > 0 && startsWith(table.start, comment, commentLength);
  const at = isComment ? findBreak(table.start) : skipPadding(table.start);
  // With one column, a blank line is a null.
  const isSkipped = isComment || (table.width != 1 && (at == end || breakLength(at) > 0));
  return isSkipped ? isWhole(table, at) && consume(table, at, 0) : readFields(table, 0);
}
