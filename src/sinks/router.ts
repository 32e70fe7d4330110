// Says, for each row, which run of files it belongs in.
import type { Batch, Column } from '../columns/batch.js';
import { type Scalar, valueReader } from '../columns/scalar.js';
import { quote, RowraceError } from '../errors.js';
import { zoneOf } from '../schema/datetime/zones.js';
import { byteWidth, type Field, isFloat, sameFields } from '../schema/types.js';
import { partitionName } from '../storage/names.js';
import type { RunContext } from '../streams/contract.js';
import { firstRows, KeyTable } from '../streams/sort/key-table.js';
import { bucketsOf } from '../streams/sort/keys.js';
import { fieldsNamed, type Layout } from './layout.js';
import type { DatasetWriteOptions } from './options.js';
import { partitionText } from './partition-text.js';

/** What common file systems allow. */
const MAX_NAME_BYTES = 255;

/** A run of files, numbered c000, c001 and so on. */
export interface Destination {
  /** Relative to the dataset: empty, or names that each end with `/`. */
  directory: string;
  bucket?: number;
  task: number;
  /** How many of its files have been started. */
  started: number;
}

/** Numbers destinations from 0 as rows first reach them. `release` must follow. */
export class Router {
  readonly destinations: Destination[] = [];
  readonly #layout: Layout;
  readonly #firstTask: number;
  readonly #options: DatasetWriteOptions;
  readonly #context: RunContext;
  readonly #directories: string[] = [];
  /** Different keys can share a directory: null and the empty string, or one value before and after a widening. */
  readonly #partitionByDirectory = new Map<string, number>();
  readonly #destinationByPlace = new Map<number, number>();
  /** For each partition and bucket, the task whose turn it is. */
  readonly #turns = new Map<number, number>();
  readonly #warnedColumns = new Set<string>();
  #keys?: KeyTable;
  #keyFields: Field[] = [];
  #partitionByKey: number[] = [];

  constructor(layout: Layout, firstTask: number, options: DatasetWriteOptions, context: RunContext) {
    this.#layout = layout;
    this.#firstTask = firstTask;
    this.#options = options;
    this.#context = context;
  }

  /** The number of each row's destination. */
  route(batch: Batch): Int32Array {
    const { bucketBy, tasks } = this.#layout;
    const numbers = this.#partitionsOf(batch);
    // A partition is numbered at its first row, so when each has one destination the two numbers are the same.
    if (!bucketBy && tasks === 1) {
      for (const directory of this.#directories.slice(this.destinations.length)) {
        this.destinations.push({ directory, task: this.#firstTask, started: 0 });
      }
      return numbers;
    }
    const buckets = bucketBy && bucketsOf(columnsNamed(batch, bucketBy.columns), batch.rows, bucketBy.count);
    for (let row = 0; row < batch.rows; row++) numbers[row] = this.#destinationOf(numbers[row], buckets?.[row]);
    return numbers;
  }

  release(): void {
    this.#keys?.release();
    this.#keys = undefined;
  }

  #destinationOf(partition: number, bucket: number | undefined): number {
    const { bucketBy, tasks } = this.#layout;
    const group = partition * (bucketBy?.count ?? 1) + (bucket ?? 0);
    let task = 0;
    if (tasks > 1) {
      task = this.#turns.get(group) ?? 0;
      this.#turns.set(group, (task + 1) % tasks);
    }
    let number = this.#destinationByPlace.get(group * tasks + task);
    if (number === undefined) {
      const directory = this.#directories[partition];
      number = this.destinations.push({ directory, bucket, task: this.#firstTask + task, started: 0 }) - 1;
      this.#destinationByPlace.set(group * tasks + task, number);
    }
    return number;
  }

  #partitionsOf(batch: Batch): Int32Array {
    const { partitionBy } = this.#layout;
    if (partitionBy.length === 0) return new Int32Array(batch.rows).fill(this.#partitionAt(''));
    const fields = fieldsNamed(batch.fields, partitionBy);
    if (!this.#keys || !sameFields(fields, this.#keyFields)) {
      this.release();
      this.#keys = new KeyTable();
      this.#keyFields = fields;
      this.#partitionByKey = [];
    }
    const columns = columnsNamed(batch, partitionBy);
    const numbers = this.#keys.add(columns.map(asBits), batch.rows);
    const partitions = this.#partitionByKey;
    const readers = columns.map(valueReader);
    for (const row of firstRows(numbers, partitions.length, this.#keys.count)) {
      const names = fields.map((field, level) => `${this.#nameOf(field, readers[level](row) as Scalar | null)}/`);
      partitions.push(this.#partitionAt(names.join('')));
    }
    for (let row = 0; row < batch.rows; row++) numbers[row] = partitions[numbers[row]];
    return numbers;
  }

  #nameOf(field: Field, value: Scalar | null): string {
    const column = field.name;
    const text = value === null ? null : partitionText(value, field, zoneOf(this.#options.timeZone));
    if (text === '' && !this.#warnedColumns.has(column)) {
      this.#warnedColumns.add(column);
      this.#context.warn({ message: 'an empty partition value is stored as Spark does, and reads back null', column });
    }
    const name = partitionName(column, text);
    if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;
    const reason = `${quote(name)} is longer than a directory's name can be (${MAX_NAME_BYTES} bytes)`;
    throw new RowraceError('BAD_VALUE', `${reason}; shorten the value, or use .bucketBy()`, { column });
  }

  #partitionAt(directory: string): number {
    let partition = this.#partitionByDirectory.get(directory);
    if (partition !== undefined) return partition;
    const { maxPartitions } = this.#options;
    if (this.#directories.length === maxPartitions) {
      const advice = 'partition by a column with fewer values, use .bucketBy(), or raise option maxPartitions';
      throw new RowraceError('LIMIT_EXCEEDED', `there are more than ${maxPartitions} partitions; ${advice}`);
    }
    partition = this.#directories.push(directory) - 1;
    this.#partitionByDirectory.set(directory, partition);
    return partition;
  }
}

/** As keys 0 and -0 are equal, but each has its own directory. */
function asBits(column: Column): Column {
  return isFloat(column.type) ? { ...column, type: { kind: 'fixedBinary', size: byteWidth(column.type) } } : column;
}

function columnsNamed({ fields, columns }: Batch, names: string[]): Column[] {
  return names.map((wanted) => columns[fields.findIndex(({ name }) => name === wanted)]);
}
