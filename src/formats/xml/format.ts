import type { Format } from '../format.js';
import { xmlReadOptions, xmlWriteOptions } from './options.js';

const DECLARED_ENCODING = /^<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)["']/;

export const xmlFormat = {
  name: 'xml',
  extensions: ['.xml'],
  text: true,
  readOptions: xmlReadOptions,
  writeOptions: xmlWriteOptions,
  recognizes: (head) => /^\s*<(?:\?xml\s|!--|!DOCTYPE\s|[a-z_][\w.:-]*[\s/>])/i.test(new TextDecoder().decode(head)),
  declaredEncoding: (head) => DECLARED_ENCODING.exec(new TextDecoder().decode(head))?.[1],
  reader: new URL('./reader.js', import.meta.url).href,
  writer: new URL('./writer.js', import.meta.url).href,
} satisfies Format;
