// Decimals to and from their text in rows. Those that a double holds exactly never become a bigint.
import type { Column } from '../columns/batch.js';
import { valueReader } from '../columns/scalar.js';
import { formatDecimal } from '../schema/decimal.js';
import type { CellReader } from './shapes.js';

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
const MAX_TABLED_SCALE = 4;

// Joining ready-made pieces takes half the time of V8's own conversion of a number.
let groups: { plain: string[]; padded: string[] } | undefined;
const fractionTables: string[][] = [];

function wholeText(whole: number): string {
  if (!groups) {
    const plain = Array.from({ length: 1000 }, (_, n) => String(n));
    groups = { plain, padded: plain.map((digits) => digits.padStart(3, '0')) };
  }
  if (whole < 1000) return groups.plain[whole];
  const thousands = Math.floor(whole / 1000);
  return wholeText(thousands) + groups.padded[whole - thousands * 1000];
}

function fractionText(fraction: number, scale: number): string {
  return scale === 0 ? '' : `.${wholeText(fraction).padStart(scale, '0')}`;
}

export function decimalReader(column: Column, scale: number): CellReader {
  const words = new Int32Array(column.values.buffer, column.values.byteOffset, 4 * column.length);
  const readUnscaled = valueReader(column);
  const unit = 10 ** scale;
  if (scale <= MAX_TABLED_SCALE) {
    fractionTables[scale] ??= Array.from({ length: unit }, (_, n) => fractionText(n, scale));
  }
  const fractions: string[] | undefined = fractionTables[scale];
  return (i) => {
    const high = words[4 * i + 1];
    const sign = words[4 * i + 3];
    // Below 2^50, a double holds the value and divides it without error.
    const isSmall = high >> 18 === sign && words[4 * i + 2] === sign && high >> 31 === sign;
    if (!isSmall || scale < 0) return formatDecimal(readUnscaled(i) as bigint, scale);
    const magnitude = Math.abs(high * 2 ** 32 + (words[4 * i] >>> 0));
    const whole = Math.floor(magnitude / unit);
    const fraction = magnitude - whole * unit;
    const text = wholeText(whole) + (fractions ? fractions[fraction] : fractionText(fraction, scale));
    return sign === 0 ? text : `-${text}`;
  };
}

/** The unscaled value of text just as `decimalReader` gives it, exact below 2^53. NaN for any other text. */
export function unscaledOfUsualText(text: string, scale: number): number {
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  const point = scale === 0 ? text.length : text.length - scale - 1;
  if (point <= start || (scale > 0 && text.charCodeAt(point) !== POINT)) return Number.NaN;
  if (point > start + 1 && text.charCodeAt(start) === ZERO) return Number.NaN;
  let unscaled = 0;
  for (let at = start; at < text.length; at++) {
    if (at === point) continue;
    const digit = text.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return Number.NaN;
    unscaled = unscaled * 10 + digit;
  }
  return start === 0 ? unscaled : -unscaled;
}
