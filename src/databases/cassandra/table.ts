// Looks a table up, or creates it. A table that rowrace creates has its exact schema in its comment.

import type { metadata } from 'cassandra-driver';
import { fieldFinder } from '../../columns/conform.js';
import { locate, quote, RowraceError } from '../../errors.js';
import { didYouMean } from '../../options/suggest.js';
import { formatDdl, parseDdl } from '../../schema/ddl.js';
import { doubleQuoted, singleQuoted } from '../../schema/quoting.js';
import { childFields, type DataType, type Field, field } from '../../schema/types.js';
import { required, type TimestampMode } from '../common/options.js';
import { codecOf } from './codecs.js';
import type { Connection } from './connection.js';
import { type CqlType, cqlTypeOf, type DriverType, TypeSpeller } from './cql-type.js';
import type { Codec } from './scalar-codecs.js';
import type { WriteOptions } from './source.js';

const COMMENT_START = 'rowrace schema 1: ';

export interface Table {
  id: string;
  /** The keys first, then the rest by name. */
  columns: { name: string; cql: CqlType }[];
  partitionKey: string[];
  clusteringKey: string[];
  /** The schema of the rows that it was created for. */
  recorded: Field[];
}

/** A column of a table, and how it becomes one of ours. */
export interface Binding {
  name: string;
  cql: CqlType;
  codec: Codec;
}

function recordedIn(comment: string): Field[] {
  try {
    return comment.startsWith(COMMENT_START) ? parseDdl(comment.slice(COMMENT_START.length)) : [];
  } catch {
    return [];
  }
}

export async function findTable({ link, client, keyspace, table }: Connection): Promise<Table | undefined> {
  const found = await link.call(() => client.metadata.getTable(keyspace, table));
  if (!found) return undefined;
  const sql = 'SELECT id FROM system_schema.tables WHERE keyspace_name = ? AND table_name = ?';
  const { rows } = await link.call(() => client.execute(sql, [keyspace, table]));
  const namesOf = (columns: metadata.ColumnInfo[]): string[] => columns.map(({ name }) => name);
  const columns = new Map(
    [...found.partitionKeys, ...found.clusteringKeys, ...found.columns].map(({ name, type }) => [name, type]),
  );
  return {
    id: String(rows[0]?.id ?? link.label),
    columns: [...columns].map(([name, type]) => ({ name, cql: cqlTypeOf(type as DriverType) })),
    partitionKey: namesOf(found.partitionKeys),
    clusteringKey: namesOf(found.clusteringKeys),
    recorded: recordedIn(found.comment ?? ''),
  };
}

function bind({ name, cql }: Table['columns'][number], wanted?: DataType, mode?: TimestampMode): Binding {
  try {
    return { name, cql, codec: codecOf(cql, wanted, mode) };
  } catch (error) {
    throw locate(error, { column: name });
  }
}

/** The table's column for each of `fields`. */
export function bindFields({ columns }: Table, fields: Field[], mode?: TimestampMode): Binding[] {
  const find = fieldFinder(columns as unknown as Field[], fields);
  return fields.map(({ name, type }) => {
    const column = columns[find(name)];
    if (column) return bind(column, type, mode);
    const hint =
      didYouMean(
        name,
        columns.map((each) => each.name),
      ) || '; add it with ALTER TABLE, or leave it out';
    throw new RowraceError('SCHEMA_MISMATCH', `the table has no such column${hint}`, { column: name });
  });
}

/** The recorded columns that the table still has, then its others. */
export function fieldsOf({ columns, recorded }: Table): Field[] {
  const others = new Map(columns.map((column) => [column.name, column]));
  const kept = recorded.flatMap(({ name, type }) => {
    const column = others.get(name);
    others.delete(name);
    // A column with no type of its own was created as text, which others may since have filled.
    return column ? field(name, hasVoid(type) ? bind(column, type).codec.type : type) : [];
  });
  return [...kept, ...[...others.values()].map((column) => field(column.name, bind(column).codec.type))];
}

function hasVoid(type: DataType): boolean {
  return type.kind === 'null' || childFields(type).some((member) => hasVoid(member.type));
}

export async function createTable(connection: Connection, fields: Field[], options: WriteOptions): Promise<Table> {
  const { link, client, keyspace, target } = connection;
  if (!client.metadata.keyspaces[keyspace]) {
    throw new RowraceError('NOT_FOUND', 'there is no such keyspace; create it, or check option keyspace', {
      path: link.label,
    });
  }
  required(options.partitionKey[0], 'partitionKey', 'id, to create the table; rows with equal keys replace each other');
  const find = fieldFinder(fields);
  const [partition, clustering] = (['partitionKey', 'clusteringKey'] as const).map((option) =>
    options[option].map((name) => {
      if (find(name) >= 0) return doubleQuoted(fields[find(name)].name);
      throw new RowraceError('BAD_OPTION', `option ${option} names ${quote(name)}, which is no column`);
    }),
  );
  const speller = new TypeSpeller(keyspace, options.timestampMode);
  const columns = fields.map(({ name, type }) => `${doubleQuoted(name)} ${speller.spell(type)}`).join(', ');
  const key = [`(${partition.join(', ')})`, ...clustering].join(', ');
  const comment = singleQuoted(COMMENT_START + formatDdl(fields));
  const create = `CREATE TABLE IF NOT EXISTS ${target} (${columns}, PRIMARY KEY (${key})) WITH comment = ${comment}`;
  for (const statement of [...speller.statements, create]) await link.call(() => client.execute(statement));
  await link.call(() => client.metadata.refreshKeyspace(keyspace));
  return (await findTable(connection)) as Table;
}
