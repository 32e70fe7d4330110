// The ways of writing numbers and dates that the parsers read only after the kernel has respelt them.
import type { DataType } from '../../schema/types.js';
import { type Converted, convertSpans } from '../parse/convert.js';
import type { ParseSettings } from '../parse/options.js';
import { lengthSlot, SPAN_BYTES, type Spans, toggleFailed } from '../parse/spans.js';
import type { CsvKernel } from './table.js';

export const NUMBER_NOTATIONS = ['decimalPoint', 'decimalComma'] as const;
/** `clearDate` is a date that starts with its year or names its month. The order mirrors the kernel's. */
export const DATE_NOTATIONS = ['clearDate', 'dayFirst', 'monthFirst'] as const;

export type NumberNotation = (typeof NUMBER_NOTATIONS)[number];
export type Notation = NumberNotation | (typeof DATE_NOTATIONS)[number];

export const DECIMAL_MARKS = { decimalPoint: '.', decimalComma: ',' } as const;

/** The bits of a number's shape, in which bit n stands for n thousands separators. */
export const Shape = { groups: 0xfe, fraction: 0x100, spaces: 0x200 } as const;

const DATE_GROWTH_BYTES = 8;

export function isNumberNotation(notation: Notation): notation is NumberNotation {
  return notation in DECIMAL_MARKS;
}

/** The notation that option decimalSeparator asks for. */
export function givenNotation({ decimalSeparator }: { decimalSeparator?: string }): NumberNotation | undefined {
  return NUMBER_NOTATIONS.find((notation) => DECIMAL_MARKS[notation] === decimalSeparator);
}

export function suitsType(notation: Notation, { kind }: DataType): boolean {
  return isNumberNotation(notation) ? /int|float|decimal/.test(kind) : kind === 'date' || kind === 'timestamp';
}

export function hasDatePattern(settings: ParseSettings): boolean {
  return (settings.dateFormat ?? settings.timestampFormat ?? settings.timestampNTZFormat) !== undefined;
}

/** Reserves room for a copy of the texts, and `extra` bytes more for each. */
export function allocText({ kernel, address, count }: Spans, extra = 0): number {
  return kernel.alloc(kernel.exports.measureStrings(address, count, kernel.alloc((count + 1) * 4)) + count * extra);
}

/** A copy of a column in the spelling that the parsers read, and the union of its numbers' shapes. */
export function respell(spans: Spans, notation: Notation): Spans & { shapes: number } {
  const { address, count } = spans;
  const kernel = spans.kernel as CsvKernel;
  const copy = { kernel, address: kernel.alloc(count * SPAN_BYTES), count, shapes: 0 };
  if (isNumberNotation(notation)) {
    const mark = DECIMAL_MARKS[notation].charCodeAt(0);
    copy.shapes = kernel.exports.respellNumbers(address, count, copy.address, allocText(spans), mark);
  } else {
    const text = allocText(spans, DATE_GROWTH_BYTES);
    kernel.exports.respellDates(address, count, copy.address, text, DATE_NOTATIONS.indexOf(notation));
  }
  return copy;
}

function hasDecimalComma(locale = 'en'): boolean {
  return !/^en(-US)?$/i.test(locale) && (0.5).toLocaleString(locale).includes(',');
}

/** As in Spark, the texts of a DECIMAL column have the decimal mark of the locale, and may have thousands separators. */
export function convertDecimals(texts: Spans, type: DataType, settings: ParseSettings): Converted {
  if (hasDecimalComma(settings.locale)) return convertSpans(respell(texts, 'decimalComma'), type, settings);
  const plain = convertSpans(texts, type, settings);
  if (plain.failed.length === 0) return plain;
  for (const row of plain.failed) toggleFailed(texts, row);
  const respelt = respell(texts, 'decimalPoint');
  const { int32s } = texts.kernel;
  const failed = new Set(plain.failed);
  for (let row = 0; row < texts.count; row++) {
    const slot = lengthSlot(texts, row);
    if (!failed.has(row)) int32s.copyWithin(lengthSlot(respelt, row) - 1, slot - 1, slot + 1);
  }
  return convertSpans(respelt, type, settings);
}
