// Turns a query into SELECT statements, one for each partition.
import type { Batch } from '../../columns/batch.js';
import { columnValues, type Scalar } from '../../columns/scalar.js';
import { printable } from '../../errors.js';
import { columnRefs } from '../../filter/inspect.js';
import { findColumn } from '../../filter/names.js';
import type { Query, Scan } from '../../streams/contract.js';
import { conditionsOf } from './conditions.js';
import type { Database, From, SqlColumn, Syntax } from './dialect.js';
import { spareConnections } from './leases.js';
import type { JdbcReadOptions } from './options.js';
import { rangeConditions } from './partitions.js';
import type { Readers } from './readers.js';

/** The condition that selects a partition, or null for all rows. */
export type Split = { where: string | null };

interface Table {
  database: Database;
  syntax: Syntax;
  readers: Readers;
  from: From;
  columns: Map<string, SqlColumn>;
  options: JdbcReadOptions;
  threads: number;
}

const MAX_SQL_SHOWN = 4000;
const PARTITIONS_SHOWN = 12;

async function selectValue({ readers, from }: Table, sql: string, column: SqlColumn): Promise<Scalar | null> {
  let value: Scalar | null = null;
  for await (const batch of readers.read(from.prefix + sql, from.params, [column])) {
    value = columnValues(batch.columns[0])[0] as Scalar | null;
  }
  return value;
}

async function splitsOf(table: Table): Promise<Split[]> {
  const { options, columns, from, syntax } = table;
  let conditions = options.predicates ?? [];
  if (options.partitionColumn !== undefined) {
    const fields = [...columns.values()].map(({ field }) => field);
    const unquoted = options.partitionColumn.replace(/^(["`])(.+)\1$/, '$2');
    const column = columns.get(findColumn([unquoted], fields, 'BAD_OPTION').path[0]) as SqlColumn;
    conditions = await rangeConditions(column, options, syntax, (aggregate) =>
      selectValue(table, `SELECT ${aggregate}(${column.operand ?? column.select}) FROM ${from.sql}`, column),
    );
  }
  return conditions.length > 0 ? conditions.map((where) => ({ where })) : [{ where: null }];
}

function concurrencyOf({ options, threads, database }: Table, splits: Split[]): number {
  // The read has one connection already, so taking as many as are spare leaves one for the sink.
  const allowed = Math.min(options.numPartitions ?? threads, spareConnections(database.shared));
  return Math.max(1, Math.min(splits.length, allowed));
}

function detailsOf({ database }: Table, splits: Split[], sql: string): Record<string, string> {
  const details: Record<string, string> = { Database: printable(database.label) };
  details.SQL = printable(sql.length > MAX_SQL_SHOWN ? `${sql.slice(0, MAX_SQL_SHOWN)}…` : sql);
  if (splits[0].where === null) return details;
  const shown = splits.slice(0, PARTITIONS_SHOWN).map(({ where }) => printable(where as string));
  if (splits.length > shown.length) shown.push(`… ${splits.length - shown.length} more`);
  return { ...details, Predicates: `[${shown.join(', ')}]` };
}

export async function planScan(table: Table, query: Query): Promise<Scan<Split>> {
  const { syntax, readers, from, options } = table;
  const conditions = conditionsOf(options.pushDownPredicate ? query.filters : [], table.columns, syntax);
  const leftOver = query.filters.filter((filter) => !conditions.get(filter)?.exact);
  const names = new Set([...query.columns, ...leftOver.flatMap(columnRefs).map(({ path }) => path[0])]);
  const columns = [...names].map((name) => table.columns.get(name) as SqlColumn);
  const splits = await splitsOf(table);
  const concurrency = concurrencyOf(table, splits);
  if (concurrency > 1) await readers.shareSnapshot();

  const distinct =
    query.distinct && leftOver.length === 0 && columns.length > 0 && columns.every(({ operand }) => operand);
  const limited = options.pushDownLimit && leftOver.length === 0 && distinct === query.distinct;
  const ending = limited && query.limit !== undefined ? syntax.limit(query.limit) : '';
  const rowsOf = ({ where }: Split): string => {
    const all = [...conditions.values()].map(({ sql }) => sql).concat(where === null ? [] : `(${where})`);
    return `FROM ${from.sql}${all.length > 0 ? ` WHERE ${all.join(' AND ')}` : ''}`;
  };
  const list = distinct
    ? `DISTINCT ${columns.map((column, i) => `${column.distinctBySelect ? column.select : column.operand} AS c${i}`).join(', ')}`
    : columns.map(({ select }) => select).join(', ');
  const statementOf = (split: Split): string => `${from.prefix}SELECT ${list || '1'} ${rowsOf(split)}${ending}`;

  const count = async (split: Split): Promise<number> => {
    const column = await readers.use(async (session) => session.countColumn);
    const rows = distinct ? `FROM (SELECT ${list} ${rowsOf(split)}) rowrace_distinct` : rowsOf(split);
    return Number(await selectValue(table, `SELECT ${column.select} ${rows}`, column));
  };
  async function* readNoColumns(split: Split): AsyncGenerator<Batch> {
    yield { fields: [], columns: [], rows: await count(split) };
  }

  return {
    splits,
    concurrency,
    pushed: [...conditions.keys()],
    exact: query.filters.filter((filter) => conditions.get(filter)?.exact),
    distinct: distinct && splits.length === 1,
    details: detailsOf(table, splits, statementOf({ where: null })),
    read: (split) =>
      columns.length > 0 ? readers.read(statementOf(split), from.params, columns) : readNoColumns(split),
    async count() {
      let total = 0;
      for (const split of splits) total += await count(split);
      return total;
    },
  };
}
