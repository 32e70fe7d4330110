import { custom, flag, ignored, integer, real, text } from '../../options/kinds.js';
import type { OptionValues } from '../../options/table.js';
import type { Source } from '../../streams/contract.js';
import { timestampMode } from '../common/options.js';

const sharedOptions = {
  url: text(undefined, 'The REST gateway: `hbase://host:port`, `hbase+https://host:port`, or its HTTP address.', {
    secret: true,
  }),
  table: text(undefined, 'A table, or `namespace:table`.', { aliases: ['hbase.table', 'dbtable'] }),
  columns: text(undefined, 'Where each column is kept, as in `id BIGINT :key, name STRING info:name`.', {
    aliases: ['hbase.columns.mapping'],
  }),
  catalog: custom(
    "Spark's catalog, as JSON or an object",
    undefined,
    'The table and where each column is kept, in place of `table` and `columns`.',
    (input: string | object) => (typeof input === 'string' ? input : JSON.stringify(input)),
  ),
  rowKey: text(undefined, 'The column that is the row key, in place of `columns`. The rest are in `columnFamily`.'),
  columnFamily: text('d', 'With `rowKey`, the family of the other columns.'),
  user: text(undefined, 'The user for basic authentication, in place of the one in the URL.'),
  password: text(undefined, 'The password, in place of the one in the URL.', { secret: true }),
  sslrootcert: text(undefined, 'A PEM file of the certificate authorities to trust.'),
  queryTimeout: real(120, 'Seconds to wait for the gateway. 0 is no limit.'),
  timestampMode,
  ...ignored('hbase.spark.use.hbasecontext', 'hbase.spark.config.location', 'hbase.spark.pushdown.columnfilter'),
};

const readOptions = {
  ...sharedOptions,
  fetchsize: integer(1000, 'The most rows in each fetch.', { min: 1, aliases: ['hbase.spark.query.cachedrows'] }),
  cacheBlocks: flag(true, "Whether the scan fills the servers' block cache.", {
    aliases: ['hbase.spark.query.cacheblocks'],
  }),
  minTimestamp: integer(undefined, 'Reads only cells written at or after this time, in milliseconds since 1970.', {
    aliases: ['hbase.spark.query.timerange.start'],
  }),
  maxTimestamp: integer(undefined, 'Reads only cells written before this time, in milliseconds since 1970.', {
    aliases: ['hbase.spark.query.timerange.end'],
  }),
  ...ignored('hbase.spark.query.batchsize', 'hbase.spark.bulkget.size'),
};

const writeOptions = {
  ...sharedOptions,
  batchsize: integer(1000, 'The most rows in one request.', { min: 1 }),
  cellTimestamp: integer(
    undefined,
    'The time that the cells carry, in milliseconds since 1970. The default is the present.',
    {
      aliases: ['hbase.spark.query.timestamp'],
    },
  ),
  ...ignored('newtable'),
};

export type SharedOptions = OptionValues<typeof sharedOptions>;
export type ReadOptions = OptionValues<typeof readOptions>;
export type WriteOptions = OptionValues<typeof writeOptions>;

export const hbaseSource: Source = {
  name: 'hbase',
  readOptions,
  writeOptions,
  recognizes: (address) => /^hbase(\+https?)?:\/\//i.test(address),
  module: new URL('./index.js', import.meta.url).href,
};
