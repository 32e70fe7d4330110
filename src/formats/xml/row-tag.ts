// Guesses which element is a row, from the start of a document.
import { depthChange, fromLatin1, isSection, nameAt, sectionEnd, tagEnd, UNFINISHED } from './markup.js';

interface Candidate {
  name: string;
  depth: number;
  count: number;
  /** Whether it has had attributes or children, as a row would. */
  hasMembers: boolean;
}

function candidatesIn(text: string): Candidate[] {
  const candidates = new Map<string, Candidate>();
  const open: Candidate[] = [];
  for (let at = text.indexOf('<'), end = 0; at >= 0; at = text.indexOf('<', end)) {
    end = isSection(text, at) ? sectionEnd(text, at) : tagEnd(text, at);
    if (end === UNFINISHED) break;
    if (isSection(text, at)) continue;
    const change = depthChange(text, at, end);
    if (change < 0) {
      open.pop();
      continue;
    }
    const [name, depth] = [nameAt(text, at + 1), open.length];
    const candidate = candidates.get(`${depth} ${name}`) ?? { name, depth, count: 0, hasMembers: false };
    candidates.set(`${depth} ${name}`, candidate);
    candidate.count++;
    candidate.hasMembers ||= text.slice(at, end).includes('=');
    if (depth > 0) open[depth - 1].hasMembers = true;
    if (change > 0) open.push(candidate);
  }
  return [...candidates.values()].filter(({ name }) => name !== '');
}

/** The `ROW` that is written by default, or the outermost element that repeats, or the root's only child, or the root. */
export function guessRowTag(head: Buffer): string | undefined {
  const candidates = candidatesIn(head.toString('latin1')).sort((a, b) => a.depth - b.depth || b.count - a.count);
  const children = candidates.filter(({ depth }) => depth === 1);
  const guess =
    children.find(({ name }) => name === 'ROW') ??
    candidates.find(({ count, hasMembers }) => count > 1 && hasMembers) ??
    (children.length === 1 && (children[0].hasMembers || children[0].count > 1) ? children[0] : candidates[0]);
  return guess && fromLatin1(guess.name);
}
