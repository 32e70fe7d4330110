// Tells JSON Lines from an array or pretty-printed documents, as soon as the start of the input allows.
import type { Block, TextStart } from '../format.js';
import { splitDocuments } from './documents.js';
import { Fault } from './faults.js';
import { type Layout, RECORD_SEPARATOR } from './layout.js';
import type { JsonReadOptions } from './read-options.js';
import { type Pass, rawText, recordAt, scanBlock } from './scan.js';

const HEAD_BYTES = 65_536;
const SKIM: Pass = { surveys: false, plant: (kernel) => kernel.exports.newNode() };
/** Lines before the first that could start a record, such as a comment. They are malformed either way. */
const PREAMBLE = /^(?:(?![ \t]*[[{])[^\r\n]*[\r\n])*/;
const OPENING_FENCE = /^\s*```[^\r\n]*\r?\n/;
const LINE_BREAK = /[\r\n]/;

/** The bytes of a Markdown code fence that opens the text, with its line break. */
function fenceLength(bytes: Uint8Array): number {
  return OPENING_FENCE.exec(Buffer.from(bytes.subarray(0, 256)).toString('latin1'))?.[0].length ?? 0;
}

/** Reads whole lines as one run of values: if a valid one spans lines, they are not JSON Lines. */
function judgeValues(lines: Uint8Array, options: JsonReadOptions): boolean | undefined {
  const layout = { multiLine: true };
  const unlimited = { ...options, maxRecordBytes: Number.MAX_SAFE_INTEGER };
  return scanBlock({ bytes: lines, final: true }, layout, unlimited, SKIM, (scan) => {
    for (let row = 0; row < scan.rows; row++) {
      const record = recordAt(scan, row);
      const text = rawText(scan, record);
      // A pretty-printed document gives itself away by its first line, even when it is broken further on.
      if (/^[{[][ \t]*[\r\n]/.test(text) || (record.fault === 0 && LINE_BREAK.test(text))) return { verdict: true };
      if (record.fault === Fault.unfinished && row === 0) return { verdict: undefined };
    }
    return { verdict: scan.rows === 0 ? undefined : false };
  }).verdict;
}

/** Gives undefined when more of the input could change the answer. */
function isMultiLine(start: Buffer, hasEnded: boolean, options: JsonReadOptions): boolean | undefined {
  if (start[0] === RECORD_SEPARATOR || fenceLength(start) > 0) return true;
  const head = start.subarray(PREAMBLE.exec(start.toString('latin1'))?.[0].length);
  const text = head.toString('latin1');
  // Lines that each hold an array recover better from a bad one when they are read as lines.
  if (/^\s*\[/.test(text)) return !/^\s*\[.*\][ \t]*[\r\n]\s*[[{]/.test(text);
  const linesEnd = hasEnded ? head.length : Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1;
  const verdict = judgeValues(head.subarray(0, linesEnd), options);
  if (verdict !== undefined || (!hasEnded && start.length < HEAD_BYTES)) return verdict;
  // What is left is one long value that spans lines, a first line that is long, or values with no line breaks.
  return !hasEnded && (linesEnd > 0 || judgeValues(head, options) === false);
}

async function* resume(taken: Uint8Array[], rest: AsyncIterator<Uint8Array>): AsyncIterable<Uint8Array> {
  yield* taken.splice(0);
  for (let next = await rest.next(); !next.done; next = await rest.next()) yield next.value;
}

/** Passes JSON Lines on as they are, and anything else through `splitDocuments`. An opening fence stays in front. */
export async function* splitIfMultiLine(
  chunks: AsyncIterable<Uint8Array>,
  options: JsonReadOptions,
): AsyncIterable<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  try {
    const taken: Uint8Array[] = [];
    let head = Buffer.alloc(0);
    let verdict: boolean | undefined;
    while (verdict === undefined) {
      const { done, value } = await iterator.next();
      if (!done) head = Buffer.concat([head, value.subarray(0, HEAD_BYTES - head.length)]);
      verdict = isMultiLine(head, done === true, options);
      // A chunk is ours only until the next is asked for.
      if (!done) taken.push(verdict === undefined ? new Uint8Array(value) : value);
    }
    const fence = fenceLength(head);
    if (fence > 0) yield head.subarray(0, fence);
    const rest = resume(fence > 0 ? [Buffer.concat(taken).subarray(fence)] : taken, iterator);
    yield* verdict ? splitDocuments(rest, options, fence > 0) : rest;
  } finally {
    await iterator.return?.();
  }
}

/** Reads off the start of what `splitIfMultiLine` gave what it chose. */
export function detectedStart({ bytes, final }: Block): TextStart<Layout> | undefined {
  const consumed = fenceLength(bytes);
  if (bytes.length === consumed && !final) return undefined;
  const multiLine = bytes[consumed] === RECORD_SEPARATOR;
  const lines = Buffer.from(bytes.subarray(0, consumed)).toString().split('\n').length - 1;
  const warnings = consumed > 0 ? [{ message: 'the code fence around the JSON is skipped', line: lines }] : [];
  const detected = multiLine ? { multiLine: 'true' } : undefined;
  return { consumed, lines, layout: { multiLine }, verbatim: !multiLine, warnings, detected };
}
