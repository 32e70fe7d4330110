import { fieldsOfSchema, type SchemaInput } from '../schema/input.js';
import type { LayoutRequest } from '../sinks/layout.js';
import type { SaveMode } from '../streams/contract.js';
import { databaseOptions, entriesOf, type OptionsArgument } from './options.js';
import { type Path, pathText } from './paths.js';
import type { WriteOptions } from './shorthand-options.js';
import { EncodeStream, SinkStream, type WriteSpec } from './sink.js';

type Names = (string | readonly string[])[];

/** Describes a write. It is immutable: each call gives a new builder, or ends in a stream. */
export class WriteBuilder {
  readonly #spec: WriteSpec;

  /** @internal */
  constructor(spec: WriteSpec) {
    this.#spec = spec;
  }

  /** Chooses a file format or a store by name. The default is Parquet. */
  format(name: string): WriteBuilder {
    return new WriteBuilder({ ...this.#spec, format: name });
  }

  /** Sets an option. Its name ignores letter case, and its value may be text. */
  option(key: string, value: unknown): WriteBuilder {
    return this.options(new Map([[key, value]]));
  }

  /** Sets several options. */
  options(options: OptionsArgument | undefined): WriteBuilder {
    return new WriteBuilder({ ...this.#spec, options: [...this.#spec.options, ...entriesOf(options)] });
  }

  /** Gives the columns and their types. A value that does not fit is an error. */
  schema(schema: SchemaInput): WriteBuilder {
    return new WriteBuilder({ ...this.#spec, schema: fieldsOfSchema(schema) });
  }

  /** Says what to do if the target exists. The default is `errorIfExists`. */
  mode(mode: SaveMode | (string & {})): WriteBuilder {
    return this.option('mode', mode);
  }

  /** Puts the rows in a `name=value` directory for each value of these columns. */
  partitionBy(...columns: Names): WriteBuilder {
    return this.#laidOut({ partitionBy: columns.flat() });
  }

  /** Spreads the rows over `count` files by Spark's hash of these columns. */
  bucketBy(count: number, ...columns: Names): WriteBuilder {
    return this.#laidOut({ bucketBy: { count, columns: columns.flat() } });
  }

  /** Sorts the rows of each file by these columns, ascending and with nulls first. */
  sortBy(...columns: Names): WriteBuilder {
    return this.#laidOut({ sortBy: columns.flat() });
  }

  /** Spreads the rows evenly over `count` files. */
  repartition(count: number): WriteBuilder {
    return this.#laidOut({ repartition: count });
  }

  /** A stream that takes batches or plain objects and gives the bytes of one file. */
  encode(): EncodeStream {
    return new EncodeStream(this.#spec);
  }

  /** A sink that writes one file, which appears only when it is whole. */
  saveFile(path?: Path): SinkStream {
    return new SinkStream({ ...this.#spec, path: path === undefined ? path : pathText(path), single: true });
  }

  /** A sink that writes a directory in Spark's layout, or to the store that the options name. */
  save(path?: Path): SinkStream {
    return new SinkStream({ ...this.#spec, path: path === undefined ? path : pathText(path) });
  }

  /** A sink that writes a directory under the warehouse, and records its schema and layout for `read.table`. */
  saveAsTable(name: string): SinkStream {
    return this.#laidOut({ table: String(name) }).save();
  }

  /** Saves a directory of CSV files. */
  csv(path: Path, options?: WriteOptions['csv']): SinkStream {
    return this.format('csv').options(options).save(path);
  }

  /** Saves a directory of JSON files. */
  json(path: Path, options?: WriteOptions['json']): SinkStream {
    return this.format('json').options(options).save(path);
  }

  /** Saves a directory of lines of text. */
  text(path: Path, options?: WriteOptions['text']): SinkStream {
    return this.format('text').options(options).save(path);
  }

  /** Saves a directory of XML files. */
  xml(path: Path, options?: WriteOptions['xml']): SinkStream {
    return this.format('xml').options(options).save(path);
  }

  /** Saves a directory of Parquet files. */
  parquet(path: Path, options?: WriteOptions['parquet']): SinkStream {
    return this.format('parquet').options(options).save(path);
  }

  /** Saves a directory of ORC files. */
  orc(path: Path, options?: WriteOptions['orc']): SinkStream {
    return this.format('orc').options(options).save(path);
  }

  /** Saves a directory of Arrow IPC files. */
  arrow(path: Path, options?: WriteOptions['arrow']): SinkStream {
    return this.format('arrow').options(options).save(path);
  }

  /** Saves to a table of a SQL database, by its URL or through your own pool or handle. */
  jdbc(url: string | URL | object, table: string, options?: WriteOptions['jdbc']): SinkStream {
    return this.format('jdbc').options(databaseOptions(url, table)).options(options).save();
  }

  #laidOut(layout: LayoutRequest): WriteBuilder {
    return new WriteBuilder({ ...this.#spec, layout: { ...this.#spec.layout, ...layout } });
  }
}

/** Where every write starts. */
export const write: WriteBuilder = new WriteBuilder({ format: 'parquet', options: [], layout: {} });
