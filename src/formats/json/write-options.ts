import { flag } from '../../options/kinds.js';
import { datetimeWriteOptions } from '../datetime-options.js';
import { separator } from '../text-options.js';

export const jsonWriteOptions = {
  multiLine: flag(false, 'Whether a file is one array of objects, rather than an object on each line.'),
  pretty: flag(false, 'Whether objects and arrays are spread over indented lines.'),
  lineSep: separator('\n', 'What ends each record.'),
  ignoreNullFields: flag(false, 'Whether columns and struct members that are null are left out.'),
  writeNonAsciiCharacterAsCodePoint: flag(false, 'Whether characters outside ASCII are written as `\\u` escapes.'),
  ...datetimeWriteOptions,
};
