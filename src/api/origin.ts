// From what a reader was told to something that can be read.
import { stat } from 'node:fs/promises';
import type { Batch } from '../columns/batch.js';
import { RowraceError } from '../errors.js';
import type { Format } from '../formats/format.js';
import type { GivenOptions, OptionValues } from '../options/table.js';
import type { Field } from '../schema/types.js';
import { openDataset, resolveTable } from '../sources/dataset.js';
import { fileInput } from '../sources/file-bytes.js';
import { FileReader } from '../sources/file-reader.js';
import { warehouseDir } from '../sources/options.js';
import type { Relation, RunContext, SourceModule } from '../streams/contract.js';
import type { RawInput } from '../streams/decode/bytes.js';
import { resolveAll, resolveOnly } from './options.js';
import { findConnector, isFormat } from './registry.js';

/** All that a reader's builder was told. */
export interface ReadSpec {
  format: string;
  options: GivenOptions;
  schema?: Field[];
  paths: string[];
  /** The argument of `read.table()`. */
  table?: string;
  /** Bytes to read in place of `paths`. */
  stream?: (signal: AbortSignal) => AsyncIterable<Uint8Array>;
}

/** An input that is read once, as it comes. Its schema may widen. */
export interface Pipe {
  batches: AsyncIterable<Batch>;
  /** Lines for `explain()`, known once a batch has been read. */
  details(): Record<string, string>;
}

export interface Origin {
  format: string;
  options: OptionValues;
  input: Relation | Pipe;
}

/** Refuses a format or an option that does not exist, and gives the format if it is one of files. */
export function checkReadSpec({ format, options, table }: ReadSpec): Format | undefined {
  if (table !== undefined) return undefined;
  const connector = findConnector(format);
  resolveAll(connector, 'read', options);
  return isFormat(connector) ? connector : undefined;
}

/** Whether a read has provided for bad records, by a parse mode or a column that keeps them. */
export function expectsMalformed(options: OptionValues, fields: Field[] = []): boolean {
  return options.given.includes('mode') || fields.some(({ name }) => name === options.columnNameOfCorruptRecord);
}

/** What it opens is closed when the run ends. */
export async function openOrigin(spec: ReadSpec, context: RunContext): Promise<Origin> {
  const origin = spec.table === undefined ? await openNamed(spec, context) : await openTable(spec.table, spec, context);
  const { input } = origin;
  if ('close' in input) context.defer(() => input.close());
  return origin;
}

async function openNamed(spec: ReadSpec, context: RunContext): Promise<Origin> {
  const connector = findConnector(spec.format);
  const options = resolveAll(connector, 'read', spec.options);
  const paths = spec.paths.length === 0 && options.path !== undefined ? [options.path as string] : spec.paths;
  const request = { paths, options, schema: spec.schema };
  const origin = { format: connector.name, options };
  if (!isFormat(connector)) {
    const { openRelation }: SourceModule = await import(connector.module);
    if (!openRelation) throw new RowraceError('UNSUPPORTED', `${connector.name} can only be written`);
    return { ...origin, input: await openRelation(request, context) };
  }
  const pipe = await pipeOf(spec, paths, context.signal);
  if (!pipe) {
    return { ...origin, input: await openDataset(connector, request, context) };
  }
  const reader = await FileReader.open(connector, options, context);
  context.defer(() => reader.close());
  return { ...origin, input: { batches: reader.readPipe(pipe, spec.schema), details: () => reader.details } };
}

async function pipeOf({ stream }: ReadSpec, paths: string[], signal: AbortSignal): Promise<RawInput | undefined> {
  if (stream) return { open: () => stream(signal) };
  const stats = paths.length === 1 ? await stat(paths[0]).catch(() => undefined) : undefined;
  if (!stats || stats.isFile() || stats.isDirectory()) return undefined;
  return fileInput({ path: paths[0], size: -1 }, signal);
}

async function openTable(name: string, spec: ReadSpec, context: RunContext): Promise<Origin> {
  const table = await resolveTable(name, resolveOnly({ warehouseDir }, spec.options).warehouseDir, context);
  const format = findConnector(table.format) as Format;
  const options = resolveAll(format, 'read', [...Object.entries(table.options), ...spec.options]);
  const request = { paths: [table.path], options, schema: spec.schema ?? table.fields };
  return { format: format.name, options, input: await openDataset(format, request, context, table) };
}
