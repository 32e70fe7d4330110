// PostgreSQL behind ODBC: every value travels as the server's text.
import { doubleQuoted } from '../../../schema/quoting.js';
import { BIGINT, field } from '../../../schema/types.js';
import { mapCells, textCells } from '../inserts.js';
import { postgresTexts } from '../postgres/copy-text.js';
import { describeColumns } from '../postgres/describe.js';
import { postgresSyntax, stringLiteral } from '../postgres/syntax.js';
import { TEXT_SETTINGS, textConverter } from '../postgres/text.js';
import type { PostgresColumn } from '../postgres/types.js';
import type { Backend } from './backend.js';
import type { Definition } from './driver.js';
import { SQL_TYPE } from './standard.js';

/** The driver reports a NUMERIC with no size as (28,6). */
function modifierOf({ dataType, columnSize, decimalDigits }: Definition): number {
  if (dataType === SQL_TYPE.timestamp) return decimalDigits;
  const isSized = dataType === SQL_TYPE.numeric && !(columnSize === 28 && decimalDigits === 6);
  return isSized ? ((columnSize << 16) | decimalDigits) + 4 : -1;
}

export const postgresBackend: Backend<PostgresColumn> = {
  syntax: { ...postgresSyntax, placeholders: undefined },
  replacing: 'swapInside',
  countColumn: { field: field('count', BIGINT), select: 'COUNT(*)', sent: BIGINT },
  streaming: 'UseDeclareFetch=1;Fetch=1000',
  readSettings: TEXT_SETTINGS.map((setting) => `SET LOCAL ${setting}`),
  hasTableSql: (table) => `SELECT 1 WHERE pg_catalog.to_regclass(${stringLiteral(table)}) IS NOT NULL`,
  async describe({ from, definitions, wanted, query }) {
    const oids = definitions.map(({ name }, i) => `pg_typeof(empty.${doubleQuoted(name)})::oid::int8 AS c${i}`);
    const nulls = `(SELECT 1) one LEFT JOIN (SELECT * FROM ${from.sql} LIMIT 0) empty ON true`;
    const [row] = await query(`${from.prefix}SELECT ${oids.join(', ')} FROM ${nulls}`, from.params);
    const fields = definitions.map((definition, i) => ({
      name: definition.name,
      tableID: 0,
      columnID: 0,
      dataTypeID: Number(row[i]),
      dataTypeModifier: modifierOf(definition),
    }));
    return describeColumns(query, from, fields, wanted);
  },
  transfer(sql, columns) {
    const names = columns.map((_, i) => `c${i}`);
    // Unlike a cast, concat keeps the padding of CHAR(n).
    const texts = names.map((name) => `CASE WHEN ${name} IS NOT NULL THEN concat(${name}) END AS ${name}`);
    return `SELECT ${texts.join(', ')} FROM (${sql}) rowrace_rows (${names.join(', ')})`;
  },
  sentType: (column) => column.sent,
  converter: textConverter,
  cells: (column) => mapCells(textCells(postgresTexts(column)), stringLiteral),
};
