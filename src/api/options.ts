// The whole option table of a read or a write: the format's or the store's own, and those that apply around it.
import { RowraceError } from '../errors.js';
import { filterOptions } from '../filter/parse.js';
import type { Format } from '../formats/format.js';
import { choice, ignored, text } from '../options/kinds.js';
import {
  type GivenOptions,
  type OptionTable,
  type OptionValues,
  optionName,
  resolveOptions,
} from '../options/table.js';
import { datasetWriteOptions } from '../sinks/options.js';
import { datasetReadOptions } from '../sources/options.js';
import type { Source } from '../streams/contract.js';
import { anyTextReadOptions, anyTextWriteOptions, fileReadOptions } from '../streams/options.js';
import { resourceOptions } from '../streams/run.js';
import { formats, isFormat, sources } from './registry.js';

export const commonReadOptions = {
  path: text(undefined, 'What to read, in place of the argument of `load()`.'),
  ...filterOptions,
  ...resourceOptions,
};

export const commonWriteOptions = {
  path: text(undefined, 'Where to write, in place of the argument of `save()`.'),
  mode: choice(
    ['errorIfExists', 'overwrite', 'append', 'ignore'],
    'errorIfExists',
    'What to do if the target exists.',
    {
      synonyms: { error: 'errorIfExists', default: 'errorIfExists' },
    },
  ),
  ...resourceOptions,
};

/** Spark's options that belong to no format here. */
const sparkOptions = ignored('singleVariantColumn', 'useUnsafeRow', 'inputBufferSize', 'vectorizedReader');

export type Direction = 'read' | 'write';

/** The tables that apply to a connector, its own last. */
export function optionTables(connector: Format | Source, direction: Direction): Record<string, OptionTable> {
  const isRead = direction === 'read';
  const tables: Record<string, OptionTable> = { common: isRead ? commonReadOptions : commonWriteOptions };
  if (isFormat(connector)) {
    tables.files = isRead ? { ...fileReadOptions, ...datasetReadOptions } : datasetWriteOptions;
    if (connector.text) tables.text = isRead ? anyTextReadOptions : anyTextWriteOptions;
  }
  return { ...tables, own: isRead ? connector.readOptions : connector.writeOptions };
}

function isKnownAnywhere(key: string): boolean {
  const tables = [...formats, ...sources].flatMap((connector) =>
    (['read', 'write'] as const).flatMap((direction) => Object.values(optionTables(connector, direction))),
  );
  return [sparkOptions, ...tables].some((table) => optionName(table, key) !== undefined);
}

export function resolveAll(connector: Format | Source, direction: Direction, given: GivenOptions): OptionValues {
  return resolveOptions(
    Object.assign({}, ...Object.values(optionTables(connector, direction))),
    given,
    isKnownAnywhere,
  );
}

/** Parses just the options of `table`, and passes over the rest. */
export function resolveOnly<Table extends OptionTable>(table: Table, given: GivenOptions): OptionValues<Table> {
  return resolveOptions(table, given, () => true);
}

export type OptionsArgument = Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown>;

export function entriesOf(options: OptionsArgument | undefined): GivenOptions {
  if (Array.isArray(options) || typeof (options ?? {}) !== 'object') {
    const advice = 'several paths go in one array, and predicates in option predicates';
    throw new RowraceError('BAD_USAGE', `options are an object, such as { header: true }; ${advice}`);
  }
  return options instanceof Map ? [...options] : Object.entries(options ?? {});
}

/** A shorthand takes a URL, or the caller's own pool or handle. */
export function databaseOptions(url: string | URL | object, dbtable: string | undefined): OptionsArgument {
  const address = typeof url === 'string' || url instanceof URL ? { url: String(url) } : { connection: url };
  return dbtable === undefined ? address : { ...address, dbtable };
}
