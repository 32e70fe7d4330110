import { quote, RowraceError } from '../../errors.js';

/** A time zone. Offsets are seconds east of UTC, and times are seconds since 1970. */
export interface Zone {
  id: string;
  /** Set when the offset never changes. */
  fixedOffset?: number;
  offsetAt(instant: number): number;
  /**
   * The offset to take from a wall-clock time to get its instant. As in Java, a time that is skipped or repeated
   * gets the offset from before the change.
   */
  offsetOfLocal(local: number): number;
}

const DAY = 86_400;
const MAX_OFFSET = 18 * 3600;
/** About three days: no zone changes its offset twice in so short a time. */
const SPAN = 2 ** 18;
/** No zone changes before 1800, and from 2100 on the rules repeat with the calendar, every 400 years. */
const YEAR_1800 = -5_364_662_400;
const YEAR_2100 = 4_102_444_800;
const CYCLE = 146_097 * DAY;
const MAX_CACHED_ZONES = 2000;

/** Summer times that Intl does not take as zones, in hours. */
const SUMMER_OFFSETS = new Map(Object.entries({ EDT: -4, CDT: -5, MDT: -6, PDT: -7, WEST: 1, CEST: 2, EEST: 3 }));

export const UTC: Zone = fixedZone(0, 'UTC');

const zones = new Map<string, Zone | undefined>();

/** The zone with a name such as `UTC`, `Europe/Oslo`, `+05:30` or `GMT-8`, or undefined when there is none. */
export function findZone(id: string): Zone | undefined {
  if (id.length > 64) return undefined;
  if (!zones.has(id)) {
    if (zones.size >= MAX_CACHED_ZONES) zones.clear();
    zones.set(id, makeZone(id));
  }
  return zones.get(id);
}

/** Like `findZone`, for the value of an option. No `id` means UTC. */
export function zoneOf(id: string | undefined): Zone {
  const zone = id === undefined ? UTC : findZone(id);
  if (zone) return zone;
  throw new RowraceError('BAD_OPTION', `there is no time zone ${quote(String(id))}; try UTC, Europe/Oslo or +05:30`);
}

function makeZone(id: string): Zone | undefined {
  if (/^(?:Z|UT|(?:Etc\/)?(?:UTC|GMT))$/i.test(id)) return UTC;
  const offset = parseOffset(id.replace(/^(?:UTC?|GMT)/i, ''));
  if (offset !== undefined) return Math.abs(offset) <= MAX_OFFSET ? fixedZone(offset, id) : undefined;
  const summerHours = SUMMER_OFFSETS.get(id.toUpperCase());
  if (summerHours !== undefined) return fixedZone(summerHours * 3600, id);
  if (!/^[A-Za-z][\w+/-]{2,}$/.test(id)) return undefined;
  try {
    return regionZone(id, new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: 'longOffset' }));
  } catch {
    return undefined;
  }
}

function parseOffset(text: string): number | undefined {
  const match =
    /^([+-])(\d\d?)(?::([0-5]?\d)(?::([0-5]\d))?)?$/.exec(text) ?? /^([+-])(\d\d)([0-5]\d)([0-5]\d)?$/.exec(text);
  if (!match) return undefined;
  const seconds = Number(match[2]) * 3600 + Number(match[3] ?? 0) * 60 + Number(match[4] ?? 0);
  return match[1] === '-' ? 0 - seconds : seconds;
}

function fixedZone(offset: number, id: string): Zone {
  return { id, fixedOffset: offset, offsetAt: () => offset, offsetOfLocal: () => offset };
}

/** The offsets within one SPAN: `before` until the instant `change`, and `after` from then on. */
interface Span {
  before: number;
  change: number;
  after: number;
}

function regionZone(id: string, format: Intl.DateTimeFormat): Zone {
  const ask = (instant: number): number => parseOffset(format.format(instant * 1000).split('GMT')[1]) ?? 0;
  const spans = new Map<number, Span>();

  const spanAt = (index: number): Span => {
    let low = index * SPAN;
    let change = low + SPAN;
    const before = ask(low);
    const after = ask(change);
    while (before !== after && change - low > 1) {
      const middle = (low + change) / 2;
      if (ask(middle) === before) low = middle;
      else change = middle;
    }
    const span = { before, change, after };
    spans.set(index, span);
    return span;
  };

  const offsetAt = (instant: number): number => {
    const folded = instant < YEAR_2100 ? Math.max(instant, YEAR_1800) : YEAR_2100 + ((instant - YEAR_2100) % CYCLE);
    const index = Math.floor(folded / SPAN);
    const span = spans.get(index) ?? spanAt(index);
    return folded < span.change ? span.before : span.after;
  };

  const offsetOfLocal = (local: number): number => {
    const before = offsetAt(local - DAY);
    const after = offsetAt(local + DAY);
    if (before === after || offsetAt(local - before) === before) return before;
    return offsetAt(local - after) === after ? after : before;
  };

  return { id, offsetAt, offsetOfLocal };
}
