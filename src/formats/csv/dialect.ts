import { quote, RowraceError } from '../../errors.js';
import type { CsvReadOptions } from './read-options.js';

/** The options that say how a text splits into fields. One that is empty or undefined is off. */
export interface Dialect
  extends Pick<
    CsvReadOptions,
    | 'sep'
    | 'quote'
    | 'charToEscapeQuoteEscaping'
    | 'unescapedQuoteHandling'
    | 'multiLine'
    | 'lineSep'
    | 'comment'
    | 'ignoreLeadingWhiteSpace'
    | 'ignoreTrailingWhiteSpace'
    | 'ignoreTrailingSep'
    | 'ignoreEmptyRows'
    | 'maxColumns'
    | 'maxCharsPerColumn'
    | 'maxRecordBytes'
  > {
  escape: string;
  /** Whether lines end in CR alone, so that a block that ends in one need not wait for an LF. */
  loneCr: boolean;
}

function refuseClash({ sep, quote: quoteMark, lineSep }: CsvReadOptions): void {
  const lineEnds = lineSep === undefined ? ['\n', '\r'] : [lineSep];
  const clash = (first: string, second: string, mark: string): never => {
    throw new RowraceError('BAD_OPTION', `${first} and ${second} both have ${quote(mark)}; change one of them`);
  };
  if (quoteMark !== '' && sep.includes(quoteMark)) clash('option sep', 'option quote', quoteMark);
  for (const lineEnd of lineEnds) {
    if (sep.includes(lineEnd) || lineEnd.startsWith(sep)) clash('option sep', 'option lineSep', sep);
    if (quoteMark !== '' && lineEnd.includes(quoteMark)) clash('option quote', 'option lineSep', quoteMark);
  }
}

export function dialectOf(options: CsvReadOptions): Dialect {
  refuseClash(options);
  return {
    sep: options.sep,
    quote: options.quote,
    escape: options.escape ?? options.quote,
    charToEscapeQuoteEscaping: options.charToEscapeQuoteEscaping,
    unescapedQuoteHandling: options.unescapedQuoteHandling,
    multiLine: options.multiLine,
    lineSep: options.lineSep,
    comment: options.comment,
    ignoreLeadingWhiteSpace: options.ignoreLeadingWhiteSpace,
    ignoreTrailingWhiteSpace: options.ignoreTrailingWhiteSpace,
    ignoreTrailingSep: options.ignoreTrailingSep,
    ignoreEmptyRows: options.ignoreEmptyRows,
    maxColumns: options.maxColumns,
    maxCharsPerColumn: options.maxCharsPerColumn,
    maxRecordBytes: options.maxRecordBytes,
    loneCr: false,
  };
}

/** The character that escapes the escape character. */
export function escapeOfEscape(dialect: Dialect): string {
  return dialect.escape === dialect.quote ? dialect.escape : (dialect.charToEscapeQuoteEscaping ?? dialect.escape);
}
