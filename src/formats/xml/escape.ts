// Keeps users' text from becoming markup.
import { quote, RowraceError } from '../../errors.js';

const START = 'A-Z_a-z:\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u2070-\\u218f\\u2c00-\\u2fef';
const WIDE_START = '\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd\\u{10000}-\\u{effff}';
const NAME = new RegExp(
  `^[${START}${WIDE_START}][\\u0300-\\u036f${START}${WIDE_START}\\d.\\xb7\\u203f\\u2040-]*$`,
  'u',
);
const FREE_OF_MARKUP = /^(?![!?])[^<>&"'/=]+$/;

/** What needs an escape, and what XML 1.0 has no way to write. A parser would turn a bare CR into LF. */
const IN_TEXT = /[^\t\n -%'-;=?-\ufffd]/g;
/** In an attribute it would turn tabs and line feeds into spaces, too. */
const IN_ATTRIBUTE = /[^ !#-%'-;=?-\ufffd]/g;
const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

export function isName(name: string, strictly: boolean): boolean {
  return (strictly ? NAME : FREE_OF_MARKUP).test(name);
}

function escapeCharacter(character: string): string {
  const escaped = ESCAPES[character];
  if (escaped !== undefined) return escaped;
  const reason = `XML has no way to write the character ${quote(character)}; remove it, or write the column as BINARY`;
  throw new RowraceError('BAD_VALUE', reason);
}

export function escapeText(text: string): string {
  return text.replace(IN_TEXT, escapeCharacter);
}

export function escapeAttribute(text: string): string {
  return text.replace(IN_ATTRIBUTE, escapeCharacter);
}
