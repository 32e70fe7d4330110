import { byteSize, flag } from '../../options/kinds.js';
import type { Format } from '../format.js';
import { parseModeOptions } from '../parse-mode.js';
import { separator } from '../text-options.js';

export const textReadOptions = {
  lineSep: separator(undefined, 'What ends each line. Unset, it is any of LF, CRLF and CR.'),
  wholetext: flag(false, 'Whether each file is one value, line breaks and all.'),
  maxRecordBytes: byteSize(64 << 20, 'The most bytes that a line, or a file read with `wholetext`, may have.'),
  mode: {
    ...parseModeOptions.mode,
    doc: 'What a line that is not valid in its encoding does: keep it with U+FFFD for the bad bytes, drop it, or stop the run.',
  },
  maxMalformedLogPerPartition: parseModeOptions.maxMalformedLogPerPartition,
};

export const textWriteOptions = {
  lineSep: separator('\n', 'What ends each line.'),
};

export const textFormat = {
  name: 'text',
  extensions: ['.txt', '.text', '.log'],
  text: true,
  readOptions: textReadOptions,
  writeOptions: textWriteOptions,
  reader: new URL('./reader.js', import.meta.url).href,
  writer: new URL('./writer.js', import.meta.url).href,
} satisfies Format;
