// Where clients come from: a URL, the caller's pool, or the caller's own client.
import { connect } from 'node:net';
import type { Client, ClientConfig, Pool } from 'pg';
import { parseServerUrl } from '../../common/address.js';
import { loadDriver } from '../../common/drivers.js';
import { type Lender, type Loan, ownClient } from '../loans.js';
import type { Settings } from '../options.js';
import { tlsOf } from '../tls.js';

const KEEP_ALIVE_MS = 10_000;
const CANCEL_WAIT_MS = 2000;
const CANCEL_REQUEST_CODE = 80_877_102;

async function connectClient(config: ClientConfig): Promise<Loan<Client>> {
  const client = new (loadDriver<typeof import('pg')>('pg', 'PostgreSQL').Client)(config);
  client.on('error', () => {});
  const end = (broken: boolean): Promise<void> => {
    if (broken) client.connection.stream.destroy();
    return client.end();
  };
  try {
    await client.connect();
  } catch (error) {
    await end(true);
    throw error;
  }
  return { client, end };
}

async function clientsOfUrl(settings: Settings, defaultPort?: number): Promise<Lender<Client>> {
  const address = parseServerUrl(settings.url as string, settings);
  const { host, port = defaultPort, database, user, password, properties, label } = address;
  const tls = await tlsOf(settings, address, 'PG');
  const schema = properties.get('currentschema')?.replace(/[\s\\]/g, '\\$&');
  const config: ClientConfig = {
    host,
    port,
    database,
    user,
    password,
    options: [properties.get('options') ?? process.env.PGOPTIONS, schema && `-c search_path=${schema}`]
      .join(' ')
      .trim(),
    application_name: properties.get('application_name') ?? properties.get('applicationname'),
    fallback_application_name: 'rowrace',
    connectionTimeoutMillis: settings.connectTimeout * 1000,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
  };
  let secure = tls.mode !== 'disable' && !(host ?? process.env.PGHOST)?.startsWith('/');
  const borrow = async (): Promise<Loan<Client>> => {
    try {
      return await connectClient({ ...config, ssl: secure && { ...tls.options } });
    } catch (error) {
      if (tls.mode !== 'prefer' || !/does not support SSL|SSL (on|encryption)/.test(String(error))) throw error;
      secure = false;
      return connectClient({ ...config, ssl: false });
    }
  };
  return { label, secrets: [password ?? process.env.PGPASSWORD], borrow };
}

export async function clientsOf(settings: Settings, defaultPort?: number): Promise<Lender<Client>> {
  const handle = settings.connection as Pool | Client | undefined;
  if (!handle) return clientsOfUrl(settings, defaultPort);
  if (!('totalCount' in handle)) return ownClient('PostgreSQL client', handle);
  const borrow = async (): Promise<Loan<Client>> => {
    const client = await handle.connect();
    const end = async (broken: boolean): Promise<void> => {
      if (broken) client.on('error', () => {}).connection.stream.destroy();
      client.release(broken);
    };
    return { client, end };
  };
  return { label: 'PostgreSQL pool', shared: { key: handle, size: handle.options.max, queued: [] }, borrow };
}

/** Asks the server to stop what `client` is running. It would not notice a closed socket until it next had rows. */
export function cancelStatement(client: Client): Promise<void> {
  const { host, port, processID, secretKey } = client as Client & { processID: number; secretKey: number };
  const request = Buffer.alloc(16);
  for (const [i, word] of [16, CANCEL_REQUEST_CODE, processID, secretKey].entries()) request.writeInt32BE(word, 4 * i);
  const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
  return new Promise((resolve) => {
    socket.setTimeout(CANCEL_WAIT_MS, () => socket.destroy());
    socket.on('error', () => {}).on('close', () => resolve());
    socket.resume().write(request);
  });
}
