import { RowraceError } from '../errors.js';
import type { Row } from '../rows/row.js';
import type { RowOf } from '../rows/row-type.js';
import { fieldsOfSchema, type SchemaInput } from '../schema/input.js';
import { databaseOptions, entriesOf, type OptionsArgument } from './options.js';
import { checkReadSpec, type ReadSpec } from './origin.js';
import { type Path, pathText } from './paths.js';
import { Reading } from './reading.js';
import type { ReadOptions } from './shorthand-options.js';
import { createDecoder, type ReadStream, SourceStream } from './source.js';

type Paths = Path | readonly Path[];

/** Describes a read. It is immutable: each call gives a new builder, or ends in a stream. */
export class ReadBuilder<Item = Row> {
  readonly #spec: ReadSpec;

  /** @internal */
  constructor(spec: ReadSpec) {
    this.#spec = spec;
  }

  /** Chooses a file format or a store by name. The default is Parquet. */
  format(name: string): ReadBuilder<Item> {
    return new ReadBuilder({ ...this.#spec, format: name });
  }

  /** Sets an option. Its name ignores letter case, and its value may be text. */
  option(key: string, value: unknown): ReadBuilder<Item> {
    return this.options(new Map([[key, value]]));
  }

  /** Sets several options. */
  options(options: OptionsArgument | undefined): ReadBuilder<Item> {
    return new ReadBuilder({ ...this.#spec, options: [...this.#spec.options, ...entriesOf(options)] });
  }

  /** Gives the columns and their types. Literal DDL also types the rows at compile time. */
  schema<const Ddl extends string>(ddl: Ddl): ReadBuilder<RowOf<Ddl>>;
  schema(schema: SchemaInput): ReadBuilder;
  schema(schema: SchemaInput): ReadBuilder {
    return new ReadBuilder({ ...this.#spec, schema: fieldsOfSchema(schema) });
  }

  /** A source of the files, directories or globs at `paths`, or of the store that the options name. */
  load(...paths: Paths[]): SourceStream<Item> {
    checkReadSpec(this.#spec);
    return new SourceStream(new Reading({ ...this.#spec, paths: paths.flat().map(pathText) }));
  }

  /** A stream that takes bytes and gives batches. */
  decode(): ReadStream {
    if (checkReadSpec(this.#spec)) return createDecoder(this.#spec);
    throw new RowraceError('BAD_USAGE', `${this.#spec.format} is not a file format; read it with .load()`);
  }

  /** Reads CSV. */
  csv(paths: Paths, options?: ReadOptions['csv']): SourceStream<Item> {
    return this.format('csv').options(options).load(paths);
  }

  /** Reads JSON. */
  json(paths: Paths, options?: ReadOptions['json']): SourceStream<Item> {
    return this.format('json').options(options).load(paths);
  }

  /** Reads lines of text. */
  text(paths: Paths, options?: ReadOptions['text']): SourceStream<Item> {
    return this.format('text').options(options).load(paths);
  }

  /** Reads XML. */
  xml(paths: Paths, options?: ReadOptions['xml']): SourceStream<Item> {
    return this.format('xml').options(options).load(paths);
  }

  /** Reads Parquet. */
  parquet(paths: Paths, options?: ReadOptions['parquet']): SourceStream<Item> {
    return this.format('parquet').options(options).load(paths);
  }

  /** Reads ORC. */
  orc(paths: Paths, options?: ReadOptions['orc']): SourceStream<Item> {
    return this.format('orc').options(options).load(paths);
  }

  /** Reads Arrow IPC. */
  arrow(paths: Paths, options?: ReadOptions['arrow']): SourceStream<Item> {
    return this.format('arrow').options(options).load(paths);
  }

  /** Reads lines of text into the one column `value`, with no columns for partition directories. */
  textFile(paths: Paths, options?: ReadOptions['text']): SourceStream<{ value: string }> {
    return this.text(paths, options).select('value') as SourceStream<{ value: string }>;
  }

  /** Reads a table or a subquery of a SQL database, by its URL or through your own pool or handle. */
  jdbc(url: string | URL | object, table?: string, options?: ReadOptions['jdbc']): SourceStream<Item> {
    return this.format('jdbc').options(databaseOptions(url, table)).options(options).load();
  }

  /** Reads a table that `saveAsTable` wrote. */
  table(name: string): SourceStream<Item> {
    return new SourceStream(new Reading({ ...this.#spec, table: name }));
  }
}

/** Where every read starts. */
export const read: ReadBuilder = new ReadBuilder({ format: 'parquet', options: [], paths: [] });
