import { choice, custom, flag, ignored, integer, text } from '../../options/kinds.js';
import type { OptionValues } from '../../options/table.js';
import type { Source } from '../../streams/contract.js';
import { names, timestampMode } from '../common/options.js';

const LEVELS = ['ANY', 'ONE', 'TWO', 'THREE', 'QUORUM', 'ALL', 'LOCAL_ONE', 'LOCAL_QUORUM', 'EACH_QUORUM'] as const;

/** The name that Spark's connector has for an option. */
function spark(suffix: string): { aliases: string[] } {
  return { aliases: [`spark.cassandra.${suffix}`] };
}

const connectionOptions = {
  url: text(undefined, 'The cluster, as `cassandra://user:password@host,host:port/keyspace`.', { secret: true }),
  host: text(undefined, 'Hosts with commas between, in place of `url`.', spark('connection.host')),
  port: integer(undefined, 'The port. The default is 9042.', { min: 1, max: 65_535, ...spark('connection.port') }),
  keyspace: text(undefined, 'The keyspace, in place of the one in the URL.'),
  table: text(undefined, 'A table, or `keyspace.table`.', { aliases: ['dbtable'] }),
  user: text(undefined, 'The user, in place of the one in the URL.', spark('auth.username')),
  password: text(undefined, 'The password, in place of the one in the URL.', {
    secret: true,
    ...spark('auth.password'),
  }),
  localDC: text(
    undefined,
    'The data centre to use. The default is that of the first host.',
    spark('connection.localDC'),
  ),
  ssl: flag(false, "Whether TLS is used. The server's certificate is checked.", spark('connection.ssl.enabled')),
  sslrootcert: text(undefined, 'A PEM file of the certificate authorities to trust. It turns `ssl` on.'),
  connectTimeoutMS: integer(5000, 'Milliseconds to wait for a connection.', {
    min: 1,
    ...spark('connection.timeoutMS'),
  }),
  readTimeoutMS: integer(120_000, 'Milliseconds to wait for a reply. 0 is no limit.', spark('read.timeoutMS')),
  ...ignored('cluster'),
};

const readOptions = {
  ...connectionOptions,
  consistency: choice(LEVELS, 'LOCAL_ONE', 'How many replicas must answer.', spark('input.consistency.level')),
  fetchsize: integer(1000, 'The most rows in each page.', { min: 1, ...spark('input.fetch.sizeInRows') }),
  numPartitions: integer(undefined, 'How many token ranges are read. The default follows from `partitionSizeMB`.', {
    min: 1,
    max: 100_000,
    aliases: ['splitCount'],
  }),
  partitionSizeMB: integer(512, 'The estimated megabytes in each token range.', {
    min: 1,
    ...spark('input.split.sizeInMB'),
  }),
  pushdown: flag(true, 'Whether the server applies the conditions on key columns.'),
};

const writeOptions = {
  ...connectionOptions,
  consistency: choice(LEVELS, 'LOCAL_QUORUM', 'How many replicas must acknowledge.', spark('output.consistency.level')),
  concurrentWrites: integer(64, 'The most rows being written at once.', {
    min: 1,
    max: 1024,
    ...spark('output.concurrent.writes'),
  }),
  partitionKey: names([], 'The partition key of a table that has to be created.'),
  clusteringKey: names([], 'The clustering columns of a table that has to be created.'),
  'confirm.truncate': flag(false, 'Lets mode overwrite empty the table, which cannot be undone.'),
  ignoreNulls: flag(false, 'Whether a null leaves the stored value as it is.', spark('output.ignoreNulls')),
  ttl: integer(undefined, 'Seconds after which the rows expire.', { max: 630_720_000, ...spark('output.ttl') }),
  writetime: custom(
    'microseconds since 1970',
    undefined,
    'The time that the writes carry. The default is the present.',
    (input: string | number | bigint) => (/^\d{1,18}$/.test(String(input)) ? String(input) : undefined),
    spark('output.timestamp'),
  ),
  timestampMode,
  ...ignored(
    'spark.cassandra.output.batch.size.rows',
    'spark.cassandra.output.batch.size.bytes',
    'spark.cassandra.output.batch.grouping.key',
    'spark.cassandra.output.batch.grouping.buffer.size',
  ),
};

export type ConnectionOptions = OptionValues<typeof connectionOptions> & { consistency: (typeof LEVELS)[number] };
export type ReadOptions = OptionValues<typeof readOptions>;
export type WriteOptions = OptionValues<typeof writeOptions>;

export const cassandraSource: Source = {
  name: 'cassandra',
  readOptions,
  writeOptions,
  recognizes: (address) => /^cassandra:\/\//i.test(address),
  module: new URL('./index.js', import.meta.url).href,
};
