// Turns records into batches, and lists those that do not fit.
import type { Batch } from '../../columns/batch.js';
import { applyParseMode, type BadRecord } from '../bad-records.js';
import type { DecodeRequest } from '../format.js';
import { Members, type Progress } from './builders.js';
import { fromLatin1 } from './markup.js';
import type { XmlReadOptions } from './options.js';
import type { XmlRecord } from './parser.js';

const ENOUGH_CELLS = 1 << 19;

/** Decodes records from `start` until the columns are large. Gives the batch, and how many records it took. */
function decodeSome(
  records: XmlRecord[],
  start: number,
  { fields, selected, inferred }: DecodeRequest,
  options: XmlReadOptions,
): [Batch, number] {
  const bad = new Map<number, BadRecord>();
  const report = (row: number, reason: string, column?: string): BadRecord => {
    const { line, text } = records[start + row].frame;
    const record = bad.get(row) ?? { line, raw: fromLatin1(text), reason, ...(column !== undefined && { column }) };
    bad.set(row, record);
    return record;
  };
  const progress: Progress = {
    options,
    row: 0,
    cells: 0,
    misfit(row, column, reason, isLacking) {
      const record = report(row, reason, column);
      if (isLacking) record.lacks ??= column;
    },
  };
  // Under the user's schema every column is checked, so that what is malformed does not depend on what is selected.
  const wanted = new Set(selected);
  const members = new Members(fields, '', progress, (position) => !inferred || wanted.has(position));
  for (; start + progress.row < records.length && progress.cells < ENOUGH_CELLS; progress.row++) {
    const { row, fault } = records[start + progress.row];
    if (fault !== undefined) report(progress.row, fault);
    members.add(row, true);
  }
  const columns = members.builders.map((builder) => builder?.finish());
  const batch = {
    fields: selected.map((position) => fields[position]),
    columns: selected.flatMap((position) => columns[position] ?? []),
    rows: progress.row,
  };
  return [applyParseMode(batch, bad, options), progress.row];
}

export function* decodeRecords(
  records: XmlRecord[],
  request: DecodeRequest,
  options: XmlReadOptions,
): Generator<Batch> {
  for (let start = 0; start < records.length; ) {
    const [batch, taken] = decodeSome(records, start, request, options);
    yield batch;
    start += taken;
  }
}
