// The kinds of option that the text formats share.
import { custom } from '../options/kinds.js';
import type { Option } from '../options/table.js';

const ESCAPES: Record<string, string> = { t: '\t', r: '\r', n: '\n', b: '\b', f: '\f', '\\': '\\' };

/** Decodes `\t`, `\n`, `\u0001` and their kin, which are hard to type in a shell. */
function decodeEscapes(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|([trnbf\\]))/g, (_, hex: string | undefined, letter: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : ESCAPES[letter],
  );
}

type TextOption<Default> = Option<Default extends undefined ? string | undefined : string, string>;

/** An option that is one character or several. */
export function separator<Default extends string | undefined>(
  fallback: Default,
  doc: string,
  extras?: Pick<Option, 'aliases'>,
): TextOption<Default> {
  const parse = (input: string): string | undefined => (typeof input === 'string' && decodeEscapes(input)) || undefined;
  return custom('one or more characters', fallback, doc, parse, extras);
}

/** An option that is one character. As in Spark, the empty string and NUL turn it off, and both give `''`. */
export function character<Default extends string | undefined>(fallback: Default, doc: string): TextOption<Default> {
  return custom('one character', fallback, doc, (input: string) => {
    const decoded = typeof input === 'string' ? decodeEscapes(input) : undefined;
    return decoded === undefined || [...decoded].length > 1 ? undefined : decoded.replace('\0', '');
  });
}
