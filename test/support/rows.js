import { bindFilter } from '#dist/filter/bind.js';
import { matchingRows } from '#dist/filter/evaluate.js';
import { parseFilter } from '#dist/filter/parse.js';
import { rowsToBatch } from '#dist/rows/from-rows.js';
import { parseDdl } from '#dist/schema/ddl.js';

/** Row objects as one batch of the schema `ddl`. */
export function batchOf(ddl, rows) {
  return rowsToBatch(rows, parseDdl(ddl));
}

/** The positions of the rows of `batch` that meet a condition. */
export function positionsWhere(batch, condition, ...values) {
  return [...matchingRows(bindFilter(parseFilter(condition, values), batch.fields), batch)];
}

/** What `action` throws, or undefined. */
export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}
