// Where clients come from: a URL, the caller's pool, or the caller's own connection.
import { once } from 'node:events';
import { promisify } from 'node:util';
import { parseServerUrl } from '../../common/address.js';
import { loadDriver } from '../../common/drivers.js';
import { type Lender, type Loan, ownClient } from '../loans.js';
import type { Settings } from '../options.js';
import { tlsOf } from '../tls.js';
import type { Client, Driver, Pool } from './driver.js';

const KILL_WAIT_MS = 2000;

function drop(client: Client): void {
  client.on('error', () => {}).destroy();
  client.stream.destroy();
}

async function connectClient(config: object): Promise<Required<Loan<Client>>> {
  const client = loadDriver<Driver>('mysql2', 'MySQL').createConnection(config);
  client.on('error', () => {});
  const end = async (broken: boolean): Promise<void> => {
    const closed = client.stream.destroyed || once(client.stream, 'close').catch(() => {});
    if (broken) drop(client);
    else client.end(() => {});
    await closed;
  };
  try {
    await promisify(client.connect).call(client);
  } catch (error) {
    drop(client);
    throw error;
  }
  return { client, end };
}

async function clientsOfUrl(settings: Settings): Promise<Lender<Client>> {
  loadDriver('mysql2', 'MySQL');
  const address = parseServerUrl(settings.url as string, settings);
  const { host, port, database, user, password, properties, label } = address;
  const { mode, options } = await tlsOf(settings, address);
  const socketPath = properties.get('socket') ?? properties.get('socketpath');
  const config = { host, port, socketPath, database, user, password, connectTimeout: settings.connectTimeout * 1000 };
  let secure = mode !== 'disable' && socketPath === undefined;
  const borrow = async (): Promise<Loan<Client>> => {
    const ssl = secure ? { ...options, verifyIdentity: mode === 'verify-full' } : undefined;
    try {
      // The server is never allowed to ask for a file of this machine.
      return await connectClient({ ...config, ssl, flags: '-LOCAL_FILES' });
    } catch (error) {
      if (mode !== 'prefer' || (error as { code?: string }).code !== 'HANDSHAKE_NO_SSL_SUPPORT') throw error;
      secure = false;
      return borrow();
    }
  };
  return { label, secrets: [password], borrow };
}

export async function clientsOf(settings: Settings): Promise<Lender<Client>> {
  if (!settings.connection) return clientsOfUrl(settings);
  // The wrappers of mysql2/promise keep the real thing in one of these.
  const wrapper = settings.connection as { pool?: Pool; connection?: Client };
  const handle = wrapper.connection ?? wrapper.pool ?? (settings.connection as Pool | Client);
  if (!('getConnection' in handle)) return ownClient('MySQL connection', handle);
  const borrow = async (): Promise<Loan<Client>> => {
    const client = await promisify(handle.getConnection).call(handle);
    return { client, end: async (broken) => (broken ? drop(client) : client.release()) };
  };
  const size = handle.config.connectionLimit || Number.POSITIVE_INFINITY;
  return { label: 'MySQL pool', shared: { key: handle, size, queued: [] }, borrow };
}

/** Asks the server to stop what `client` is running. It would not notice a closed socket until it next had rows. */
export async function killStatement(client: Client): Promise<void> {
  const { host, port, socketPath, user, password, ssl } = client.config;
  const config = { host, port, socketPath, user, password, ssl: ssl || undefined, connectTimeout: KILL_WAIT_MS };
  const killer = await connectClient(config).catch(() => undefined);
  if (!killer) return;
  const kill = { sql: `KILL QUERY ${client.threadId}`, timeout: KILL_WAIT_MS };
  await killer.end(await new Promise((resolve) => killer.client.query(kill, (error) => resolve(error !== null))));
}
