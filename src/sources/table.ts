// A table is a dataset with a record of its schema and layout, which is committed together with its files. When the
// data lies outside the warehouse, the table's directory there holds only a record of that location.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError, quote, RowraceError } from '../errors.js';
import type { Json } from '../formats/format.js';
import { formatDdl, parseDdl } from '../schema/ddl.js';
import type { Field } from '../schema/types.js';
import { TABLE_RECORD_PREFIX } from '../storage/names.js';
import { damagedRecord, isTextList, parseVersioned } from '../storage/records.js';
import type { RunContext } from '../streams/contract.js';
import { Directories, statIfPresent } from './directories.js';

const VERSION = 1;
const TABLE_NAME = /^[\p{L}\p{N}_]+(?:\.[\p{L}\p{N}_]+)?$/u;

export interface Bucketing {
  count: number;
  columns: string[];
}

export interface Table {
  /** The directory of its data. */
  path: string;
  format: string;
  /** The options with which its files are read. */
  options: Record<string, Json>;
  /** With the partition columns last. */
  fields: Field[];
  partitionBy: string[];
  bucketBy?: Bucketing;
  sortBy: string[];
}

/** Where Spark keeps the table `name` or `database.name`. */
export function tableDirectory(name: string, warehouseDir: string): string {
  if (typeof name !== 'string' || !TABLE_NAME.test(name)) {
    const reason = `${quote(String(name))} is not a table name; use letters, digits and _, as in orders or shop.orders`;
    throw new RowraceError('BAD_USAGE', reason);
  }
  const [table, database = 'default'] = name.toLowerCase().split('.').reverse();
  return join(warehouseDir, database === 'default' ? '' : `${database}.db`, table);
}

export function formatTable({ format, options, fields, partitionBy, bucketBy, sortBy }: Table): string {
  const record = { version: VERSION, format, options, schema: formatDdl(fields), partitionBy, bucketBy, sortBy };
  return `${JSON.stringify(record, null, 2)}\n`;
}

export function formatLocation(location: string): string {
  return `${JSON.stringify({ version: VERSION, location }, null, 2)}\n`;
}

/** The table that is recorded in `directory`, or at the location recorded there. */
export async function findTable(directory: string, context: RunContext): Promise<Table | undefined> {
  const record = await readRecord(directory, context);
  if (typeof record !== 'string') return record;
  const table = await readRecord(record, context);
  return typeof table === 'string' ? undefined : table;
}

async function readRecord(directory: string, context: RunContext): Promise<Table | string | undefined> {
  if (!statIfPresent(directory)?.isDirectory()) return undefined;
  const directories = new Directories(context);
  return directories.consistently(async () => {
    const entry = (await directories.list(directory)).find(({ name }) => name.startsWith(TABLE_RECORD_PREFIX));
    if (!entry) return undefined;
    try {
      return parseRecord(await readFile(entry.path, 'utf8'), entry.path, directory);
    } catch (error) {
      throw fileError(error, entry.path);
    }
  });
}

/** Gives a table, or the location of one. */
export function parseRecord(text: string, recordPath: string, path: string): Table | string {
  const record = parseVersioned(text, VERSION, recordPath);
  if (typeof record.location === 'string' && !record.location.includes('\0')) return record.location;
  const { format, options, schema, partitionBy, bucketBy, sortBy } = record as unknown as Table & { schema: string };
  const isObject = typeof options === 'object' && options !== null;
  if (typeof format !== 'string' || typeof schema !== 'string' || !isObject) throw damagedRecord(recordPath);
  const fields = parseDdl(schema);
  const names = new Set(fields.map(({ name }) => name));
  const lists = [partitionBy, sortBy, bucketBy === undefined ? [] : bucketBy?.columns];
  if (!lists.every((list) => isTextList(list) && list.every((name) => names.has(name))))
    throw damagedRecord(recordPath);
  if (bucketBy && !(Number.isInteger(bucketBy.count) && bucketBy.count > 0)) throw damagedRecord(recordPath);
  return { path, format, options, fields, partitionBy, bucketBy, sortBy };
}
