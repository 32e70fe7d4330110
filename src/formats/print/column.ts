import type { Column } from '../../columns/batch.js';
import type { DataType } from '../../schema/types.js';
import { valuePlan } from './json.js';
import type { PrintSettings } from './scalars.js';
import { printToStrings } from './strings.js';

/**
 * Makes a function that turns a column of `type` into a STRING column, which may share buffers with it. Values have the
 * text that they have in JSON, with no quotes around a scalar. Nulls stay null.
 */
export function columnPrinter(type: DataType, settings: PrintSettings = {}): (column: Column) => Column {
  const plan = valuePlan(type, settings);
  return (column) => printToStrings(plan, column);
}
