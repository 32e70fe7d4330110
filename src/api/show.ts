// Rows as the table that Spark's `show` prints.
import stringWidth from 'string-width';
import type { Batch } from '../columns/batch.js';
import { valueReader } from '../columns/scalar.js';
import { printable } from '../errors.js';
import { valueText } from '../rows/text.js';

export interface TableLayout {
  /** The width past which a cell is cut: 20 by default or when true. With 0 or false, cells are whole and flush left. */
  truncate?: number | boolean;
  /** The width of the terminal. To fit it, the widest columns are narrowed, and then the last ones are left out. */
  maxWidth?: number;
  /** Whether the source has more rows than these. */
  more?: boolean;
}

const DEFAULT_TRUNCATE = 20;
const MIN_COLUMN_WIDTH = 3;
/** Narrower than this, a cut cell says too little to be worth its place. */
const MIN_NARROWED_WIDTH = 10;
const ELLIPSIS = '...';
/** No character that a terminal draws in one cell takes more UTF-16 units than this. */
const MAX_UNITS_PER_CELL = 32;

/** The table, with a line break after every line. */
export function formatTable(batches: Batch[], { truncate = true, maxWidth, more = false }: TableLayout = {}): string {
  const limit = truncate === true ? DEFAULT_TRUNCATE : Number(truncate);
  const rows = batches.reduce((sum, batch) => sum + batch.rows, 0);
  const whole = textColumns(batches, rows);
  const columns = whole.map((cells) => cells.map((cell) => cut(cell, limit > 0 ? limit : (maxWidth ?? Infinity))));
  const natural = columns.map((cells) =>
    cells.reduce((max, cell) => Math.max(max, stringWidth(cell)), MIN_COLUMN_WIDTH),
  );
  const widths = maxWidth === undefined ? natural : fitWidths(natural, maxWidth);

  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  const line = (row: number): string =>
    `|${widths.map((width, k) => align(cut(columns[k][row], width), width, limit > 0)).join('|')}|`;
  const lines = [rule, line(0), rule, ...Array.from({ length: rows }, (_, row) => line(row + 1)), rule];
  if (more) lines.push(`only showing top ${counted(rows, 'row')}`);
  if (widths.length < columns.length) {
    const hidden = whole.slice(widths.length).map(([name]) => name);
    lines.push(cut(`${counted(hidden.length, 'more column')}: ${hidden.join(', ')}`, maxWidth as number));
  }
  return `${lines.join('\n')}\n`;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Each column's name and then its cells. A column that arrived with a widened schema is NULL before that. */
function textColumns(batches: Batch[], rows: number): string[][] {
  const texts = new Map<string, string[]>();
  let first = 1;
  for (const { fields, columns, rows: length } of batches) {
    const repeats = new Map<string, number>();
    fields.forEach(({ name, type }, k) => {
      repeats.set(name, (repeats.get(name) ?? 0) + 1);
      const key = `${repeats.get(name)} ${name}`;
      const cells = texts.get(key) ?? [name, ...new Array<string>(rows).fill('NULL')];
      texts.set(key, cells);
      const read = valueReader(columns[k]);
      for (let i = 0; i < length; i++) cells[first + i] = valueText(read(i), type);
    });
    first += length;
  }
  return [...texts.values()];
}

/** The widths of the leading columns that fit in `maxWidth`, borders included. The first is always among them. */
function fitWidths(natural: number[], maxWidth: number): number[] {
  const total = (widths: number[], cap: number): number =>
    widths.reduce((sum, width) => sum + Math.min(width, cap) + 1, 1);
  let count = 1;
  while (count < natural.length && total(natural.slice(0, count + 1), MIN_NARROWED_WIDTH) <= maxWidth) count++;
  const kept = natural.slice(0, count);
  let cap = Math.min(maxWidth, Math.max(...kept));
  while (cap > 1 && total(kept, cap) > maxWidth) cap--;
  return kept.map((width) => Math.min(width, cap));
}

let graphemes: Intl.Segmenter | undefined;

/** Printable text no wider than `width`, cut between whole characters. */
function cut(text: string, width: number): string {
  const visible = printable(text.slice(0, (width + 1) * MAX_UNITS_PER_CELL));
  if (text.length <= (width + 1) * MAX_UNITS_PER_CELL && stringWidth(visible) <= width) return visible;
  const ending = width > ELLIPSIS.length ? ELLIPSIS : '';
  let room = width - ending.length;
  graphemes ??= new Intl.Segmenter();
  for (const { segment, index } of graphemes.segment(visible)) {
    room -= stringWidth(segment);
    if (room < 0) return visible.slice(0, index) + ending;
  }
  return visible + ending;
}

function align(text: string, width: number, right: boolean): string {
  const padding = ' '.repeat(Math.max(0, width - stringWidth(text)));
  return right ? padding + text : text + padding;
}
