// Asks the server for the columns of a table or a query.
import type { FieldDef } from 'pg';
import { doubleQuoted } from '../../../schema/quoting.js';
import type { From, WantedType } from '../dialect.js';
import { isBuiltIn, type PostgresColumn, postgresColumn, type ServerType } from './types.js';

type RunQuery = (sql: string) => Promise<unknown[][]>;

export type ProbedField = Pick<FieldDef, 'name' | 'tableID' | 'columnID' | 'dataTypeID' | 'dataTypeModifier'>;

/** Follows domains to their base types, and an array to its elements. */
const resolveType = ({ oid, modifier }: ServerType): string => `
  WITH RECURSIVE steps (depth, oid, modifier, is_array) AS (
    SELECT 0, ${oid}::oid, ${modifier}, false
    UNION ALL
    SELECT depth + 1, CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END,
      CASE WHEN modifier < 0 THEN typtypmod ELSE modifier END, is_array OR typtype <> 'd'
    FROM steps JOIN pg_catalog.pg_type ON pg_type.oid = steps.oid
    WHERE typtype = 'd' OR (typinput = 'pg_catalog.array_in'::regproc AND NOT is_array)
  )
  SELECT oid::int8, modifier, is_array::int FROM steps ORDER BY depth DESC LIMIT 1`;

const ROWS_SAMPLED = 1000;

/** PostgreSQL does not hold an array to the dimensions that its column declares, so a table's first rows decide. */
async function dimensionsOf(run: RunQuery, from: From, { name, tableID, columnID }: ProbedField): Promise<number> {
  const declared = `SELECT attndims FROM pg_catalog.pg_attribute WHERE attrelid = ${tableID} AND attnum = ${columnID}`;
  const sample = `SELECT ${doubleQuoted(name)} AS value FROM ${from.sql} LIMIT ${ROWS_SAMPLED}`;
  const found = from.table ? `SELECT max(array_ndims(value)) FROM (${sample}) sample` : 'NULL';
  const rows = await run(`SELECT coalesce((${found}), (${declared}))`);
  return Number(rows[0][0]) || 1;
}

export async function describeColumns(
  run: RunQuery,
  from: From,
  fields: ProbedField[],
  wanted: WantedType,
): Promise<PostgresColumn[]> {
  const isUtf8 = (await run("SELECT current_setting('server_encoding')"))[0][0] === 'UTF8';
  const columns: PostgresColumn[] = [];
  for (const field of fields) {
    let type: ServerType = { oid: field.dataTypeID, modifier: field.dataTypeModifier, dimensions: 0 };
    if (!isBuiltIn(type.oid)) {
      const [oid, modifier, isArray] = (await run(resolveType(type)))[0];
      const dimensions = Number(isArray) === 1 ? await dimensionsOf(run, from, field) : 0;
      type = { oid: Number(oid), modifier: Number(modifier), dimensions };
    }
    columns.push(postgresColumn(field.name, type, wanted(field.name), isUtf8));
  }
  return columns;
}
