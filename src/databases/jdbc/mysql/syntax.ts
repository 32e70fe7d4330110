import type { Scalar } from '../../../columns/scalar.js';
import { RowraceError } from '../../../errors.js';
import { scalarText } from '../../../rows/text.js';
import { backticked, singleQuoted } from '../../../schema/quoting.js';
import { type DataType, isFloat } from '../../../schema/types.js';
import { standardType } from '../create-table.js';
import type { Syntax } from '../dialect.js';
import { hexOf, isExactNumber, likePattern, standardDatetime } from '../literals.js';

/** Means the same whether or not sql_mode has NO_BACKSLASH_ESCAPES. */
export function stringLiteral(text: string): string {
  return /[\\\0]/.test(text) ? `_utf8mb4 X'${hexOf(Buffer.from(text))}'` : singleQuoted(text);
}

/** A value of `plainCells` or `plainParam`. A number is a DOUBLE. */
export function valueLiteral(value: unknown): string {
  if (typeof value === 'string') return stringLiteral(value);
  if (value instanceof Uint8Array) return `X'${hexOf(value)}'`;
  if (typeof value !== 'number') return value === null ? 'NULL' : String(value);
  if (Number.isFinite(value)) return value.toExponential();
  throw new RowraceError('BAD_VALUE', `MySQL cannot store ${value}; turn such values into nulls or text first`);
}

function literal(value: Scalar, type: DataType): string | undefined {
  if (isExactNumber(type) || type.kind === 'boolean') return scalarText(value, type);
  if (isFloat(type) && !Number.isFinite(value)) return undefined;
  if (type.kind === 'time') return `TIME '${scalarText(value, type)}'`;
  if (type.kind !== 'date' && type.kind !== 'timestamp') return valueLiteral(value);
  const text = standardDatetime(value, type);
  return text && `${type.kind.toUpperCase()} '${text}'`;
}

export const mysqlSyntax: Syntax = {
  quoteName: backticked,
  foldName: (name) => name,
  literal,
  like: ({ select }, pattern) =>
    `CONVERT(${select} USING utf8mb4) COLLATE utf8mb4_bin LIKE ${stringLiteral(likePattern(pattern))} ESCAPE '!'`,
  limit: (rows) => ` LIMIT ${rows}`,
  columnType: (type) =>
    standardType(type, {
      int8: 'TINYINT',
      uint8: 'TINYINT UNSIGNED',
      uint16: 'SMALLINT UNSIGNED',
      uint32: 'INT UNSIGNED',
      uint64: 'BIGINT UNSIGNED',
      float32: 'FLOAT',
      string: 'LONGTEXT CHARACTER SET utf8mb4',
      binary: 'LONGBLOB',
      uuid: 'CHAR(36)',
      time: 'TIME(6)',
      timestamp: 'DATETIME(6)',
      // TIMESTAMP would hold only the years 1970 to 2038.
      instant: 'DATETIME(6)',
      json: 'JSON',
    }),
  renameTables: (moves) => `RENAME TABLE ${moves.map((move) => move.join(' TO ')).join(', ')}`,
};
