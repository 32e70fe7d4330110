// Spark's order of values: strings by their UTF-8 bytes, NaN equal to itself and above every number, -0 equal to 0.
import type { Column } from '../columns/batch.js';
import { getBit } from '../columns/bitmap.js';
import { storedDoubles } from '../columns/numbers.js';
import { numbersOf, type Scalar, valueReader } from '../columns/scalar.js';
import { byteWidth, type DataType, isFloat, isInteger, isNested, sameType } from '../schema/types.js';
import { NANOS_PER_DAY, NANOS_PER_TICK } from './literals.js';
import type { Comparison } from './predicate.js';

/** Below, at or above zero as value `i` of one column is below, equal to or above value `j` of another. */
type Comparator = (i: number, j: number) => number;

const [LESS, EQUAL, GREATER] = [1, 2, 4];

/** The outcomes that satisfy each comparison, as bits. */
export const OUTCOMES: Record<Comparison, number> = {
  '<': LESS,
  '=': EQUAL,
  '>': GREATER,
  '<=': LESS | EQUAL,
  '>=': GREATER | EQUAL,
  '<>': LESS | GREATER,
};

export function satisfies(order: number, outcomes: number): boolean {
  return (outcomes & (order < 0 ? LESS : order > 0 ? GREATER : EQUAL)) !== 0;
}

/** Compares two values of one type. */
export function compareScalars(a: Scalar, b: Scalar): number {
  if (typeof a === 'string' && typeof b === 'string') return compareStrings(a, b);
  if (typeof a === 'object' || typeof b === 'object')
    return Buffer.compare(Buffer.from(a as string), Buffer.from(b as string));
  return compareNumbers(a as number, b as number);
}

function compareNumbers(a: number, b: number): number {
  if (a < b) return -1;
  return a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function compareStrings(a: string, b: string): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) as number) - (b.codePointAt(i) as number);
  }
  return a.length - b.length;
}

/** Types of one family can be compared with each other. Nested types are of none. */
export function familyOf(type: DataType): string | undefined {
  if (isInteger(type) || isFloat(type) || type.kind === 'decimal') return 'number';
  if (type.kind === 'date') return 'timestamp';
  if (type.kind === 'fixedBinary') return 'binary';
  return isNested(type) ? undefined : type.kind;
}

/** Compares the values, which must not be null, of two columns of one family. */
export function comparatorOf(a: Column, b: Column): Comparator {
  const family = familyOf(a.type);
  if (family === 'string' || family === 'binary' || family === 'uuid') return bytesComparator(a, b);
  if (family === 'boolean') return (i, j) => Number(getBit(a.values, i)) - Number(getBit(b.values, j));
  if (sameType(a.type, b.type) && isWide(a.type)) return wordsComparator(a, b);
  const [x, y] = [doublesOf(a), doublesOf(b)];
  const bothExact = !isWide(a.type) && !isWide(b.type);
  if (bothExact || isFloat(a.type) || isFloat(b.type)) return (i, j) => compareNumbers(x[i], y[j]);
  return scaledComparator(a, b, x, y);
}

function isWide(type: DataType): boolean {
  return byteWidth(type) >= 8 && !isFloat(type);
}

function offsetsOf({ offsets, length, type }: Column): Int32Array {
  const width = byteWidth(type);
  return offsets ?? Int32Array.from({ length: length + 1 }, (_, i) => i * width);
}

function bytesComparator(a: Column, b: Column): Comparator {
  const [x, y, xOffsets, yOffsets] = [a.values, b.values, offsetsOf(a), offsetsOf(b)];
  return (i, j) => {
    const xEnd = xOffsets[i + 1];
    const yEnd = yOffsets[j + 1];
    let p = xOffsets[i];
    let q = yOffsets[j];
    for (; p < xEnd && q < yEnd; p++, q++) if (x[p] !== y[q]) return x[p] - y[q];
    return xEnd - p - (yEnd - q);
  };
}

function wordsOf({ values, length, type }: Column): Uint32Array {
  return new Uint32Array(values.buffer, values.byteOffset, (length * byteWidth(type)) / 4);
}

/** Compares 64- or 128-bit integers by their 32-bit words, highest first. */
function wordsComparator(a: Column, b: Column): Comparator {
  const [x, y, size] = [wordsOf(a), wordsOf(b), byteWidth(a.type) / 4];
  const signBit = a.type.kind === 'uint64' ? 0 : 1 << 31;
  return (i, j) => {
    for (let word = size - 1, flip = signBit; word >= 0; word--, flip = 0) {
      const p = x[i * size + word];
      const q = y[j * size + word];
      if (p !== q) return (p ^ flip) >>> 0 < (q ^ flip) >>> 0 ? -1 : 1;
    }
    return 0;
  };
}

/** What one stored unit is worth, as a numerator and a denominator. */
function unitOf(type: DataType): [bigint, bigint] {
  if (type.kind === 'decimal') return [1n, 10n ** BigInt(type.scale)];
  if (type.kind === 'date') return [1n, 1n];
  return 'unit' in type ? [NANOS_PER_TICK[type.unit], NANOS_PER_DAY] : [1n, 1n];
}

/** The values as doubles: exactly, except for wide types. Dates and times are in days. */
function doublesOf(column: Column): Float64Array {
  if (column.type.kind === 'float64') return numbersOf(column) as Float64Array;
  const doubles = storedDoubles(column);
  const [numerator, denominator] = unitOf(column.type).map(Number);
  for (let i = 0; denominator !== 1 && i < doubles.length; i++) doubles[i] = (doubles[i] * numerator) / denominator;
  return doubles;
}

/** Compares exact numbers of two types by their doubles `x` and `y`, and as bigints where those are too close. */
function scaledComparator(a: Column, b: Column, x: Float64Array, y: Float64Array): Comparator {
  const [[aTimes, aOver], [bTimes, bOver]] = [unitOf(a.type), unitOf(b.type)];
  const [readA, readB] = [valueReader(a), valueReader(b)];
  return (i, j) => {
    if (Math.abs(x[i] - y[j]) > Math.abs(x[i]) * 1e-14) return x[i] < y[j] ? -1 : 1;
    return compareScalars(BigInt(readA(i) as bigint) * aTimes * bOver, BigInt(readB(j) as bigint) * bTimes * aOver);
  };
}
