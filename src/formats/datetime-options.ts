import { custom, flag, text } from '../options/kinds.js';
import { findZone } from '../schema/datetime/zones.js';

function parseLocale(tag: string): string | undefined {
  try {
    return Intl.DateTimeFormat.supportedLocalesOf(String(tag).replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}

/** How CSV, JSON and XML write dates and timestamps. */
export const datetimeWriteOptions = {
  dateFormat: text(undefined, 'The pattern of DATE values, such as `dd/MM/yyyy`. Unset, they are ISO 8601.'),
  timestampFormat: text(
    undefined,
    'The pattern of TIMESTAMP values, such as `yyyy-MM-dd HH:mm:ssXXX`. Unset, they are ISO 8601 with every digit.',
  ),
  timestampNTZFormat: text(
    undefined,
    'The pattern of TIMESTAMP_NTZ values. Unset, they are ISO 8601 with every digit and no offset.',
  ),
  timeZone: custom(
    'a time zone such as UTC, Europe/Oslo or +05:30',
    undefined,
    'The zone that TIMESTAMP values are written in, and read in when they name none. Unset, it is UTC.',
    (id: string) => (typeof id === 'string' && findZone(id) ? id : undefined),
  ),
  locale: custom('a language tag such as en-US', 'en-US', 'The language of month and day names.', parseLocale),
};

/** How CSV, JSON and XML read dates and timestamps. */
export const datetimeReadOptions = {
  ...datetimeWriteOptions,
  enableDateTimeParsingFallback: flag(false, 'Whether a value that does not match its pattern is tried as ISO 8601.'),
};
