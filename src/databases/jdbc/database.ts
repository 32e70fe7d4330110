import { quote, RowraceError } from '../../errors.js';
import type { RunContext } from '../../streams/contract.js';
import { type DialectName, dialectOfUrl } from './address.js';
import type { Database, OpenDatabase } from './dialect.js';
import type { Settings } from './options.js';

const DIALECTS: Record<DialectName, () => Promise<{ openDatabase: OpenDatabase }>> = {
  postgres: () => import('./postgres/dialect.js'),
  redshift: () => import('./redshift/dialect.js'),
  sqlite: () => import('./sqlite/dialect.js'),
  mysql: () => import('./mysql/dialect.js'),
  odbc: () => import('./odbc/dialect.js'),
};

function dialectOfHandle(handle: object): DialectName | undefined {
  if ('pragma' in handle) return 'sqlite';
  if ('escapeId' in handle) return 'mysql';
  if ('totalCount' in handle || 'escapeIdentifier' in handle) return 'postgres';
  return 'callProcedure' in handle || 'freeConnections' in handle ? 'odbc' : undefined;
}

function chooseDialect({ url, connection, dialect }: Settings): DialectName {
  if ((url === undefined) === (connection === undefined)) {
    throw new RowraceError('BAD_OPTION', 'name the database with either option url or option connection');
  }
  const found = dialect ?? (connection ? dialectOfHandle(connection) : dialectOfUrl(url as string));
  if (found) return found;
  if (connection) {
    const drivers = 'pg, better-sqlite3, mysql2 or odbc';
    throw new RowraceError('BAD_OPTION', `option connection is not a pool or a connection of ${drivers}`);
  }
  const scheme = /^jdbc:\w+:|^\w+:(?=\/\/)/.exec(url as string)?.[0];
  throw new RowraceError(
    'BAD_OPTION',
    `option url ${scheme ? `starts with ${quote(scheme)}, which has no dialect` : 'names no database'}; start it ` +
      'with postgres://, redshift://, mysql:// or sqlite:, or reach any other database with odbc:',
  );
}

/** `path` is the argument of `load()` or `save()`: the database, or else its table. */
export function withPath<Options extends Settings>(options: Options, path: string | undefined): Options {
  if (path === undefined) return options;
  if (options.url === undefined && options.connection === undefined) return { ...options, url: path };
  if (options.dbtable === undefined && options.query === undefined) return { ...options, dbtable: path };
  throw new RowraceError('BAD_USAGE', 'the options name both the database and its table, so leave the path out');
}

export async function openDatabase(settings: Settings, context: RunContext): Promise<Database> {
  return (await DIALECTS[chooseDialect(settings)]()).openDatabase(settings, context);
}
