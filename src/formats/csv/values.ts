import { replaceWord, type Spans } from '../parse/spans.js';
import type { CsvReadOptions } from './read-options.js';
import type { Table } from './table.js';

/** Changes a column's texts by options emptyValue and nullValue. `""` is a null in a column that does not hold text. */
export function valuesOf(table: Table, spans: Spans, options: CsvReadOptions, holdsText: boolean): Spans {
  const { emptyValue, nullValue } = options;
  if (table.state.hasEmpty && (emptyValue || !holdsText)) replaceWord(spans, '', emptyValue || null);
  if (nullValue !== undefined) replaceWord(spans, nullValue, null);
  return spans;
}
