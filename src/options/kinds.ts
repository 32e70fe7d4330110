// The kinds of option that tables are made of. Each takes its native value or the same as text.
import type { Option } from './table.js';

type Extras = Pick<Option, 'aliases' | 'secret'>;

/** `Value`, and also undefined when the option has no default. */
type OrUnset<Value, Default> = Default extends undefined ? Value | undefined : Value;

function option<Value, Default, Input>(
  takes: string,
  fallback: Default,
  doc: string,
  extras: Extras | undefined,
  parse: (input: Input) => Value | undefined,
): Option<OrUnset<Value, Default>, Input> {
  return { takes, doc, default: fallback, parse, ...extras } as Option<OrUnset<Value, Default>, Input>;
}

/** Undefined for an object or a function, whose text means nothing. */
function toText(input: unknown): string | undefined {
  return typeof input === 'object' || typeof input === 'function' ? undefined : String(input);
}

/** An option that is true or false. */
export function flag<Default extends boolean | undefined>(
  fallback: Default,
  doc: string,
  extras?: Extras,
): Option<OrUnset<boolean, Default>, boolean | string> {
  return option('true or false', fallback, doc, extras, (input: boolean | string) => {
    const word = toText(input)?.toLowerCase();
    return word === 'true' || word === 'false' ? word === 'true' : undefined;
  });
}

/** An option that is any text. */
export function text<Default extends string | undefined>(
  fallback: Default,
  doc: string,
  extras?: Extras,
): Option<OrUnset<string, Default>, string | number> {
  return option<string, Default, string | number>('text', fallback, doc, extras, toText);
}

function toNumber(input: unknown): number {
  if (typeof input === 'string') return input.trim() === '' ? Number.NaN : Number(input.replaceAll('_', ''));
  return typeof input === 'number' || typeof input === 'bigint' ? Number(input) : Number.NaN;
}

function describeRange(min: number, max: number): string {
  return max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
}

/** An option that is a whole number, from 0 unless `min` says otherwise. */
export function integer<Default extends number | undefined>(
  fallback: Default,
  doc: string,
  { min = 0, max = Number.MAX_SAFE_INTEGER, ...extras }: Extras & { min?: number; max?: number } = {},
): Option<OrUnset<number, Default>, number | string> {
  return option(`a whole number ${describeRange(min, max)}`, fallback, doc, extras, (input: number | string) => {
    const value = toNumber(input);
    return Number.isInteger(value) && value >= min && value <= max ? value : undefined;
  });
}

/** An option that is a number, from 0 unless `min` says otherwise. */
export function real<Default extends number | undefined>(
  fallback: Default,
  doc: string,
  { min = 0, max = Number.MAX_SAFE_INTEGER, ...extras }: Extras & { min?: number; max?: number } = {},
): Option<OrUnset<number, Default>, number | string> {
  return option(`a number ${describeRange(min, max)}`, fallback, doc, extras, (input: number | string) => {
    const value = toNumber(input);
    return value >= min && value <= max ? value : undefined;
  });
}

/** An option that is a number of bytes, or a size such as `64MB`. As in Spark, a kilobyte is 1024 bytes. */
export function byteSize<Default extends number | undefined>(
  fallback: Default,
  doc: string,
  { min = 1, ...extras }: Extras & { min?: number } = {},
): Option<OrUnset<number, Default>, number | string> {
  const takes = `a size such as 64MB${min > 1 ? ` (at least ${min} bytes)` : ''}`;
  return option(takes, fallback, doc, extras, (input: number | string) => {
    const match = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(toText(input)?.trim() ?? '');
    if (!match) return undefined;
    const bytes = Math.floor(Number(match[1]) * 1024 ** ' kmgt'.indexOf(match[2]?.toLowerCase() ?? ' '));
    return bytes >= min ? bytes : undefined;
  });
}

/** An option that is one of some words. Letter case and underscores are ignored; `synonyms` adds spellings. */
export function choice<const Word extends string, Default extends NoInfer<Word> | undefined>(
  words: readonly Word[],
  fallback: Default,
  doc: string,
  { synonyms = {}, ...extras }: Extras & { synonyms?: Record<string, NoInfer<Word>> } = {},
): Option<OrUnset<Word, Default>, Word | (string & {})> {
  const fold = (word: string): string => word.toLowerCase().replaceAll('_', '');
  const meanings = new Map<string, Word>(words.map((word) => [fold(word), word]));
  for (const [synonym, word] of Object.entries(synonyms)) meanings.set(fold(synonym), word);
  const takes = words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0];
  return option(takes, fallback, doc, extras, (input: string) => meanings.get(fold(toText(input) ?? '')));
}

/** An option with a parser of its own, which gives undefined for a bad value. */
export function custom<Value, Default extends NoInfer<Value> | undefined, Input>(
  takes: string,
  fallback: Default,
  doc: string,
  parse: (input: Input) => Value | undefined,
  extras?: Extras,
): Option<OrUnset<Value, Default>, Input> {
  return option(takes, fallback, doc, extras, parse);
}

/** Options that Spark knows and that have no effect here: accepted, and dropped. */
export function ignored<const Name extends string>(...names: Name[]): Record<Name, Option<null, unknown>> {
  const entry: Option<null, unknown> = { takes: 'anything', doc: '', default: null, parse: () => null, ignored: true };
  return Object.fromEntries(names.map((name) => [name, entry])) as Record<Name, Option<null, unknown>>;
}
