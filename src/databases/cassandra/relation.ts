import type { types } from 'cassandra-driver';
import type { Batch } from '../../columns/batch.js';
import { batchBytes } from '../../columns/buffers.js';
import { conformBatch } from '../../columns/conform.js';
import { locate, RowraceError } from '../../errors.js';
import { doubleQuoted } from '../../schema/quoting.js';
import { type Field, field } from '../../schema/types.js';
import type { Query, ReadRequest, Relation, RunContext, Scan } from '../../streams/contract.js';
import { FIRST_PAGE_SIZE, nextPageSize } from '../common/pages.js';
import { markInUse } from '../common/save-mode.js';
import { batchOfTuples, fieldsToRead } from '../common/tuples.js';
import { decodeOrNull } from './codecs.js';
import { type Connection, connect } from './connection.js';
import { planRestrictions } from './restrictions.js';
import type { ReadOptions } from './source.js';
import { planSplits, type Split, tokenBytes } from './splits.js';
import { type Binding, bindFields, fieldsOf, findTable, type Table } from './table.js';

interface Opened {
  connection: Connection;
  options: ReadOptions;
  table: Table;
  fields: Field[];
  /** By the names of `fields`. */
  bindings: Map<string, Binding>;
}

export async function openRelation(
  { options, schema }: ReadRequest<ReadOptions>,
  context: RunContext,
): Promise<Relation<Split>> {
  const connection = await connect(options, context);
  const table = await findTable(connection);
  if (!table) {
    const reason = 'there is no such table; check option keyspace and option table, whose letter case counts';
    throw new RowraceError('NOT_FOUND', reason, { path: connection.link.label });
  }
  markInUse(table.id, context);
  const fields = schema ?? fieldsOf(table);
  const bindings = new Map(bindFields(table, fields).map((binding, k) => [fields[k].name, binding]));
  const opened = { connection, options, table, fields, bindings };
  return { fields, scan: (query) => planScan(opened, query, context), close: async () => {} };
}

async function planScan(opened: Opened, query: Query, { threads }: RunContext): Promise<Scan<Split>> {
  const { connection, options, table, bindings } = opened;
  const { link, client, target } = connection;
  const fields = fieldsToRead(opened.fields, query);
  const selected = fields.map(({ name }) => bindings.get(name) as Binding);
  const { partition, clustering } = planRestrictions(table, bindings, options.pushdown ? query.filters : []);
  const limit = query.filters.length === 0 && !query.distinct ? query.limit : undefined;
  const splits = partition.length > 0 || limit !== undefined ? [null] : await planSplits(connection, options, threads);

  const restrictions = [...partition, ...clustering];
  const token = `token(${table.partitionKey.map(doubleQuoted).join(', ')})`;
  const conditions = [...(splits[0] ? [`${token} > ?`, `${token} <= ?`] : []), ...restrictions.map(({ cql }) => cql)];
  // Aliases, since a column may be named as a method of the driver's rows is.
  const columns = selected.map(({ name }, k) => `${doubleQuoted(name)} AS c${k}`);
  const cql = [
    `SELECT ${columns.join(', ') || doubleQuoted(table.partitionKey[0])} FROM ${target}`,
    ...(conditions.length > 0 ? [`WHERE ${conditions.join(' AND ')}`] : []),
    ...(partition.length === 0 && clustering.length > 0 ? ['ALLOW FILTERING'] : []),
  ].join(' ');
  const maxRows = Math.min(options.fetchsize, Math.max(1, limit ?? options.fetchsize));

  return {
    splits,
    concurrency: threads,
    pushed: restrictions.map(({ filter }) => filter),
    details: { CQL: cql },
    async *read(split) {
      const values = [...(split ?? []).map(tokenBytes), ...restrictions.flatMap((each) => each.values)];
      let pageState: string | undefined;
      let fetchSize = Math.min(FIRST_PAGE_SIZE, maxRows);
      let left = limit ?? Number.POSITIVE_INFINITY;
      do {
        const page = await link.call(() => client.execute(cql, values, { prepare: true, fetchSize, pageState }));
        const batch = decodePage(page.rows, selected, fields, link.label);
        pageState = page.pageState;
        fetchSize = nextPageSize(fetchSize, batchBytes(batch), maxRows);
        left -= batch.rows;
        yield batch;
      } while (pageState && left > 0);
    },
  };
}

function decodePage(rows: types.Row[], bindings: Binding[], fields: Field[], path: string): Batch {
  const aliases = bindings.map((_, k) => `c${k}`);
  const decodeRow = (row: types.Row) =>
    bindings.map(({ codec }, k) => {
      try {
        return decodeOrNull(codec, row[aliases[k]]);
      } catch (error) {
        throw locate(error, { path, column: fields[k].name });
      }
    });
  const decoded = fields.map(({ name }, k) => field(name, bindings[k].codec.type));
  return conformBatch(batchOfTuples(rows.map(decodeRow), decoded), fields);
}
