// The records of one input, a slice of its bytes at a time.
import { quote, RowraceError } from '../../errors.js';
import { didYouMean } from '../../options/suggest.js';
import type { Input } from '../format.js';
import { type Frame, RowFramer } from './frames.js';
import type { XmlReadOptions } from './options.js';
import { RowParser, type XmlRecord } from './parser.js';
import { guessRowTag } from './row-tag.js';

/** Trees of this much text die young, and take a few milliseconds to make. */
const SLICE_BYTES = 128 << 10;
const HEAD_BYTES = 256 << 10;

export class RecordReader {
  readonly #options: XmlReadOptions;
  /** Once guessed, it holds for every input. */
  #rowTag: string | undefined;

  constructor(options: XmlReadOptions) {
    this.#options = options;
    this.#rowTag = options.rowTag;
  }

  /** `share` is the part of the rows to parse, spread evenly from the first. */
  async *read(input: Input, share = 1): AsyncGenerator<XmlRecord[]> {
    const parser = new RowParser(this.#options);
    let due = 1;
    for await (const frames of this.#frames(input)) {
      const records: XmlRecord[] = [];
      for (const frame of frames) {
        if (frame.kind === 'doctype') parser.declare(frame);
        else {
          if (due >= 1) records.push(parser.parse(frame));
          due += share - Math.floor(due);
        }
      }
      if (records.length > 0) yield records;
    }
  }

  async *#frames(input: Input): AsyncGenerator<Frame[]> {
    let framer: RowFramer | undefined;
    let hasRows = false;
    for await (const chunk of this.#withRowTag(input)) {
      framer ??= new RowFramer(this.#rowTag as string, this.#options);
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        const frames = framer.push(chunk.subarray(at, at + SLICE_BYTES));
        hasRows ||= frames.some(({ kind }) => kind === 'row');
        yield frames;
      }
    }
    if (!framer) return;
    const last = framer.end();
    const [rowTag, names] = [this.#rowTag as string, [...framer.otherNames]];
    // A root alone is an empty table.
    if (!hasRows && !last.some(({ kind }) => kind === 'row') && names.length > 1) {
      const hint = didYouMean(rowTag, names) || `; there are ${names.map((name) => quote(name)).join(', ')}`;
      input.warn({ message: `no element is named ${quote(rowTag)}, as option rowTag says${hint}` });
    }
    yield last;
  }

  /** Gives the chunks, but none before the row's element is known. */
  async *#withRowTag(input: Input): AsyncGenerator<Uint8Array> {
    const held: Uint8Array[] = [];
    let heldBytes = 0;
    for await (const chunk of input.chunks) {
      if (this.#rowTag !== undefined && held.length === 0) yield chunk;
      else {
        held.push(Buffer.from(chunk));
        heldBytes += chunk.length;
        if (heldBytes >= HEAD_BYTES) yield this.#guess(Buffer.concat(held.splice(0)), input);
      }
    }
    if (held.length > 0) yield this.#guess(Buffer.concat(held), input);
  }

  #guess(head: Buffer, input: Input): Buffer {
    if (this.#rowTag !== undefined) return head;
    const guess = guessRowTag(head.subarray(0, HEAD_BYTES));
    if (guess === undefined || !this.#options.detect) {
      const example = guess === undefined ? '' : `, such as ${quote(guess)}`;
      throw new RowraceError('BAD_OPTION', `XML needs option rowTag, the element that is a row${example}`);
    }
    this.#rowTag = guess;
    input.warn({ message: `each ${quote(guess)} element is read as a row, a guess; settle it with option rowTag` });
    return head;
  }
}
