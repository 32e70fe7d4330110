import { byteSize, choice, custom, flag, ignored, integer, text } from '../../options/kinds.js';
import type { OptionValues } from '../../options/table.js';
import { datetimeReadOptions } from '../datetime-options.js';
import { decimalReadOptions } from '../parse/options.js';
import { parseModeOptions } from '../parse-mode.js';
import { character, separator } from '../text-options.js';

export const csvReadOptions = {
  sep: separator(',', 'What separates fields: one character or several.', { aliases: ['delimiter'] }),
  header: flag(false, 'Whether each file starts with the names of the columns.'),
  headerRows: integer(1, 'How many rows the header takes. The names come from the first.', { min: 1, max: 1000 }),
  skipLines: integer(0, 'How many lines, such as a title, come before the table in each file.', { max: 1_000_000 }),
  inferSchema: flag(false, 'Whether types are inferred from the values. If not, every column is a STRING.'),
  preferDate: flag(true, 'Whether a column of dates is inferred as DATE. If not, it is a timestamp.'),
  enforceSchema: flag(
    undefined,
    'True binds columns by position; false makes a header that differs from the schema an error. Unset, a header with the same names in another order binds by name.',
  ),
  quote: character('"', 'The character around a value that holds separators or line breaks. Empty, there is none.'),
  escape: character(
    undefined,
    'The character before a quote inside quotes. Unset, it is the quote, or a backslash if only that fits the start of the file.',
  ),
  charToEscapeQuoteEscaping: character(
    undefined,
    'The character before an escape character inside quotes. Unset, it is the escape character.',
  ),
  unescapedQuoteHandling: choice(
    ['STOP_AT_DELIMITER', 'STOP_AT_CLOSING_QUOTE', 'BACK_TO_DELIMITER', 'SKIP_VALUE', 'RAISE_ERROR'],
    undefined,
    'What a quote does that neither is escaped nor ends its field. Unset, it makes the record malformed.',
  ),
  multiLine: flag(true, 'Whether a line break inside quotes is part of the value.'),
  lineSep: separator(undefined, 'What ends each record. Unset, it is LF, CRLF or CR, in any mix.'),
  comment: custom('one or more characters', '', 'Lines that start with this are skipped.', (mark: string) =>
    typeof mark === 'string' ? mark.replace('\0', '') : undefined,
  ),
  ignoreLeadingWhiteSpace: flag(false, 'Whether white space before a value is dropped.'),
  ignoreTrailingWhiteSpace: flag(false, 'Whether white space after a value is dropped.'),
  ignoreTrailingSep: flag(false, 'Whether a record may end with one separator too many.'),
  ignoreEmptyRows: flag(false, 'Whether a row that has only separators is skipped.'),
  nullValue: text(undefined, 'A text that stands for null, quoted or not. An empty field with no quotes always does.'),
  emptyValue: text(undefined, 'What two quotes with nothing between them are read as. Unset, the empty string.'),
  nanValue: text('NaN', 'The text of a FLOAT or DOUBLE that is not a number.'),
  positiveInf: text('Inf', 'The text of positive infinity.'),
  negativeInf: text('-Inf', 'The text of negative infinity.'),
  decimalSeparator: custom(
    'a point or a comma',
    undefined,
    'The mark before a fraction. Once it is set, numbers may also have thousands separators.',
    (mark: string) => (mark === '.' || mark === ',' ? mark : undefined),
  ),
  columnPruning: flag(false, 'Whether values of unselected columns go unchecked, so that they spoil no record.'),
  maxColumns: integer(20_480, 'The most fields that a record may have.', { min: 1, max: 10_000_000 }),
  maxCharsPerColumn: integer(1_000_000, 'The most characters that a value may have, or -1 for any number.', {
    min: -1,
    aliases: ['maxCharPerColumn'],
  }),
  maxRecordBytes: byteSize(64 << 20, 'The most bytes that a record may have.'),
  ...parseModeOptions,
  ...decimalReadOptions,
  ...datetimeReadOptions,
  ...ignored('inputBufferSize'),
};

/** `detect` is an option of every read. */
export type CsvReadOptions = OptionValues<typeof csvReadOptions> & { detect?: boolean };
