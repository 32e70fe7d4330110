import type * as Mongodb from 'mongodb';
import { RowraceError } from '../../errors.js';
import type { RunContext } from '../../streams/contract.js';
import { loadDriver } from '../common/drivers.js';
import { Link } from '../common/link.js';
import { required } from '../common/options.js';
import { briefly } from '../common/upload.js';
import type { ConnectionOptions } from './source.js';

const ADDRESS = /^(?<scheme>mongodb(?:\+srv)?:\/\/)(?:[^:]*(?::(?<password>.*))?@)?(?<hosts>[^/?]*)\/?(?<path>[^?]*)/s;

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
  if (!address) throw new RowraceError('BAD_OPTION', 'option url must start with mongodb:// or mongodb+srv://');
  const [inUrl, ...rest] = address.path.split('.');
  const databaseName = required(options.database ?? inUrl, 'database', 'shop');
  const name = required(options.collection ?? rest.join('.'), 'collection', 'orders');
  const label = `${address.scheme}${address.hosts}/${databaseName}.${name}`;
  const link = new Link(label, address.password, context.signal);

  const timeouts = Object.entries({
    serverSelectionTimeoutMS: Math.ceil(options.connectTimeout * 1000),
    socketTimeoutMS: Math.ceil(options.queryTimeout * 1000),
  }).filter(([key]) => !url.toLowerCase().includes(`${key.toLowerCase()}=`));
  const settings = { ...Object.fromEntries(timeouts), forceServerObjectId: true };
  return link.call(async () => {
    const client = new MongoClient(url.replace(/(?<=\/\/[^/]*\/[^/?.@]*)\.[^?@]*(?=\?|$)/, ''), settings);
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
