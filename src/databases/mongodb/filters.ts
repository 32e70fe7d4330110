// Filters as MongoDB queries. A query matches every document that its filter does, and perhaps more: the two differ
// on arrays, on NaN and on values of another type, so the filter is always checked again.
import type { Document } from 'mongodb';
import type { Scalar } from '../../columns/scalar.js';
import { likeParts } from '../../filter/like.js';
import type { ColumnRef, Comparison, Predicate } from '../../filter/predicate.js';
import { type DataType, isInteger } from '../../schema/types.js';
import { tryEncoding } from '../common/tuples.js';
import type { BsonType } from './bson.js';
import { scalarConversions } from './decode.js';
import { encoderOf, OBJECT_ID, objectIdEncoder } from './encode.js';
import type { Shape } from './shape.js';

interface FilterSettings {
  /** What every document holds, when all have been looked at. */
  shape: Shape | undefined;
  /** Whether the collection compares strings by a language's rules, and not by their bytes. */
  isCollated: boolean;
  /** Whether a value that does not fit its column is read as null. */
  nullsMisfits: boolean;
}

const OPERATORS = { '=': '$eq', '<': '$lt', '<=': '$lte', '>': '$gt', '>=': '$gte' };
const OPPOSITES: Record<Comparison, Comparison> = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' };
const EXACTLY = { timestampMode: 'exact', ignoreNullValues: false, convertJson: 'false' } as const;
/** Longer lists could take a query past the 16 MB that a command may have. */
const MAX_LIST_LENGTH = 100_000;

/** The BSON types that the server orders as `type` is ordered. Undefined when there are none. */
function comparableTypes({ kind }: DataType): BsonType[] | undefined {
  if (isInteger({ kind } as DataType)) return ['int', 'long', 'double', 'decimal'];
  const types: Partial<Record<DataType['kind'], BsonType[]>> = {
    float64: ['int', 'long', 'double'],
    decimal: ['int', 'long', 'decimal'],
    string: ['string'],
    boolean: ['bool'],
    date: ['date'],
    timestamp: ['date'],
  };
  return types[kind];
}

/** Whether a query or a projection would take `name` as it is. */
export function isPlainKey(name: string): boolean {
  return /^[^$.\0][^.\0]*$/.test(name) && name !== '__proto__';
}

/** The BSON types that may be read into a column. */
function possibleTypes({ path, type }: ColumnRef, { shape }: FilterSettings): BsonType[] {
  const seen = path.reduce((parent: Shape | undefined, name) => parent?.members.get(name), shape)?.types;
  return (Object.keys(scalarConversions(type)) as BsonType[]).filter((each) => seen?.has(each) ?? true);
}

/** The documents that meet one of `tests`, and those whose value is of a type that the tests say nothing about. */
function anyOf(
  column: ColumnRef,
  tests: Document[],
  tested: BsonType[],
  settings: FilterSettings,
): Document | undefined {
  const others = possibleTypes(column, settings).filter((type) => !tested.includes(type));
  const all = [...tests];
  if (others.includes('other')) {
    // An array has the types of its elements too, so the second test alone would miss some.
    all.push({ $type: 'array' }, { $exists: true, $not: { $type: [...tested, 'null'] } });
  } else if (others.length > 0) {
    all.push({ $type: [...new Set(others.map((type) => (type === 'uuid' ? 'binData' : type)))] });
  }
  const branches = all.map((test) => ({ [column.path.join('.')]: test }));
  return branches.length > 1 ? { $or: branches } : branches[0];
}

/** `testsOf` makes the tests from the values as BSON. */
function comparing(
  column: ColumnRef,
  values: Scalar[],
  isEquality: boolean,
  testsOf: (encoded: unknown[]) => Document[],
  settings: FilterSettings,
): Document | undefined {
  const tested = comparableTypes(column.type);
  if (!tested || values.length > MAX_LIST_LENGTH || values.some(Number.isNaN)) return undefined;
  const encode = encoderOf(column.type, EXACTLY);
  const encoded = values.map((value) => tryEncoding(encode, value));
  if (encoded.includes(undefined)) return undefined;
  const tests = testsOf(encoded);
  if (column.type.kind === 'float64' && !isEquality) tests.push({ $eq: Number.NaN });
  if (column.type.kind !== 'string') return anyOf(column, tests, tested, settings);
  if (settings.isCollated) return undefined;

  // ObjectIds are read as hex digits, which are in the same order.
  const ids = values.filter((value) => OBJECT_ID.test(value as string));
  if (ids.length > 0 && possibleTypes(column, settings).includes('objectId')) {
    tests.push(...testsOf(ids.map(objectIdEncoder())));
  }
  return anyOf(column, tests, ids.length > 0 || isEquality ? ['string', 'objectId'] : tested, settings);
}

function negation(operand: Predicate, settings: FilterSettings): Document | undefined {
  if (operand.op === 'compare') return queryOf({ ...operand, comparison: OPPOSITES[operand.comparison] }, settings);
  if (operand.op !== 'isNull' || !operand.column.path.every(isPlainKey)) return undefined;
  // To the server, an array that holds a null equals null.
  const mayBeArray = operand.column.type.kind === 'array' || possibleTypes(operand.column, settings).includes('array');
  return { [operand.column.path.join('.')]: mayBeArray ? { $exists: true } : { $ne: null } };
}

/** Undefined when the server cannot narrow the documents down. */
export function queryOf(predicate: Predicate, settings: FilterSettings): Document | undefined {
  if ('column' in predicate && !predicate.column.path.every(isPlainKey)) return undefined;
  switch (predicate.op) {
    case 'and':
    case 'or': {
      const parts = predicate.operands.flatMap((operand) => queryOf(operand, settings) ?? []);
      const needed = predicate.op === 'or' ? predicate.operands.length : 1;
      return parts.length >= needed ? { [`$${predicate.op}`]: parts } : undefined;
    }
    case 'not':
      return negation(predicate.operand, settings);
    case 'isNull':
      return settings.nullsMisfits ? undefined : { [predicate.column.path.join('.')]: null };
    case 'in':
      return comparing(predicate.column, predicate.values, true, (values) => [{ $in: values }], settings);
    case 'compare': {
      const { column, comparison, value } = predicate;
      const operators = comparison === '<>' ? ['$lt', '$gt'] : [OPERATORS[comparison]];
      const testsOf = ([encoded]: unknown[]): Document[] => operators.map((operator) => ({ [operator]: encoded }));
      return comparing(column, [value], comparison === '=', testsOf, settings);
    }
    case 'like': {
      const [prefix] = likeParts(predicate.pattern);
      if (typeof prefix !== 'string' || prefix.includes('\0')) return undefined;
      const $regex = `^${prefix.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}`;
      return anyOf(predicate.column, [{ $regex }], ['string'], settings);
    }
    default:
      return undefined;
  }
}
