// The kernel as a tokenizer. The constants mirror kernels/csv/dialect.ts.
import { type Dialect, escapeOfEscape } from './dialect.js';
import { type Tokenizer, withState } from './table.js';

const HANDLINGS = ['RAISE_ERROR', 'STOP_AT_DELIMITER', 'STOP_AT_CLOSING_QUOTE', 'BACK_TO_DELIMITER', 'SKIP_VALUE'];
const NO_LIMIT = 2 ** 31 - 2;

function ruleBits(dialect: Dialect): number {
  const rules = [
    dialect.ignoreLeadingWhiteSpace,
    dialect.ignoreTrailingWhiteSpace,
    !dialect.multiLine,
    dialect.ignoreTrailingSep,
    dialect.ignoreEmptyRows,
    dialect.loneCr,
  ];
  return rules.reduce((bits, isOn, position) => bits | (Number(isOn) << position), 0);
}

function quotingMarks(dialect: Dialect): string[] {
  return [dialect.quote, dialect.escape, escapeOfEscape(dialect)];
}

/** The kernel takes separators of any length, but only quotes and escapes of one byte. */
export function kernelTakes(dialect: Dialect): boolean {
  return quotingMarks(dialect).every((mark) => Buffer.byteLength(mark) <= 1);
}

export const tokenizeInKernel: Tokenizer = (kernel, state, dialect) => {
  const { exports } = kernel;
  const marks = [dialect.sep, dialect.lineSep ?? '', dialect.comment].map((mark) => Buffer.from(mark));
  exports.setMarks(kernel.put(Buffer.concat(marks)), marks[0].length, marks[1].length, marks[2].length);
  const [quote, beforeQuote, beforeEscape] = quotingMarks(dialect).map((mark) => mark.codePointAt(0) ?? -1);
  exports.setQuoting(
    quote,
    beforeQuote,
    beforeEscape,
    HANDLINGS.indexOf(dialect.unescapedQuoteHandling ?? 'RAISE_ERROR'),
  );
  exports.setRules(ruleBits(dialect));
  const { maxColumns, maxCharsPerColumn } = dialect;
  exports.setLimits(maxColumns, maxCharsPerColumn < 0 ? NO_LIMIT : Math.min(maxCharsPerColumn, NO_LIMIT));
  withState(kernel, state, exports.tokenize);
};
