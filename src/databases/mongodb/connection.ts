import type * as Mongodb from 'mongodb';
import { RowraceError } from '../../errors.js';
import type { RunContext } from '../../streams/contract.js';
import { loadDriver } from '../common/drivers.js';
import { Link } from '../common/link.js';
import { required } from '../common/options.js';
import { briefly } from '../common/upload.js';
import type { ConnectionOptions } from './source.js';

const HOST = String.raw`(?:\[[^\]]+\]|[^:/?@,]+)(?::\d+)?`;
// Strict, so that a part of a password that was not escaped is never taken for a host, and shown.
const ADDRESS = new RegExp(
  String.raw`^(?<scheme>mongodb(?:\+srv)?://)(?<login>[^:/?@]*(?::(?<password>[^:/?@]*))?@)?(?<hosts>${HOST}(?:,${HOST})*)` +
    String.raw`(?:/(?<path>[^?@]*))?(?<query>\?.*)?$`,
);

/** Each value keeps its BSON type, so that none is rounded. */
export const EXACT_VALUES = { promoteValues: false, promoteLongs: false, bsonRegExp: true } as const;

export function driver(): typeof Mongodb {
  return loadDriver('mongodb', 'MongoDB');
}

export interface Connection {
  link: Link;
  database: Mongodb.Db;
  collection: Mongodb.Collection;
  /** Undefined when there is no such collection. */
  info: Mongodb.CollectionInfo | undefined;
}

/** The connection is closed when the run ends. */
export async function connect(options: ConnectionOptions, context: RunContext): Promise<Connection> {
  const { MongoClient } = driver();
  const url = required(options.url, 'url', 'mongodb://host/database');
  const address = ADDRESS.exec(url)?.groups;
  if (!address) {
    const reason =
      'option url is not of the form mongodb://user:password@host/database; escape any : / ? @ in the password';
    throw new RowraceError('BAD_OPTION', reason);
  }
  const { scheme, login = '', hosts, path = '', query = '' } = address;
  const [inUrl, ...rest] = path.split('.');
  const databaseName = required(options.database ?? inUrl, 'database', 'shop');
  const name = required(options.collection ?? rest.join('.'), 'collection', 'orders');
  const label = `${scheme}${hosts}/${databaseName}.${name}`;
  const link = new Link(label, address.password, context.signal);

  const timeouts = Object.entries({
    serverSelectionTimeoutMS: Math.ceil(options.connectTimeout * 1000),
    socketTimeoutMS: Math.ceil(options.queryTimeout * 1000),
  }).filter(([key]) => !query.toLowerCase().includes(`${key.toLowerCase()}=`));
  const settings = { ...Object.fromEntries(timeouts), forceServerObjectId: true };
  return link.call(async () => {
    const client = new MongoClient(`${scheme}${login}${hosts}/${inUrl}${query}`, settings);
    const connecting = client.connect();
    context.defer(async () => {
      // A client that is closed while it connects goes on connecting.
      await briefly(connecting);
      await client.close();
    });
    const database = (await connecting).db(databaseName);
    const found = await database.listCollections({ name }, { nameOnly: false }).toArray();
    const info = found.find((collection) => collection.name === name);
    return { link, database, collection: database.collection(name), info };
  });
}

/** The same by whichever address the collection is reached, where the server gives collections a UUID. */
export function identityOf({ link, info }: Connection): string {
  return info?.info?.uuid?.toString('hex') ?? link.label;
}
