// What the parse modes make of the records that do not fit a schema.
import type { Batch, Malformed } from '../columns/batch.js';
import { takeBatch } from '../columns/reshape.js';
import { columnOf, columnValues } from '../columns/scalar.js';
import { quote, RowraceError } from '../errors.js';
import type { OptionValues } from '../options/table.js';
import { formatType } from '../schema/ddl.js';
import { type DataType, type Field, field, STRING } from '../schema/types.js';
import type { ParseSettings } from './parse/options.js';
import { corruptColumnIndex, type parseModeOptions } from './parse-mode.js';

type ModeOptions = OptionValues<typeof parseModeOptions>;

export interface BadRecord extends Omit<Malformed, 'dropped'> {
  /** The NOT NULL column that the record has no value for. */
  lacks?: string;
}

/** Says why a text is not a value of a type, and which option may help. */
export function describeMisfit(text: string, type: DataType, settings: ParseSettings): string {
  if (type.kind === 'string') return `${quote(text)} is not valid UTF-8; name the character set with option encoding`;
  const reason = `${quote(text)} is not a valid ${formatType(type)}`;
  if (type.kind === 'date') return `${reason}; option dateFormat says how dates are written`;
  if (type.kind === 'timestamp') {
    return `${reason}; option ${type.utc ? 'timestampFormat' : 'timestampNTZFormat'} says how they are written`;
  }
  const mayRound = type.kind === 'decimal' && !settings.roundDecimals && /\.\d+$/.exec(text)?.[0].slice(type.scale + 1);
  return mayRound ? `${reason}; option roundDecimals=true rounds it` : reason;
}

/** An inferred schema, with the column that keeps the text of bad records if there will be any to keep. */
export function withCorruptColumn(fields: Field[], hasBadRecords: boolean, options: ModeOptions): Field[] {
  if (!hasBadRecords || options.mode !== 'permissive') return fields;
  const corrupt = field(options.columnNameOfCorruptRecord, STRING);
  const position = corruptColumnIndex(fields, options);
  return position < 0 ? [...fields, corrupt] : fields.with(position, corrupt);
}

function toMalformed({ lacks, ...record }: BadRecord, { mode }: ModeOptions): Malformed {
  const reason = lacks === undefined ? record.reason : `${record.reason}, and ${quote(lacks)} is NOT NULL`;
  // A row that has no value for a NOT NULL column can be dropped, but never delivered.
  if (lacks !== undefined && mode === 'permissive') {
    const position = { line: record.line, column: lacks };
    throw new RowraceError('BAD_VALUE', `${reason}; option mode=dropMalformed drops such records`, position);
  }
  return { ...record, reason, dropped: mode === 'dropMalformed' };
}

/** Lists the `bad` records, by row, in the batch. It drops them, or keeps their text in the corrupt column. */
export function applyParseMode(batch: Batch, bad: Map<number, BadRecord>, options: ModeOptions): Batch {
  if (bad.size === 0) return batch;
  const malformed = [...bad].sort(([a], [b]) => a - b).map(([, record]) => toMalformed(record, options));
  if (options.mode === 'dropMalformed') {
    const kept = Int32Array.from({ length: batch.rows }, (_, row) => row).filter((row) => !bad.has(row));
    return { ...takeBatch(batch, kept), malformed };
  }
  const corrupt = corruptColumnIndex(batch.fields, options);
  if (batch.fields[corrupt]?.type.kind !== 'string') return { ...batch, malformed };
  const texts = columnValues(batch.columns[corrupt]).map((own, row) => bad.get(row)?.raw ?? own);
  return { ...batch, columns: batch.columns.with(corrupt, columnOf(STRING, texts)), malformed };
}
