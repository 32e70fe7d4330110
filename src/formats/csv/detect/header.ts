// Where the table starts, and whether its first row holds names.
import type { Field } from '../../../schema/types.js';
import { type Cells, columnKinds, isFilled, isTyped, kindOf, shareOf } from './cells.js';

const YEAR = /^\s*(19|20)\d\d\s*$/;
const NAME = /^[\p{L}_#][\p{L}\p{N}\p{M}_ .()/%#?'-]{0,63}$/u;
/** `zip_code`, `zipCode`, `x` or `col1`, as programs name columns. */
const IDENTIFIER = /_|^\p{Ll}+\p{Lu}|^\p{L}$|^(c|col|column|field|f|h)\s?\d+$/u;
/** Words that are common in the names of columns, and rare as values. */
const NAMING_WORD = new RegExp(
  `\\b(${[
    'id|key|code|name|first|last|surname|title|label|type|kind|category|group|class|status|value|text|description',
    'comment|note|message|subject|question|answer|word|tag|city|town|state|country|region|address|street|location',
    'email|phone|url|path|file|user|username|author|customer|company|department|team|role|product|item|colou?r',
    'language|gender|source|target|date|time|column|field|nom|nombre|nome|naam|navn|namn',
  ].join('|')})s?\\b`,
  'i',
);
const MOST_TITLE_LINES = 100;

/** How many cells of the first row are unlike the typed column below them, and how many are values like any other. */
function compareFirstRow([first, ...rest]: Cells[]): { unlike: number; alike: number } {
  const below = columnKinds(rest, first.length);
  let unlike = 0;
  let alike = 0;
  first.forEach((cell, column) => {
    const kind = kindOf(cell);
    if (kind !== 'missing' && isTyped(below[column]) && kind !== below[column]) unlike++;
    else if (isTyped(kind) && below[column] !== 'text') alike++;
  });
  return { unlike, alike };
}

/** Whether the numbers of the first row are years above other values, as in `country,2023,2024`. */
function namesYears([first, ...rest]: Cells[]): boolean {
  const columns = [...first.keys()].filter((column) => isTyped(kindOf(first[column])));
  const isYear = (cells: Cells, column: number): boolean => YEAR.test(cells[column] ?? '');
  return (
    rest.length > 0 &&
    columns.every((column) => isYear(first, column) && shareOf(rest, (cells) => isYear(cells, column)) < 0.5)
  );
}

function looksLikeNames([first, ...rest]: Cells[]): boolean {
  const names = first.filter(isFilled).map((cell) => (cell as string).trim());
  const recurs = rest.some((cells) => cells.some((cell, column) => cell !== null && cell === first[column]));
  return !recurs && new Set(names).size === names.length && names.every((name) => NAME.test(name));
}

/** Which kinds of character a cell holds, and whether its first is a capital. */
function styleOf(cell: string): string {
  return [/^\s*\p{Lu}/u, /\p{Ll}/u, /\p{Lo}/u, /\d/, /[@/:]/].map((kind) => Number(kind.test(cell))).join('');
}

/** Whether anything sets the first row apart in a table of text: `Name,Town` has a sign, and `Ann,Oslo` has none. */
function standsOut([first, ...rest]: Cells[]): boolean {
  return first.some((cell, column) => {
    if (cell === null || kindOf(cell) === 'missing') return false;
    const below = rest.map((cells) => cells[column] ?? '').filter(isFilled);
    const isUsual = (has: (text: string) => boolean): boolean => shareOf(below, has) >= 0.5;
    const marks = [IDENTIFIER, NAMING_WORD].filter((mark) => mark.test(cell.trim()));
    if (marks.some((mark) => cell.trim().length === 1 || !isUsual((text) => mark.test(text.trim())))) return true;
    return below.length > 0 && !below.some((text) => styleOf(text) === styleOf(cell));
  });
}

/** Whether the first two cells are equal, as names are not, in the first row and in many below it. */
function repeatsLikeData([first, ...rest]: Cells[]): boolean {
  const repeats = ([one, other]: Cells): boolean => isFilled(one) && one === other;
  return repeats(first) && rest.filter(repeats).length >= 10;
}

function isEvidentHeader(rows: Cells[]): boolean {
  const { unlike, alike } = compareFirstRow(rows);
  return unlike > 0 && (alike === 0 || namesYears(rows));
}

/** How many rows, such as a title, come before a table that is `width` wide. */
export function countTitleRows(rows: Cells[], width: number): number {
  const isTitle = (cells: Cells): boolean => {
    const filled = cells.filter(isFilled).length;
    const isPaddedOut = filled <= width / 2 && cells.slice(0, filled).every(isFilled);
    return cells.length < width || isPaddedOut;
  };
  const count = rows.findIndex((cells) => !isTitle(cells));
  if (count <= 0 || count > MOST_TITLE_LINES) return 0;
  const [titles, table] = [rows.slice(0, count), rows.slice(count)];
  if (isEvidentHeader(table)) return count;
  // With less to go on, a title is one cell, and is not a name above a column whose values hold the separator.
  if (titles.some((cells) => cells.filter(isFilled).length > 1)) return 0;
  const isNamed = compareFirstRow(table).alike === 0 && looksLikeNames(table) && table[0].every(isFilled);
  const isProse = titles.some(([cell]) => /\S\s+\S/.test(cell ?? ''));
  if (titles.every((cells) => cells.length === 1)) return width > 2 || (isNamed && isProse) ? count : 0;
  return isNamed && isProse && table.length > 1 ? count : 0;
}

interface HeaderGuess {
  header: boolean;
  isSure: boolean;
}

function guessBySchema(rows: Cells[], schema: Field[]): HeaderGuess | undefined {
  const names = new Set(schema.map(({ name }) => name.toLowerCase()));
  const [first] = rows;
  if (shareOf(first, (cell) => names.has(cell?.trim().toLowerCase() ?? '')) >= 0.5)
    return { header: true, isSure: true };
  const typed = first.filter((_, column) => !/string|binary/i.test(schema[column]?.type.kind ?? 'string'));
  if (typed.length === 0) return undefined;
  // A first record with one bad value is to be reported as malformed, not taken for names.
  const header = typed.every((cell) => kindOf(cell) === 'text') && !first.some((cell) => isTyped(kindOf(cell)));
  return { header, isSure: !header || typed.length > 1 };
}

export function guessHeader(rows: Cells[], schema: Field[] | undefined): HeaderGuess {
  const bySchema = schema && guessBySchema(rows, schema);
  if (bySchema) return bySchema;
  const { unlike, alike } = compareFirstRow(rows);
  if (unlike > 0) return { header: true, isSure: alike === 0 || namesYears(rows) };
  if (alike > 0) return namesYears(rows) ? { header: true, isSure: false } : { header: false, isSure: true };
  return schema || repeatsLikeData(rows)
    ? { header: false, isSure: false }
    : { header: true, isSure: looksLikeNames(rows) && standsOut(rows) };
}

/** Whether the second row has words where the others have typed values, or the names that the first lacks. */
export function continuesHeader([header, ...rows]: Cells[]): boolean {
  if (rows.length < 2) return false;
  const hasGaps = header.some((cell, column) => column > 0 && !isFilled(cell) && isFilled(rows[0][column]));
  return isEvidentHeader(rows) || (hasGaps && rows[0].every(isFilled) && looksLikeNames(rows));
}
