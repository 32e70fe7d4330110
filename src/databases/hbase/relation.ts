import type { Batch } from '../../columns/batch.js';
import { conformBatch } from '../../columns/conform.js';
import type { StoredValue } from '../../columns/scalar.js';
import { quote, RowraceError } from '../../errors.js';
import { formatType } from '../../schema/ddl.js';
import { type Field, field } from '../../schema/types.js';
import type { Query, ReadRequest, Relation, RunContext, Scan } from '../../streams/contract.js';
import { markInUse } from '../common/save-mode.js';
import { batchOfTuples, fieldsToRead } from '../common/tuples.js';
import { type CellCodec, cellCodec } from './cells.js';
import { Gateway, type Region } from './gateway.js';
import { ALL_KEYS, END, intersect, type KeyRange, rangesOf } from './key-ranges.js';
import {
  checkFamilies,
  columnsFor,
  type MappedColumn,
  type Mapping,
  ROW_KEY,
  recordedMapping,
  resolveMapping,
  tableName,
} from './mapping.js';
import { hexOf, type Row, scanRange } from './scanner.js';
import type { ReadOptions } from './source.js';

const RANGES_SHOWN = 10;

interface Opened {
  gateway: Gateway;
  options: ReadOptions;
  mapping: Mapping;
  regions: Region[];
  fields: Field[];
}

export async function openRelation(
  { options, schema }: ReadRequest<ReadOptions>,
  context: RunContext,
): Promise<Relation<KeyRange>> {
  const gateway = await Gateway.open(options, tableName(options), context);
  const path = gateway.link.label;
  const table = await gateway.schema();
  if (!table) throw new RowraceError('NOT_FOUND', 'there is no such table; check option table', { path });
  const mapping = resolveMapping(options, recordedMapping(table), schema);
  checkFamilies(mapping, table, path);
  const fields = schema ?? mapping.columns.map(({ name, type }) => field(name, type));
  columnsFor(mapping, fields);
  const regions = await gateway.regions();
  markInUse(regions[0]?.name ?? path, context);
  const opened = { gateway, options, mapping, regions, fields };
  return { fields, scan: async (query) => planScan(opened, query, context), close: async () => {} };
}

/** Only the starts are used, so that a region that is splitting or missing leaves neither an overlap nor a gap. */
function rangesOfRegions(regions: Region[]): KeyRange[] {
  const starts = [...new Set(['', ...regions.map(({ startKey }) => hexOf(startKey ?? ''))])].sort();
  return starts.map((start, k) => [start, starts[k + 1] ?? END]);
}

/** A scan of just some cells would miss the rows that have none of them, so each row's first cell comes too. */
function cellFilter(columns: MappedColumn[]): string {
  const filters = columns
    .filter(({ cell }) => cell !== ROW_KEY)
    .map(({ cell }) => Buffer.from(cell.slice(cell.indexOf(':') + 1)).toString('base64'))
    .map((value) => ({ type: 'QualifierFilter', op: 'EQUAL', comparator: { type: 'BinaryComparator', value } }));
  return JSON.stringify({
    type: 'FilterList',
    op: 'MUST_PASS_ONE',
    filters: [{ type: 'FirstKeyOnlyFilter' }, ...filters],
  });
}

function planScan(
  { gateway, options, mapping, regions, fields: all }: Opened,
  query: Query,
  context: RunContext,
): Scan<KeyRange> {
  const { textTimestamps } = mapping;
  const codecOf = ({ type }: Field): CellCodec => cellCodec(type, textTimestamps ? 'text' : 'exact');
  const fields = fieldsToRead(all, query);
  const mapped = columnsFor(mapping, all);
  // Under the names that the relation has for them.
  const columns = fields.map((each) => ({ ...mapped[all.indexOf(each)], name: each.name }));
  const key = columns.find(({ cell }) => cell === ROW_KEY);
  const narrowed = query.filters.flatMap((filter) => {
    const ranges = key && rangesOf(filter, key, codecOf(key), textTimestamps);
    return ranges ? { filter, ranges } : [];
  });
  const wanted = narrowed.map(({ ranges }) => ranges).reduce(intersect, ALL_KEYS);

  const limit = query.filters.length === 0 && !query.distinct ? query.limit : undefined;
  const pageRows = Math.min(options.fetchsize, (limit ?? options.fetchsize) + 1);
  const { cacheBlocks, minTimestamp: startTime, maxTimestamp: endTime } = options;
  const model = { caching: pageRows, cacheBlocks, startTime, endTime, filter: cellFilter(columns) };
  const request = { model, pageCells: pageRows * Math.max(1, columns.length) };
  const decode = pageDecoder(columns, columns.map(codecOf), gateway.link.label);
  const shown = wanted.slice(0, RANGES_SHOWN).map(([start, end]) => `[${start}, ${end === END ? '' : end})`);
  return {
    splits: intersect(wanted, rangesOfRegions(regions)),
    concurrency: limit === undefined ? context.threads : 1,
    pushed: narrowed.map(({ filter }) => filter),
    details: { KeyRanges: shown.join(' ') + (wanted.length > RANGES_SHOWN ? ' …' : '') },
    async *read(range) {
      for await (const rows of scanRange(gateway, range, request)) yield conformBatch(decode(rows), fields);
    },
  };
}

function pageDecoder(columns: MappedColumn[], codecs: CellCodec[], path: string): (rows: Row[]) => Batch {
  const positions = new Map(columns.map(({ cell }, k) => [Buffer.from(cell).toString('base64'), k]));
  const keyAt = columns.findIndex(({ cell }) => cell === ROW_KEY);
  function decodeCell(k: number, base64: string, key: string): StoredValue {
    const bytes = Buffer.from(base64, 'base64');
    const value = codecs[k].decode(bytes);
    if (value !== undefined) return value;
    const what = `the ${bytes.length} bytes ${quote(bytes.toString())} of row ${quote(Buffer.from(key, 'base64').toString())}`;
    const reason = `${what} are no ${formatType(columns[k].type)}; map the column as STRING or BINARY in option columns`;
    throw new RowraceError('BAD_VALUE', reason, { path, column: columns[k].name });
  }
  function decodeRow({ key, Cell }: Row): StoredValue[] {
    const tuple = new Array<StoredValue>(columns.length).fill(null);
    if (keyAt >= 0) tuple[keyAt] = decodeCell(keyAt, key, key);
    for (const cell of Cell) {
      const k = positions.get(cell.column);
      if (k !== undefined) tuple[k] = decodeCell(k, cell.$ ?? '', key);
    }
    return tuple;
  }
  return (rows) => batchOfTuples(rows.map(decodeRow), columns);
}
