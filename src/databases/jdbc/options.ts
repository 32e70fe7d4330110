import { choice, custom, flag, ignored, integer, real, text } from '../../options/kinds.js';
import type { Option, OptionValues } from '../../options/table.js';

function parseList(input: unknown): unknown[] | undefined {
  if (typeof input !== 'string') return Array.isArray(input) ? input : undefined;
  try {
    const list: unknown = JSON.parse(input);
    return Array.isArray(list) ? list : undefined;
  } catch {
    return undefined;
  }
}

function parsePredicates(input: string | readonly string[]): string[] | undefined {
  const list = parseList(input);
  return list?.length && list.every((item) => typeof item === 'string') ? list : undefined;
}

function bound(doc: string): Option<string | undefined, string | number | bigint | Date> {
  return custom('a whole number, a date or a timestamp', undefined, doc, (input: string | number | bigint | Date) => {
    if (input instanceof Date) return Number.isNaN(input.getTime()) ? undefined : input.toISOString();
    return typeof input === 'object' ? undefined : String(input);
  });
}

export const sslMode = choice(
  ['disable', 'prefer', 'require', 'verify-ca', 'verify-full'],
  undefined,
  'Whether TLS is used, and how much of the certificate is checked. The default is prefer.',
  {
    synonyms: {
      allow: 'prefer',
      disabled: 'disable',
      preferred: 'prefer',
      required: 'require',
      'no-verify': 'require',
      verify_ca: 'verify-ca',
      verify_identity: 'verify-full',
    },
  },
);

const connectionOptions = {
  url: text(undefined, 'The database: a JDBC URL, a native URL, or the path of a SQLite file.', { secret: true }),
  connection: custom(
    'a pool or a connection of pg, better-sqlite3, mysql2 or odbc',
    undefined,
    'Your own pool or connection, in place of `url`. It is given back, not closed.',
    (input: object) => (typeof input === 'object' ? input : undefined),
    { secret: true },
  ),
  dialect: choice(
    ['postgres', 'redshift', 'sqlite', 'mysql', 'odbc'],
    undefined,
    'The kind of database, where the URL or the connection does not tell.',
    { synonyms: { postgresql: 'postgres', mariadb: 'mysql' } },
  ),
  dbtable: text(undefined, 'A table or `schema.table`. For reading, also `(subquery) AS name`.'),
  user: text(undefined, 'The user, in place of the one in the URL.'),
  password: text(undefined, 'The password, in place of the one in the URL.', { secret: true }),
  ssl: flag(undefined, 'True is `sslmode=verify-full`, and false is `sslmode=disable`.'),
  sslmode: sslMode,
  sslrootcert: text(undefined, 'A PEM file of the certificate authorities to trust.'),
  sslcert: text(undefined, "A PEM file of the client's certificate."),
  sslkey: text(undefined, "A PEM file of the client's key."),
  sslpassword: text(undefined, 'The passphrase of `sslkey`.', { secret: true }),
  connectTimeout: real(30, 'Seconds to wait for a connection, or for a locked SQLite file. 0 is no limit.'),
  queryTimeout: real(0, 'Seconds to wait for a statement, or for its next rows. 0 is no limit.'),
  sessionInitStatement: text(undefined, 'SQL to run on each connection before it is used.'),
  numPartitions: integer(undefined, 'The partitions of a read, and the most connections used at once.', { min: 1 }),
  ...ignored(
    'driver',
    'connectionProvider',
    'keytab',
    'principal',
    'refreshKrb5Config',
    'preferTimestampNTZ',
    'pushDownAggregate',
    'pushDownOffset',
    'pushDownTableSample',
  ),
};

export const jdbcReadOptions = {
  ...connectionOptions,
  query: text(undefined, 'A SELECT statement, in place of `dbtable`.'),
  params: custom(
    'an array, or a JSON array as text',
    undefined,
    'Values for the placeholders of `query`.',
    (input: string | readonly unknown[]) => parseList(input),
  ),
  prepareQuery: text('', 'SQL that goes before every SELECT, such as a WITH clause.'),
  customSchema: text(undefined, 'Other types for some of the columns, as DDL.'),
  fetchsize: integer(0, 'The rows in each fetch, and the most in a batch. With 0, batches are cut by size.'),
  readMode: choice(
    ['auto', 'copy', 'cursor'],
    'auto',
    'How PostgreSQL is read. `auto` is binary COPY, or a cursor when there are `params`.',
  ),
  partitionColumn: text(undefined, 'A number, date or timestamp column whose range is cut into `numPartitions`.'),
  lowerBound: bound('The start of the range that is cut. It filters nothing. The default is the least value.'),
  upperBound: bound('The end of the range that is cut. It filters nothing. The default is the greatest value.'),
  predicates: custom(
    'an array of SQL conditions, or a JSON array of them as text',
    undefined,
    'SQL conditions that each select one partition.',
    parsePredicates,
  ),
  pushDownPredicate: flag(true, 'Whether the database applies `where`.'),
  pushDownLimit: flag(true, 'Whether the database applies `limit`.'),
  checkTypes: flag(true, "Whether a SQLite table is scanned first, to find the types that hold its columns' values."),
  zeroDateTimeBehavior: choice(
    ['exception', 'convertToNull'],
    undefined,
    "What MySQL's zero dates become. The default is exception.",
  ),
};

export const jdbcWriteOptions = {
  ...connectionOptions,
  truncate: flag(false, 'Whether mode overwrite empties the table and keeps its definition.'),
  cascadeTruncate: flag(false, 'Whether `truncate` also empties the PostgreSQL tables that refer to this one.'),
  batchsize: integer(1000, 'The most rows in one INSERT.', { min: 1 }),
  isolationLevel: choice(
    ['NONE', 'READ_UNCOMMITTED', 'READ_COMMITTED', 'REPEATABLE_READ', 'SERIALIZABLE'],
    'READ_UNCOMMITTED',
    "The transaction's isolation. With NONE there is no transaction, and a failed write leaves its earlier rows.",
  ),
  createTableOptions: text('', 'SQL that follows the columns in CREATE TABLE.'),
  createTableColumnTypes: text(undefined, 'Types for some columns of a new table, as in `name VARCHAR(64), id INT`.'),
};

export type JdbcReadOptions = OptionValues<typeof jdbcReadOptions>;
export type JdbcWriteOptions = OptionValues<typeof jdbcWriteOptions>;

/** The options of either direction, as a dialect sees them. */
export type Settings = OptionValues<typeof connectionOptions> & Partial<JdbcReadOptions> & Partial<JdbcWriteOptions>;
