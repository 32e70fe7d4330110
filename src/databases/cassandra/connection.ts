import { isIPv6 } from 'node:net';
import type * as Cassandra from 'cassandra-driver';
import { doubleQuoted } from '../../schema/quoting.js';
import type { RunContext } from '../../streams/contract.js';
import { parseServerUrl } from '../common/address.js';
import { loadDriver } from '../common/drivers.js';
import { Link } from '../common/link.js';
import { required } from '../common/options.js';
import { readPem } from '../common/pem.js';
import { briefly } from '../common/upload.js';
import type { ConnectionOptions } from './source.js';

const DEFAULT_PORT = 9042;

export function driver(): typeof Cassandra {
  return loadDriver('cassandra-driver', 'Cassandra');
}

export interface Connection {
  link: Link;
  client: Cassandra.Client;
  keyspace: string;
  table: string;
  /** The table as CQL names it. */
  target: string;
}

function balancingPolicy(localDC: string | undefined): Cassandra.policies.loadBalancing.LoadBalancingPolicy {
  const { DCAwareRoundRobinPolicy, TokenAwarePolicy } = driver().policies.loadBalancing;
  const policy = new DCAwareRoundRobinPolicy(localDC as string);
  const init = policy.init.bind(policy);
  // The driver wants to be told the data centre. Spark takes that of the host that answered, which is listed first.
  policy.init = (client, hosts, callback) => {
    Object.assign(policy, { localDc: localDC ?? hosts.values()[0]?.datacenter });
    init(client, hosts, callback);
  };
  return new TokenAwarePolicy(policy);
}

/** The connection is closed when the run ends. */
export async function connect(options: ConnectionOptions, context: RunContext): Promise<Connection> {
  const { Client, types } = driver();
  const url = options.url ?? `cassandra://${required(options.host, 'url', 'cassandra://host/keyspace')}`;
  const { host, user, password, database, ...address } = parseServerUrl(url, options);
  const hosts = required(host, 'url', 'cassandra://host/keyspace');
  const port = options.port ?? address.port ?? DEFAULT_PORT;
  const [table, prefix] = required(options.table, 'table', 'orders')
    .split(/\.(?=[^.]*$)/)
    .reverse();
  const keyspace = required(prefix ?? options.keyspace ?? database, 'keyspace', 'shop');
  const link = new Link(`cassandra://${hosts}:${port}/${keyspace}.${table}`, password, context.signal);

  const ca = await readPem(options.sslrootcert);
  const level = options.consistency.toLowerCase().replace(/_(.)/, (_, letter) => letter.toUpperCase());
  const client = new Client({
    contactPoints: hosts.split(',').map((name) => (isIPv6(name) ? `[${name}]:${port}` : name.trim())),
    protocolOptions: { port },
    credentials: user === undefined ? undefined : { username: user, password: password ?? '' },
    sslOptions: options.ssl || ca ? { ca, rejectUnauthorized: true } : undefined,
    socketOptions: { connectTimeout: options.connectTimeoutMS, readTimeout: options.readTimeoutMS },
    policies: { loadBalancing: balancingPolicy(options.localDC) },
    queryOptions: { consistency: types.consistencies[level as 'one'], isIdempotent: true },
    encoding: { map: Map, useBigIntAsLong: true, useBigIntAsVarint: true, copyBuffer: false },
    monitorReporting: { enabled: false },
  });
  const connecting = client.connect();
  context.defer(async () => {
    await briefly(connecting);
    await client.shutdown();
  });
  await link.call(() => connecting);
  return { link, client, keyspace, table, target: `${doubleQuoted(keyspace)}.${doubleQuoted(table)}` };
}
