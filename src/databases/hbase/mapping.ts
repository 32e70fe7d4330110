// Which cell holds which column. A table that rowrace creates has its mapping as an attribute.
import { fieldFinder } from '../../columns/conform.js';
import { quote, RowraceError } from '../../errors.js';
import { didYouMean } from '../../options/suggest.js';
import { formatType, parseType } from '../../schema/ddl.js';
import { type DataType, type Field, field } from '../../schema/types.js';
import type { TableSchema } from './gateway.js';
import type { SharedOptions } from './source.js';

const ATTRIBUTE = 'rowrace.mapping.1';
export const ROW_KEY = ':key';

export interface MappedColumn extends Field {
  /** `family:qualifier`, or ROW_KEY. */
  cell: string;
}

export interface Mapping {
  columns: MappedColumn[];
  /** Whether timestamps are ISO 8601 text, and not milliseconds. */
  textTimestamps: boolean;
}

/** Spark's JSON form of a mapping. */
interface Catalog {
  table?: { namespace?: string; name?: string };
  columns: Record<string, { cf: string; col: string; type: string }>;
}

function badMapping(reason: string): RowraceError {
  return new RowraceError('BAD_OPTION', reason);
}

function mapped(name: string, type: DataType, cell: string): MappedColumn {
  return { ...field(name, type), cell };
}

/** Reads `name TYPE family:qualifier, …`. A comma ends a column only after its cell, since types have commas too. */
function parseColumns(text: string): MappedColumn[] {
  const columns: MappedColumn[] = [];
  let entry = '';
  for (const piece of text.split(',')) {
    entry += entry === '' ? piece : `,${piece}`;
    const [, name, type, cell] = /^(`[^`]+`|\S+)\s+(\S.*?)\s([^\s:<>]*:[^\s<>]*)$/s.exec(entry.trim()) ?? [];
    if (!name || type.split('<').length !== type.split('>').length) continue;
    columns.push(mapped(name.replace(/^`(.*)`$/s, '$1'), parseType(type), cell));
    entry = '';
  }
  if (entry.trim() === '') return columns;
  throw badMapping(
    `option columns takes a list such as "id INT :key, name STRING info:name", not ${quote(entry.trim())}`,
  );
}

function parseCatalog(text: string): Catalog {
  try {
    const catalog: Catalog = JSON.parse(text);
    if (
      Object.values(catalog.columns).every(({ cf, col, type }) =>
        [cf, col, type].every((part) => typeof part === 'string'),
      )
    ) {
      return catalog;
    }
  } catch {}
  throw badMapping('option catalog takes JSON whose "columns" each have a "cf", a "col" and a "type"');
}

function columnsOfCatalog({ columns }: Catalog): MappedColumn[] {
  return Object.entries(columns).map(([name, { cf, col, type }]) =>
    mapped(name, parseType(type), cf === 'rowkey' ? ROW_KEY : `${cf}:${col}`),
  );
}

export function tableName({ table, catalog }: SharedOptions): string | undefined {
  const { namespace = 'default', name } = (catalog !== undefined && parseCatalog(catalog).table) || {};
  return table ?? (name && namespace !== 'default' ? `${namespace}:${name}` : name);
}

/** The attribute is base64, since the gateway and HBase's shell each mangle some characters. */
export function attributeOf({ columns, textTimestamps }: Mapping): Record<string, string> {
  const entries = columns.map(({ name, type, cell }) => [name, formatType(type), cell]);
  return { [ATTRIBUTE]: Buffer.from(JSON.stringify({ columns: entries, textTimestamps })).toString('base64') };
}

export function recordedMapping(schema: TableSchema | undefined): Mapping | undefined {
  try {
    const { columns, textTimestamps } = JSON.parse(Buffer.from(schema?.[ATTRIBUTE] as string, 'base64').toString());
    return {
      columns: columns.map(([name, type, cell]: string[]) => mapped(name, parseType(type), cell)),
      textTimestamps,
    };
  } catch {
    return undefined;
  }
}

function checked(columns: MappedColumn[]): MappedColumn[] {
  const keys = columns.filter(({ cell }) => cell === ROW_KEY).length;
  if (keys !== 1) throw badMapping(`exactly one column must be the row key, and ${keys} are; map one to ${ROW_KEY}`);
  const seen = new Set<string>();
  const bad = columns.find(({ cell }) => seen.size === seen.add(cell).size || (cell !== ROW_KEY && cell[0] === ':'));
  if (!bad) return columns;
  throw badMapping(
    `the cell ${quote(bad.cell)} has no family, or holds two columns; give each its own family:qualifier`,
  );
}

function columnsAround(rowKey: string, family: string, fields: Field[] | undefined): MappedColumn[] {
  if (!fields) throw badMapping('option rowKey needs the columns and their types; give them with .schema()');
  const key = fieldFinder(fields)(rowKey);
  if (key < 0) throw badMapping(`option rowKey names ${quote(rowKey)}, which is no column`);
  return fields.map(({ name, type }, k) => mapped(name, type, k === key ? ROW_KEY : `${family}:${name}`));
}

/** The mapping that the options give, or else the recorded one. `fields` are the rows', or the user's schema. */
export function resolveMapping(
  options: SharedOptions,
  recorded: Mapping | undefined,
  fields: Field[] | undefined,
): Mapping {
  const { columns, catalog, rowKey, columnFamily, timestampMode, given } = options;
  const textTimestamps =
    recorded && !given.includes('timestampMode') ? recorded.textTimestamps : timestampMode === 'text';
  if (columns !== undefined) return { columns: checked(parseColumns(columns)), textTimestamps };
  if (catalog !== undefined) return { columns: checked(columnsOfCatalog(parseCatalog(catalog))), textTimestamps };
  if (rowKey === undefined && recorded) return recorded;
  if (rowKey === undefined) {
    throw badMapping(
      'say where the columns are kept, with option rowKey=id or option columns="id INT :key, name STRING info:name"',
    );
  }
  // Cells have no types, so those that the table was written with must go on being used.
  const key = recorded?.columns.find(({ cell }) => cell === ROW_KEY);
  if (recorded && key?.name.toLowerCase() === rowKey.toLowerCase() && !given.includes('columnFamily')) return recorded;
  return { columns: checked(columnsAround(rowKey, columnFamily, fields)), textTimestamps };
}

/** The mapping's column for each of `fields`. */
export function columnsFor({ columns }: Mapping, fields: Field[]): MappedColumn[] {
  const find = fieldFinder(columns, fields);
  return fields.map(({ name }) => {
    if (find(name) >= 0) return columns[find(name)];
    const hint =
      didYouMean(
        name,
        columns.map((column) => column.name),
      ) || '; add it with option columns, or leave it out';
    throw new RowraceError('SCHEMA_MISMATCH', `the table's mapping has no such column${hint}`, { column: name });
  });
}

function familyOf(cell: string): string {
  return cell.slice(0, cell.indexOf(':'));
}

export function familiesOf({ columns }: Mapping): string[] {
  return [...new Set(columns.filter(({ cell }) => cell !== ROW_KEY).map(({ cell }) => familyOf(cell)))];
}

export function checkFamilies(mapping: Mapping, { ColumnSchema }: TableSchema, path: string): void {
  const present = ColumnSchema.map(({ name }) => name);
  const missing = familiesOf(mapping).find((family) => !present.includes(family));
  if (missing === undefined) return;
  const reason = `the table has no column family ${quote(missing)}; use ${present.map((name) => quote(name)).join(' or ')}`;
  throw new RowraceError('SCHEMA_MISMATCH', `${reason} in option columns or option columnFamily`, { path });
}
