import type { Notation } from '../notation.js';

const DATE_AND_TIME = /^(\w+)([ ./-])(\w+)(,? |[./-])(\w+?)(?:(,? |T)\d\d?:\d\d(.*))?$/;

/** The option and the pattern that read dates written like `example`. */
export function datePattern(example: string, notation: Notation): [option: string, pattern: string] | undefined {
  const match = DATE_AND_TIME.exec(example.trim());
  if (!match) return undefined;
  const [, first, firstMark, second, secondMark, third, beforeTime, afterMinutes] = match;
  const monthComesFirst = notation === 'monthFirst' || first.length === 4;
  const hasName = /[a-z]/i.test(first + second);
  const numbers = hasName ? ['d'] : monthComesFirst ? ['M', 'd'] : ['d', 'M'];
  const [one, two, three] = [first, second, third].map((part) => {
    if (/^\d+$/.test(part)) return part.length === 4 ? 'yyyy' : numbers.shift();
    return part.length > 3 ? 'MMMM' : 'MMM';
  });
  const date = `${one}${firstMark}${two}${secondMark}${three}`;
  if (beforeTime === undefined) return ['dateFormat', date];
  const half = / ?[ap]m$/i.exec(afterMinutes)?.[0].replace(/[ap]m/i, 'a');
  const fraction = afterMinutes.includes('.') ? '[.SSSSSSSSS]' : '';
  const offset = /Z$|[+-]\d\d:\d\d$/.test(afterMinutes) ? 'XXX' : '';
  const time = `${half ? 'h' : 'H'}:mm[:ss]${fraction}${half ?? ''}${offset}`;
  return ['timestampFormat', `${date}${beforeTime === 'T' ? "'T'" : beforeTime}${time}`];
}
