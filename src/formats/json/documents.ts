// Sets apart the records of multi-line JSON, so that they can be cut into blocks and decoded on any thread.
// Each record is copied as it is, with RECORD_SEPARATOR after it. Of all that lies around the records only the line
// breaks are kept, so that every record stays on the line that it has in the user's file.
import { quote, RowraceError } from '../../errors.js';
import { Kernel } from '../../wasm/kernel.js';
import { configureSyntax, type JsonExports, type JsonKernel } from './kernel.js';
import { RECORD_SEPARATOR } from './layout.js';
import type { JsonReadOptions } from './read-options.js';
import { type Role, type Verdict, Wrappers } from './wrappers.js';

const MAX_PIECE_BYTES = 1 << 20;
const MAX_KEY_BYTES = 65_536;
const LF = 0x0a;
const SLASH = 0x2f;
const BACKTICK = 0x60;
/** Mirrors `LINE_COMMENT` in kernels/json/extent.ts. */
const IN_LINE_COMMENT = 2;

function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const byte of Buffer.from(characters)) set[byte] = 1;
  return set;
}

const SPACES = byteSet(' \t\r\n\x1e');
const LINE_ENDS = byteSet('\r\n\x1e');
const WORD_ENDS = byteSet(' \t\r\n\x1e,:[]{}/');

/** A value, key or comment that is being passed over, perhaps in several chunks. */
interface Token {
  role: Role | 'comment';
  /** The bytes that end a bare word. Anything else is followed by the kernel. */
  ends: Uint8Array | undefined;
  length: number;
}

class DocumentSplitter {
  readonly #kernel: JsonKernel = Kernel.acquire<JsonExports>('json');
  readonly #options: JsonReadOptions;
  readonly #isFenced: boolean;
  readonly #wrappers: Wrappers;
  readonly #opens: Uint8Array;
  readonly #state: number;
  readonly #input: number;
  readonly #output: number;
  #out = 0;
  #token: Token | undefined;
  #key: Uint8Array[] = [];
  /** The line of the first byte of the piece at hand. */
  #line = 1;

