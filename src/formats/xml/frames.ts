// Cuts the rows out of a document before they are parsed, so that a bad one spoils no other.
import { bufferOf } from '../../columns/buffers.js';
import { RowraceError } from '../../errors.js';
import { depthChange, fromLatin1, isSection, nameAt, sectionEnd, tagEnd, UNFINISHED } from './markup.js';
import type { XmlReadOptions } from './options.js';

/** Below this, unfinished markup is looked at again after every chunk; above it, only when it has doubled. */
const RESCAN_BYTES = 1 << 16;
const MAX_NAMES_KEPT = 20;
const LONE_RETURN = /\r(?!\n)/g;

/** The text of a row or a DOCTYPE, in Latin-1; or what is left where the document was cut short. */
export interface Frame {
  kind: 'row' | 'doctype' | 'cutShort';
  text: string;
  line: number;
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  if (text.includes('\r')) while (LONE_RETURN.test(text)) count++;
  return count;
}

export class RowFramer {
  /** The first elements that were not rows, to suggest when there are none. */
  readonly otherNames = new Set<string>();
  readonly #options: XmlReadOptions;
  /** Matches a start or end tag of a row, and the start of a section that may hide one. */
  readonly #marks: RegExp;
  readonly #rowStart: RegExp;
  #text = '';
  #retryAt = 0;
  #line = 1;
  /** The position in `#text` that `#line` is the line of. */
  #counted = 0;
  /** The elements that are open around the rows. */
  #depth = 0;
  /** Kinds of section that are known to have no end. Searching again for each bad row would take quadratic time. */
  readonly #endless = new Set<string>();

  constructor(rowTag: string, options: XmlReadOptions) {
    const prefix = options.ignoreNamespace ? '(?:[^ \\t\\r\\n/<>:]+:)?' : '';
    const name = Buffer.from(rowTag)
      .toString('latin1')
      .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    this.#options = options;
    this.#marks = new RegExp(`<(?:!--|!\\[CDATA\\[|\\?|/?${prefix}${name}(?=[ \\t\\r\\n/>]))`, 'g');
    this.#rowStart = new RegExp(`<${prefix}${name}[ \\t\\r\\n/>]`, 'y');
  }

  push(bytes: Uint8Array): Frame[] {
    this.#text += bufferOf(bytes).toString('latin1');
    if (this.#text.length < this.#retryAt) return [];
    const frames = this.#scan(false);
    const held = this.#text.length;
    this.#retryAt = held < RESCAN_BYTES ? 0 : Math.min(2 * held, this.#options.maxRecordBytes + 1);
    return frames;
  }

  end(): Frame[] {
    const frames = this.#scan(true);
    if (this.#depth > 0 || this.#text !== '') frames.push({ kind: 'cutShort', text: this.#text, line: this.#line });
    return frames;
  }

  #scan(final: boolean): Frame[] {
    const text = this.#text;
    const frames: Frame[] = [];
    let at = text.indexOf('<');
    while (at >= 0) {
      const isRow = this.#startsRow(at);
      const end = isRow ? this.#rowEnd(at, final) : isSection(text, at) ? sectionEnd(text, at) : this.#passTag(at);
      if ((end === UNFINISHED ? text.length : end) - at > this.#options.maxRecordBytes) throw this.#tooLong(at);
      if (end === UNFINISHED) break;
      if (isRow || text.startsWith('<!DOCTYPE', at)) {
        frames.push({ kind: isRow ? 'row' : 'doctype', text: text.slice(at, end), line: this.#lineAt(at) });
      }
      at = text.indexOf('<', end);
    }
    // A CR that comes last may be half of a CRLF.
    const kept = at >= 0 ? at : text.length - Number(!final && text.endsWith('\r'));
    this.#lineAt(kept);
    this.#text = text.slice(kept);
    this.#counted = 0;
    return frames;
  }

  #startsRow(at: number): boolean {
    this.#rowStart.lastIndex = at;
    return this.#rowStart.test(this.#text);
  }

  #passTag(at: number): number {
    const end = tagEnd(this.#text, at);
    if (end === UNFINISHED) return end;
    const change = depthChange(this.#text, at, end);
    this.#depth += change;
    if (change >= 0 && this.otherNames.size < MAX_NAMES_KEPT)
      this.otherNames.add(fromLatin1(nameAt(this.#text, at + 1)));
    return end;
  }

  /** A row that is never closed ends where the next starts. */
  #rowEnd(start: number, final: boolean): number {
    const text = this.#text;
    const marks = this.#marks;
    let depth = 0;
    marks.lastIndex = start;
    for (let match = marks.exec(text); match && depth <= this.#options.maxNestingDepth; match = marks.exec(text)) {
      const { 0: mark, index: at } = match;
      const isTag = !isSection(text, at);
      const end = isTag ? tagEnd(text, at) : this.#endless.has(mark) ? UNFINISHED : sectionEnd(text, at);
      if (end === UNFINISHED) {
        if (final && !isTag) this.#endless.add(mark);
        break;
      }
      if (isTag) depth += depthChange(text, at, end);
      if (depth === 0) return end;
      marks.lastIndex = end;
    }
    const isHopeless = final || depth > this.#options.maxNestingDepth;
    if (!isHopeless && text.length - start <= this.#options.maxRecordBytes) return UNFINISHED;
    for (let at = text.indexOf('<', start + 1); at >= 0; at = text.indexOf('<', at + 1)) {
      if (this.#startsRow(at)) return at;
    }
    // The row takes the end tags around it too, so they are not also missed.
    if (final) this.#depth = 0;
    return text.length;
  }

  #lineAt(at: number): number {
    this.#line += countLines(this.#text.slice(this.#counted, at));
    this.#counted = at;
    return this.#line;
  }

  #tooLong(at: number): RowraceError {
    const advice = 'name a smaller element with option rowTag, or raise option maxRecordBytes';
    const reason = `a row or comment has more than ${this.#options.maxRecordBytes} bytes; ${advice}`;
    return new RowraceError('LIMIT_EXCEEDED', reason, { line: this.#lineAt(at) });
  }
}
