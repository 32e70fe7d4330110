import { custom, flag, text } from '../../options/kinds.js';
import { datetimeWriteOptions } from '../datetime-options.js';
import { character, separator } from '../text-options.js';

export const csvWriteOptions = {
  sep: separator(',', 'What separates fields: one character or several.', { aliases: ['delimiter'] }),
  header: flag(false, 'Whether each file starts with the names of the columns.'),
  quote: character('"', 'The character around a value that needs quoting. Empty, nothing is quoted.'),
  escape: character(undefined, 'The character before a quote inside quotes. Unset, the quote is doubled.'),
  charToEscapeQuoteEscaping: character(
    undefined,
    'The character before an escape character inside quotes. Unset, the escape character is doubled.',
  ),
  comment: character('#', 'A first field that starts with this character is quoted, so that it is not a comment.'),
  quoteAll: flag(false, 'Whether every value is quoted. A null is not, so that it stays a null.'),
  escapeQuotes: flag(true, 'Whether a quote inside a value is reason enough to quote the value.'),
  escapeFormulas: flag(
    false,
    "Whether `'` is put before a string that starts with `=`, `+`, `-`, `@`, a tab or CR, so that a spreadsheet does not run it.",
  ),
  lineSep: separator('\n', 'What ends each record.'),
  nullValue: text('', 'What a null is written as.'),
  emptyValue: text(undefined, 'What the empty string is written as. Unset, it is two quotes.'),
  nanValue: text('NaN', 'What a FLOAT or DOUBLE that is not a number is written as.'),
  positiveInf: text('Infinity', 'What positive infinity is written as.'),
  negativeInf: text('-Infinity', 'What negative infinity is written as.'),
  ignoreLeadingWhiteSpace: flag(false, 'Whether white space is cut from the start of each string.'),
  ignoreTrailingWhiteSpace: flag(false, 'Whether white space is cut from the end of each string.'),
  extension: custom(
    'letters and digits, such as tsv',
    'csv',
    'The extension of the files in a directory.',
    (name: string) => (/^[A-Za-z\d]{1,16}$/.test(name) ? String(name) : undefined),
  ),
  ...datetimeWriteOptions,
};
