import { byteSize, custom, flag, ignored, integer } from '../../options/kinds.js';
import type { OptionValues } from '../../options/table.js';
import { datetimeReadOptions } from '../datetime-options.js';
import { decimalReadOptions } from '../parse/options.js';
import { parseModeOptions } from '../parse-mode.js';
import { separator } from '../text-options.js';

const KEY = /`((?:[^`]|``)*)`|([^.`]+)/g;
const PATH = new RegExp(`^(?:${KEY.source})(?:\\.(?:${KEY.source}))*$`);

/** The keys of a `recordPath`. */
export function pathKeys(path: string): string[] {
  return [...path.matchAll(KEY)].map(([, quoted, plain]) => plain ?? quoted.replaceAll('``', '`'));
}

export const jsonReadOptions = {
  multiLine: flag(false, 'Whether a file is an array of records, or documents of any layout, rather than lines.'),
  recordPath: custom(
    'keys joined by dots, such as data.items',
    undefined,
    'Where the records lie inside each document. A key with a dot goes in backticks. It implies multiLine.',
    (path: string) => (typeof path === 'string' && PATH.test(path) ? path : undefined),
  ),
  lineSep: separator(undefined, 'What ends a line. Unset, it is CR, LF or CRLF.'),
  primitivesAsString: flag(false, 'Whether numbers and booleans are inferred as STRING.', {
    aliases: ['primitiveAsString'],
  }),
  prefersDecimal: flag(false, 'Whether fractions are inferred as DECIMAL, where one holds them.'),
  inferTimestamp: flag(false, 'Whether strings that are all timestamps are inferred as such.'),
  dropFieldIfAllNull: flag(
    false,
    'Whether inference leaves out keys that hold only nulls and empty arrays or objects.',
  ),
  allowComments: flag(false, 'Whether `//` and `/* */` comments are skipped.'),
  allowUnquotedFieldNames: flag(false, 'Whether a key may have no quotes.'),
  allowSingleQuotes: flag(true, 'Whether strings and keys may be in single quotes.'),
  allowNumericLeadingZeros: flag(false, 'Whether a number may start with zeros, as in `007`.'),
  allowBackslashEscapingAnyCharacter: flag(false, 'Whether a backslash may come before any character.'),
  allowNonNumericNumbers: flag(true, 'Whether `NaN`, `Infinity`, `-Infinity`, `+INF` and `-INF` are numbers.'),
  allowUnquotedControlChars: flag(false, 'Whether a string may hold tabs and other control characters unescaped.'),
  maxRecordBytes: byteSize(64 << 20, 'The most bytes that a line, or a record of a multiLine file, may have.'),
  maxColumns: integer(20_480, 'The most keys, nested ones included, that inference may find.', {
    min: 1,
    max: 10_000_000,
  }),
  maxNestingDepth: integer(1000, 'How many objects and arrays deep a record may go before it is malformed.', {
    min: 1,
    max: 2000,
  }),
  maxNumLen: integer(undefined, 'The most characters that a number may have before its record is malformed.'),
  maxStringLen: integer(undefined, 'The most characters that a string may have before its record is malformed.'),
  ...parseModeOptions,
  ...decimalReadOptions,
  ...datetimeReadOptions,
  ...ignored('useUnsafeRow'),
};

/** `detect` is an option of every read. */
export type JsonReadOptions = OptionValues<typeof jsonReadOptions> & { detect?: boolean };
