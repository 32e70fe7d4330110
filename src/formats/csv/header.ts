// The names of columns, and which column of a file feeds which field of a schema.
import { quote, RowraceError } from '../../errors.js';
import { formatType } from '../../schema/ddl.js';
import { type Field, isNested } from '../../schema/types.js';
import { corruptColumnIndex } from '../parse-mode.js';
import type { CsvReadOptions } from './read-options.js';

/** As in Spark, an empty name becomes `_c` and its position, and each repeated name gains its position. */
export function columnNames(cells: (string | null)[], nullValue: string | undefined): string[] {
  const uses = new Map<string | undefined, number>();
  for (const cell of cells) uses.set(cell?.toLowerCase(), (uses.get(cell?.toLowerCase()) ?? 0) + 1);
  return cells.map((cell, position) => {
    const isEmpty = !cell || cell === nullValue;
    if (!isEmpty && uses.get(cell.toLowerCase()) === 1) return cell;
    let name = `${isEmpty ? '_c' : cell}${position}`;
    while (uses.has(name.toLowerCase())) name += `_${position}`;
    uses.set(name.toLowerCase(), 1);
    return name;
  });
}

/** Where each of `names` is in `header`, if the two have the same names, whatever their order and letter case. */
function positionsByName(header: string[], names: string[]): number[] | undefined {
  const positions = new Map(header.map((name, position) => [name.toLowerCase(), position]));
  const found = names.map((name) => positions.get(name.toLowerCase()) ?? -1);
  return header.length === names.length && new Set(found).size === names.length && !found.includes(-1)
    ? found
    : undefined;
}

/** How a header differs from the names that were expected, unless it binds to them soundly. */
export function headerMismatch(header: string[], names: string[], options: CsvReadOptions): string | undefined {
  if (options.enforceSchema === undefined && positionsByName(header, names)) return undefined;
  if (header.length !== names.length)
    return `the header has ${header.length} columns, but the schema has ${names.length}`;
  const position = header.findIndex((name, index) => name.toLowerCase() !== names[index].toLowerCase());
  if (position < 0) return undefined;
  return `column ${position + 1} is ${quote(header[position])} in the header, but ${quote(names[position])} in the schema`;
}

export function isSameList(header: string[], names: string[]): boolean {
  return header.length === names.length && header.every((name, index) => name === names[index]);
}

/** The column of the file that feeds each of `names`. */
export function bindNames(header: string[] | undefined, names: string[], options: CsvReadOptions): number[] {
  if (header && isSameList(header, names)) return [...names.keys()];
  const mismatch = header && options.enforceSchema === false && headerMismatch(header, names, options);
  if (mismatch) throw new RowraceError('SCHEMA_MISMATCH', `${mismatch}; option enforceSchema=true binds by position`);
  const byName = header && options.enforceSchema === undefined ? positionsByName(header, names) : undefined;
  return byName ?? names.map((_, position) => position);
}

/** The position in the user's schema of the column that keeps bad records, or -1. One that the file has is data. */
export function corruptPosition(schema: Field[], header: string[] | undefined, options: CsvReadOptions): number {
  const isData = header?.length === schema.length && header.includes(options.columnNameOfCorruptRecord);
  const position = isData ? -1 : corruptColumnIndex(schema, options);
  if (position < 0 || (schema[position].type.kind === 'string' && schema[position].nullable)) return position;
  const reason = 'the column for corrupt records must be a STRING that may be null; change it in .schema()';
  throw new RowraceError('BAD_SCHEMA', reason, { column: schema[position].name });
}

export function refuseNested(schema: Field[]): void {
  const nested = schema.find(({ type }) => isNested(type));
  if (!nested) return;
  const reason = `CSV cannot hold ${formatType(nested.type)}; read it as a STRING, or use JSON, Parquet or ORC`;
  throw new RowraceError('UNSUPPORTED', reason, { column: nested.name });
}
