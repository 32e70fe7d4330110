// The words for what kernels/json/rewrite.ts finds wrong with a record.
import { quote } from '../../errors.js';
import type { JsonReadOptions } from './read-options.js';

/** Faults 1 to 7, and the option that allows each. */
export const LENIENCIES = [
  ['allowComments', 'a comment'],
  ['allowUnquotedFieldNames', 'a key with no quotes'],
  ['allowSingleQuotes', 'a string in single quotes'],
  ['allowNumericLeadingZeros', 'a number with a leading zero'],
  ['allowBackslashEscapingAnyCharacter', 'an unknown escape'],
  ['allowUnquotedControlChars', 'a control character in a string'],
  ['allowNonNumericNumbers', 'a number that is not finite'],
] as const;

export const Fault = {
  unexpected: 8,
  unfinished: 9,
  tooDeep: 10,
  longNumber: 11,
  longString: 12,
  keyNotUtf8: 13,
  trailingComma: 14,
} as const;

export const EXCERPT_LENGTH = 24;

/** `excerpt` is the text from the fault on. `isLine` says that the record had to end with its line. */
export function describeFault(fault: number, excerpt: string, isLine: boolean, options: JsonReadOptions): string {
  const shown = quote(excerpt, EXCERPT_LENGTH);
  if (fault <= LENIENCIES.length) {
    const [option, what] = LENIENCIES[fault - 1];
    return `JSON does not allow ${what}, as at ${shown}; option ${option}=true does`;
  }
  switch (fault) {
    case Fault.unexpected:
      return `the JSON is not valid at ${shown}`;
    case Fault.unfinished:
      return isLine
        ? 'the line ends before its JSON does; if records span lines, set option multiLine=true'
        : 'the JSON ends before all its brackets and quotes are closed';
    case Fault.tooDeep:
      return `the record is nested more than ${options.maxNestingDepth} deep; raise option maxNestingDepth`;
    case Fault.longNumber:
      return `the number ${shown} is longer than option maxNumLen=${options.maxNumLen} allows`;
    case Fault.longString:
      return `the string at ${shown} is longer than option maxStringLen=${options.maxStringLen} allows`;
    case Fault.keyNotUtf8:
      return `the key at ${shown} is not valid UTF-8; name the character set with option encoding`;
    case Fault.trailingComma:
      return `JSON does not allow a comma before a closing bracket, as at ${shown}`;
    default:
      return `a record must be a JSON object, not ${shown}`;
  }
}
