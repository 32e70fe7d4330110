import { quote } from '../errors.js';

const NAMES_LISTED = 12;

/** The candidates that `word` may be a misspelling of, nearest first. */
export function nearest(word: string, candidates: Iterable<string>): string[] {
  const typed = word.toLowerCase().slice(0, 64);
  const allowed = Math.max(1, Math.ceil(typed.length / 3));
  return [...candidates]
    .map((candidate) => ({ candidate, edits: editDistance(typed, candidate.toLowerCase().slice(0, 64)) }))
    .filter(({ edits }) => edits <= allowed)
    .sort((a, b) => a.edits - b.edits)
    .map(({ candidate }) => candidate);
}

/** The end of a message that offers the nearest candidate, or nothing when none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const [best] = nearest(word, candidates);
  return best === undefined ? '' : `; did you mean ${quote(best)}?`;
}

/** The first few names, for a message, and a count of the rest. */
export function listNames(names: string[]): string {
  const listed = names.slice(0, NAMES_LISTED).map((name) => quote(name));
  return listed.join(', ') + (names.length > NAMES_LISTED ? ` and ${names.length - NAMES_LISTED} more` : '');
}

/** Insertions, deletions, replacements and swaps of neighbours each count as one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