  constructor(options: JsonReadOptions, isFenced: boolean) {
    this.#isFenced = isFenced;
    this.#options = options;
    this.#wrappers = new Wrappers(options);
    this.#opens = byteSet(`{["${options.allowSingleQuotes ? "'" : ''}${options.allowComments ? '/' : ''}`);
    configureSyntax(this.#kernel, options);
    this.#state = this.#kernel.allocZeroed(8);
    this.#input = this.#kernel.alloc(MAX_PIECE_BYTES);
    this.#output = this.#kernel.alloc(MAX_PIECE_BYTES * 2);
  }

  push(piece: Uint8Array): Uint8Array {
    const { bytes, exports } = this.#kernel;
    const end = this.#input + piece.length;
    bytes.set(piece, this.#input);
    // A CR that ends the piece is taken as half of a CRLF.
    bytes[end] = LF;
    this.#out = this.#output;
    let gap = this.#input;
    let at = this.#input;
    while (at < end) {
      if (!this.#token && (SPACES[bytes[at]] === 1 || !this.#begin(at))) {
        at++;
        continue;
      }
      const token = this.#token as Token;
      const stop = this.#tokenEnd(token, at, end);
      const next = stop === 0 ? end : stop;
      token.length += next - at;
      if (token.role === 'record') {
        this.#keepLines(gap, at);
        bytes.copyWithin(this.#out, at, next);
        this.#out += next - at;
        gap = next;
      } else if (token.role === 'key' && token.length <= MAX_KEY_BYTES) this.#key.push(bytes.slice(at, next));
      if (stop !== 0) this.#finish(token);
      at = next;
    }
    this.#keepLines(gap, end);
    if (this.#token?.role !== 'record') bytes[this.#out++] = RECORD_SEPARATOR;
    if (this.#options.recordPath !== undefined) this.#line += exports.countLines(this.#input, end);
    return this.#kernel.copyOut(this.#output, this.#out - this.#output);
  }

  /** What was left open becomes a last record, which is malformed: an input that is cut short is always reported. */
  end(): Uint8Array {
    const token = this.#token;
    const place = this.#kernel.int32s[(this.#state >>> 2) + 1];
    if (token?.role === 'record' && !token.ends) return new Uint8Array(0);
    const isInComment = token?.role === 'comment' && place !== IN_LINE_COMMENT;
    const unclosed = this.#wrappers.end() || (isInComment ? '/*' : '');
    return Buffer.from(String.fromCharCode(RECORD_SEPARATOR) + unclosed);
  }

  close(): void {
    this.#kernel.release();
  }

  /** Starts a token, unless the byte at `at` is a wrapper's punctuation. */
  #begin(at: number): boolean {
    const byte = this.#kernel.bytes[at];
    const role = this.#roleOf(byte);
    if (role === 'punctuation') return false;
    if (role === 'stray' || role === 'tooDeep') throw this.#brokenWrapper(role, at);
    const wordEnds = this.#wrappers.isOutermost ? LINE_ENDS : WORD_ENDS;
    this.#token = { role, ends: this.#opens[byte] === 1 ? undefined : wordEnds, length: 0 };
    return true;
  }

  #roleOf(byte: number): Verdict | 'comment' {
    if (byte === SLASH && this.#options.allowComments) return 'comment';
    return byte === BACKTICK && this.#isFenced && this.#wrappers.isOutermost ? 'skipped' : this.#wrappers.meet(byte);
  }

  /** Gives 0 when the token goes on past `end`. */
  #tokenEnd({ ends, length }: Token, at: number, end: number): number {
    const { bytes, exports } = this.#kernel;
    if (!ends) return exports.extentEnd(at, end, this.#state);
    let stop = length === 0 ? at + 1 : at;
    while (stop < end && ends[bytes[stop]] === 0) stop++;
    return stop < end ? stop : 0;
  }

  #finish({ role, length }: Token): void {
    const { bytes } = this.#kernel;
    const isLoneSlash = role === 'comment' && length === 1;
    if (isLoneSlash) bytes[this.#out++] = SLASH;
    if (role === 'record' || isLoneSlash) bytes[this.#out++] = RECORD_SEPARATOR;
    if (role === 'key') this.#wrappers.setKey(Buffer.concat(this.#key.splice(0)).toString());
    this.#token = undefined;
  }

  #keepLines(start: number, end: number): void {
    const { bytes, exports } = this.#kernel;
    for (let left = exports.countLines(start, end); left > 0; left--) bytes[this.#out++] = LF;
  }

  #brokenWrapper(role: 'stray' | 'tooDeep', at: number): RowraceError {
    const line = this.#line + this.#kernel.exports.countLines(this.#input, at);
    if (role === 'tooDeep') {
      const reason = `the records lie more than ${this.#options.maxNestingDepth} deep; raise option maxNestingDepth`;
      return new RowraceError('LIMIT_EXCEEDED', reason, { line });
    }
    const found = quote(String.fromCharCode(this.#kernel.bytes[at]));
    return new RowraceError('CORRUPT_FILE', `the JSON around the records is not valid at ${found}; mend it`, { line });
  }
}

/** `isFenced` says that the documents are in a Markdown code block, whose fences are skipped. */
export async function* splitDocuments(
  chunks: AsyncIterable<Uint8Array>,
  options: JsonReadOptions,
  isFenced = false,
): AsyncIterable<Uint8Array> {
  const splitter = new DocumentSplitter(options, isFenced);
  try {
    yield Uint8Array.of(RECORD_SEPARATOR);
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += MAX_PIECE_BYTES) {
        yield splitter.push(chunk.subarray(at, at + MAX_PIECE_BYTES));
      }
    }
    const rest = splitter.end();
    if (rest.length > 0) yield rest;
  } finally {
    splitter.close();
  }
}
