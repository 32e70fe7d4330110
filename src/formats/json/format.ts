import type { Format } from '../format.js';
import { jsonReadOptions } from './read-options.js';
import { jsonWriteOptions } from './write-options.js';

/** An object with a quoted key or none, alone or at the start of an array; or an empty array. */
const JSON_START = /^\s*(?:(?:\[\s*)?\{\s*(?:["'}]|$)|\[\s*\]\s*$)/;

export const jsonFormat = {
  name: 'json',
  extensions: ['.json', '.jsonl', '.ndjson'],
  text: true,
  readOptions: jsonReadOptions,
  writeOptions: jsonWriteOptions,
  recognizes: (head) => JSON_START.test(new TextDecoder().decode(head)),
  reader: new URL('./reader.js', import.meta.url).href,
  writer: new URL('./writer.js', import.meta.url).href,
} satisfies Format;
