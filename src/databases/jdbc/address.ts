import type { Settings } from './options.js';

export type DialectName = NonNullable<Settings['dialect']>;

const URL_STARTS: [RegExp, DialectName][] = [
  [/^(jdbc:postgresql:|postgres(ql)?:\/\/)/i, 'postgres'],
  [/^(jdbc:)?redshift:\/\//i, 'redshift'],
  [/^(jdbc:)?(mysql|mariadb):\/\//i, 'mysql'],
  [/^(jdbc:)?odbc:/i, 'odbc'],
  [/^(jdbc:)?sqlite:|^(?!\w{2,}:).*\.(db|sqlite3?)$/i, 'sqlite'],
];

export function dialectOfUrl(url: string): DialectName | undefined {
  return URL_STARTS.find(([start]) => start.test(url))?.[1];
}
