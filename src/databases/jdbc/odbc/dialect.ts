import { loadDriver } from '../../common/drivers.js';
import type { Database, OpenDatabase } from '../dialect.js';
import type { Settings } from '../options.js';
import type { Backend } from './backend.js';
import { OdbcConnection } from './connection.js';
import { type Driver, type Handle, type Pool, valuesOf } from './driver.js';
import { postgresBackend } from './postgres.js';
import { sqliteBackend } from './sqlite.js';
import { mysqlBackend, oracleBackend, sqlServerBackend, standardBackend } from './standard.js';

/** The odbc package has no call that names the database, so it is known by the statements that it answers. */
const SIGNS: [sql: string, answer: RegExp, backend: Backend][] = [
  ['SELECT version()', /^PostgreSQL (?!8\.)/, postgresBackend],
  ['SELECT sqlite_version()', /^3/, sqliteBackend],
  ['SELECT @@sql_mode', /^/, mysqlBackend],
  ['SELECT @@version', /Microsoft/, sqlServerBackend],
  ['SELECT dummy FROM sys.dual', /X/, oracleBackend],
];

async function backendOf(handle: Handle): Promise<Backend> {
  for (const [sql, answer, backend] of SIGNS) {
    const rows = await handle.query(sql, null).then(valuesOf, () => []);
    if (rows.length > 0 && answer.test(String(rows[0][0]))) return backend;
  }
  return standardBackend;
}

function attributesOf(text: string): Map<string, string> {
  const pairs = [...text.matchAll(/([^;=]+)=\s*(?:\{((?:[^}]|\}\})*)\}|([^;]*))/g)];
  return new Map(
    pairs.map(([, name, braced, bare]) => [name.trim().toLowerCase(), braced?.replaceAll('}}', '}') ?? bare]),
  );
}

function attribute(name: string, value: string | undefined): string[] {
  if (value === undefined) return [];
  return [`${name}=${/^[\w.@-]*$/.test(value) ? value : `{${value.replaceAll('}', '}}')}}`}`];
}

function databaseOfUrl(settings: Settings): Database {
  const driver = loadDriver<Driver>('odbc', 'ODBC');
  const given = (settings.url as string).replace(/^(jdbc:)?odbc:(\/\/)?/i, '').replace(/;$/, '');
  const named = /^[^;]*=/.test(given) ? given : `DSN=${given}`;
  const login = [named, ...attribute('UID', settings.user), ...attribute('PWD', settings.password)].join(';');
  const attributes = attributesOf(named);
  const shown = ['dsn', 'driver', 'server', 'database'].filter((name) => attributes.has(name));
  const label = `odbc:${shown.map((name) => `${name}=${attributes.get(name)}`).join(';')}`;
  const loginTimeout = Math.ceil(settings.connectTimeout);
  const connect = (connectionString: string): Promise<Handle> =>
    driver.connect({ connectionString, loginTimeout, fetchArray: true });
  let backend: Backend | undefined;
  return {
    label,
    secrets: [settings.password, attributes.get('pwd'), attributes.get('password')],
    // A driver's wait for a lock cannot be interrupted, so a write never starts beside a read of the same database.
    shared: { key: label, size: Number.POSITIVE_INFINITY, queued: [], readsBlockWrites: true },
    async connect(purpose) {
      let handle: Handle | undefined;
      if (!backend) {
        handle = await connect(login);
        backend = await backendOf(handle);
      }
      if (!handle || (purpose === 'read' && backend.streaming)) {
        await handle?.close();
        handle = await connect(purpose === 'read' && backend.streaming ? `${login};${backend.streaming}` : login);
      }
      return new OdbcConnection(handle, true, backend, purpose, settings);
    },
  };
}

export const openDatabase: OpenDatabase = async (settings) => {
  const given = settings.connection as Pool | Handle | undefined;
  if (!given) return databaseOfUrl(settings);
  const isPool = 'connect' in given;
  return {
    label: `ODBC ${isPool ? 'pool' : 'connection'}`,
    shared: {
      key: given,
      size: isPool ? given.maxSize : 1,
      queued: isPool ? [] : ['read', 'write'],
      readsBlockWrites: true,
    },
    async connect(purpose) {
      const handle = isPool ? await given.connect() : given;
      return new OdbcConnection(handle, isPool, await backendOf(handle), purpose, settings);
    },
  };
};
