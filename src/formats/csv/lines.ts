// Finding line breaks without tokenizing.
import { bufferOf } from '../../columns/buffers.js';
import type { Block, BlockProgress } from '../format.js';
import type { Dialect } from './dialect.js';

const LF = 0x0a;
const CR = 0x0d;
/** How far back from the end of a block its quotes are looked at. */
const LOOK_BACK_BYTES = 32 << 10;

/** Consumes `count` lines, whatever they hold. Gives undefined when the block may end before they do. */
export function skipLines({ bytes, final }: Block, count: number, { lineSep }: Dialect): BlockProgress | undefined {
  const text = bufferOf(bytes);
  let consumed = 0;
  for (let lines = 0; lines < count; lines++) {
    const end = lineSep === undefined ? endOfLine(text, consumed) : endOfMark(text, consumed, lineSep);
    if (end === 0) return final ? { consumed: bytes.length, lines } : undefined;
    consumed = end;
  }
  return !final && consumed === bytes.length && text[consumed - 1] === CR ? undefined : { consumed, lines: count };
}

function endOfMark(text: Buffer, from: number, mark: string): number {
  const at = text.indexOf(mark, from);
  return at < 0 ? 0 : at + Buffer.byteLength(mark);
}

function endOfLine(text: Buffer, from: number): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === LF || (text[at] === CR && text[at + 1] !== LF)) return at + 1;
  }
  return 0;
}

/** Whether a text has lines that end in CR, and no LF at all. */
export function endsLinesInCr(bytes: Uint8Array): boolean {
  return !bufferOf(bytes).includes(LF) && bytes.subarray(0, -1).includes(CR);
}

/** Where the last whole line of `text` ends, or 0. */
function endOfLastLine(text: Buffer, { lineSep, loneCr }: Dialect): number {
  if (lineSep !== undefined) {
    const at = text.lastIndexOf(lineSep);
    return at < 0 ? 0 : at + Buffer.byteLength(lineSep);
  }
  const afterFeed = text.lastIndexOf(LF) + 1;
  if (afterFeed > 0 && !loneCr) return afterFeed;
  return afterFeed + text.subarray(afterFeed, loneCr ? undefined : -1).lastIndexOf(CR) + 1;
}

/** The position of the quote that seems to be still open at the end of `text`, or -1. */
function openQuote(text: Buffer, { quote, escape: escapeMark, sep }: Dialect): number {
  const mark = quote.charCodeAt(0);
  const isBorder = (byte: number): boolean => byte === LF || byte === CR || sep.includes(String.fromCharCode(byte));
  for (let last = text.lastIndexOf(mark); last > 0; ) {
    let first = last;
    while (text[first - 1] === mark) first--;
    const isPaired = (last - first) % 2 === 1 || text[first - 1] === escapeMark.charCodeAt(0);
    if (!isPaired) return isBorder(text[first - 1]) && !isBorder(text[last + 1]) ? first : -1;
    last = text.subarray(0, first).lastIndexOf(mark);
  }
  return -1;
}

/** Guesses where the last whole record ends: at the last line break that does not seem to be inside quotes. */
export function guessCut(bytes: Uint8Array, dialect: Dialect): number {
  const text = bufferOf(bytes);
  const lastLineEnd = endOfLastLine(text, dialect);
  if (!dialect.multiLine || Buffer.byteLength(dialect.quote) !== 1) return lastLineEnd;
  const from = Math.max(0, lastLineEnd - LOOK_BACK_BYTES);
  for (let cut = lastLineEnd; cut > from; ) {
    const opening = openQuote(text.subarray(from, cut), dialect);
    if (opening < 0) return cut;
    cut = endOfLastLine(text.subarray(0, from + opening), dialect);
  }
  return lastLineEnd;
}
