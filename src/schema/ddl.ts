// Spark's DDL for schemas: `id BIGINT NOT NULL, tags ARRAY<STRING>`.
import { quote, RowraceError } from '../errors.js';
import { didYouMean } from '../options/suggest.js';
import { backticked } from './quoting.js';
import {
  arrayOf,
  type DataType,
  decimalOf,
  type Field,
  field,
  MAX_DECIMAL_PRECISION,
  mapOf,
  STRING,
  structOf,
} from './types.js';

const MAX_DEPTH = 200;

/** The first name of each kind is the one that is printed. */
const SIMPLE_TYPES = {
  null: ['VOID'],
  boolean: ['BOOLEAN'],
  int8: ['TINYINT', 'BYTE'],
  int16: ['SMALLINT', 'SHORT'],
  int32: ['INT', 'INTEGER'],
  int64: ['BIGINT', 'LONG'],
  uint8: ['UTINYINT'],
  uint16: ['USMALLINT'],
  uint32: ['UINT'],
  uint64: ['UBIGINT'],
  float16: ['FLOAT16'],
  float32: ['FLOAT', 'REAL'],
  float64: ['DOUBLE'],
  string: ['STRING'],
  binary: ['BINARY'],
  uuid: ['UUID'],
  date: ['DATE'],
} as const;

const KINDS = new Map(
  Object.entries(SIMPLE_TYPES).flatMap(([kind, names]) =>
    names.map((name): [string, keyof typeof SIMPLE_TYPES] => [name, kind as keyof typeof SIMPLE_TYPES]),
  ),
);

const OTHER_NAMES = ['DECIMAL', 'VARCHAR', 'TIME', 'TIMESTAMP', 'TIMESTAMP_NTZ', 'ARRAY', 'MAP', 'STRUCT'];

