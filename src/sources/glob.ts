// Hadoop's globs (* ? [a-c] [^a] {a,b}), and ** for any depth.
import { join, parse, sep } from 'node:path';
import picomatch from 'picomatch';
import { isGlob, isHidden } from '../storage/names.js';
import { type Directories, statIfPresent } from './directories.js';

const SEPARATOR = sep === '/' ? '/' : /[\\/]/;
const BRACES_AROUND_SLASH = /\{([^{}]*\/[^{}]*)\}/;

/** Tests one name. Brackets and bars, which picomatch reads as a regular expression's, are plain here. */
export function nameMatcher(pattern: string): (name: string) => boolean {
  const escaped = pattern.replace(/\\.|[()|"]/g, (text) => (text.length > 1 ? text : `\\${text}`));
  return picomatch(escaped, { dot: true, noextglob: true, nonegate: true, posix: true, literalBrackets: false });
}

/** The paths that a pattern matches, in order. With `**` it matches only files, so that none is read twice. */
export async function expandGlob(pattern: string, directories: Directories): Promise<string[]> {
  const found = new Set<string>();
  const visit = async (path: string, segments: string[], filesOnly: boolean): Promise<void> => {
    if (segments.length === 0) {
      if (!(filesOnly && statIfPresent(path)?.isDirectory())) found.add(path);
      return;
    }
    const [segment, ...rest] = segments;
    const literal = join(path, segment);
    if (statIfPresent(literal)) return visit(literal, rest, filesOnly);
    if (!isGlob(segment) || !statIfPresent(path)?.isDirectory()) return;
    const anyDepth = segment === '**';
    if (anyDepth) await visit(path, rest.length > 0 ? rest : ['*'], true);
    const matches = matcherOf(segment);
    for (const entry of await directories.list(path)) {
      if ((isHidden(entry.name) && !isHidden(segment)) || !matches(entry.name)) continue;
      if (entry.isDirectory) await visit(entry.path, anyDepth ? segments : rest, filesOnly);
      else if (!anyDepth && rest.length === 0) found.add(entry.path);
    }
  };
  const matchers = new Map<string, (name: string) => boolean>();
  const matcherOf = (segment: string): ((name: string) => boolean) => {
    const matcher = matchers.get(segment) ?? nameMatcher(segment);
    matchers.set(segment, matcher);
    return matcher;
  };
  for (const alternative of splitAlternatives(pattern)) {
    const { root } = parse(alternative);
    await visit(root || '.', alternative.slice(root.length).split(SEPARATOR).filter(Boolean), false);
  }
  return [...found];
}

/** Spells out the braces that span directories, so that each pattern can be matched a name at a time. */
function splitAlternatives(pattern: string): string[] {
  const choices = BRACES_AROUND_SLASH.exec(pattern)?.[1].split(',');
  return (
    choices?.flatMap((choice) => splitAlternatives(pattern.replace(BRACES_AROUND_SLASH, () => choice))) ?? [pattern]
  );
}
