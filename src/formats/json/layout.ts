// How an input's records are set apart, and so where it can be cut into blocks.
import { bufferOf } from '../../columns/buffers.js';
import type { JsonReadOptions } from './read-options.js';

/** ASCII's record separator. `splitDocuments` puts it first, and after each record; valid JSON never holds one. */
export const RECORD_SEPARATOR = 0x1e;

const LF = 0x0a;
const CR = 0x0d;

export interface Layout {
  /** Whether `splitDocuments` has set the records apart. If not, each line holds whole records. */
  multiLine: boolean;
}

/** What ends a frame of records, or no bytes for CR, LF and CRLF. */
export function terminatorOf({ multiLine }: Layout, { lineSep }: JsonReadOptions): Buffer {
  return multiLine ? Buffer.of(RECORD_SEPARATOR) : Buffer.from(lineSep ?? '');
}

function lastLineEnd(text: Buffer): number {
  const end = text.lastIndexOf(LF) + 1;
  // A CR that comes last may be half of a CRLF.
  return end + text.subarray(end, -1).lastIndexOf(CR) + 1;
}

/** Where the last whole frame ends. A record that is already too long is handed on, to be refused with its line. */
export function lastFrameEnd(bytes: Uint8Array, layout: Layout, options: JsonReadOptions): number {
  const text = bufferOf(bytes);
  const terminator = terminatorOf(layout, options);
  const found = terminator.length === 0 ? lastLineEnd(text) : text.lastIndexOf(terminator);
  const end = found < 0 ? 0 : found + terminator.length;
  return bytes.length - end > options.maxRecordBytes + terminator.length + 1 ? bytes.length : end;
}

/** About how many columns the records have, going by the keys on the first line of `head`. */
export function guessWidth(head: Uint8Array): number {
  const text = bufferOf(head);
  const line = text.subarray(0, Math.max(0, text.indexOf(LF)));
  let keys = 0;
  for (let at = line.indexOf('":'); at >= 0; at = line.indexOf('":', at + 2)) keys++;
  return keys;
}
