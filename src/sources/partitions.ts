// The columns that name=value directories stand for: their types, their values, and the directories a query needs.
import { fieldFinder } from '../columns/conform.js';
import { columnOf, columnValues, type Scalar } from '../columns/scalar.js';
import { quote, RowraceError } from '../errors.js';
import { matchingRows } from '../filter/evaluate.js';
import { columnRefs } from '../filter/inspect.js';
import type { ColumnRef, ColumnStatistics, Predicate } from '../filter/predicate.js';
import { mightMatch } from '../filter/statistics.js';
import { concludeType, MOMENTS, NUMBERS } from '../formats/parse/evidence.js';
import type { ParseSettings } from '../formats/parse/options.js';
import { classifyStrings, parseStrings } from '../formats/parse/strings.js';
import { formatType } from '../schema/ddl.js';
import { type DataType, type Field, field, NULL, STRING } from '../schema/types.js';
import type { PartitionKey } from '../storage/names.js';
import type { FileTree, Leaf, PartitionTest } from './file-tree.js';

export class Partitioning {
  readonly fields: Field[];
  readonly #settings: ParseSettings;
  readonly #parsed: Map<string, Scalar>[];

  constructor(fields: Field[], settings: ParseSettings) {
    this.fields = fields;
    this.#settings = settings;
    this.#parsed = fields.map(() => new Map());
  }

  /**
   * Types the columns `names`, as `schema` says or else from all their values. It lists only the directories that
   * hold those values, and none that holds files.
   */
  static async discover(tree: FileTree, names: string[], schema: Field[], timeZone?: string): Promise<Partitioning> {
    if (new Set(names.map((name) => name.toLowerCase())).size < names.length) {
      const reason = `a partition column comes twice in ${listNames(names)}`;
      throw new RowraceError('BAD_SCHEMA', `${reason}; read the files alone with option recursiveFileLookup=true`);
    }
    const settings = { timeZone };
    const find = fieldFinder(schema);
    const given = names.map((name): Field | undefined => schema[find(name)]);
    const depth = given.lastIndexOf(undefined) + 1;
    const texts = names.map(() => new Set<string>());
    await tree.allLeaves((keys) => {
      for (const [level, { value }] of keys.entries()) if (value !== null) texts[level]?.add(value);
      return keys.length < depth;
    });
    const fields = names.map((name, level) => given[level] ?? field(name, inferType([...texts[level]], settings)));
    return new Partitioning(fields, settings);
  }

  /** Whether a filter reads nothing but partition columns, so that choosing directories applies it exactly. */
  decides(filter: Predicate): boolean {
    return columnRefs(filter).every((column) => this.#levelOf(column) >= 0);
  }

  /** The leaves whose rows may match, and how many directories were not listed since theirs cannot. */
  async select(tree: Pick<FileTree, 'allLeaves'>, filters: Predicate[]): Promise<{ leaves: Leaf[]; skipped: number }> {
    const relevant = filters.filter((filter) => columnRefs(filter).some((column) => this.#levelOf(column) >= 0));
    let skipped = 0;
    const enter: PartitionTest = (keys) => {
      const wanted = !this.#follows(keys) || relevant.every((filter) => this.#mightMatch(filter, keys));
      if (!wanted) skipped++;
      return wanted;
    };
    const listed = await tree.allLeaves(enter);
    for (const { path, keys } of listed) {
      if (keys.length !== this.fields.length || !this.#follows(keys)) {
        throw conflictingPartitions(path, keys, this.fields);
      }
    }
    const columns = this.fields.map(({ type }, level) =>
      columnOf(
        type,
        listed.map(({ keys }) => this.valueOf(keys, level)),
      ),
    );
    const operands = filters.filter((filter) => this.decides(filter));
    if (operands.length === 0) return { leaves: listed, skipped };
    const rows = matchingRows({ op: 'and', operands }, { fields: this.fields, columns, rows: listed.length });
    return { leaves: Array.from(rows, (row) => listed[row]), skipped: skipped + listed.length - rows.length };
  }

  valueOf(keys: PartitionKey[], level: number): Scalar | null {
    const text = keys[level].value;
    const { name, type, nullable } = this.fields[level];
    if (text === null && nullable) return null;
    const value = text === null ? null : (this.#parsed[level].get(text) ?? parseAll([text], type, this.#settings)[0]);
    if (text === null || value === null) {
      const reason = `the partition value ${text === null ? 'null' : quote(text)} is not a ${formatType(type)}`;
      throw new RowraceError('BAD_VALUE', `${reason}; give another type in .schema()`, { column: name });
    }
    this.#parsed[level].set(text, value);
    return value;
  }

  #levelOf({ path }: ColumnRef): number {
    return this.fields.findIndex(({ name }) => name === path[0]);
  }

  #follows(keys: PartitionKey[]): boolean {
    return keys.every(({ column }, level) => column.toLowerCase() === this.fields[level]?.name.toLowerCase());
  }

  #mightMatch(filter: Predicate, keys: PartitionKey[]): boolean {
    return mightMatch(filter, (column): ColumnStatistics | undefined => {
      const level = this.#levelOf(column);
      if (level < 0 || level >= keys.length) return undefined;
      const value = this.valueOf(keys, level);
      if (value === null) return { hasValues: false };
      return { min: value, max: value, hasNulls: false, hasNaNs: Number.isNaN(value) };
    });
  }
}

function listNames(names: string[]): string {
  return names.map((name) => quote(name)).join(', ') || 'no column';
}

export function conflictingPartitions(path: string, keys: PartitionKey[], expected: Field[]): RowraceError {
  const here = listNames(keys.map(({ column }) => column));
  const reason = `this is partitioned by ${here}, and other files by ${listNames(expected.map(({ name }) => name))}`;
  const advice = 'read them apart, or without partition columns by option recursiveFileLookup=true';
  return new RowraceError('SCHEMA_MISMATCH', `${reason}; ${advice}`, { path });
}

/** A text that does not fit gives null. */
function parseAll(texts: string[], type: DataType, settings: ParseSettings): (Scalar | null)[] {
  if (type.kind === 'string') return texts;
  return columnValues(parseStrings(columnOf(STRING, texts), type, settings).column) as (Scalar | null)[];
}

/** How the dates and timestamps that Spark infers from directories start. */
const PARTITION_DATE = /^[+-]?\d{4,}-\d\d-\d\d(?: |$)/;

/** As for CSV, but never BOOLEAN, and never a type in which two directories would have one value. */
function inferType(texts: string[], settings: ParseSettings): DataType {
  if (texts.length === 0) return NULL;
  if (texts.some((text) => text === '' || text !== text.trim())) return STRING;
  const kinds = texts.every((text) => PARTITION_DATE.test(text)) ? MOMENTS : NUMBERS;
  const evidence = classifyStrings(columnOf(STRING, texts), settings, kinds);
  const type = concludeType(evidence, settings);
  const values = new Set(parseAll(texts, type, settings).map((value) => (Object.is(value, -0) ? '-0' : value)));
  return values.size === texts.length && !values.has(null) ? type : STRING;
}