const WORD = /[\p{L}\p{M}\p{N}_]+/uy;
const COMMENT = /(?:'[^'\\]*(?:\\.[^'\\]*)*')+|(?:"[^"\\]*(?:\\.[^"\\]*)*")+/sy;
const SPACE = /\s*/y;

class DdlParser {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  schema(): Field[] {
    const wrapped = /^\s*struct\s*</i.test(this.#text);
    const fields = wrapped ? (this.type(0) as { fields: Field[] }).fields : this.#fields(0);
    this.end();
    return fields;
  }

  end(): void {
    this.#match(SPACE);
    if (this.#at < this.#text.length) this.#fail('expected a comma or the end');
  }

  type(depth: number): DataType {
    if (depth > MAX_DEPTH) this.#fail(`types are nested more than ${MAX_DEPTH} deep`);
    const word =
      this.#word() ?? this.#fail('expected a type, as in "id BIGINT"; a name with spaces goes in `backticks`');
    const name = word.toUpperCase();
    if (name === 'BINARY' && this.#sees('(')) return { kind: 'fixedBinary', size: this.#size(1, 1 << 24) };
    const kind = KINDS.get(name);
    if (kind) return { kind };
    switch (name) {
      case 'DECIMAL':
      case 'DEC':
      case 'NUMERIC':
        return this.#decimal();
      case 'CHAR':
      case 'VARCHAR':
        if (this.#sees('(')) this.#size(0, Number.MAX_SAFE_INTEGER);
        return STRING;
      case 'TIME':
        return { kind: 'time', unit: this.#unit() };
      case 'TIMESTAMP':
      case 'TIMESTAMP_LTZ':
      case 'TIMESTAMP_NTZ':
        return { kind: 'timestamp', unit: this.#unit(), utc: name !== 'TIMESTAMP_NTZ' };
      case 'ARRAY':
      case 'MAP':
      case 'STRUCT':
        return this.#nested(name, depth + 1);
      default:
        this.#at -= word.length;
        return this.#fail(`there is no type ${quote(word)}`, didYouMean(word, [...KINDS.keys(), ...OTHER_NAMES]));
    }
  }

  #nested(name: string, depth: number): DataType {
    this.#expect('<');
    let type: DataType;
    if (name === 'STRUCT') type = structOf(this.#sees('>') ? [] : this.#fields(depth));
    else if (name === 'ARRAY') type = arrayOf(this.type(depth));
    else {
      const key = this.type(depth);
      this.#expect(',');
      type = mapOf(key, this.type(depth));
    }
    this.#expect('>');
    return type;
  }

  #fields(depth: number): Field[] {
    const fields = new Map<string, Field>();
    do {
      const name = this.#backticked() ?? this.#word() ?? this.#fail('expected a column name');
      if (fields.has(name)) this.#fail(`the column ${quote(name)} appears twice`);
      this.#takes(':');
      const type = this.type(depth);
      const required = this.#keyword(/not\s+null\b/iy);
      if (this.#keyword(/comment\b/iy) && !this.#keyword(COMMENT)) this.#fail('expected a comment in quotes');
      fields.set(name, field(name, type, !required));
    } while (this.#takes(','));
    return [...fields.values()];
  }

  #decimal(): DataType {
    if (!this.#takes('(')) return decimalOf(10, 0);
    const precision = this.#number(1, MAX_DECIMAL_PRECISION);
    const scale = this.#takes(',') ? this.#number(0, precision) : 0;
    this.#expect(')');
    return decimalOf(precision, scale);
  }

  #unit(): 'us' | 'ns' {
    return this.#sees('(') && this.#size(0, 9) > 6 ? 'ns' : 'us';
  }

  #size(min: number, max: number): number {
    this.#expect('(');
    const size = this.#number(min, max);
    this.#expect(')');
    return size;
  }

  #number(min: number, max: number): number {
    this.#match(SPACE);
    const start = this.#at;
    const value = Number(this.#match(/\d+/y));
    if (value >= min && value <= max) return value;
    this.#at = start;
    return this.#fail(`expected a number from ${min} to ${max}`);
  }

  /** A name in backticks, in which two stand for one. */
  #backticked(): string | undefined {
    if (!this.#takes('`')) return undefined;
    const start = this.#at;
    let end = this.#text.indexOf('`', start);
    while (end >= 0 && this.#text[end + 1] === '`') end = this.#text.indexOf('`', end + 2);
    if (end < 0) this.#fail('a closing ` is missing');
    this.#at = end + 1;
    return this.#text.slice(start, end).replaceAll('``', '`');
  }

  #word(): string | undefined {
    this.#match(SPACE);
    return this.#match(WORD);
  }

  #keyword(pattern: RegExp): boolean {
    this.#match(SPACE);
    return this.#match(pattern) !== undefined;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  #sees(symbol: string): boolean {
    this.#match(SPACE);
    return this.#text[this.#at] === symbol;
  }

  #takes(symbol: string): boolean {
    const seen = this.#sees(symbol);
    if (seen) this.#at++;
    return seen;
  }

  #expect(symbol: string): void {
    if (!this.#takes(symbol)) this.#fail(`expected "${symbol}"`);
  }

  #fail(problem: string, hint = ''): never {
    const place = this.#at < this.#text.length ? quote(this.#text.slice(this.#at, this.#at + 31), 30) : 'its end';
    throw new RowraceError('BAD_SCHEMA', `in the schema, at ${place}: ${problem}${hint}`);
  }
}

/** Reads Spark's DDL, such as `id BIGINT NOT NULL, tags ARRAY<STRING>`. */
export function parseDdl(text: string): Field[] {
  return new DdlParser(text).schema();
}

export function parseType(text: string): DataType {
  const parser = new DdlParser(text);
  const type = parser.type(0);
  parser.end();
  return type;
}

/** A name as DDL and SQL expressions take it: in backticks unless it is plain. */
export function formatName(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : backticked(name);
}

function formatField({ name, type, nullable }: Field, separator: string): string {
  return `${formatName(name)}${separator}${formatType(type)}${nullable ? '' : ' NOT NULL'}`;
}

/** Spells fields as the DDL that `parseDdl` reads. */
export function formatDdl(fields: Field[]): string {
  return fields.map((column) => formatField(column, ' ')).join(', ');
}

export function formatType(type: DataType): string {
  switch (type.kind) {
    case 'decimal':
      return `DECIMAL(${type.precision},${type.scale})`;
    case 'fixedBinary':
      return `BINARY(${type.size})`;
    case 'time':
      return type.unit === 'ns' ? 'TIME(9)' : 'TIME';
    case 'timestamp':
      return `${type.utc ? 'TIMESTAMP' : 'TIMESTAMP_NTZ'}${type.unit === 'ns' ? '(9)' : ''}`;
    case 'array':
      return `ARRAY<${formatType(type.element.type)}>`;
    case 'map':
      return `MAP<${formatType(type.key.type)}, ${formatType(type.value.type)}>`;
    case 'struct':
      return `STRUCT<${type.fields.map((member) => formatField(member, ': ')).join(', ')}>`;
    default:
      return SIMPLE_TYPES[type.kind][0];
  }
}
