// The words in dates. English needs no Intl, which is slow to start.

/** Each list starts with January, Monday, AM or BC. */
interface Names {
  months: string[];
  /** As they are spelt with no day beside them. */
  monthsAlone: string[];
  weekdays: string[];
  halves: string[];
  eras: string[];
}

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

export function namesIn(locale: string, style: 'short' | 'long'): Names {
  if (/^en(-US)?$/i.test(locale)) {
    const styled = (words: string[]): string[] => (style === 'long' ? words : words.map((word) => word.slice(0, 3)));
    const eras = style === 'long' ? ['Before Christ', 'Anno Domini'] : ['BC', 'AD'];
    return {
      months: styled(MONTHS),
      monthsAlone: styled(MONTHS),
      weekdays: styled(WEEKDAYS),
      halves: ['AM', 'PM'],
      eras,
    };
  }
  const words = (part: string, options: Intl.DateTimeFormatOptions, times: number[]): string[] => {
    const format = new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC', calendar: 'gregory' });
    return times.map((time) => format.formatToParts(time).find(({ type }) => type === part)?.value ?? '');
  };
  const firstDays = MONTHS.map((_, month) => Date.UTC(2024, month, 1));
  const firstWeek = WEEKDAYS.map((_, day) => Date.UTC(2024, 0, day + 1));
  // Some languages inflect a month beside a day; others then give only its number.
  const inflected = words('month', { month: style, day: 'numeric' }, firstDays);
  const alone = new Intl.DateTimeFormat(locale, { month: style, timeZone: 'UTC', calendar: 'gregory' });
  const monthsAlone = firstDays.map((time) => alone.format(time));
  return {
    months: /^\d+$/.test(inflected[0]) ? monthsAlone : inflected,
    monthsAlone,
    weekdays: words('weekday', { weekday: style, month: 'long', day: 'numeric' }, firstWeek),
    halves: words('dayPeriod', { hour: 'numeric', hour12: true }, [9 * 3_600_000, 15 * 3_600_000]),
    eras: words('era', { era: style }, [Date.UTC(-1, 0, 1), 0]),
  };
}
