// Brings columns to the types of the table they go into. Databases round what does not fit; here it is an error.
import type { Column } from '../../columns/batch.js';
import { conformColumn, fieldFinder } from '../../columns/conform.js';
import { columnOf, columnValues, isNull, numbersOf } from '../../columns/scalar.js';
import { quote, RowraceError } from '../../errors.js';
import { columnPrinter } from '../../formats/print/column.js';
import { didYouMean } from '../../options/suggest.js';
import { formatType } from '../../schema/ddl.js';
import { type DataType, type Field, field, INT, isFloat, isNested, sameType } from '../../schema/types.js';
import type { SqlColumn } from './dialect.js';
import { castColumn } from './values.js';

/** The table's column for each field, by name. */
export function matchColumns(fields: Field[], columns: SqlColumn[]): SqlColumn[] {
  const existing = columns.map((column) => column.field);
  const find = fieldFinder(existing, fields);
  return fields.map(({ name }) => {
    if (find(name) >= 0) return columns[find(name)];
    const names = existing.map((column) => column.name);
    const advice = didYouMean(name, names) || '; add it to the table, or leave it out with .select()';
    throw new RowraceError('SCHEMA_MISMATCH', `the table has no column ${quote(name)}${advice}`);
  });
}

function throughText(column: Column, type: DataType): Column {
  return castColumn(columnPrinter(column.type)(column), field('', type));
}

/** A number fits a float that holds it exactly, or that prints as the same number, as 0.1 does. */
function toFloat(column: Column, type: DataType): Column | undefined {
  if (type.kind === 'float64' && (isFloat(column.type) || column.type.kind === 'int32')) {
    return conformColumn(column, type);
  }
  const floats = throughText(column, type);
  if (column.type.kind === 'string') return floats;
  const [before, held, printed] = [column, floats, throughText(floats, column.type)].map(columnValues);
  return before.every((value, i) => Object.is(value, printed[i]) || Object.is(value, held[i])) ? floats : undefined;
}

/** Undefined, or an error, when a value would change. */
function converted(column: Column, type: DataType): Column | undefined {
  const from = column.type;
  if (from.kind === 'null' || sameType(from, type)) return column;
  if (type.kind === 'array') {
    // An array may have any number of dimensions, whatever its column declares. Text is for the database to parse.
    if (from.kind !== 'array') return from.kind === 'string' ? column : undefined;
    const isInner = from.element.type.kind === 'array' && type.element.type.kind !== 'array';
    const isLast = from.element.type.kind !== 'array' && type.element.type.kind === 'array';
    if (isLast) return converted(column, type.element.type);
    const child = converted(column.children[0], isInner ? type : type.element.type);
    return child && { ...column, type: { ...from, element: { ...from.element, type: child.type } }, children: [child] };
  }
  if (type.kind === 'binary' || from.kind === 'binary' || from.kind === 'fixedBinary')
    return conformColumn(column, type);
  if (type.kind === 'string') return columnPrinter(from)(column);
  if (isNested(from)) return undefined;
  if (from.kind === 'timestamp' && type.kind === 'timestamp') {
    const relabelled = { ...column, type: { ...from, utc: type.utc } };
    return from.unit === type.unit ? relabelled : throughText(relabelled, type);
  }
  if (from.kind === 'boolean') {
    const numbers = columnValues(column).map((value) => (value === null ? null : Number(value)));
    return converted(columnOf(INT, numbers), type);
  }
  return isFloat(type) ? toFloat(column, type) : throughText(column, type);
}

function hasOnlyDigits(column: Column, secondDigits: number): boolean {
  if (column.type.kind === 'array') return hasOnlyDigits(column.children[0], secondDigits);
  if (!('unit' in column.type)) return true;
  const step = 10n ** BigInt(Math.max(0, (column.type.unit === 'us' ? 6 : 9) - secondDigits));
  const ticks = numbersOf(column);
  for (let i = 0; step > 1n && i < column.length; i++) {
    if ((ticks[i] as bigint) % step !== 0n && !isNull(column, i)) return false;
  }
  return true;
}

export function fitColumn(column: Column, { field: { name, type }, loose, secondDigits }: SqlColumn): Column {
  if (loose) return column;
  let fitted: Column | undefined;
  let value = 'a value';
  try {
    fitted = converted(column, type);
  } catch (error) {
    if (!(error instanceof RowraceError)) throw error;
    value = /^(".*") does not fit/.exec(error.reason)?.[1] ?? value;
  }
  if (fitted && (secondDigits === undefined || hasOnlyDigits(fitted, secondDigits))) return fitted;
  const target = fitted ? `${secondDigits} digits of a second` : formatType(type);
  throw new RowraceError(
    'BAD_VALUE',
    `${value} of type ${formatType(column.type)} does not fit the table's ${target} exactly; widen the table's ` +
      'column (for a new table, with option createTableColumnTypes), or change the values first',
    { column: name },
  );
}
