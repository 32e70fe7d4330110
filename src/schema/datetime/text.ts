// Dates, times and timestamps to and from text, as the options of a text format say.
import type { DataType } from '../types.js';
import { infinitySign, infinityText } from './infinity.js';
import { formatDate, formatTime, formatTimestamp, parseDate, parseTime, parseTimestamp } from './iso.js';
import { patternParser, patternPrinter } from './pattern.js';
import { timestampOf, wallClockOf } from './wall-clock.js';
import { zoneOf } from './zones.js';

/** The values of `datetimeReadOptions` or `datetimeWriteOptions`. */
export interface DatetimeSettings {
  dateFormat?: string;
  timestampFormat?: string;
  timestampNTZFormat?: string;
  timeZone?: string;
  locale?: string;
  enableDateTimeParsingFallback?: boolean;
}

/** The pattern that the settings give for `type`. With none, its text is ISO 8601. */
export function patternFor(type: DataType, settings: DatetimeSettings): string | undefined {
  if (type.kind === 'timestamp') return type.utc ? settings.timestampFormat : settings.timestampNTZFormat;
  return type.kind === 'date' ? settings.dateFormat : undefined;
}

/** Parses the text of a DATE, TIME or timestamp into its stored value, or undefined when it does not fit. */
export function datetimeParser(
  type: DataType,
  settings: DatetimeSettings,
): (text: string) => number | bigint | undefined {
  if (type.kind === 'time') return (text) => parseTime(text, type.unit);
  const zone = type.kind === 'timestamp' && type.utc ? zoneOf(settings.timeZone) : undefined;
  const parseIso = type.kind === 'timestamp' ? (text: string) => parseTimestamp(text, type.unit, zone) : parseDate;
  const pattern = patternFor(type, settings);
  if (pattern === undefined) return parseIso;
  const parse = patternParser(pattern, settings.locale);
  return (text) => {
    const clock = parse(text);
    if (!clock) return settings.enableDateTimeParsingFallback || infinitySign(text) !== 0 ? parseIso(text) : undefined;
    return type.kind === 'timestamp' ? timestampOf(clock, type.unit, zone) : clock.days;
  };
}

/** Prints the stored value of a DATE, TIME or timestamp. */
export function datetimePrinter(type: DataType, settings: DatetimeSettings): (value: number | bigint) => string {
  if (type.kind === 'time') return (value) => formatTime(value as bigint, type.unit);
  const pattern = patternFor(type, settings);
  if (type.kind !== 'timestamp') {
    if (pattern === undefined) return (days) => formatDate(days as number);
    const print = patternPrinter(pattern, 'date', settings.locale);
    return (days) => infinityText(days) ?? print({ days: days as number, seconds: 0, nanos: 0 });
  }
  const zone = type.utc ? zoneOf(settings.timeZone) : undefined;
  if (pattern === undefined) return (value) => formatTimestamp(value as bigint, type.unit, zone);
  const print = patternPrinter(pattern, zone ? 'zone' : 'time', settings.locale);
  return (value) => infinityText(value, type.unit) ?? print(wallClockOf(value as bigint, type.unit, zone));
}
