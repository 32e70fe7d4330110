// PostgreSQL's text for values: what a cursor gives, and what a literal holds.
import type { Scalar, StoredValue } from '../../../columns/scalar.js';
import { scalarText } from '../../../rows/text.js';
import { infinitySign } from '../../../schema/datetime/infinity.js';
import { formatYear, pad } from '../../../schema/datetime/iso.js';
import type { DataType } from '../../../schema/types.js';
import { hexOf } from '../literals.js';
import { type Converter, converterOf } from '../values.js';

/** What makes the text of values the same on every server, and exact. */
export const TEXT_SETTINGS = [
  "TimeZone = 'UTC'",
  "DateStyle = 'ISO'",
  "IntervalStyle = 'postgres'",
  "bytea_output = 'hex'",
  'extra_float_digits = 3',
];

const END_OF_DAY = 86_400_000_000n;
const ARRAY_TOKEN = /[{}]|"((?:[^"\\]+|\\.)*)"|[^{},]+/gs;

/** Nested lists of element texts. Undefined for an array whose subscripts do not start at 1. */
function parseArray(text: string): unknown[] | undefined {
  if (text[0] !== '{') return undefined;
  const open: unknown[][] = [[]];
  for (const [token, quoted] of text.matchAll(ARRAY_TOKEN)) {
    if (token === '{') open.push([]);
    else if (token === '}') open[open.length - 2].push(open.pop());
    else open[open.length - 1].push(quoted?.replace(/\\(.)/gs, '$1') ?? (token === 'NULL' ? null : token));
  }
  return open[0][0] as unknown[];
}

function listConverter(type: DataType): Converter {
  if (type.kind !== 'array') {
    const convert = textConverter(type);
    return (item) => (item === null ? null : Array.isArray(item) ? undefined : convert(item));
  }
  const convert = listConverter(type.element.type);
  return (list) => {
    const items = Array.isArray(list) ? list.map(convert) : [undefined];
    return items.includes(undefined) ? undefined : (items as StoredValue[]);
  };
}

/** 1 BC is year 0. */
function toIsoYear(text: string): string {
  const year = Number.parseInt(text, 10);
  return text.replace(/^\d+/, formatYear(text.endsWith(' BC') ? 1 - year : year)).replace(/ BC$/, '');
}

export function textConverter(type: DataType): Converter {
  const convert = converterOf(type);
  switch (type.kind) {
    case 'array': {
      const convertList = listConverter(type);
      return (text) => convertList(parseArray(text as string));
    }
    case 'binary':
      return (text) => Buffer.from((text as string).replace(/^\\x/, ''), 'hex');
    case 'time':
      return (text) => (text === '24:00:00' ? END_OF_DAY : convert(text));
    case 'date':
    case 'timestamp':
      return (text) => convert(toIsoYear(text as string));
    default:
      return convert;
  }
}

export function postgresText(value: Scalar, type: DataType): string {
  if (type.kind === 'binary' || type.kind === 'fixedBinary') return `\\x${hexOf(value as Uint8Array)}`;
  if (type.kind !== 'date' && type.kind !== 'timestamp') return scalarText(value, type);
  const utcText = scalarText(value, type);
  if (infinitySign(utcText) !== 0) return utcText;
  const text = utcText + (type.kind === 'timestamp' && type.utc ? '+00' : '');
  const year = Number.parseInt(text, 10);
  return text.replace(/^[+-]?\d+/, pad(year > 0 ? year : 1 - year, 4)) + (year > 0 ? '' : ' BC');
}
