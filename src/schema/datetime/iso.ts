// ISO 8601 text of stored values. Parsers give undefined for text that is not valid, or that would lose something.
import type { TimeUnit } from '../types.js';
import { civilFromDays } from './calendar.js';
import { INFINITE_DAYS, INFINITE_MICROS, infinitySign, infinityText } from './infinity.js';
import { timestampOf, validDays, type WallClock, wallClockOf } from './wall-clock.js';
import { findZone, type Zone } from './zones.js';

export function pad(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

/** A year with a sign when it is negative or has more than `width` digits. */
export function formatYear(year: number, width = 4): string {
  if (year < 0) return `-${pad(-year, width)}`;
  return year < 10 ** width ? pad(year, width) : `+${year}`;
}

/** `2024-01-31`. */
export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  return infinityText(days) ?? `${formatYear(year)}-${pad(month, 2)}-${pad(day, 2)}`;
}

function formatSeconds(seconds: number): string {
  return `${pad(Math.floor(seconds / 3600), 2)}:${pad(Math.floor(seconds / 60) % 60, 2)}:${pad(seconds % 60, 2)}`;
}

/** Three, six or nine digits: the fewest that lose nothing. */
function formatFraction(nanos: number): string {
  return `.${pad(nanos, 9).slice(0, nanos % 1000 !== 0 ? 9 : nanos % 1_000_000 !== 0 ? 6 : 3)}`;
}

/** `+01:00`, with seconds when it has any. */
export function formatOffset(offset: number): string {
  return (offset < 0 ? '-' : '+') + formatSeconds(Math.abs(offset)).slice(0, offset % 60 === 0 ? 5 : 8);
}

/** `03:04:05`, with a fraction when it has one. */
export function formatTime(value: bigint, unit: TimeUnit): string {
  const { seconds, nanos, days } = wallClockOf(BigInt.asUintN(64, value), unit);
  return formatSeconds(days * 86_400 + seconds) + (nanos === 0 ? '' : formatFraction(nanos));
}

/** `2024-01-02T03:04:05.000Z` with every stored digit. Leave `zone` out for a TIMESTAMP_NTZ. */
export function formatTimestamp(value: bigint, unit: TimeUnit, zone?: Zone): string {
  const { days, seconds, nanos, offset } = wallClockOf(value, unit, zone);
  const suffix = offset === undefined ? '' : offset === 0 ? 'Z' : formatOffset(offset);
  return infinityText(value, unit) ?? `${formatDate(days)}T${formatSeconds(seconds)}${formatFraction(nanos)}${suffix}`;
}

const TIME = String.raw`(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d{0,9})0*)?)?)?`;
const TIME_TEXT = new RegExp(`^${TIME}$`);
const TIMESTAMP_TEXT = new RegExp(
  String.raw`^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[Tt ]${TIME} ?([A-Za-z+-].*)?)?)?)?$`,
);

function clockAt(days: number | undefined, [hour, minute, second, fraction]: string[]): WallClock | undefined {
  const [h, m, s] = [Number(hour ?? 0), Number(minute ?? 0), Number(second ?? 0)];
  if (days === undefined || h > 23 || m > 59 || s > 59) return undefined;
  return { days, seconds: h * 3600 + m * 60 + s, nanos: fraction ? Number(fraction.padEnd(9, '0')) : 0 };
}

/** Reads `yyyy[-m[-d]]`, then perhaps a space or `T` and a time, then perhaps a zone, as Spark's cast does. */
export function parseWallClock(text: string): WallClock | undefined {
  const match = TIMESTAMP_TEXT.exec(text.trim());
  if (!match) return undefined;
  const clock = clockAt(validDays(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1)), match.slice(4, 8));
  if (clock === undefined || match[8] === undefined) return clock;
  clock.zone = findZone(match[8]);
  return clock.zone && clock;
}

/** The days of a date. A time may follow only when it is midnight. */
export function parseDate(text: string): number | undefined {
  if (infinitySign(text) !== 0) return infinitySign(text) * INFINITE_DAYS;
  const clock = parseWallClock(text);
  return clock?.seconds === 0 && clock.nanos === 0 ? clock.days : undefined;
}

/** Reads `H:m[:s[.fraction]]`. */
export function parseTime(text: string, unit: TimeUnit): bigint | undefined {
  const match = TIME_TEXT.exec(text.trim());
  const clock = match?.[2] === undefined ? undefined : clockAt(0, match.slice(1));
  return clock && timestampOf(clock, unit);
}

/** `zone` is that of text that names none. Leave it out for a TIMESTAMP_NTZ, whose text must name none. */
export function parseTimestamp(text: string, unit: TimeUnit, zone?: Zone): bigint | undefined {
  if (infinitySign(text) !== 0 && unit === 'us') return BigInt(infinitySign(text)) * INFINITE_MICROS;
  const clock = parseWallClock(text);
  return clock && timestampOf(clock, unit, zone);
}
