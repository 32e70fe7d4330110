import type { OptionTable } from './table.js';

export interface OptionDescription {
  /** Its name, then its other spellings. */
  names: string[];
  takes: string;
  /** As it would be given. Undefined when there is none, or when the doc explains it. */
  default?: string;
  doc: string;
}

function formatDefault(value: unknown, takes: string): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value === 'string') return /^[\w.-]+$/.test(value) ? value : JSON.stringify(value);
  if (typeof value !== 'number' || !takes.startsWith('a size') || value === 0) return String(value);
  const step = [3, 2, 1, 0].find((power) => value % 1024 ** power === 0) ?? 0;
  return `${value / 1024 ** step}${['', 'KB', 'MB', 'GB'][step]}`;
}

/** The options that have an effect, for `--help` and the reference page. */
export function describeOptions(table: OptionTable): OptionDescription[] {
  return Object.entries(table)
    .filter(([, option]) => !option.ignored)
    .map(([name, { aliases = [], takes, doc, default: value }]) => ({
      names: [name, ...aliases],
      takes,
      default: formatDefault(value, takes),
      doc,
    }));
}
