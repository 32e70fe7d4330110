import { fieldFinder } from '../../columns/conform.js';
import { quote, RowraceError } from '../../errors.js';
import { didYouMean } from '../../options/suggest.js';
import { parseType } from '../../schema/ddl.js';
import { type DataType, type Field, isNested } from '../../schema/types.js';
import type { Syntax } from './dialect.js';
import type { JdbcWriteOptions } from './options.js';

/** A database's names for the types on which databases differ. `instant` is TIMESTAMP, and `json` any nested type. */
export type TypeNames = Partial<Record<DataType['kind'], string>> &
  Record<'float32' | 'string' | 'binary' | 'uuid' | 'time' | 'timestamp' | 'instant' | 'json', string>;

/** For a type that a database lacks, the next that holds all its values. */
const STAND_INS: Partial<Record<DataType['kind'], DataType['kind']>> = {
  null: 'string',
  int8: 'int16',
  uint8: 'int16',
  uint16: 'int32',
  uint32: 'int64',
  float16: 'float32',
  fixedBinary: 'binary',
};

const STANDARD_NAMES = {
  boolean: 'BOOLEAN',
  int16: 'SMALLINT',
  int32: 'INTEGER',
  int64: 'BIGINT',
  uint64: 'DECIMAL(20,0)',
  float64: 'DOUBLE PRECISION',
  date: 'DATE',
};

export function standardType(type: DataType, own: TypeNames): string {
  if (isNested(type)) return own.json;
  if (type.kind === 'decimal') return `DECIMAL(${type.precision},${type.scale})`;
  if (type.kind === 'timestamp' && type.utc) return own.instant;
  const names: TypeNames = { ...STANDARD_NAMES, ...own };
  return (names[type.kind] ?? names[STAND_INS[type.kind] ?? 'string']) as string;
}

/** The entries of a list, cut at the commas that are outside brackets and quotes. */
function entriesOf(list: string): string[] {
  const entries = [''];
  let depth = 0;
  for (const [token] of list.matchAll(/`[^`]*`|"[^"]*"|'[^']*'|./gs)) {
    if (token === '(' || token === '<') depth++;
    if (token === ')' || token === '>') depth--;
    if (token === ',' && depth === 0) entries.push('');
    else entries[entries.length - 1] += token;
  }
  return entries;
}

/** One of Spark's types is translated. Any other text, such as `VARCHAR(64)`, is the database's own. */
function declaredType(text: string, syntax: Syntax): string {
  try {
    return /^(VAR)?CHAR|^NUMERIC$/i.test(text) ? text : syntax.columnType(parseType(text));
  } catch {
    return text;
  }
}

/** Option createTableColumnTypes, by the position of each column. */
function declaredTypes(list: string, fields: Field[], syntax: Syntax): Map<number, string> {
  const find = fieldFinder(fields);
  const pairs = entriesOf(list).map((entry): [number, string] => {
    const [, backticked, quoted, bare, type] =
      /^(?:`((?:[^`]|``)+)`|"([^"]+)"|(\S+))\s+(.+)$/s.exec(entry.trim()) ?? [];
    const name = backticked?.replaceAll('``', '`') ?? quoted ?? bare;
    if (name === undefined) {
      throw new RowraceError('BAD_OPTION', `option createTableColumnTypes needs a name and a type in ${quote(entry)}`);
    }
    if (find(name) >= 0) return [find(name), declaredType(type, syntax)];
    const names = fields.map((field) => field.name);
    const reason = `option createTableColumnTypes names ${quote(name)}, which is not a column`;
    throw new RowraceError('BAD_OPTION', reason + didYouMean(name, names));
  });
  return new Map(pairs);
}

export function createTableSql(table: string, fields: Field[], options: JdbcWriteOptions, syntax: Syntax): string {
  const { createTableColumnTypes, createTableOptions } = options;
  const declared = createTableColumnTypes ? declaredTypes(createTableColumnTypes, fields, syntax) : undefined;
  const columns = fields.map(
    ({ name, type, nullable }, i) =>
      `${syntax.quoteName(name)} ${declared?.get(i) ?? syntax.columnType(type)}${nullable ? '' : ' NOT NULL'}`,
  );
  return `CREATE TABLE ${table} (${columns.join(', ')}) ${createTableOptions}`.trimEnd();
}
