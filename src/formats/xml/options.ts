import { byteSize, custom, flag, ignored, integer, text } from '../../options/kinds.js';
import type { OptionValues } from '../../options/table.js';
import { datetimeReadOptions, datetimeWriteOptions } from '../datetime-options.js';
import { decimalReadOptions } from '../parse/options.js';
import { parseModeOptions } from '../parse-mode.js';

function parseName(name: string): string | undefined {
  return typeof name === 'string' && /^[^\s<>&"'/=]+$/.test(name) ? name : undefined;
}

const NAME = 'a name with no brackets, such as book';

const namingOptions = {
  attributePrefix: text('_', "What comes before an attribute's name in the name of its column."),
  valueTag: custom(
    NAME,
    '_VALUE',
    'The member that holds the text of an element with attributes or children.',
    parseName,
  ),
};

export const xmlReadOptions = {
  rowTag: custom(NAME, undefined, 'The element that is a row. It is required, unless it is detected.', parseName),
  ...namingOptions,
  nullValue: text(undefined, 'The text that stands for null.'),
  inferSchema: flag(true, 'Whether types are inferred from the values. If not, every value is a STRING.'),
  preferDate: flag(true, 'Whether a column of dates is inferred as DATE. If not, it is a timestamp.'),
  prefersDecimal: flag(false, 'Whether fractions are inferred as DECIMAL, where one holds them.'),
  excludeAttribute: flag(false, 'Whether attributes are skipped.'),
  ignoreSurroundingSpaces: flag(true, 'Whether the space around a value is removed.'),
  ignoreNamespace: flag(false, 'Whether the prefixes of names, such as `dc:`, are removed.'),
  wildcardColName: text(
    'xs_any',
    'The column of a schema that takes the content of the elements it has no column for.',
  ),
  rowValidationXSDPath: text(undefined, 'Not supported: setting it is an error, so that no row passes as validated.'),
  maxRecordBytes: byteSize(64 << 20, 'The most bytes that a row, or a comment between rows, may have.'),
  maxColumns: integer(20_480, 'The most names, nested ones included, that inference may find.', {
    min: 1,
    max: 10_000_000,
  }),
  maxNestingDepth: integer(100, 'How many elements deep a row may go before it is malformed.', { min: 1, max: 1000 }),
  maxEntityExpansion: byteSize(1 << 20, "How much text a document's own entities may add, beyond ten times its size."),
  ...parseModeOptions,
  ...decimalReadOptions,
  ...datetimeReadOptions,
  ...ignored('multiLine', 'useLegacyXMLParser'),
};

export const xmlWriteOptions = {
  rowTag: custom(NAME, 'ROW', 'The element that each row becomes.', parseName),
  rootTag: text('ROWS', 'The element around the rows, with any attributes: `books xmlns="urn:books"`.'),
  declaration: text(
    undefined,
    'What `<?xml … ?>` holds, or nothing for none. Unset, it gives the version and encoding.',
  ),
  ...namingOptions,
  nullValue: text(undefined, 'The text that stands for null. Unset, nulls are left out.'),
  arrayElementName: custom(NAME, 'item', 'The elements of an array that is inside an array.', parseName),
  indent: custom(
    'spaces or tabs',
    '    ',
    'What indents each level. Empty, it gives no line breaks.',
    (space: string) => (typeof space === 'string' && /^[ \t]*$/.test(space) ? space : undefined),
  ),
  validateName: flag(true, 'Whether a name that XML does not allow is an error. Markup in a name always is.'),
  ...datetimeWriteOptions,
};

/** `detect` and `encoding` are options of every text format. */
export type XmlReadOptions = OptionValues<typeof xmlReadOptions> & { detect?: boolean };
export type XmlWriteOptions = OptionValues<typeof xmlWriteOptions> & { encoding?: string };
