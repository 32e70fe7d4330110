// Columns of dates and timestamps by a pattern. The kernel picks each part from a table of all the texts it can have.
import type { Column } from '../../columns/batch.js';
import { columnOf, columnValues } from '../../columns/scalar.js';
import { printedParts, type Run } from '../../schema/datetime/pattern.js';
import type { Moment } from '../../schema/datetime/pattern-letters.js';
import { type DatetimeSettings, datetimePrinter } from '../../schema/datetime/text.js';
import type { Zone } from '../../schema/datetime/zones.js';
import { STRING } from '../../schema/types.js';
import { Kernel } from '../../wasm/kernel.js';
import { loadColumns, type Plan, type PrintKernel } from './plan.js';
import { copyStrings } from './strings.js';

/** The letters that depend on each quantity, how many values it has, and a moment that has each value. */
const QUANTITIES: [letters: string, count: number, moment: (index: number) => Partial<Moment>][] = [
  ['Vz', 1, () => ({})],
  ['yG', 10_000, (year) => ({ year })],
  ['MLQq', 12, (index) => ({ month: index + 1 })],
  ['dF', 31, (index) => ({ day: index + 1 })],
  ['D', 366, (days) => ({ year: 1970, days })],
  ['E', 7, (days) => ({ days })],
  ['HkKha', 24, (hour) => ({ seconds: hour * 3600 })],
  ['m', 60, (minute) => ({ seconds: minute * 60 })],
  ['s', 60, (seconds) => ({ seconds })],
  ['XxZO', 145, (quarters) => ({ offset: (quarters - 72) * 900 })],
];
const CONSTANT = 0;
const FRACTION = QUANTITIES.length;

/** A `Step` of `kernels/print/patterns.ts`. */
interface Step {
  quantity: number;
  count: number;
  texts: Uint8Array;
  stride: number;
}

const MAX_CACHED_STEPS = 200;
const cachedSteps = new Map<string, Step>();

/** Makes the function that prints a column by `pattern`. `iso` is the column's plan when it has no pattern. */
export function patternColumnPrinter(
  pattern: string,
  iso: Plan,
  settings: DatetimeSettings,
): (column: Column) => Column {
  const { zone } = iso;
  const parts = printedParts(pattern, iso.kind === 'date' ? 'date' : zone ? 'zone' : 'time', settings.locale);
  // A region's name for its time changes over the years, as from MET to CET, so no table holds it.
  const namesRegion = zone?.fixedOffset === undefined && parts.some((part) => (part as Run).letters?.[0] === 'z');
  const context = JSON.stringify([pattern, zone?.id, settings.locale]);
  return (column) => {
    if (namesRegion) return printEach(column, settings);
    const steps = parts.map((part) => cachedStep(part, zone, context));
    return printByTables(column, iso, steps) ?? printEach(column, settings);
  };
}

/** A table of years takes milliseconds to make, and each of a dataset's many files has a writer of its own. */
function cachedStep(part: string | Run, zone: Zone | undefined, context: string): Step {
  if (typeof part === 'string') return tableStep(CONSTANT, [part]);
  const key = part.letters + context;
  const step = cachedSteps.get(key) ?? stepOf(part, zone);
  if (cachedSteps.size >= MAX_CACHED_STEPS) cachedSteps.clear();
  cachedSteps.set(key, step);
  return step;
}

function stepOf(part: Run, zone: Zone | undefined): Step {
  const [letter] = part.letters;
  if (letter === 'S') return { ...tableStep(FRACTION, ['0'.repeat(9)]), count: part.letters.length };
  const quantity = QUANTITIES.findIndex(([letters]) => letters.includes(letter));
  const [, length, momentAt] = QUANTITIES[quantity];
  const texts = Array.from({ length }, (_, index) => part.print(Object.assign(momentAt(index), { zone }) as Moment));
  return tableStep(quantity, texts);
}

function tableStep(quantity: number, texts: string[]): Step {
  const stride = 4 + texts.reduce((longest, text) => Math.max(longest, Buffer.byteLength(text)), 0);
  const table = Buffer.alloc(stride * texts.length);
  for (const [index, text] of texts.entries())
    table.writeUInt32LE(table.write(text, index * stride + 4), index * stride);
  return { quantity, count: texts.length, texts: table, stride };
}

/** Gives undefined for a column with a year outside 0 to 9999, or an offset that is not in quarters of an hour. */
function printByTables(column: Column, plan: Plan, steps: Step[]): Column | undefined {
  return Kernel.use('print', (kernel: PrintKernel) => {
    const node = loadColumns(kernel, [plan], [column]);
    const words = steps.flatMap(({ quantity, count, texts, stride }) => [quantity, count, kernel.put(texts), stride]);
    const program = kernel.put(Int32Array.from(words));
    const positions = kernel.alloc((column.length + 1) * 4);
    const start = kernel.alloc(column.length * steps.reduce((sum, { stride }) => sum + stride, 0));
    const end = kernel.exports.printPattern(start, node, column.length, positions, program, steps.length);
    return end === 0 ? undefined : copyStrings(kernel, column, positions, start);
  });
}

function printEach(column: Column, settings: DatetimeSettings): Column {
  const print = datetimePrinter(column.type, settings);
  const texts = columnValues(column).map((value) => (value === null ? null : print(value as number | bigint)));
  return columnOf(STRING, texts);
}
