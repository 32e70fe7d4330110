// Dates and timestamps: ISO 8601 in the kernel; patterns and named zones value by value.
import { floorDivide } from '../../schema/datetime/calendar.js';
import { type DatetimeSettings, datetimeParser, patternFor } from '../../schema/datetime/text.js';
import { UTC, type Zone, zoneOf } from '../../schema/datetime/zones.js';
import type { DataType, TimeUnit } from '../../schema/types.js';
import { failedRows, type Spans, spanText, toggleFailed } from './spans.js';

type Parser = (text: string) => number | bigint | undefined;

const MAX_REMEMBERED_TEXTS = 8192;
const parsers = new WeakMap<DatetimeSettings, Map<string, Parser>>();

/** Dates repeat, and parsing by a pattern is slow. */
function remembering(parse: Parser): Parser {
  const known = new Map<string, ReturnType<Parser>>();
  return (text) => {
    const value = known.get(text) ?? parse(text);
    if (value !== undefined && known.size < MAX_REMEMBERED_TEXTS) known.set(text, value);
    return value;
  };
}

function makeParser(type: DataType, settings: DatetimeSettings): Parser {
  const parse = datetimeParser(type, settings);
  if (type.kind === 'date') return remembering(parse);
  if (!borrowsPattern(type, settings)) return parse;
  const borrowed = datetimeParser(type, { ...settings, timestampNTZFormat: settings.timestampFormat });
  return (text) => borrowed(text) ?? parse(text);
}

/** Text that matches `timestampFormat` and has no offset is inferred as TIMESTAMP_NTZ, so must be readable as one. */
function borrowsPattern(type: DataType, { timestampFormat, timestampNTZFormat }: DatetimeSettings): boolean {
  return type.kind === 'timestamp' && !type.utc && timestampNTZFormat === undefined && timestampFormat !== undefined;
}

/** Parses one text of a DATE or timestamp into its stored value. It is compiled once for each `settings`. */
export function valueParser(type: DataType, settings: DatetimeSettings): Parser {
  const known = parsers.get(settings) ?? new Map<string, Parser>();
  const key = JSON.stringify(type);
  const parser = known.get(key) ?? makeParser(type, settings);
  parsers.set(settings, known.set(key, parser));
  return parser;
}

function parseFailedAgain(spans: Spans, values: number, type: DataType, parse: Parser): number {
  const view = new DataView(spans.kernel.bytes.buffer, values);
  let failures = 0;
  for (const row of failedRows(spans)) {
    const value = parse(spanText(spans, row) as string);
    if (value === undefined) {
      failures++;
      continue;
    }
    if (type.kind === 'date') view.setInt32(row * 4, value as number, true);
    else view.setBigInt64(row * 8, value as bigint, true);
    toggleFailed(spans, row);
  }
  return failures;
}

function moveToZone(spans: Spans, values: number, local: number, unit: TimeUnit, zone: Zone): number {
  const { bytes } = spans.kernel;
  const ticks = new BigInt64Array(bytes.buffer, values, spans.count);
  const perSecond = unit === 'ns' ? 1_000_000_000n : 1_000_000n;
  let failures = 0;
  for (let row = 0; row < spans.count; row++) {
    if (bytes[local + row] === 0) continue;
    const instant = ticks[row] - BigInt(zone.offsetOfLocal(Number(floorDivide(ticks[row], perSecond)))) * perSecond;
    ticks[row] = instant;
    if (ticks[row] === instant) continue;
    toggleFailed(spans, row);
    failures++;
  }
  return failures;
}

function parseIso(spans: Spans, values: number, type: DataType, settings: DatetimeSettings): number {
  const { kernel, address, count } = spans;
  if (type.kind !== 'timestamp') return kernel.exports.parseDates(address, count, values);
  const zone = type.utc ? zoneOf(settings.timeZone) : UTC;
  const local = zone.fixedOffset === 0 ? 0 : kernel.alloc(count);
  const failures = kernel.exports.parseTimestamps(address, count, values, type.unit === 'ns', type.utc, local);
  return local === 0 ? failures : failures + moveToZone(spans, values, local, type.unit, zone);
}

/** Fills the values of a DATE or timestamp column, and gives the number that failed. */
export function parseDatetimes(spans: Spans, values: number, type: DataType, settings: DatetimeSettings): number {
  if (patternFor(type, settings) !== undefined || borrowsPattern(type, settings)) {
    spans.kernel.bytes.fill(0, values, values + spans.count * (type.kind === 'date' ? 4 : 8));
    for (let row = 0; row < spans.count; row++) toggleFailed(spans, row);
  } else if (parseIso(spans, values, type, settings) === 0) return 0;
  return parseFailedAgain(spans, values, type, valueParser(type, settings));
}
