// A rough idea of what a cell holds, which is enough to tell names from values.

export type Cells = (string | null)[];
type CellKind = 'missing' | 'number' | 'date' | 'boolean' | 'text';

const MISSING = /^(n\/?a|nan|null|none|\\n|[-?.]*)$/i;
const NUMBER = /^[-+(]?[$€£]?[.,]?\d[\d.,'\s]*(e[-+]?\d+)?[%)]?$/i;
const DATE = /^(\d{1,4}[-/. ](\d\d?|[a-z]{3,9})[-/. ]\d{1,4}|[a-z]{3,9} \d\d?,? \d{4}|\d\d?:\d\d)(?![a-su-z])/i;
const LONGEST_VALUE = 60;

export function kindOf(cell: string | null | undefined): CellKind {
  const text = cell?.trim() ?? '';
  if (text.length > LONGEST_VALUE) return 'text';
  if (MISSING.test(text)) return 'missing';
  if (DATE.test(text)) return 'date';
  if (NUMBER.test(text)) return 'number';
  return /^(true|false)$/i.test(text) ? 'boolean' : 'text';
}

export function isTyped(kind: CellKind): boolean {
  return kind !== 'missing' && kind !== 'text';
}

export function isFilled(cell: string | null | undefined): boolean {
  return Boolean(cell?.trim());
}

/** The commonest of some values. Of equals, the first. */
export function commonest<Value>(values: Value[]): Value | undefined {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** What each of the first `width` columns mostly holds. */
export function columnKinds(rows: Cells[], width: number): CellKind[] {
  return Array.from(
    { length: width },
    (_, column) =>
      commonest(rows.map((cells) => kindOf(cells[column])).filter((kind) => kind !== 'missing')) ?? 'missing',
  );
}

export function shareOf<Item>(items: Item[], test: (item: Item) => boolean): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}
