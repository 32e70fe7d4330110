import type { Format } from '../format.js';
import { csvReadOptions } from './read-options.js';
import { csvWriteOptions } from './write-options.js';

export const csvFormat = {
  name: 'csv',
  extensions: ['.csv', '.tsv', '.psv', '.tab'],
  text: true,
  readOptions: csvReadOptions,
  writeOptions: csvWriteOptions,
  reader: new URL('./reader.js', import.meta.url).href,
  writer: new URL('./writer.js', import.meta.url).href,
} satisfies Format;
