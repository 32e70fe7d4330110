// SQLite behind ODBC. Its driver would cut integers to 32 bits and doubles to 15 digits, so values travel as text.
import { singleQuoted } from '../../../schema/quoting.js';
import { BIGINT, field } from '../../../schema/types.js';
import { sqliteCells } from '../sqlite/cells.js';
import { describeColumns } from '../sqlite/describe.js';
import { sqliteSyntax } from '../sqlite/syntax.js';
import { type DeclaredColumn, type TargetColumn, targetColumn } from '../sqlite/types.js';
import { converterOf } from '../values.js';
import type { Backend, Probe } from './backend.js';

/** ODBC's type codes lose the declared types, which a view of the query has. */
async function declaredColumns({ from, definitions, query }: Probe): Promise<DeclaredColumn[]> {
  // A view cannot have parameters, and their values make no difference to it.
  const source = from.sql.replace(/'[^']*'|"[^"]*"|\?/g, (token) => (token === '?' ? 'NULL' : token));
  const view = 'rowrace_columns';
  await query(`CREATE TEMP VIEW ${view} AS ${from.prefix}SELECT * FROM ${source}`);
  const types = await query(`SELECT type FROM pragma_table_info(${singleQuoted(view)})`);
  await query(`DROP VIEW ${view}`);
  return definitions.map(({ name }, i) => ({ name, type: types[i][0] as string }));
}

export const sqliteBackend: Backend<TargetColumn> = {
  syntax: sqliteSyntax,
  replacing: 'inPlace',
  countColumn: { field: field('count', BIGINT), select: 'COUNT(*)' },
  streaming: 'StepAPI=1',
  fetchRows: 1,
  async describe(probe) {
    const { from, wanted, query, purpose, settings } = probe;
    const declared = await declaredColumns(probe);
    if (purpose === 'write') return declared.map(targetColumn);
    const firstRow = async (sql: string, params: unknown[]): Promise<unknown[]> => (await query(sql, params))[0];
    return describeColumns(firstRow, from, declared, wanted, settings.checkTypes === true);
  },
  transfer(sql, columns) {
    const texts = columns.map(({ field: { type } }, i) =>
      type.kind === 'binary'
        ? `CASE WHEN c${i} IS NOT NULL THEN hex(c${i}) END`
        : `CASE typeof(c${i}) WHEN 'real' THEN quote(c${i}) ELSE CAST(c${i} AS TEXT) END`,
    );
    // The driver takes a column to be long only if it is declared TEXT, as the first of a union's is here.
    const declared = `SELECT ${columns.map((_, i) => `sql AS c${i}`).join(', ')} FROM sqlite_master WHERE 0`;
    const rows = `WITH rowrace_rows (${columns.map((_, i) => `c${i}`).join(', ')}) AS (${sql})`;
    return `${declared} UNION ALL SELECT * FROM (${rows} SELECT ${texts.join(', ')} FROM rowrace_rows)`;
  },
  converter: (type) => (type.kind === 'binary' ? (hex) => Buffer.from(hex as string, 'hex') : converterOf(type)),
  maxParams: 999,
  cells: sqliteCells,
};
