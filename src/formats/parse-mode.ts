import { choice, integer, real, text } from '../options/kinds.js';
import type { Field } from '../schema/types.js';

/** The read options of every format whose records can be malformed. */
export const parseModeOptions = {
  mode: choice(
    ['permissive', 'dropMalformed', 'failFast'],
    'permissive',
    'What a bad record does: keep the fields that converted, drop the record, or stop the run.',
  ),
  columnNameOfCorruptRecord: text(
    '_corrupt_record',
    'The STRING column that keeps the text of a bad record, when the schema has it.',
  ),
  maxMalformedLogPerPartition: integer(10, 'How many bad records are printed. All are counted and emitted.'),
  samplingRatio: real(1, 'The share of a file that types are inferred from.', { min: 0.000001, max: 1 }),
};

/** The position of the column that keeps bad records, or -1. */
export function corruptColumnIndex(fields: Field[], options: { columnNameOfCorruptRecord: string }): number {
  return fields.findIndex(({ name }) => name === options.columnNameOfCorruptRecord);
}
