// Spark 2 and Hive wrote old dates in the hybrid Julian calendar. Spark's footer keys say which calendar a file has.
import type { Column } from '../../../columns/batch.js';
import { RowraceError } from '../../../errors.js';
import {
  FIRST_GREGORIAN_DAY,
  FIRST_SHARED_MICROS,
  floorDivide,
  julianToGregorianDays,
  julianToGregorianMicros,
} from '../../../schema/datetime/calendar.js';
import { findZone, UTC } from '../../../schema/datetime/zones.js';
import type { DataType } from '../../../schema/types.js';
import type { ParquetReadOptions } from '../format.js';
import { type FileMetadata, SparkKey } from '../metadata.js';

export interface Rebase {
  /** The zone in which timestamps keep their wall-clock time. */
  zone?: string;
  /** Set when an old value is an error: the option that settles it. */
  refusedBy?: string;
}

/** Undefined stands for the proleptic Gregorian calendar, which needs no rebasing. */
export interface Calendars {
  datetime?: Rebase;
  int96?: Rebase;
}

export function calendarsOf({ keyValues = [] }: FileMetadata, options: ParquetReadOptions): Calendars {
  const keys = new Map(keyValues.map(({ key, value = '' }) => [key, value]));
  const version = keys.get(SparkKey.version);
  const zone = keys.get(SparkKey.timeZone) ?? options.timeZone;
  function rebase(option: 'datetimeRebaseMode' | 'int96RebaseMode', since: string, flag: string): Rebase | undefined {
    if (version !== undefined) {
      return version.localeCompare(since, 'en', { numeric: true }) < 0 || keys.has(flag) ? { zone } : undefined;
    }
    return { CORRECTED: undefined, LEGACY: { zone }, EXCEPTION: { refusedBy: option } }[options[option]];
  }
  return {
    datetime: rebase('datetimeRebaseMode', '3.0.0', SparkKey.legacyDateTime),
    int96: rebase('int96RebaseMode', '3.1.0', SparkKey.legacyInt96),
  };
}

/** The least value of a date or timestamp that is the same in both calendars. */
export function firstSharedValue(type: DataType): number | bigint {
  if (type.kind !== 'timestamp') return FIRST_GREGORIAN_DAY;
  return type.unit === 'ns' ? FIRST_SHARED_MICROS * 1000n : FIRST_SHARED_MICROS;
}

/** Moves a column's dates or timestamps, in place, to the proleptic Gregorian calendar. */
export function rebaseColumn({ type, values, length }: Column, { zone, refusedBy }: Rebase): void {
  const firstShared = firstSharedValue(type);
  if (type.kind !== 'timestamp') {
    const days = new Int32Array(values.buffer, values.byteOffset, length);
    for (let i = 0; i < length; i++) {
      if (days[i] >= FIRST_GREGORIAN_DAY) continue;
      if (refusedBy) throw ambiguous('a date is before 1582-10-15', refusedBy);
      days[i] = julianToGregorianDays(days[i]);
    }
    return;
  }
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * length);
  const times = new BigInt64Array(values.buffer, values.byteOffset, length);
  const perMicro = type.unit === 'ns' ? 1000n : 1n;
  const writersZone = (zone && findZone(zone)) || UTC;
  for (let i = 0; i < length; i++) {
    if (words[2 * i + 1] >= 0 || times[i] >= firstShared) continue;
    if (refusedBy) throw ambiguous('a timestamp is before 1900', refusedBy);
    const micros = floorDivide(times[i], perMicro);
    times[i] += (julianToGregorianMicros(micros, writersZone) - micros) * perMicro;
  }
}

function ambiguous(fault: string, option: string): RowraceError {
  const advice = `set option ${option}=LEGACY if Spark 2 or Hive wrote it, or else option ${option}=CORRECTED`;
  return new RowraceError('BAD_VALUE', `${fault}, and the file does not name its calendar; ${advice}`);
}
