// Infers a schema from documents.
import type { Document, Long } from 'mongodb';
import { RowraceError } from '../../errors.js';
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimalOf,
  type Field,
  field,
  INT,
  MAX_DECIMAL_PRECISION,
  mapOf,
  STRING,
  structOf,
  TIMESTAMP,
} from '../../schema/types.js';
import { type BsonType, bsonTypeOf } from './bson.js';
import type { ReadOptions } from './source.js';

type Limits = Pick<ReadOptions, 'inferMaps' | 'minMapKeys' | 'maxColumns'>;

const DECIMAL_TEXT = /^-?0*(\d*)(?:\.(\d*))?(?:E([+-]\d+))?$/;
const WHOLE_DIGITS = { int: 10, long: 19 };

const SINGLE_TYPES: Partial<Record<BsonType, DataType>> = {
  bool: BOOLEAN,
  date: TIMESTAMP,
  binData: BINARY,
  uuid: { kind: 'uuid' },
};

/** What has been seen at one place in the documents. */
export class Shape {
  /** Null is not among them. */
  readonly types = new Set<BsonType>();
  readonly members = new Map<string, Shape>();
  readonly #limits: Limits;
  readonly #isRoot: boolean;
  #element: Shape | undefined;
  /** Stands for all the members, once they are so many that this is a map. */
  #mapValue: Shape | undefined;
  #wholeDigits = 0;
  #scale = 0;
  #hasHugeLong = false;

  constructor(limits: Limits, isRoot = false) {
    this.#limits = limits;
    this.#isRoot = isRoot;
  }

  add(value: unknown): void {
    const type = bsonTypeOf(value);
    if (type === 'null') return;
    this.types.add(type);
    if (type === 'object') {
      for (const name of Object.keys(value as Document)) this.#member(name).add((value as Document)[name]);
    } else if (type === 'array') {
      this.#element ??= new Shape(this.#limits);
      for (const item of value as unknown[]) this.#element.add(item);
    } else if (type === 'decimal') {
      const [finite, whole, fraction = '', exponent = '0'] = DECIMAL_TEXT.exec(String(value)) ?? [];
      this.#addDigits(finite ? whole.length + Number(exponent) : Infinity, fraction.length - Number(exponent));
    } else if (type === 'int' || type === 'long') {
      this.#addDigits(WHOLE_DIGITS[type], 0);
      this.#hasHugeLong ||= type === 'long' && !Number.isSafeInteger((value as Long).toNumber());
    }
  }

  get fields(): Field[] {
    return [...this.members].map(([name, member]) => field(name, member.type));
  }

  /** Where no other type holds all the values exactly, it is STRING. */
  get type(): DataType {
    const { types } = this;
    const isAll = (...allowed: BsonType[]): boolean => [...types].every((type) => allowed.includes(type));
    if (types.size === 0) return STRING;
    if (isAll('int', 'long')) return types.has('long') ? BIGINT : INT;
    if (isAll('int', 'long', 'double')) return this.#hasHugeLong ? STRING : DOUBLE;
    if (isAll('int', 'long', 'decimal')) {
      const precision = Math.max(1, this.#wholeDigits + this.#scale);
      return precision > MAX_DECIMAL_PRECISION ? STRING : decimalOf(precision, this.#scale);
    }
    if (types.size > 1) return isAll('binData', 'uuid') ? BINARY : STRING;
    if (this.#element) return arrayOf(this.#element.type);
    if (this.#mapValue) return mapOf(STRING, this.#mapValue.type);
    return this.members.size > 0 ? structOf(this.fields) : (SINGLE_TYPES[[...types][0]] ?? STRING);
  }

  #addDigits(whole: number, scale: number): void {
    this.#wholeDigits = Math.max(this.#wholeDigits, whole);
    this.#scale = Math.max(this.#scale, scale);
  }

  #member(name: string): Shape {
    const known = this.#mapValue ?? this.members.get(name);
    if (known) return known;
    const { inferMaps, minMapKeys, maxColumns } = this.#limits;
    if (inferMaps && !this.#isRoot && this.members.size + 1 >= minMapKeys) return this.#becomeMap();
    if (this.members.size === maxColumns) {
      const reason = `the documents have more than ${maxColumns} different keys; give .schema(), or raise option maxColumns`;
      throw new RowraceError('LIMIT_EXCEEDED', reason);
    }
    const member = new Shape(this.#limits);
    this.members.set(name, member);
    return member;
  }

  #becomeMap(): Shape {
    this.#mapValue ??= new Shape(this.#limits);
    for (const member of this.members.values()) this.#mapValue.#absorb(member);
    this.members.clear();
    return this.#mapValue;
  }

  #absorb(other: Shape): void {
    for (const type of other.types) this.types.add(type);
    this.#addDigits(other.#wholeDigits, other.#scale);
    this.#hasHugeLong ||= other.#hasHugeLong;
    for (const [name, member] of other.members) this.#member(name).#absorb(member);
    if (other.#mapValue) this.#becomeMap().#absorb(other.#mapValue);
    if (!other.#element) return;
    this.#element ??= new Shape(this.#limits);
    this.#element.#absorb(other.#element);
  }
}
