import { isUtf8 } from 'node:buffer';
import type { Scalar } from '../columns/scalar.js';
import { RowraceError } from '../errors.js';
import { scalarText } from '../rows/text.js';
import { infinityText } from '../schema/datetime/infinity.js';
import { formatTimestamp, parseTimestamp } from '../schema/datetime/iso.js';
import type { Zone } from '../schema/datetime/zones.js';
import { type DataType, type Field, isInteger, sameType, type TimeUnit } from '../schema/types.js';

/** A value as Spark spells it in a directory's name, before escaping. */
export function partitionText(value: Scalar, { name, type }: Field, zone: Zone): string {
  if (type.kind === 'timestamp' && type.utc) return localTime(value as bigint, type.unit, zone);
  if (type.kind !== 'binary' && type.kind !== 'fixedBinary') return scalarText(value, type);
  if (isUtf8(value as Uint8Array)) return Buffer.from(value as Uint8Array).toString();
  const reason = 'bytes that are not UTF-8 cannot name a directory; give .partitionBy() another column';
  throw new RowraceError('BAD_VALUE', reason, { column: name });
}

/** Whether values of one type are spelt the same once they have been widened to another. 1 and 1.0 are not. */
export function keepsSpelling(from: DataType, to: DataType): boolean {
  return from.kind === 'null' || sameType(from, to) || (isInteger(from) && (isInteger(to) || to.kind === 'string'));
}

/** The offset is kept only in the hour that a clock shows twice, where leaving it out would move the time. */
function localTime(value: bigint, unit: TimeUnit, zone: Zone): string {
  const iso = formatTimestamp(value, unit, zone);
  if (infinityText(value, unit)) return iso;
  const [, date, time, offset] = /^(.+)T([\d:.]+)(.*)$/.exec(iso) as RegExpExecArray;
  const local = `${date} ${time.replace(/\.?0*$/, '')}`;
  return parseTimestamp(local, unit, zone) === value ? local : local + offset;
}
