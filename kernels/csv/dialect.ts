// How the text is written. The host sets all of it before each block; the constants mirror src/formats/csv/tokenize.ts.

/** Stands for a character that the dialect does not have. It equals no byte. */
export const NONE = -1;
export const LF = 0x0a;
export const CR = 0x0d;

export const TRIM_LEADING = 1;
export const TRIM_TRAILING = 2;
export const SINGLE_LINE = 4;
/** A record may end with one separator too many. */
export const TRAILING_SEPARATOR = 8;
/** A record whose fields are all empty is skipped. */
export const SKIP_EMPTY = 16;
/** A CR that ends the block is a whole line break, and not the first half of a CRLF. */
export const LONE_CR = 32;

// What a quote that neither closes its field nor is escaped does. The first spoils the record; the rest are Spark's.
export const REPORT = 0;
export const STOP_AT_CLOSING_QUOTE = 2;
export const BACK_TO_DELIMITER = 3;
export const SKIP_VALUE = 4;

export let separator: usize = 0;
export let separatorLength = 0;
/** With a length of 0, a line ends at LF, CR or CRLF. */
export let lineEnd: usize = 0;
export let lineEndLength = 0;
export let comment: usize = 0;
export let commentLength = 0;

export let quote = NONE;
export let quoteEscape = NONE;
export let escapeEscape = NONE;
export let strayQuoteHandling = REPORT;

let rules = 0;
export let maxColumns = 0;
export let maxChars = 0;

/** Takes the three marks that may have several bytes, laid end to end at `marks`. */
export function setMarks(marks: usize, separatorBytes: i32, lineEndBytes: i32, commentBytes: i32): void {
  separator = marks;
  separatorLength = separatorBytes;
  lineEnd = separator + separatorBytes;
  lineEndLength = lineEndBytes;
  comment = lineEnd + lineEndBytes;
  commentLength = commentBytes;
}

export function setQuoting(quoteByte: i32, beforeQuote: i32, beforeEscape: i32, handling: i32): void {
  quote = quoteByte;
  quoteEscape = beforeQuote;
  escapeEscape = beforeEscape;
  strayQuoteHandling = handling;
}

export function setRules(bits: i32): void {
  rules = bits;
}

export function setLimits(columns: i32, chars: i32): void {
  maxColumns = columns;
  maxChars = chars;
}

export function has(rule: i32): bool {
  return (rules & rule) != 0;
}
