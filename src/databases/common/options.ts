// The options that MongoDB, Cassandra and HBase have in common.
import { RowraceError } from '../../errors.js';
import { choice, custom } from '../../options/kinds.js';
import type { Option } from '../../options/table.js';

export const timestampMode = choice(
  ['exact', 'truncate', 'text'],
  'exact',
  "The store's timestamps end at milliseconds. Finer digits are refused, cut off, or kept by storing ISO 8601 text.",
);

export type TimestampMode = typeof timestampMode.default;

/** An option that names columns. */
export function names(fallback: string[], doc: string): Option<string[], string | readonly string[]> {
  return custom(
    'names with commas between, or an array of names',
    fallback,
    doc,
    (input: string | readonly string[]) => {
      const list = typeof input === 'string' ? input.split(',').map((name) => name.trim()) : input;
      return Array.isArray(list) && list.every((name) => typeof name === 'string' && name !== '')
        ? [...list]
        : undefined;
    },
  );
}

/** The value of an option that has no default. `example` completes "such as". */
export function required<Value>(value: Value | undefined, name: string, example: string): Value {
  if (value !== undefined && value !== '') return value;
  throw new RowraceError('BAD_OPTION', `option ${name} is needed, such as ${example}`);
}
