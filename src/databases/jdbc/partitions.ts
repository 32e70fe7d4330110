// Cuts the range of a column into partitions, with Spark's strides.
import type { Scalar } from '../../columns/scalar.js';
import { quote, RowraceError } from '../../errors.js';
import { NANOS_PER_DAY, NANOS_PER_TICK, parseInstant } from '../../filter/literals.js';
import { floorDivide } from '../../schema/datetime/calendar.js';
import { formatType } from '../../schema/ddl.js';
import { type DataType, isFloat, isInteger } from '../../schema/types.js';
import type { SqlColumn, Syntax } from './dialect.js';
import type { JdbcReadOptions } from './options.js';

/** Spark's decimals are held here as multiples of 1 / ONE, which is finer than any of them. */
const ONE = 10n ** 80n;
/** Spark keeps 34 digits of each result, and 18 decimals of the bounds that it has divided. */
const DIGITS = 34;
const BOUND_STEP = ONE / 10n ** 18n;

function divideHalfEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = floorDivide(dividend, divisor);
  const excess = 2n * (dividend - quotient * divisor) - divisor;
  return excess > 0n || (excess === 0n && quotient % 2n !== 0n) ? quotient + 1n : quotient;
}

function rounded(dividend: bigint, divisor = 1n): bigint {
  const digits = String(dividend / divisor).replace('-', '').length;
  const step = 10n ** BigInt(Math.max(0, digits - DIGITS));
  return divideHalfEven(dividend, divisor * step) * step;
}

/** The values at which the second and later partitions start. Each rounding is Spark's: they decide exact halves. */
export function cutsBetween(lower: bigint, upper: bigint, partitions: number): bigint[] {
  const count = upper - lower < partitions ? upper - lower : BigInt(partitions);
  if (count <= 1n) return [];
  const share = (bound: bigint): bigint => divideHalfEven(rounded(bound * ONE, count), BOUND_STEP) * BOUND_STEP;
  const precise = rounded(share(upper) - share(lower));
  const stride = precise / ONE || 1n;
  const lostStrides = rounded((precise - stride * ONE) * count, stride);
  const start = lower + (rounded(rounded(lostStrides, 2n) * stride) + ONE / 2n) / ONE;
  return Array.from({ length: Number(count) - 1 }, (_, i) => start + BigInt(i + 1) * stride);
}

export function checkPartitionOptions(options: JdbcReadOptions): void {
  const { partitionColumn, lowerBound, upperBound, numPartitions, predicates } = options;
  let problem: string | undefined;
  if (partitionColumn === undefined) {
    if ((lowerBound ?? upperBound) !== undefined) problem = 'the bounds of partitions need option partitionColumn';
  } else if (predicates) {
    problem = 'use option partitionColumn or option predicates, not both';
  } else if (numPartitions === undefined) {
    problem = 'option partitionColumn needs option numPartitions';
  }
  if (problem) throw new RowraceError('BAD_OPTION', problem);
}

function isTemporal(type: DataType): boolean {
  return type.kind === 'date' || type.kind === 'timestamp';
}

function parseBound(name: string, text: string, type: DataType): bigint {
  const nanos = isTemporal(type) ? parseInstant(text) : undefined;
  if (nanos !== undefined) return floorDivide(nanos, 'unit' in type ? NANOS_PER_TICK[type.unit] : NANOS_PER_DAY);
  if (!isTemporal(type) && /^\s*[+-]?\d+\s*$/.test(text)) return BigInt(text);
  const takes = isTemporal(type) ? `a ${type.kind}` : 'a whole number';
  throw new RowraceError('BAD_OPTION', `option ${name} takes ${takes} for this column, not ${quote(text)}`);
}

function boundOfValue(value: Scalar | null, type: DataType): bigint | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? BigInt(Math.floor(value)) : undefined;
  if (typeof value !== 'bigint') return undefined;
  return type.kind === 'decimal' ? floorDivide(value, 10n ** BigInt(type.scale)) : value;
}

/** A condition for each partition, or none for a single one. `extreme` asks the database for a bound. */
export async function rangeConditions(
  { field, operand }: SqlColumn,
  { lowerBound, upperBound, numPartitions = 1 }: JdbcReadOptions,
  syntax: Syntax,
  extreme: (aggregate: 'MIN' | 'MAX') => Promise<Scalar | null>,
): Promise<string[]> {
  const { type } = field;
  if (!(isTemporal(type) || isInteger(type) || isFloat(type) || type.kind === 'decimal')) {
    const reason = `option partitionColumn takes a number, date or timestamp column, not ${formatType(type)}`;
    throw new RowraceError('BAD_OPTION', `${reason}; cut by other columns with option predicates`, {
      column: field.name,
    });
  }
  const lower =
    lowerBound === undefined ? boundOfValue(await extreme('MIN'), type) : parseBound('lowerBound', lowerBound, type);
  const upper =
    upperBound === undefined ? boundOfValue(await extreme('MAX'), type) : parseBound('upperBound', upperBound, type);
  if (lower === undefined || upper === undefined) return [];
  if (lower > upper && lowerBound !== undefined && upperBound !== undefined) {
    throw new RowraceError('BAD_OPTION', 'option lowerBound is above option upperBound; swap them');
  }
  const cuts = cutsBetween(lower, upper, numPartitions).flatMap((cut) =>
    isTemporal(type) ? (syntax.literal(type.kind === 'date' ? Number(cut) : cut, type) ?? []) : String(cut),
  );
  if (cuts.length === 0) return [];
  const key = operand ?? syntax.quoteName(field.name);
  const rest = cuts.map((cut, i) => `${key} >= ${cut}${i + 1 < cuts.length ? ` AND ${key} < ${cuts[i + 1]}` : ''}`);
  return [`${key} < ${cuts[0]} OR ${key} IS NULL`, ...rest];
}
