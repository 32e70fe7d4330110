// Filters on the row key as ranges of keys. Keys are in hex, which sorts as their bytes do.
import type { Scalar } from '../../columns/scalar.js';
import { likeParts } from '../../filter/like.js';
import type { Comparison, Predicate } from '../../filter/predicate.js';
import { type DataType, type Field, sameType } from '../../schema/types.js';
import { tryEncoding } from '../common/tuples.js';
import type { CellCodec } from './cells.js';

/** Sorts after every key. */
export const END = '~';
/** Where the negative numbers start: after the others. */
const NEGATIVE = '80';
/** Each range costs a scanner, so more than this are read as the one range that spans them. */
const MAX_RANGES = 256;
const MAX_KEY_BYTES = 32_000;

/** From the first key up to, and not with, the second. */
export type KeyRange = [start: string, end: string];

export const ALL_KEYS: KeyRange[] = [['', END]];

/** The lowest key that is above `key`. */
export function keyAfter(key: string): string {
  return `${key}00`;
}

export function intersect(a: KeyRange[], b: KeyRange[]): KeyRange[] {
  const overlaps = a.flatMap(([start, end]) =>
    b.map(([from, to]): KeyRange => [[start, from].sort()[1], [end, to].sort()[0]]),
  );
  return overlaps.filter(([start, end]) => start < end);
}

function unite(ranges: KeyRange[]): KeyRange[] {
  const united: KeyRange[] = [];
  for (const [start, end] of ranges.toSorted(([a], [b]) => (a < b ? -1 : Number(a > b)))) {
    const last = united.at(-1);
    if (!last || start > last[1]) united.push([start, end]);
    else if (end > last[1]) last[1] = end;
  }
  return united.length > MAX_RANGES ? [[united[0][0], (united.at(-1) as KeyRange)[1]]] : united;
}

/** How the keys of a type sort: as their values do, or with the negative ones last. */
function orderOf({ kind }: DataType, textTimestamps: boolean): 'plain' | 'signed' | undefined {
  if (/^(string|binary|fixedBinary|uuid|uint\d+)$/.test(kind)) return 'plain';
  return /^(int\d+|date)$/.test(kind) || (kind === 'timestamp' && !textTimestamps) ? 'signed' : undefined;
}

function comparisonRanges(comparison: Comparison, key: string, isSigned: boolean): KeyRange[] | undefined {
  if (comparison === '<>') return undefined;
  if (comparison === '=') return [[key, keyAfter(key)]];
  const border = comparison === '<=' || comparison === '>' ? keyAfter(key) : key;
  const isBelow = comparison.startsWith('<');
  const plain: KeyRange[] = [isBelow ? ['', border] : [border, END]];
  if (!isSigned) return plain;
  const halves: KeyRange[] = [
    ['', NEGATIVE],
    [NEGATIVE, END],
  ];
  const isNegative = key >= NEGATIVE;
  const [own, other] = isNegative ? halves.toReversed() : halves;
  return unite([...intersect(plain, [own]), ...(isBelow === isNegative ? [] : [other])]);
}

/** The keys of every row that meets `predicate`, and perhaps of others. Undefined when that is all of them. */
export function rangesOf(
  predicate: Predicate,
  key: Field,
  codec: CellCodec,
  textTimestamps: boolean,
): KeyRange[] | undefined {
  if (predicate.op === 'and' || predicate.op === 'or') {
    const parts = predicate.operands.map((operand) => rangesOf(operand, key, codec, textTimestamps));
    const known = parts.filter((part) => part !== undefined);
    if (predicate.op === 'or') return known.length === parts.length ? unite(known.flat()) : undefined;
    return known.length > 0 ? known.reduce(intersect) : undefined;
  }
  const order = orderOf(key.type, textTimestamps);
  if (!order || !('column' in predicate) || predicate.column.path[0] !== key.name) return undefined;
  if (!sameType(predicate.column.type, key.type)) return undefined;
  const keyOf = (value: Scalar): string | undefined => {
    const bytes = tryEncoding((each) => codec.encode(each as never), value);
    return bytes && bytes.length <= MAX_KEY_BYTES ? bytes.toString('hex') : undefined;
  };
  if (predicate.op === 'in') {
    const keys = predicate.values.map(keyOf).filter((each) => each !== undefined);
    return keys.length === predicate.values.length ? unite(keys.map((each) => [each, keyAfter(each)])) : undefined;
  }
  if (predicate.op === 'like') {
    const [prefix] = likeParts(predicate.pattern);
    const start = typeof prefix === 'string' ? keyOf(prefix) : undefined;
    // No byte of UTF-8 is ff.
    return start === undefined ? undefined : [[start, `${start}ff`]];
  }
  if (predicate.op !== 'compare') return undefined;
  const bound = keyOf(predicate.value);
  return bound === undefined ? undefined : comparisonRanges(predicate.comparison, bound, order === 'signed');
}
