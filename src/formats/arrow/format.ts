import { byteSize, choice, flag, integer } from '../../options/kinds.js';
import type { Format } from '../format.js';

export const arrowReadOptions = {
  maxMessageBytes: byteSize(1 << 30, 'The largest record batch, dictionary or footer that is read, once decompressed.'),
  maxNestingDepth: integer(255, 'The most levels that a schema may have. A map takes two.', { min: 1, max: 1000 }),
};

export const arrowWriteOptions = {
  stream: flag(false, 'Whether to write the streaming format, which has no footer, rather than the file format.'),
  compression: choice(['none', 'lz4', 'zstd'], 'none', 'The codec of the buffers inside each record batch.', {
    aliases: ['codec'],
    synonyms: { uncompressed: 'none', lz4_frame: 'lz4' },
  }),
};

const startsWith = (head: Uint8Array, text: string): boolean =>
  String.fromCharCode(...head.subarray(0, text.length)) === text;

/** Arrow IPC files, which are also Feather version 2. It reads streams too. */
export const arrowFormat = {
  name: 'arrow',
  extensions: ['.arrow', '.feather', '.ipc'],
  text: false,
  readOptions: arrowReadOptions,
  writeOptions: arrowWriteOptions,
  recognizes: (head) => startsWith(head, 'ARROW1\0\0'),
  reader: new URL('./reader.js', import.meta.url).href,
  writer: new URL('./writer.js', import.meta.url).href,
} satisfies Format;

/** The same format under the name and extension of Arrow's streams, which is what it writes. */
export const arrowStreamFormat = {
  ...arrowFormat,
  name: 'arrows',
  extensions: ['.arrows'],
  writeOptions: { ...arrowWriteOptions, stream: flag(true, arrowWriteOptions.stream.doc) },
  recognizes: (head) => startsWith(head, '\xff\xff\xff\xff'),
} satisfies Format;
