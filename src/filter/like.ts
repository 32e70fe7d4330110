const ANY_TEXT = -1;
const ANY_CHARACTER = -2;

/** A pattern's runs of plain text and its wildcards, in order. */
export function likeParts(pattern: string): (string | { wildcard: string })[] {
  const parts: (string | { wildcard: string })[] = [];
  let text = '';
  for (let i = 0; i < pattern.length; i++) {
    if (pattern[i] === '%' || pattern[i] === '_') {
      if (text !== '') parts.push(text);
      parts.push({ wildcard: pattern[i] });
      text = '';
    } else {
      text += pattern[i] === '\\' && i + 1 < pattern.length ? pattern[++i] : pattern[i];
    }
  }
  return text === '' ? parts : [...parts, text];
}

/** A pattern as UTF-8 bytes, with negative numbers for its wildcards. */
export function compileLike(pattern: string): Int16Array {
  return Int16Array.from(
    likeParts(pattern).flatMap((part) => {
      if (typeof part === 'string') return [...Buffer.from(part)];
      return part.wildcard === '%' ? ANY_TEXT : ANY_CHARACTER;
    }),
  );
}

function nextCharacter(text: Uint8Array, at: number, end: number): number {
  let next = at + 1;
  while (next < end && (text[next] & 0xc0) === 0x80) next++;
  return next;
}

/** A mismatch goes back only to the latest `%`, so time is at most the text's length times the pattern's. */
export function matchesLike(pattern: Int16Array, text: Uint8Array, start: number, end: number): boolean {
  let step = 0;
  let retryStep = -1;
  let retryAt = start;
  for (let at = start; at < end; ) {
    const expected = step < pattern.length ? pattern[step] : 256;
    step++;
    if (expected === text[at]) {
      at++;
    } else if (expected === ANY_CHARACTER) {
      at = nextCharacter(text, at, end);
    } else if (expected === ANY_TEXT) {
      if (step === pattern.length) return true;
      retryStep = step;
      retryAt = at;
    } else {
      if (retryStep < 0) return false;
      retryAt = nextCharacter(text, retryAt, end);
      at = retryAt;
      step = retryStep;
    }
  }
  while (step < pattern.length && pattern[step] === ANY_TEXT) step++;
  return step === pattern.length;
}
