// Chooses each column's notation and type from the evidence, and says what is in doubt.
import { quote } from '../../errors.js';
import { type DataType, field, STRING } from '../../schema/types.js';
import type { Inferred, Warning } from '../format.js';
import { concludeType, MOMENTS, NUMBERS, Seen, type TypeEvidence } from '../parse/evidence.js';
import { datePattern } from './detect/date-pattern.js';
import { type ColumnEvidence, type Evidence, evidenceIn } from './evidence.js';
import {
  DATE_NOTATIONS,
  DECIMAL_MARKS,
  givenNotation,
  isNumberNotation,
  type Notation,
  NUMBER_NOTATIONS,
  type NumberNotation,
  Shape,
} from './notation.js';
import type { CsvReadOptions } from './read-options.js';

/** How a column is read. With no notation, its texts are taken as they stand. */
interface Reading {
  notation?: Notation;
  doubt?: string;
}

// A column whose values all have one of these shapes holds codes, not amounts.
const IP_ADDRESS = 1 << 3;
const PHONE_NUMBERS = [Shape.spaces | (1 << 2), Shape.spaces | (1 << 3)];

/** `$12`, `12 €`, `5%`, `3 kg`, `(12)`, `12-`, or full-width digits. */
const DECORATED_NUMBER =
  /^(-?\p{Sc} ?-?\d[\d.,]*|-?\d[\d.,]*( ?[\p{Sc}%]| \p{Ll}{1,2}|-)|\(\d[\d.,]*\)|[０-９][０-９．，]*)$/u;

function numberNotations(column: ColumnEvidence): NumberNotation[] {
  const fitting = NUMBER_NOTATIONS.filter((notation) => evidenceIn(column, notation).seen & NUMBERS);
  const { shapes = 0 } = column;
  return PHONE_NUMBERS.includes(shapes) || (shapes === IP_ADDRESS && fitting[0] === 'decimalComma') ? [] : fitting;
}

/** The notation of all the columns that can be read in only one, if they agree. */
function agreedNotation(columns: ColumnEvidence[]): NumberNotation | undefined {
  const certain = new Set(columns.map(numberNotations).flatMap((fitting) => (fitting.length === 1 ? fitting : [])));
  return certain.size === 1 ? [...certain][0] : undefined;
}

function readNumbers(column: ColumnEvidence, agreed: NumberNotation | undefined, sep: string): Reading {
  const fitting = numberNotations(column);
  const isPlain = column.plain.seen !== Seen.text;
  const [asPoint, asComma] = NUMBER_NOTATIONS.map((notation) => evidenceIn(column, notation));
  const differs = (asPoint.seen | asComma.seen) & Seen.fraction && (column.shapes ?? 0) & Shape.groups;
  const notation = fitting.length === 1 || !differs ? fitting[0] : agreed;
  if (notation) return isPlain && notation === 'decimalPoint' ? {} : { notation };
  if (isPlain && sep !== ';') return {};
  const open = `in numbers such as ${quote(column.example ?? '')}, the mark may be for thousands or for decimals`;
  const settle = 'option decimalSeparator=. or option decimalSeparator=, settles it';
  if (isPlain) return { doubt: `${open}, and is read as a decimal point; ${settle}` };
  // Where commas separate fields, people write decimal points.
  if (sep === ',') return { notation: 'decimalPoint', doubt: `${open}, and is read as for thousands; ${settle}` };
  return { doubt: `${open}, so the column stays text; ${settle}` };
}

function readText(column: ColumnEvidence): Reading {
  const fitting = DATE_NOTATIONS.filter((notation) => evidenceIn(column, notation).seen & MOMENTS);
  if (fitting.length === 1 || fitting[0] === 'clearDate') return { notation: fitting[0] };
  const { example = '' } = column;
  if (fitting.length > 0) {
    const [dayFirst, monthFirst] = fitting.map((notation) => datePattern(example, notation)?.join('='));
    const settle = dayFirst ? `option ${dayFirst} or option ${monthFirst}` : 'option dateFormat';
    const like = example.includes(':') ? ', as option dateFormat does for dates' : '';
    return {
      doubt: `day and month cannot be told apart in dates such as ${quote(example)}, so the column stays text; ${settle} settles it${like}`,
    };
  }
  return { doubt: blameFew(column) ?? blameDecoration(column) };
}

