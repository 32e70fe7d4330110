import type { Scalar } from '../../../columns/scalar.js';
import { likeParts } from '../../../filter/like.js';
import { scalarText } from '../../../rows/text.js';
import { doubleQuoted, singleQuoted } from '../../../schema/quoting.js';
import { type DataType, isFloat } from '../../../schema/types.js';
import { standardType } from '../create-table.js';
import type { Syntax } from '../dialect.js';
import { hexOf, isExactNumber, standardDatetime } from '../literals.js';

const MAX_PATTERN_LENGTH = 10_000;

/** The digits that a decimal keeps on its way through a double. */
export const DOUBLE_DIGITS = 15;
/** Timestamps are compared as text, filled out from this. */
export const ZERO_TIMESTAMP = '0000-00-00 00:00:00.000000';

function literal(value: Scalar, type: DataType): string | undefined {
  if (isExactNumber(type)) return scalarText(value, type);
  // SQLite may miss the last bit of a number with a large exponent.
  if (isFloat(type)) return /^[-\d.]+$/.test(String(value)) ? String(value) : undefined;
  switch (type.kind) {
    case 'boolean':
      return value ? '1' : '0';
    case 'string':
      return (value as string).includes('\0') ? undefined : singleQuoted(value as string);
    case 'binary':
      return `X'${hexOf(value as Uint8Array)}'`;
    case 'date':
    case 'timestamp': {
      const text = standardDatetime(value, type);
      return text && singleQuoted(type.kind === 'date' ? text : text + ZERO_TIMESTAMP.slice(text.length));
    }
    default:
      return undefined;
  }
}

function columnType(type: DataType): string {
  // Any other name would give the column an affinity that turns long decimals into doubles.
  if (type.kind === 'decimal' && type.precision > DOUBLE_DIGITS) return `DECIMAL_TEXT(${type.precision},${type.scale})`;
  return standardType(type, {
    int8: 'TINYINT',
    int32: 'INT',
    uint64: 'DECIMAL_TEXT(20,0)',
    float32: 'REAL',
    string: 'TEXT',
    binary: 'BLOB',
    uuid: 'UUID',
    time: 'TIME',
    timestamp: 'TIMESTAMP',
    instant: 'TIMESTAMPTZ',
    json: 'TEXT',
  });
}

export const sqliteSyntax: Syntax = {
  quoteName: doubleQuoted,
  foldName: (name) => name,
  literal,
  // LIKE would ignore letter case.
  like({ select }, pattern) {
    if (pattern.includes('\0') || pattern.length > MAX_PATTERN_LENGTH) return undefined;
    const glob = likeParts(pattern).map((part) => {
      if (typeof part === 'string') return part.replace(/[*?[]/g, '[$&]');
      return part.wildcard === '%' ? '*' : '?';
    });
    return `${select} GLOB ${singleQuoted(glob.join(''))}`;
  },
  columnType,
  limit: (rows) => ` LIMIT ${rows}`,
};
