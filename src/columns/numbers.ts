// Changes the type of a column of numbers, dates or times. What a double holds exactly never becomes a bigint.
import { byteWidth, type DataType, integerRange, isFloat, isInteger } from '../schema/types.js';
import type { Column } from './batch.js';
import { fromFloat16 } from './float16.js';
import { isNull, numbersOf, valueReader } from './scalar.js';

/** Gives undefined when a value would not come through exactly. */
export type ColumnConversion = (column: Column) => Column | undefined;

const WORD = 2 ** 32;
const NANOSECONDS = { date: 86_400_000_000_000n, us: 1000n, ns: 1n };

/** Undefined unless the types are two kinds of number, or two kinds of time. */
export function numberConversion(from: DataType, to: DataType): ColumnConversion | undefined {
  if ((isInteger(from) || isFloat(from)) && (to.kind === 'float32' || to.kind === 'float64')) {
    return (column) => toFloats(column, to);
  }
  const isExact = (type: DataType): boolean => isInteger(type) || type.kind === 'decimal';
  const isTemporal = 'unit' in to && (from.kind === to.kind || (from.kind === 'date' && to.kind === 'timestamp'));
  return isTemporal || (isExact(from) && isExact(to)) ? (column) => rescale(column, to) : undefined;
}

/** What one stored unit is worth, in nanoseconds or in multiples of 10^-38. */
function stepOf(type: DataType): bigint {
  if (type.kind === 'date') return NANOSECONDS.date;
  if ('unit' in type) return NANOSECONDS[type.unit];
  return 10n ** BigInt(38 - (type.kind === 'decimal' ? type.scale : 0));
}

function storedRange(type: DataType): [bigint, bigint] {
  if (type.kind !== 'decimal') return integerRange(isInteger(type) ? type.kind : 'int64');
  const max = 10n ** BigInt(type.precision) - 1n;
  return [-max, max];
}

/** A copy of the stored values, which are exact for floats and for safe integers. */
export function storedDoubles(column: Column): Float64Array {
  const { type, values, length } = column;
  if (type.kind === 'float16') return Float64Array.from(numbersOf(column) as Uint16Array, fromFloat16);
  if (isFloat(type) || byteWidth(type) < 8) return new Float64Array(numbersOf(column) as ArrayLike<number>);
  const size = byteWidth(type) / 4;
  const words = new Int32Array(values.buffer, values.byteOffset, length * size);
  const isSigned = type.kind !== 'uint64';
  const doubles = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    let at = (i + 1) * size - 1;
    let value = isSigned ? words[at] : words[at] >>> 0;
    while (at > i * size) value = value * WORD + (words[--at] >>> 0);
    doubles[i] = value;
  }
  return doubles;
}

function toFloats(column: Column, type: DataType): Column | undefined {
  const doubles = storedDoubles(column);
  const floats = type.kind === 'float32' ? new Float32Array(doubles) : doubles;
  const mayBeRounded = isInteger(column.type);
  const read = valueReader(column);
  for (let i = 0; i < floats.length; i++) {
    const isExact =
      mayBeRounded && !Number.isSafeInteger(doubles[i])
        ? BigInt(floats[i]) === read(i)
        : Object.is(floats[i], doubles[i]);
    if (!isExact && !isNull(column, i)) return undefined;
  }
  return { ...column, type, values: new Uint8Array(floats.buffer) };
}

/** Changes counts of steps of one size to counts of steps of another. */
function rescale(column: Column, type: DataType): Column | undefined {
  const [fromStep, toStep] = [stepOf(column.type), stepOf(type)];
  const [times, over] = fromStep >= toStep ? [fromStep / toStep, 1n] : [1n, toStep / fromStep];
  const [min, max] = storedRange(type);
  const [factor, divisor, low, high] = [times, over, min, max].map(Number);
  const width = byteWidth(type);
  const view = new DataView(new ArrayBuffer(column.length * width));
  const doubles = storedDoubles(column);
  const read = valueReader(column);
  for (let i = 0; i < doubles.length; i++) {
    if (isNull(column, i)) continue;
    const product = doubles[i] * factor;
    if (Number.isSafeInteger(product)) {
      const count = divisor === 1 ? product : Math.trunc(product / divisor);
      if (count * divisor !== product || count < low || count > high) return undefined;
      writeSafeInteger(view, i * width, width, count);
    } else {
      const amount = BigInt(read(i) as bigint | number) * times;
      const count = amount / over;
      if (count * over !== amount || count < min || count > max) return undefined;
      writeBigInt(view, i * width, width, count);
    }
  }
  return { ...column, type, values: new Uint8Array(view.buffer) };
}

/** Writes `width` bytes of two's complement, lowest first. */
export function writeSafeInteger(view: DataView, at: number, width: number, value: number): void {
  if (width === 1) view.setInt8(at, value);
  else if (width === 2) view.setInt16(at, value, true);
  else view.setInt32(at, value, true);
  if (width > 4) view.setInt32(at + 4, Math.floor(value / WORD), true);
  for (let offset = 8; offset < width; offset += 4) view.setInt32(at + offset, value < 0 ? -1 : 0, true);
}

export function writeBigInt(view: DataView, at: number, width: number, value: bigint): void {
  if (width < 8) writeSafeInteger(view, at, width, Number(value));
  else view.setBigInt64(at, value, true);
  if (width > 8) view.setBigInt64(at + 8, value >> 64n, true);
}
