import { quote, RowraceError } from '../errors.js';
import { didYouMean } from './suggest.js';

/** One option: how it is parsed, typed and documented. */
export interface Option<Value = unknown, Input = never> {
  /** What it takes, as a phrase: "true or false". */
  takes: string;
  doc: string;
  default: Value;
  /** Gives the value, or undefined when `input` is not what the option takes. */
  parse(input: Input): Value | undefined;
  aliases?: readonly string[];
  /** Its value is never printed. */
  secret?: boolean;
  /** Spark knows it, and it has no effect here. */
  ignored?: boolean;
}

/** Options by name. One table yields their parsing, their types, `--help` and the reference page. */
export type OptionTable = Record<string, Option>;

/** A table's options, parsed and with defaults filled in. `given` names those that the caller set. */
export type OptionValues<Table extends OptionTable = OptionTable> = {
  [Name in keyof Table]: Table[Name]['default'];
} & { given: string[] };

/** What a caller may pass for a table's options. */
export type OptionInputs<Table extends OptionTable> = {
  [Name in keyof Table]?: Parameters<Table[Name]['parse']>[0];
};

/** Options as the caller gave them, in order: a later one replaces an earlier. Undefined and null unset one. */
export type GivenOptions = ReadonlyArray<readonly [key: string, value: unknown]>;

function spellings(table: OptionTable): [spelling: string, name: string][] {
  return Object.entries(table).flatMap(([name, { aliases = [] }]) =>
    [name, ...aliases].map((spelling): [string, string] => [spelling, name]),
  );
}

/** The name under which `table` holds `key`, whatever its letter case or alias. */
export function optionName(table: OptionTable, key: string): string | undefined {
  const lowerCase = key.toLowerCase();
  return spellings(table).find(([spelling]) => spelling.toLowerCase() === lowerCase)?.[1];
}

/** Parses the options of `table`. Any other key is an error, unless `knownElsewhere` accepts it. */
export function resolveOptions<Table extends OptionTable>(
  table: Table,
  given: GivenOptions,
  knownElsewhere: (key: string) => boolean = () => false,
): OptionValues<Table> {
  const chosen = new Map<string, unknown>();
  for (const [key, input] of given) {
    const name = optionName(table, key);
    if (name === undefined) {
      if (knownElsewhere(key)) continue;
      const names = spellings(table).map(([spelling]) => spelling);
      const hint = didYouMean(key, names) || '; "rowrace options FORMAT" lists them';
      throw new RowraceError('BAD_OPTION', `there is no option ${quote(key)}${hint}`);
    }
    if (input === undefined || input === null) chosen.delete(name);
    else chosen.set(name, parseOption(name, table[name], input));
  }
  const values = Object.entries(table).map(([name, option]) => [
    name,
    chosen.has(name) ? chosen.get(name) : option.default,
  ]);
  return { ...Object.fromEntries(values), given: [...chosen.keys()] };
}

function parseOption(name: string, option: Option, input: unknown): unknown {
  const value = option.parse(input as never);
  if (value !== undefined) return value;
  if (option.secret) throw new RowraceError('BAD_OPTION', `option ${name} takes ${option.takes}`);
  const shown =
    typeof input === 'object' || typeof input === 'function' ? `this ${typeof input}` : quote(String(input));
  const hint = typeof input === 'string' ? didYouMean(input, option.takes.split(/, | or /)) : '';
  throw new RowraceError('BAD_OPTION', `option ${name} takes ${option.takes}, not ${shown}${hint}`);
}
