// An ORC `timestamp` stands for what the writer's clock showed, and is read as that time in UTC.
import { quote, RowraceError } from '../../../errors.js';
import { julianToGregorianMicros } from '../../../schema/datetime/calendar.js';
import { findZone, UTC, type Zone } from '../../../schema/datetime/zones.js';
import type { TimeUnit } from '../../../schema/types.js';
import { corrupt } from '../errors.js';
import { TIMESTAMP_EPOCH } from '../metadata.js';
import { type Decoder, integerRuns, type StripeContext } from './decoder.js';
import type { OrcColumn } from './schema.js';

const OUT_OF_RANGE = 1;
const DROPPED_DIGITS = 2;
/** From here on, Java's hybrid calendar and its zones agree with the proleptic ones. */
export const YEAR_1900 = -2_208_988_800;
/** No unit holds more seconds than this. */
const MAX_SECONDS = 2 ** 63 / 1e6;

function writerZone(name: string | undefined): Zone {
  const zone = name === undefined ? UTC : findZone(name);
  if (zone) return zone;
  const reason = `the file was written in the unknown time zone ${quote(name as string)}; try a newer Node`;
  throw new RowraceError('UNSUPPORTED', reason);
}

function toWallClock(seconds: Float64Array, zone: Zone, hybridCalendar: boolean): void {
  for (let i = 0; i < seconds.length; i++) {
    let instant = seconds[i];
    if (Math.abs(instant) > MAX_SECONDS) continue;
    if (hybridCalendar && instant < YEAR_1900) {
      instant = Number(julianToGregorianMicros(BigInt(instant) * 1_000_000n, zone) / 1_000_000n);
    }
    seconds[i] = instant + (zone.fixedOffset ?? zone.offsetAt(instant));
  }
}

function refuse(status: number, unit: TimeUnit): RowraceError {
  if (status === OUT_OF_RANGE && unit === 'us') return corrupt('a timestamp is out of range');
  const reason =
    status === OUT_OF_RANGE
      ? 'a timestamp lies outside the years 1677 to 2262, which nanoseconds hold; set option timestampUnit=us'
      : 'a timestamp has digits finer than the microseconds that its column is read in; drop them with option timestampUnit=us';
  return new RowraceError('BAD_VALUE', reason);
}

export function timestampDecoder(context: StripeContext, { id, kind }: OrcColumn, unit: TimeUnit): Decoder {
  const { kernel, stripe, hybridCalendar, options } = context;
  const zone = kind === 'instant' ? UTC : writerZone(stripe.timeZone);
  const epoch = TIMESTAMP_EPOCH - zone.offsetOfLocal(TIMESTAMP_EPOCH);
  const secondRuns = integerRuns(context, id, 'data', { signed: true, width: 8 });
  const nanoRuns = integerRuns(context, id, 'secondary', { signed: false, width: 8 });
  return {
    streams: [secondRuns, nanoRuns],
    decode({ count }) {
      const seconds = kernel.put(secondRuns.take(count));
      const nanos = kernel.put(nanoRuns.take(count));
      if (!kernel.exports.decodeTimestamps(seconds, nanos, count, epoch)) {
        throw corrupt('a timestamp has a fraction of more than a second');
      }
      if (zone !== UTC || hybridCalendar) {
        toWallClock(kernel.float64s.subarray(seconds / 8, seconds / 8 + count), zone, hybridCalendar);
      }
      const status = kernel.exports.joinTimestamps(seconds, nanos, count, unit === 'ns');
      if (status !== 0 && !(status === DROPPED_DIGITS && options.timestampUnit === 'us')) throw refuse(status, unit);
      return { values: kernel.copyOut(seconds, 8 * count) };
    },
  };
}