/** Names the few texts that keep a column from being numbers or dates, if they are few. */
function blameFew({ numbers = 0, dates = 0, others = 0, firstOther = '' }: ColumnEvidence): string | undefined {
  const [typed, kind] = numbers >= dates ? [numbers, 'number'] : [dates, 'date'];
  if (others === 0 || others > Math.max(Math.min(typed, 3), typed / 4)) return undefined;
  const first = quote(firstOther);
  const culprits = others === 1 ? `${first} is not a ${kind}` : `${others} values are not ${kind}s, first ${first}`;
  return `${culprits}, so the column stays text; if that stands for a missing value, set option nullValue`;
}

function blameDecoration({ firstOther = '' }: ColumnEvidence): string | undefined {
  if (!DECORATED_NUMBER.test(firstOther.trim())) return undefined;
  return `values such as ${quote(firstOther)} are more than plain numbers, so the column stays text`;
}

/** Every block is decoded by the same evidence. */
const knownReadings = new WeakMap<Evidence, Reading[]>();

function readColumns(evidence: Evidence, options: CsvReadOptions): Reading[] {
  const readings = knownReadings.get(evidence) ?? chooseReadings(evidence, options);
  knownReadings.set(evidence, readings);
  return readings;
}

function chooseReadings({ columns, layout }: Evidence, options: CsvReadOptions): Reading[] {
  const given = givenNotation(options);
  if (!given && !options.detect) return columns.map(() => ({}));
  const agreed = agreedNotation(columns);
  return columns.map((column) => {
    if (given && (column.plain.seen | evidenceIn(column, given).seen) & NUMBERS) return { notation: given };
    if (!given && numberNotations(column).length > 0) return readNumbers(column, agreed, layout.sep);
    return column.plain.seen === Seen.text ? readText(column) : {};
  });
}

/** The notation in which each column is to be decoded. */
export function chooseNotations(evidence: Evidence, options: CsvReadOptions): (Notation | undefined)[] {
  const isAnyRespelt = evidence.columns.some(({ respelt }) => respelt) || options.decimalSeparator !== undefined;
  return isAnyRespelt ? readColumns(evidence, options).map(({ notation }) => notation) : [];
}

function typeOf(evidence: TypeEvidence, options: CsvReadOptions): DataType {
  const asTimestamp = !options.preferDate && evidence.seen & Seen.date;
  return concludeType(asTimestamp ? { ...evidence, seen: evidence.seen | Seen.localTimestamp } : evidence, options);
}

/** The options that would pin the notations. One that would need two values is left out. */
function pinNotations(columns: ColumnEvidence[], readings: Reading[], options: CsvReadOptions): Record<string, string> {
  const values = new Map<string, Set<string>>();
  const hasIso = columns.some(({ plain }) => plain.seen & MOMENTS);
  const pin = (key: string, value: string): unknown => values.set(key, (values.get(key) ?? new Set()).add(value));
  readings.forEach(({ notation }, index) => {
    if (!notation) return;
    if (isNumberNotation(notation)) {
      if (options.decimalSeparator === undefined) pin('decimalSeparator', DECIMAL_MARKS[notation]);
      return;
    }
    const pattern = datePattern(columns[index].example ?? '', notation);
    if (pattern) pin(...pattern);
    if (pattern && hasIso) pin('enableDateTimeParsingFallback', 'true');
  });
  return Object.fromEntries(
    [...values].flatMap(([key, [value, other]]) => (other === undefined ? [[key, value]] : [])),
  );
}

export function concludeSchema(evidence: Evidence, options: CsvReadOptions): Inferred {
  const { layout, columns, mismatch } = evidence;
  const { names } = layout;
  const readings = readColumns(evidence, options);
  const fields = names.map((name, index) =>
    field(name, columns[index] ? typeOf(evidenceIn(columns[index], readings[index].notation), options) : STRING),
  );
  const warnings: Warning[] = readings.flatMap(({ doubt }, index) =>
    doubt ? [{ message: doubt, column: names[index] }] : [],
  );
  if (mismatch && options.enforceSchema !== false) warnings.unshift(mismatch);
  if (evidence.totals) warnings.push(evidence.totals);
  return { fields, warnings, detected: pinNotations(columns, readings, options) };
}
