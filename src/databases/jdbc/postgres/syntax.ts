import type { Scalar } from '../../../columns/scalar.js';
import { doubleQuoted, singleQuoted } from '../../../schema/quoting.js';
import { type DataType, isNested } from '../../../schema/types.js';
import { standardType } from '../create-table.js';
import type { Syntax } from '../dialect.js';
import { isExactNumber, likePattern } from '../literals.js';
import { postgresText } from './text.js';
import { leafOf } from './types.js';

/** 4714-11-24 BC and 5874897-12-31, as days since 1970. */
const [FIRST_DAY, LAST_DAY] = [-2_440_588, 2_145_042_905];
const QUOTED_OR_PLACEHOLDER = /\bE'(?:[^'\\]|\\.)*'|'[^']*'|"[^"]*"|--[^\n]*|\/\*.*?\*\/|(\$\w*\$).*?\1|\?/gis;

/** Means the same whatever standard_conforming_strings is set to. */
export function stringLiteral(text: string): string {
  return text.includes('\\') ? `E${singleQuoted(text.replaceAll('\\', '\\\\'))}` : singleQuoted(text);
}

function literal(value: Scalar, type: DataType): string | undefined {
  const text = postgresText(value, type);
  if (isExactNumber(type) || type.kind === 'boolean') return text;
  if (text.includes('\0')) return undefined;
  if ((type.kind === 'date' || type.kind === 'timestamp') && !text.endsWith('infinity')) {
    const days = type.kind === 'date' ? Number(value) : Number(value) / 86_400e6;
    if (days <= FIRST_DAY || days > LAST_DAY) return undefined;
  }
  return stringLiteral(text);
}

function columnType(type: DataType): string {
  if (type.kind === 'array') {
    return isNested(leafOf(type).leaf) ? 'JSONB' : `${columnType(type.element.type)}[]`;
  }
  return standardType(type, {
    float32: 'REAL',
    string: 'TEXT',
    binary: 'BYTEA',
    uuid: 'UUID',
    time: 'TIME',
    timestamp: 'TIMESTAMP',
    instant: 'TIMESTAMP WITH TIME ZONE',
    json: 'JSONB',
  });
}

export const postgresSyntax: Syntax = {
  quoteName: doubleQuoted,
  foldName: (name) => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
  literal,
  like: ({ operand }, pattern) =>
    pattern.includes('\0') ? undefined : `${operand} LIKE ${stringLiteral(likePattern(pattern))} ESCAPE '!'`,
  limit: (rows) => ` LIMIT ${rows}`,
  columnType,
  placeholders(sql) {
    // Beside $1, a question mark is one of jsonb's operators.
    if (/\$1\b/.test(sql.replace(QUOTED_OR_PLACEHOLDER, ''))) return sql;
    let count = 0;
    return sql.replace(QUOTED_OR_PLACEHOLDER, (token) => (token === '?' ? `$${++count}` : token));
  },
};
