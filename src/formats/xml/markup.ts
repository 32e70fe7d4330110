// Finds where pieces of markup end, without checking them. The text is Latin-1, so a position is also a byte's.

/** The text ends before the markup does. */
export const UNFINISHED = -1;

const [QUOTE, APOSTROPHE, LESS, GREATER] = Buffer.from(`"'<>`);
const NAME = /[^ \t\r\n/<>]*/y;
const SECTIONS = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
];

export function nameAt(text: string, at: number): string {
  NAME.lastIndex = at;
  return (NAME.exec(text) as RegExpExecArray)[0];
}

/** The end of the tag at `at`. One that runs into the next `<` is broken, and ends there. */
export function tagEnd(text: string, at: number): number {
  let quote = 0;
  for (let end = at + 1; end < text.length; end++) {
    const code = text.charCodeAt(end);
    if (code === LESS) return end;
    if (code === GREATER && quote === 0) return end + 1;
    if (code === quote) quote = 0;
    else if (quote === 0 && (code === QUOTE || code === APOSTROPHE)) quote = code;
  }
  return UNFINISHED;
}

/** How the tag that ends at `end` changes the depth. */
export function depthChange(text: string, at: number, end: number): number {
  if (text[at + 1] === '/') return -1;
  return text.startsWith('/>', end - 2) ? 0 : 1;
}

function after(text: string, closer: string, from: number): number {
  const found = text.indexOf(closer, from);
  return found < 0 ? UNFINISHED : found + closer.length;
}

/** The end of a declaration such as `<!DOCTYPE`, which may hold others, quoted text and comments. */
function declarationEnd(text: string, at: number): number {
  const marks = /<!--|<\?|[<>"']/g;
  marks.lastIndex = at;
  let depth = 0;
  for (let match = marks.exec(text); match; match = marks.exec(text)) {
    const [mark] = match;
    if (mark === '<') depth++;
    else if (mark === '>') {
      if (--depth === 0) return marks.lastIndex;
    } else {
      const end = mark[0] === '<' ? sectionEnd(text, match.index) : after(text, mark, marks.lastIndex);
      if (end === UNFINISHED) break;
      marks.lastIndex = end;
    }
  }
  return UNFINISHED;
}

export function isSection(text: string, at: number): boolean {
  return text[at + 1] === '!' || text[at + 1] === '?';
}

/** The end of a comment, CDATA section, processing instruction or declaration. */
export function sectionEnd(text: string, at: number): number {
  const section = SECTIONS.find(([opener]) => text.startsWith(opener, at));
  return section ? after(text, section[1], at + section[0].length) : declarationEnd(text, at);
}

export function fromLatin1(text: string): string {
  return Buffer.from(text, 'latin1').toString();
}
