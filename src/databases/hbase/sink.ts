import type { Batch } from '../../columns/batch.js';
import { conformBatch } from '../../columns/conform.js';
import { quote, RowraceError } from '../../errors.js';
import { type Field, field } from '../../schema/types.js';
import type { RunContext, Sink, WriteRequest } from '../../streams/contract.js';
import { ignoringSink } from '../../streams/write.js';
import { isWanted, refuseEmptyingInUse } from '../common/save-mode.js';
import { checkWritable, type Encoder, encodeTuples } from '../common/tuples.js';
import { Upload } from '../common/upload.js';
import { cellCodec } from './cells.js';
import { type CellSet, Gateway, type TableSchema } from './gateway.js';
import { ALL_KEYS } from './key-ranges.js';
import {
  attributeOf,
  checkFamilies,
  columnsFor,
  familiesOf,
  type MappedColumn,
  type Mapping,
  ROW_KEY,
  recordedMapping,
  resolveMapping,
  tableName,
} from './mapping.js';
import { type Row, scanRange } from './scanner.js';
import type { WriteOptions } from './source.js';

const MAX_KEY_BYTES = 32_767;
/** HBase has no row without a cell, so a row of nulls gets an empty one with this qualifier. */
const PLACEHOLDER = '_rowrace';

export async function createSink(
  { options, mode, fields }: WriteRequest<WriteOptions>,
  context: RunContext,
): Promise<Sink> {
  const gateway = await Gateway.open(options, tableName(options), context);
  const { link } = gateway;
  const existing = await gateway.schema();
  if (!(await isWanted(mode, link.label, async () => existing !== undefined && (await hasRows(gateway)))))
    return ignoringSink;

  const recorded = recordedMapping(existing);
  const mapping =
    mode === 'overwrite' ? freshMapping(options, recorded, fields) : resolveMapping(options, recorded, fields);
  const columns = columnsFor(mapping, fields);
  if (!columns.some(({ cell }) => cell === ROW_KEY)) {
    const column = mapping.columns.find(({ cell }) => cell === ROW_KEY)?.name;
    throw new RowraceError('SCHEMA_MISMATCH', "the rows lack the table's row key; add it", { column });
  }
  const written = fields.map(({ name }, k) => field(name, columns[k].type, columns[k].cell !== ROW_KEY));
  checkWritable(fields, written);

  const table = mode === 'overwrite' || !existing ? await createTable(gateway, existing, mapping, options) : existing;
  checkFamilies(mapping, table, link.label);
  const encode = rowEncoder(
    columns,
    mapping,
    `${familiesOf(mapping)[0] ?? table.ColumnSchema[0].name}:${PLACEHOLDER}`,
    options,
  );
  return new Upload<Row>(
    {
      link,
      // One at a time, so that of two rows with one key the later stays.
      concurrency: 1,
      groupRows: options.batchsize,
      encode: (batch, firstRow) => encode(conformBatch(batch, written), firstRow),
      // The key in the path is not used: each row has its own.
      send: (rows) => gateway.send('PUT', 'rows', { Row: rows } satisfies CellSet),
    },
    context,
  );
}

async function hasRows(gateway: Gateway): Promise<boolean> {
  const model = { caching: 2, filter: JSON.stringify({ type: 'FirstKeyOnlyFilter' }) };
  for await (const _ of scanRange(gateway, ALL_KEYS[0], { model, pageCells: 2 })) return true;
  return false;
}

/** An overwrite takes the types of the new rows. Unless the options say otherwise, columns stay in their cells. */
function freshMapping(options: WriteOptions, recorded: Mapping | undefined, fields: Field[]): Mapping {
  const key = recorded?.columns.find(({ cell }) => cell === ROW_KEY);
  const mapping = resolveMapping({ ...options, rowKey: options.rowKey ?? key?.name }, undefined, fields);
  if (!recorded || ['columns', 'catalog', 'rowKey', 'columnFamily'].some((name) => options.given.includes(name)))
    return mapping;
  const cells = new Map(recorded.columns.map(({ name, cell }) => [name, cell]));
  return {
    ...mapping,
    columns: mapping.columns.map((column) => ({ ...column, cell: cells.get(column.name) ?? column.cell })),
  };
}

/** The gateway cannot truncate, so a table that exists is dropped, and made again with the same settings. */
async function createTable(
  gateway: Gateway,
  existing: TableSchema | undefined,
  mapping: Mapping,
  options: WriteOptions,
): Promise<TableSchema> {
  const kept = existing?.ColumnSchema ?? [];
  const added = familiesOf(mapping).filter((family) => !kept.some(({ name }) => name === family));
  if (kept.length + added.length === 0) added.push(options.columnFamily);
  const illegal = added.find((family) => !/^[^.:/\\\p{Cc}][^:/\\\p{Cc}]*$/u.test(family));
  if (illegal !== undefined)
    throw new RowraceError('BAD_OPTION', `${quote(illegal)} cannot name a column family; use letters and digits`);
  const table = { ...existing, ...attributeOf(mapping), ColumnSchema: [...kept, ...added.map((name) => ({ name }))] };
  if (existing) refuseEmptyingInUse((await gateway.regions())[0]?.name ?? gateway.link.label, gateway.link.label);
  // An abort does not stop this halfway, which would leave no table.
  try {
    if (existing) await gateway.send('DELETE', 'schema');
    await gateway.send('PUT', 'schema', table);
  } catch (error) {
    throw gateway.link.explain(error);
  }
  return table;
}

function rowEncoder(
  columns: MappedColumn[],
  { textTimestamps }: Mapping,
  placeholder: string,
  { timestampMode, cellTimestamp: timestamp }: WriteOptions,
): (batch: Batch, firstRow: number) => Generator<Row> {
  const base64Of = (text: string): string => Buffer.from(text).toString('base64');
  const mode = textTimestamps ? 'text' : timestampMode === 'text' ? 'exact' : timestampMode;
  const names = columns.map(({ cell }) => base64Of(cell));
  const keyAt = columns.findIndex(({ cell }) => cell === ROW_KEY);
  const encoders = columns.map(({ type }, k): Encoder<string> => {
    const { encode } = cellCodec(type, mode);
    return (value) => {
      const bytes = encode(value as never);
      if (k !== keyAt || (bytes.length > 0 && bytes.length <= MAX_KEY_BYTES)) return bytes.toString('base64');
      throw new RowraceError(
        'BAD_VALUE',
        `a row key has 1 to ${MAX_KEY_BYTES} bytes, not ${bytes.length}; choose another column`,
      );
    };
  });
  return function* (batch, firstRow) {
    for (const values of encodeTuples(batch, encoders, firstRow)) {
      const cells: Row['Cell'] = [];
      for (const [k, $] of values.entries())
        if ($ !== null && k !== keyAt) cells.push({ column: names[k], timestamp, $ });
      if (cells.length === 0) cells.push({ column: base64Of(placeholder), timestamp, $: '' });
      yield { key: values[keyAt] as string, Cell: cells };
    }
  };
}
