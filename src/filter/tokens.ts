import { quote, RowraceError } from '../errors.js';

export interface Token {
  kind: 'word' | 'number' | 'symbol' | 'string' | 'doubleQuoted' | 'backticked' | 'end';
  /** With quotes and escapes resolved. */
  text: string;
  start: number;
}

const WORD_PART = String.raw`[\p{L}\p{M}\p{N}_$]`;
const SPACE = /\s+|--[^\n]*|\/\*[\s\S]*?\*\//y;
// Spark's suffixes (1L, 2.5BD) name a type. Here a number takes its column's.
const NUMBER = new RegExp(String.raw`((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)(?:bd|[lsydf])?(?!${WORD_PART})`, 'iuy');
const WORD = new RegExp(`(${WORD_PART}+)`, 'uy');
const SYMBOL = /(<=>|<=|>=|<>|!=|==|&&|\|\||[^'"`])/uy;
const UNQUOTED = [
  ['number', NUMBER],
  ['word', WORD],
  ['symbol', SYMBOL],
] as const;

const QUOTED: Record<string, Token['kind']> = { "'": 'string', '"': 'doubleQuoted', '`': 'backticked' };
// `\%` and `\_` keep their backslash, for LIKE.
const ESCAPES: Record<string, string> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

export function syntaxError(source: string, position: number, reason: string): RowraceError {
  const from = Math.max(0, position - 40);
  const excerpt = quote(`${from > 0 ? '…' : ''}${source.slice(from, from + 81)}`);
  return new RowraceError('BAD_FILTER', `at position ${position + 1} of the filter ${excerpt}: ${reason}`);
}

/** The tokens of `source`. The last is always `end`. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(source);
    if (match) at = pattern.lastIndex;
    return match;
  };
  while (at < source.length) {
    if (take(SPACE)) continue;
    const start = at;
    if (source.startsWith('/*', at)) throw syntaxError(source, at, 'this comment is never closed; end it with */');
    if (source[at] in QUOTED) {
      const { text, end } = readQuoted(source, at);
      tokens.push({ kind: QUOTED[source[at]], text, start });
      at = end;
      continue;
    }
    for (const [kind, pattern] of UNQUOTED) {
      const match = take(pattern);
      if (!match) continue;
      tokens.push({ kind, text: match[1], start });
      break;
    }
  }
  tokens.push({ kind: 'end', text: '', start: at });
  return tokens;
}

function readQuoted(source: string, start: number): { text: string; end: number } {
  const mark = source[start];
  let text = '';
  for (let at = start + 1; at < source.length; at++) {
    if (source[at] === mark) {
      if (source[++at] !== mark) return { text, end: at };
      text += mark;
    } else if (source[at] !== '\\' || mark === '`') {
      text += source[at];
    } else if (/^u[0-9a-fA-F]{4}/.test(source.slice(++at, at + 5))) {
      text += String.fromCharCode(Number.parseInt(source.slice(at + 1, at + 5), 16));
      at += 4;
    } else {
      text += ESCAPES[source[at]] ?? source[at];
    }
  }
  throw syntaxError(source, start, `this ${mark} is never closed; write ${mark}${mark} for one inside the quotes`);
}
