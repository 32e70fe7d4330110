// Spark's datetime patterns, which are those of java.time less the week-based letters.
import { quote, RowraceError } from '../../errors.js';
import { civilFromDays, daysFromCivil } from './calendar.js';
import { escapeRegExp, type Letters, lettersOf, type Moment, type Parsed } from './pattern-letters.js';
import { validDays, type WallClock } from './wall-clock.js';

/** A run of one letter, such as `yyyy`, and its meaning. */
export type Run = Letters & { letters: string };

/** Literal text, a run of letters, or an optional section. */
type Part = string | Run | Part[];

const MAX_PATTERN_LENGTH = 1000;
/** How many fields may give digits back to the next one, as `H` must in `Hmm`. Each multiplies the ways to match. */
const MAX_YIELDING_FIELDS = 3;
const HINTS: Record<string, string> = { Y: 'y is the year', u: 'y is the year', A: 'a is AM or PM' };

function badPattern(pattern: string, problem: string): RowraceError {
  return new RowraceError('BAD_OPTION', `the datetime pattern ${quote(pattern)} ${problem}`);
}

function partsOf(pattern: string, locale: string): Part[] {
  if (pattern === '' || pattern.length > MAX_PATTERN_LENGTH) {
    throw badPattern(pattern, `must have 1 to ${MAX_PATTERN_LENGTH} characters, like yyyy-MM-dd HH:mm:ss`);
  }
  const tokens = pattern.match(/'(?:[^']|'')*'|([A-Za-z])\1*|./gs) ?? [];
  const hasEra = tokens.some((token) => token[0] === 'G');
  const open: Part[][] = [[]];
  for (const token of tokens) {
    const section = open[open.length - 1];
    if (token === "'") throw badPattern(pattern, "has a quote that is never closed; write '' for a quote itself");
    if (token === '[') {
      const inner: Part[] = [];
      section.push(inner);
      open.push(inner);
    } else if (token === ']') {
      if (open.length === 1) throw badPattern(pattern, "has ] with no [ before it; write ']' for the bracket itself");
      open.pop();
    } else if (/^[A-Za-z]/.test(token)) {
      const letters = lettersOf(token[0], token.length, locale, hasEra);
      const hint = HINTS[token[0]] ?? "put literal text in quotes, as in yyyy-MM-dd'T'HH:mm:ss.SSSXXX";
      if (!letters) throw badPattern(pattern, `has ${quote(token)}, which means nothing in one; ${hint}`);
      section.push({ ...letters, letters: token });
    } else {
      section.push(token[0] === "'" ? token.slice(1, -1).replaceAll("''", "'") || "'" : token);
    }
  }
  return open[0];
}

/**
 * What a pattern prints for values that have a `date` alone, a `time` too, or a `zone` as well.
 * An optional section is printed when the values have all that it needs.
 */
export function printedParts(pattern: string, has: Letters['needs'], locale = 'en-US'): (string | Run)[] {
  const lacks = (part: Part): boolean =>
    typeof part === 'object' && 'needs' in part && part.needs !== 'date' && part.needs !== has && has !== 'zone';
  const flatten = (section: Part[]): (string | Run)[] =>
    section.flatMap((part) => (Array.isArray(part) ? (part.some(lacks) ? [] : flatten(part)) : [part]));
  const parts = flatten(partsOf(pattern, locale));
  if (parts.some((part) => lacks(part) && (part as Letters).needs === 'zone')) {
    throw badPattern(pattern, 'prints a time zone, which a DATE or TIMESTAMP_NTZ lacks; leave that part out');
  }
  return parts;
}

export function patternPrinter(pattern: string, has: Letters['needs'], locale?: string): (clock: WallClock) => string {
  const parts = printedParts(pattern, has, locale);
  return ({ days, seconds, nanos, zone, offset }) => {
    const { year, month, day } = civilFromDays(days);
    const moment: Moment = { days, seconds, nanos, zone, offset, year, month, day };
    let text = '';
    for (const part of parts) text += typeof part === 'string' ? part : part.print(moment);
    return text;
  };
}

/** Compiles a pattern for parsing: strict, of the whole text, in any letter case. What it lacks is from 1970-01-01. */
export function patternParser(pattern: string, locale = 'en-US'): (text: string) => WallClock | undefined {
  // As in Java, a field or a section keeps what it first matched: a lookahead and a back reference forbid backtracking.
  const groups: Letters['parse'][] = [];
  let yielding = 0;
  const sourceOf = (part: Part, position: number, section: Part[]): string => {
    if (typeof part === 'string') return escapeRegExp(part);
    const group = groups.push(Array.isArray(part) ? undefined : part.parse);
    if (Array.isArray(part)) return `(?=((?:${part.map(sourceOf).join('')})?))(?:\\${group})`;
    if (!part.parse) throw badPattern(pattern, 'has E, F, Q or q, which can be written but not read');
    const { source, elastic } = part.parse;
    const next = section[position + 1];
    const touchesField = typeof next === 'object' && !Array.isArray(next);
    return !elastic || (touchesField && yielding++ < MAX_YIELDING_FIELDS)
      ? `(${source})`
      : `(?=(${source}))(?:\\${group})`;
  };
  const expression = new RegExp(`^${partsOf(pattern, locale).map(sourceOf).join('')}$`, 'i');
  return (text) => {
    const match = text.length > 2 * MAX_PATTERN_LENGTH ? null : expression.exec(text);
    if (!match) return undefined;
    const parsed: Record<string, unknown> = {};
    for (let i = 0; i < groups.length; i++) {
      const group = groups[i];
      if (!group || match[i + 1] === undefined) continue;
      const { key } = group;
      const value = group.value(match[i + 1]);
      if (value === undefined || (key !== 'zone' && (parsed[key] ?? value) !== value)) return undefined;
      parsed[key] ??= value;
    }
    return resolve(parsed);
  };
}

function resolve(parsed: Parsed): WallClock | undefined {
  const { half, hourOfHalf, minute = 0, second = 0, nanos = 0, zone } = parsed;
  const hour = parsed.hour ?? (hourOfHalf ?? 0) + 12 * (half ?? 0);
  const days = resolveDays(parsed);
  if (days === undefined || !agrees(half, Number(hour >= 12)) || !agrees(hourOfHalf, hour % 12)) return undefined;
  return { days, seconds: hour * 3600 + minute * 60 + second, nanos, zone };
}

function resolveDays({ era, year: yearOfEra = 1970, month, day, dayOfYear }: Parsed): number | undefined {
  const year = era === 0 ? 1 - yearOfEra : yearOfEra;
  if (dayOfYear === undefined) return validDays(year, month ?? 1, day ?? 1);
  const date = civilFromDays(daysFromCivil(year, 1, dayOfYear));
  const consistent = date.year === year && agrees(month, date.month) && agrees(day, date.day);
  return consistent ? validDays(year, date.month, date.day) : undefined;
}

function agrees(stated: number | undefined, actual: number): boolean {
  return stated === undefined || stated === actual;
}
