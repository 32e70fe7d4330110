import { pathToFileURL } from 'node:url';
import { cassandraSource } from '../databases/cassandra/source.js';
import { hbaseSource } from '../databases/hbase/source.js';
import { jdbcSource } from '../databases/jdbc/source.js';
import { mongodbSource } from '../databases/mongodb/source.js';
import { quote, RowraceError } from '../errors.js';
import { arrowFormat, arrowStreamFormat } from '../formats/arrow/format.js';
import { csvFormat } from '../formats/csv/format.js';
import type { Format } from '../formats/format.js';
import { jsonFormat } from '../formats/json/format.js';
import { orcFormat } from '../formats/orc/format.js';
import { parquetFormat } from '../formats/parquet/format.js';
import { textFormat } from '../formats/text/format.js';
import { xmlFormat } from '../formats/xml/format.js';
import { didYouMean } from '../options/suggest.js';
import type { Source } from '../streams/contract.js';

export const formats: Format[] = [
  parquetFormat,
  csvFormat,
  jsonFormat,
  textFormat,
  xmlFormat,
  arrowFormat,
  arrowStreamFormat,
  orcFormat,
];

export const sources: Source[] = [jdbcSource, mongodbSource, cassandraSource, hbaseSource];

/** The modules of the connectors that have been registered, for another process to register too. */
export const plugins: string[] = [];

export function isFormat(connector: Format | Source): connector is Format {
  return 'extensions' in connector;
}

export function findConnector(name: string): Format | Source {
  const connectors = [...formats, ...sources];
  const found = connectors.find((connector) => connector.name.toLowerCase() === String(name).toLowerCase());
  if (found) return found;
  const names = connectors.map((connector) => connector.name);
  const hint = didYouMean(String(name), names) || `; choose from ${names.join(', ')}`;
  throw new RowraceError('BAD_OPTION', `there is no format ${quote(String(name))}${hint}`);
}

export function urlOfModule(module: string | URL): string {
  const isUrl = module instanceof URL || /^[a-z][a-z\d+.-]+:/i.test(module);
  return isUrl ? String(module) : pathToFileURL(module).href;
}

/** Adds the format or the store that a module exports by default, and gives its name. */
export async function registerPlugin(module: string | URL, kind?: 'format' | 'source'): Promise<string> {
  const url = urlOfModule(module);
  const { default: exported, createReader, createWriter } = await import(url);
  const found = Array.isArray(exported?.extensions) ? 'format' : 'source';
  if (typeof exported?.name !== 'string' || found !== (kind ?? found)) {
    const wanted = kind === 'format' ? 'a name and extensions' : 'a name';
    throw new RowraceError('BAD_USAGE', `the default export is not a ${kind ?? 'connector'}: it needs ${wanted}`, {
      path: url,
    });
  }
  if (plugins.includes(url)) return exported.name;
  if ([...formats, ...sources].some(({ name }) => name.toLowerCase() === exported.name.toLowerCase())) {
    throw new RowraceError('BAD_USAGE', `there is already a format ${quote(exported.name)}; rename it`, { path: url });
  }
  const tables = { readOptions: {}, writeOptions: {} };
  const [reader, writer] = [createReader && url, createWriter && url];
  if (found === 'format') formats.push({ ...tables, text: false, reader, writer, ...exported });
  else sources.push({ ...tables, module: url, ...exported });
  plugins.push(url);
  return exported.name;
}

/** Adds the file format that the module at `url` exports by default. Await it before the format is used. */
export async function registerFormat(url: string | URL): Promise<void> {
  await registerPlugin(url, 'format');
}

/** Adds the store that the module at `url` exports by default. Await it before the store is used. */
export async function registerSource(url: string | URL): Promise<void> {
  await registerPlugin(url, 'source');
}
