import { isUtf8 } from 'node:buffer';
import split2 from 'split2';
import { bufferOf } from '../../columns/buffers.js';

const LF = 0x0a;
const CR = 0x0d;
/** Splitting at a string is several times faster than at a regular expression. */
const ANY_LINE_BREAK = { [Symbol.split]: (text: string) => text.split(text.includes('\r') ? /\r\n?|\n/ : '\n') };

export interface Lines {
  /** The bytes of each line as Latin-1, which has a character for each byte: nothing is decoded, so nothing is lost. */
  texts: string[];
  /** Whether all of them are valid UTF-8. */
  valid: boolean;
}

/**
 * Cuts bytes into lines with split2. Left to itself, split2 scans an unfinished line again with every chunk, so the
 * bytes after the last separator are held back here until their line ends.
 */
export class LineSplitter {
  /** The size of the unfinished line. */
  heldBytes = 0;
  readonly #lineSep: Buffer | undefined;
  readonly #splitter: ReturnType<typeof split2>;
  #held: Uint8Array[] = [];
  /** The last bytes held, in which a separator of several bytes may have begun. */
  #seam: Uint8Array = new Uint8Array(0);
  #endedInCr = false;
  #texts: string[] = [];

  constructor(lineSep: string | undefined) {
    this.#lineSep = lineSep === undefined ? undefined : Buffer.from(lineSep);
    // A mapper that gives nothing keeps the stream empty, so that each write is handled before it returns.
    const collect = (line: string): void => void this.#texts.push(line);
    this.#splitter = split2(this.#lineSep?.toString('latin1') ?? ANY_LINE_BREAK, collect, { decodeStrings: false });
  }

  /** The lines that end in `chunk`, which must not be empty. No view of it is kept. */
  push(chunk: Uint8Array): Lines {
    const bytes = this.#endedInCr && chunk[0] === LF ? chunk.subarray(1) : chunk;
    this.#endedInCr = this.#lineSep === undefined && chunk.at(-1) === CR;
    const end = this.#endOfLastLine(bytes);
    const lines = end > 0 ? this.#split(bytes.subarray(0, end)) : { texts: [], valid: true };
    this.#held.push(new Uint8Array(bytes.subarray(end)));
    this.heldBytes += bytes.length - end;
    return lines;
  }

  /** The last line, when no separator ends it. */
  async end(): Promise<Lines> {
    const block = this.#takeHeld();
    await new Promise((resolve) => this.#splitter.resume().once('end', resolve).end(block.toString('latin1')));
    return this.#takeLines(block);
  }

  #endOfLastLine(bytes: Uint8Array): number {
    const lineSep = this.#lineSep;
    if (lineSep === undefined) {
      const buffer = bufferOf(bytes);
      const afterLf = buffer.lastIndexOf(LF) + 1;
      return afterLf + buffer.subarray(afterLf).lastIndexOf(CR) + 1;
    }
    const joined = Buffer.concat([this.#seam, bytes]);
    const found = joined.lastIndexOf(lineSep);
    const end = found < 0 ? 0 : found + lineSep.length;
    this.#seam = joined.subarray(Math.max(end, joined.length - lineSep.length + 1));
    return found < 0 ? 0 : end - (joined.length - bytes.length);
  }

  #takeHeld(...more: Uint8Array[]): Buffer {
    const block = Buffer.concat([...this.#held, ...more]);
    this.#held = [];
    this.heldBytes = 0;
    return block;
  }

  #split(ending: Uint8Array): Lines {
    const block = this.#takeHeld(ending);
    this.#splitter.write(block.toString('latin1'));
    return this.#takeLines(block);
  }

  #takeLines(block: Buffer): Lines {
    const texts = this.#texts;
    this.#texts = [];
    return { texts, valid: isUtf8(block) };
  }
}
