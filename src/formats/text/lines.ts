import { isUtf8 } from 'node:buffer';
import split2 from 'split2';

const LF = 0x0a;
const CR = 0x0d;
const ANY_LINE_BREAK = /\r\n?|\n/;

export interface Lines {
  texts: string[];
  /** The positions in `texts` of those that were not valid UTF-8, and so have U+FFFD in place of some bytes. */
  invalid: number[];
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
    this.#splitter = split2(lineSep ?? ANY_LINE_BREAK, (line: string) => void this.#texts.push(line));
  }

  /** The lines that end in `chunk`, which must not be empty. No view of it is kept. */
  push(chunk: Uint8Array): Lines {
    const bytes = this.#endedInCr && chunk[0] === LF ? chunk.subarray(1) : chunk;
    this.#endedInCr = this.#lineSep === undefined && chunk.at(-1) === CR;
    const end = this.#endOfLastLine(bytes);
    const lines = end > 0 ? this.#split(bytes.subarray(0, end)) : { texts: [], invalid: [] };
    this.#held.push(new Uint8Array(bytes.subarray(end)));
    this.heldBytes += bytes.length - end;
    return lines;
  }

  /** The last line, when no separator ends it. */
  async end(): Promise<Lines> {
    const block = this.#takeHeld();
    await new Promise((resolve) => this.#splitter.resume().once('end', resolve).end(block));
    return this.#takeLines(block);
  }

  #endOfLastLine(bytes: Uint8Array): number {
    const lineSep = this.#lineSep;
    if (lineSep === undefined) {
      const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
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
    this.#splitter.write(block);
    return this.#takeLines(block);
  }

  #takeLines(block: Buffer): Lines {
    const texts = this.#texts;
    this.#texts = [];
    if (isUtf8(block)) return { texts, invalid: [] };
    // Latin-1 has a character for each byte, which tells a bad byte from a U+FFFD that was really there.
    const originals = block.toString('latin1').split(this.#lineSep?.toString('latin1') ?? ANY_LINE_BREAK);
    const isInvalid = (i: number): boolean =>
      texts[i].includes('\ufffd') && !isUtf8(Buffer.from(originals[i] ?? '\xff', 'latin1'));
    return { texts, invalid: [...texts.keys()].filter(isInvalid) };
  }
}
