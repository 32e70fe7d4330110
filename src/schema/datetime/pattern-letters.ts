// What each run of letters in a pattern prints and parses.
import { type CivilDate, daysFromCivil, SECONDS_PER_DAY } from './calendar.js';
import { formatOffset, formatYear, pad } from './iso.js';
import { namesIn } from './names.js';
import type { WallClock } from './wall-clock.js';
import { findZone, type Zone } from './zones.js';

export type Moment = WallClock & CivilDate;

type Quantity = 'era' | 'year' | 'month' | 'day' | 'dayOfYear' | 'half' | 'hour' | 'hourOfHalf' | 'minute' | 'second';

/** What a text said. */
export type Parsed = Partial<Record<Quantity | 'nanos', number>> & { zone?: Zone };

export interface Letters {
  needs: 'date' | 'time' | 'zone';
  print(moment: Moment): string;
  /**
   * A regular expression with no groups of its own, and what to make of its match. Absent when only printed.
   * It is `elastic` when it can match the same place at several lengths.
   */
  parse?: { source: string; elastic: boolean; key: keyof Parsed; value(text: string): number | Zone | undefined };
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

const hourOf = ({ seconds }: Moment): number => Math.floor(seconds / 3600);

/** For each numeric letter: what it gives, the value to print, and its range. */
const NUMBERS: Record<string, [Quantity, (moment: Moment) => number, number, number]> = {
  M: ['month', ({ month }) => month, 1, 12],
  L: ['month', ({ month }) => month, 1, 12],
  d: ['day', ({ day }) => day, 1, 31],
  D: ['dayOfYear', ({ days, year }) => days - daysFromCivil(year, 1, 0), 1, 366],
  H: ['hour', hourOf, 0, 23],
  k: ['hour', (moment) => hourOf(moment) || 24, 1, 24],
  K: ['hourOfHalf', (moment) => hourOf(moment) % 12, 0, 11],
  h: ['hourOfHalf', (moment) => hourOf(moment) % 12 || 12, 1, 12],
  m: ['minute', ({ seconds }) => Math.floor(seconds / 60) % 60, 0, 59],
  s: ['second', ({ seconds }) => seconds % 60, 0, 59],
};

/** How often each letter may be repeated. */
const MAX_COUNTS: Record<string, number> = {
  ...{ G: 4, y: 6, M: 4, L: 4, d: 2, D: 3, E: 4, F: 1, Q: 4, q: 4 },
  ...{ a: 1, H: 2, k: 2, K: 2, h: 2, m: 2, s: 2, S: 9 },
  ...{ V: 2, z: 4, O: 4, X: 5, x: 5, Z: 5 },
};

/** The meaning of `letter` repeated `count` times, or undefined when it has none. */
export function lettersOf(letter: string, count: number, locale: string, hasEra: boolean): Letters | undefined {
  if (count > (MAX_COUNTS[letter] ?? 0)) return undefined;
  const names = (): ReturnType<typeof namesIn> => namesIn(locale, count === 4 ? 'long' : 'short');
  switch (letter) {
    case 'G':
      return word('date', names().eras, ({ year }) => Number(year > 0), 'era');
    case 'y':
      return year(count, hasEra);
    case 'M':
    case 'L':
      if (count <= 2) return number(letter, count);
      return word('date', names()[letter === 'M' ? 'months' : 'monthsAlone'], ({ month }) => month - 1, 'month');
    case 'E':
      return word('date', names().weekdays, ({ days }) => ((days % 7) + 10) % 7);
    case 'F':
      return { needs: 'date', print: ({ day }) => String(((day - 1) % 7) + 1) };
    case 'Q':
    case 'q':
      return { needs: 'date', print: ({ month }) => quarter(Math.ceil(month / 3), count) };
    case 'a':
      return word('time', names().halves, (moment) => Number(hourOf(moment) >= 12), 'half');
    case 'S':
      return {
        needs: 'time',
        print: ({ nanos }) => pad(nanos, 9).slice(0, count),
        parse: {
          source: `\\d{1,${count}}`,
          elastic: count > 1,
          key: 'nanos',
          value: (text) => Number(text.padEnd(9, '0')),
        },
      };
    default:
      return letter in NUMBERS ? number(letter, count) : zoneLetters(letter, count, locale);
  }
}

function number(letter: string, count: number): Letters {
  const [key, get, min, max] = NUMBERS[letter];
  const value = (text: string): number | undefined => {
    const found = Number(text);
    if (found < min || found > max) return undefined;
    return letter === 'k' || letter === 'h' ? found % max : found;
  };
  return {
    needs: 'MLdD'.includes(letter) ? 'date' : 'time',
    print: (moment) => pad(get(moment), count),
    parse: { source: `\\d{${count},${String(max).length}}`, elastic: count < String(max).length, key, value },
  };
}

function year(count: number, hasEra: boolean): Letters {
  const print = (moment: Moment): string => {
    const shown = hasEra && moment.year < 1 ? 1 - moment.year : moment.year;
    if (count === 2) return pad(Math.abs(shown) % 100, 2);
    return count < 4 && shown > 0 ? pad(shown, count) : formatYear(shown, count);
  };
  const source = count === 2 ? '\\d\\d' : count < 4 ? `-?\\d{${count},7}` : `\\d{${count}}|[+-]\\d{${count},7}`;
  const value = (text: string): number => Number(text) + (count === 2 ? 2000 : 0);
  return { needs: 'date', print, parse: { source, elastic: count !== 2, key: 'year', value } };
}

function word(needs: Letters['needs'], words: string[], index: (moment: Moment) => number, key?: Quantity): Letters {
  const lowerCase = words.map((entry) => entry.toLowerCase());
  const value = (text: string): number | undefined => {
    const position = lowerCase.indexOf(text.toLowerCase());
    return position < 0 ? undefined : position + Number(key === 'month');
  };
  const longestFirst = [...words].sort((a, b) => b.length - a.length);
  const source = longestFirst.map(escapeRegExp).join('|');
  return { needs, print: (moment) => words[index(moment)], parse: key && { source, elastic: true, key, value } };
}

function quarter(value: number, count: number): string {
  if (count <= 2) return pad(value, count);
  return count === 3 ? `Q${value}` : `${['1st', '2nd', '3rd', '4th'][value - 1]} quarter`;
}

const ZONE_ID = String.raw`[a-z][\w/]*(?:-[a-z][\w/]*)*(?:[+-]\d\d?(?::\d\d){0,2})?|[+-]\d\d(?::?\d\d){0,2}`;
/** The digits of an offset after its hours, for one to five letters. */
const OFFSET_TAILS = ['(?:\\d\\d)?', '\\d\\d', ':\\d\\d', '(?:\\d\\d){1,2}', '(?::\\d\\d){1,2}'];

function zoneLetters(letter: string, count: number, locale: string): Letters | undefined {
  if (letter === 'V') return count === 2 ? zoned(ZONE_ID, ({ zone }) => (zone as Zone).id) : undefined;
  if (letter === 'z') return zoned(ZONE_ID, zoneNamer(locale, count === 4 ? 'long' : 'short'));
  if (letter === 'O' || (letter === 'Z' && count === 4)) {
    if (count !== 1 && count !== 4) return undefined;
    return zoned(String.raw`GMT(?:[+-]\d\d?(?::\d\d){0,2})?`, ({ offset }) => {
      const digits = offset ? formatOffset(offset) : '';
      return `GMT${count === 4 ? digits : digits.replace(/^(.)0/, '$1').replace(/^(.\d+):00$/, '$1')}`;
    });
  }
  const style = letter === 'Z' && count < 4 ? 2 : count;
  const hasZ = letter === 'X' || (letter === 'Z' && count === 5);
  return zoned(`[+-]\\d\\d${OFFSET_TAILS[style - 1]}${hasZ ? '|Z' : ''}`, ({ offset = 0 }) => {
    if (offset === 0 && hasZ) return 'Z';
    const digits = formatOffset(offset).slice(0, style > 3 ? 9 : 6);
    if (style === 1 && digits.endsWith(':00')) return digits.slice(0, 3);
    return style === 3 || style === 5 ? digits : digits.replaceAll(':', '');
  });
}

function zoned(source: string, print: Letters['print']): Letters {
  return { needs: 'zone', print, parse: { source, elastic: true, key: 'zone', value: findZone } };
}

/** The latest time that a Date holds, in milliseconds. */
const MAX_DATE = 8.64e15;

function zoneNamer(locale: string, timeZoneName: 'short' | 'long'): Letters['print'] {
  const formats = new Map<Zone, Intl.DateTimeFormat>();
  return ({ days, seconds, offset = 0, zone }) => {
    if (zone === undefined || zone.fixedOffset !== undefined) return zone?.id ?? '';
    const format = formats.get(zone) ?? new Intl.DateTimeFormat(locale, { timeZone: zone.id, timeZoneName });
    formats.set(zone, format);
    const time = Math.max(-MAX_DATE, Math.min(MAX_DATE, (days * SECONDS_PER_DAY + seconds - offset) * 1000));
    return format.formatToParts(time).find(({ type }) => type === 'timeZoneName')?.value ?? zone.id;
  };
}
