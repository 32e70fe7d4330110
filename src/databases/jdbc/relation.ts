// Opens a table or a query for reading.
import { fieldFinder } from '../../columns/conform.js';
import { quote, RowraceError } from '../../errors.js';
import { findColumn } from '../../filter/names.js';
import { parseDdl } from '../../schema/ddl.js';
import type { Field } from '../../schema/types.js';
import type { ReadRequest, Relation, RunContext } from '../../streams/contract.js';
import { openDatabase, withPath } from './database.js';
import type { Database, From, SqlColumn } from './dialect.js';
import type { JdbcReadOptions } from './options.js';
import { checkPartitionOptions } from './partitions.js';
import { Readers } from './readers.js';
import { planScan, type Split } from './scan.js';
import type { Session } from './session.js';
import { findTable, isSubquery, missingTable, tableSql } from './tables.js';

async function fromOf(session: Session, database: Database, options: JdbcReadOptions): Promise<From> {
  const { dbtable, query, params = [] } = options;
  const { syntax } = session;
  const prefix = options.prepareQuery && `${options.prepareQuery} `;
  const bound = (sql: string): string => (params.length > 0 && syntax.placeholders?.(sql)) || sql;
  if (query !== undefined) {
    const body = bound(query.replace(/(?<![\s;])[\s;]+$/, ''));
    return { sql: `(${body}${/--|#/.test(body) ? '\n' : ''}) rowrace_query`, prefix, params };
  }
  if (dbtable === undefined) throw await missingTable(session, database, dbtable);
  if (isSubquery(dbtable)) return { sql: bound(dbtable), prefix, params };
  const { name, exists } = await findTable(session, dbtable);
  if (!exists && !prefix) throw await missingTable(session, database, dbtable);
  return { sql: tableSql(syntax, name), prefix, params, table: exists ? name : undefined };
}

async function describe(session: Session, from: From, wanted: Field[]): Promise<SqlColumn[]> {
  const find = fieldFinder(wanted);
  const columns = await session.run((connection) => connection.describe(from, (name) => wanted[find(name)]?.type));
  const names = new Set<string>();
  for (const { field } of columns) {
    if (names.has(field.name)) {
      throw new RowraceError('BAD_SCHEMA', `two columns are called ${quote(field.name)}; name them apart with AS`);
    }
    names.add(field.name);
  }
  return columns;
}

export async function openRelation(
  request: ReadRequest<JdbcReadOptions>,
  context: RunContext,
): Promise<Relation<Split>> {
  const options = request.paths.reduce(withPath, request.options);
  if (options.dbtable !== undefined && options.query !== undefined) {
    throw new RowraceError('BAD_OPTION', 'use option dbtable or option query, not both');
  }
  checkPartitionOptions(options);
  const wanted = [...(options.customSchema ? parseDdl(options.customSchema) : []), ...(request.schema ?? [])];
  const database = await openDatabase(options, context);
  const readers = new Readers(database, options, context);
  try {
    const from = await readers.use((session) => fromOf(session, database, options));
    const described = await readers.use((session) => describe(session, from, wanted));
    const syntax = await readers.use(async (session) => session.syntax);
    const columns = new Map(described.map((column) => [column.field.name, column]));
    const all = described.map(({ field }) => field);
    const fieldOf = ({ name }: Field): Field =>
      (columns.get(findColumn([name], all, 'BAD_SCHEMA').path[0]) as SqlColumn).field;
    wanted.forEach(fieldOf);
    return {
      fields: request.schema?.map(fieldOf) ?? all,
      scan: (query) => planScan({ database, syntax, readers, from, columns, options, threads: context.threads }, query),
      close: () => readers.close(),
    };
  } catch (error) {
    await readers.close();
    throw error;
  }
}
