// What the values of one column of a file mean.
import { type DataType, decimalOf, type IntegerKind, MAX_DECIMAL_PRECISION } from '../../../schema/types.js';
import { corrupt } from '../errors.js';
import type { ParquetReadOptions } from '../format.js';
import { Converted, type LogicalType, Physical, type SchemaElement } from '../metadata.js';
import type { Calendars, Rebase } from './rebase.js';

interface Meaning {
  type: DataType;
  /** Whether a time or a timestamp is stored in milliseconds. */
  millis?: boolean;
  rebase?: Rebase;
  /** Why the column cannot be read. The others still can. */
  unsupported?: string;
}

/** A column of the file, as plain JSON. */
export interface Leaf extends Meaning {
  /** The dotted name that a user knows it by. */
  name: string;
  physical: number;
  /** The bytes of a stored value: 1 for a boolean, 0 for a byte array. */
  width: number;
  maxDefinition: number;
  maxRepetition: number;
}

const WIDTHS = [1, 4, 8, 12, 4, 8, 0];

export function storedWidth({ physical = -1, length = 0 }: SchemaElement): number {
  if (physical === Physical.FIXED_LEN_BYTE_ARRAY && length > 0) return length;
  if (physical in WIDTHS) return WIDTHS[physical];
  throw corrupt('a column has no valid type');
}

/** An annotation that is unknown, or that does not suit the physical type, is ignored. */
export function meaningOf(element: SchemaElement, calendars: Calendars, options: ParquetReadOptions): Meaning {
  const { physical, length = 0 } = element;
  const logical = element.logical && Object.keys(element.logical).length > 0 ? element.logical : upgrade(element);
  if (logical.null) return { type: { kind: 'null' } };
  switch (physical) {
    case Physical.BOOLEAN:
      return { type: { kind: 'boolean' } };
    case Physical.FLOAT:
      return { type: { kind: 'float32' } };
    case Physical.DOUBLE:
      return { type: { kind: 'float64' } };
    case Physical.INT96:
      return { type: { kind: 'timestamp', unit: options.int96Unit ?? 'us', utc: true }, rebase: calendars.int96 };
  }
  if (logical.decimal) return decimalMeaning(logical.decimal.precision, logical.decimal.scale);
  if (physical === Physical.BYTE_ARRAY) {
    const isText = logical.string || logical.enum || logical.json;
    return { type: { kind: (isText ? !options.stringAsBinary : options.binaryAsString) ? 'string' : 'binary' } };
  }
  if (physical === Physical.FIXED_LEN_BYTE_ARRAY) {
    if (logical.uuid && length === 16) return { type: { kind: 'uuid' } };
    return { type: logical.float16 && length === 2 ? { kind: 'float16' } : { kind: 'fixedBinary', size: length } };
  }
  return integerMeaning(physical === Physical.INT64, logical, calendars.datetime);
}

function integerMeaning(isLong: boolean, logical: LogicalType, rebase: Rebase | undefined): Meaning {
  if (logical.date && !isLong) return { type: { kind: 'date' }, rebase };
  const stored = (logical.time ?? logical.timestamp)?.unit;
  if (stored?.ms || (isLong && (stored?.us || stored?.ns))) {
    const unit = stored.ns ? 'ns' : 'us';
    const millis = stored.ms !== undefined;
    if (!logical.timestamp) return { type: { kind: 'time', unit }, millis };
    const { utc } = logical.timestamp;
    return { type: { kind: 'timestamp', unit, utc }, millis, rebase: utc && unit === 'us' ? rebase : undefined };
  }
  const { bits = 32, signed = true } = logical.integer ?? {};
  const size = isLong ? 64 : bits === 8 || bits === 16 ? bits : 32;
  return { type: { kind: `${signed ? '' : 'u'}int${size}` as IntegerKind } };
}

function decimalMeaning(precision: number, scale: number): Meaning {
  if (precision < 1 || scale < 0 || scale > precision)
    throw corrupt(`a column has the type DECIMAL(${precision},${scale})`);
  if (precision <= MAX_DECIMAL_PRECISION) return { type: decimalOf(precision, scale) };
  const unsupported = `its decimals have ${precision} digits, and at most ${MAX_DECIMAL_PRECISION} can be held`;
  return { type: { kind: 'binary' }, unsupported };
}

const UPGRADES: Record<number, LogicalType | undefined> = {
  [Converted.UTF8]: { string: {} },
  [Converted.ENUM]: { enum: {} },
  [Converted.JSON]: { json: {} },
  [Converted.DATE]: { date: {} },
  [Converted.TIME_MILLIS]: { time: { utc: true, unit: { ms: {} } } },
  [Converted.TIME_MICROS]: { time: { utc: true, unit: { us: {} } } },
  [Converted.TIMESTAMP_MILLIS]: { timestamp: { utc: true, unit: { ms: {} } } },
  [Converted.TIMESTAMP_MICROS]: { timestamp: { utc: true, unit: { us: {} } } },
};

/** The logical type that an older annotation stands for. */
function upgrade({ converted = -1, precision = 0, scale = 0 }: SchemaElement): LogicalType {
  if (converted === Converted.DECIMAL) return { decimal: { precision, scale } };
  const integer = converted - Converted.UINT_8;
  if (integer >= 0 && integer < 8) return { integer: { bits: 8 << (integer % 4), signed: integer >= 4 } };
  return UPGRADES[converted] ?? {};
}
