// Text formats see only UTF-8 with no byte order mark. This is the way there and back.
import { isAscii } from 'node:buffer';
import { quote, RowraceError } from '../errors.js';
import { ByteSource } from './byte-source.js';
import { guessCodePage, looksLikeUtf8 } from './charset-guess.js';
import { encodingKey, isKnownEncoding } from './names.js';
import { type Decoder, decoderFor, encoderFor, INVALID } from './transcoders.js';
import { byteOrderMark, wideEncodingOf } from './unicode.js';

interface CharsetRequest {
  /** The user's choice, or undefined when there is none. */
  encoding?: string;
  /** Whether to guess a code page for text that is not UTF-8. */
  detect?: boolean;
  /** Finds the encoding that the first line names. */
  declared?(head: Uint8Array): string | undefined;
  warn(message: string): void;
  /** Told of an encoding that was found rather than given, unless it is UTF-8. */
  chosen?(encoding: string): void;
}

const LF = 0x0a;
const DECLARATION_BYTES = 256;
const SAMPLE_BYTES = 64 << 10;
/** Bounds the strings that a chunk is turned into. */
const STEP_BYTES = 256 << 10;

/** Enough bytes to tell the Unicode encodings apart, waiting for none that a short line of UTF-8 would lack. */
async function peekHead(source: ByteSource): Promise<Buffer> {
  let head = await source.peek(2);
  const isEnough = (): boolean => (head.includes(0) ? head.length >= 16 : head.length >= 4 || head.includes(LF));
  for (let size = 0; size < head.length && !isEnough(); ) {
    size = head.length;
    head = await source.peek(size + 1);
  }
  return head;
}

/** The encoding that the start of the input and the user's choice settle, if they do. Consumes a byte order mark. */
async function settleEncoding(source: ByteSource, { encoding, chosen }: CharsetRequest): Promise<string | undefined> {
  const key = encoding === undefined ? undefined : encodingKey(encoding);
  if (key !== undefined && !key.startsWith('utf')) return encoding;
  const head = await peekHead(source);
  const mark = byteOrderMark(head);
  source.consume(mark?.length ?? 0);
  const found = mark?.encoding ?? wideEncodingOf(head);
  if (key === undefined && found !== undefined && found !== 'UTF-8') chosen?.(found);
  if (mark || key === undefined) return found;
  if (key !== 'utf16' && key !== 'utf32') return encoding;
  // With no mark, Java takes the high byte first.
  return found && encodingKey(found).startsWith(key) ? found : `UTF-${key.slice(3)}BE`;
}

/** The code page that the text declares. A declaration that can be read as ASCII is wrong to say UTF-16. */
async function declaredCodePage(source: ByteSource, { declared }: CharsetRequest): Promise<string | undefined> {
  if (!declared) return undefined;
  let head = await source.peek();
  for (let size = 0; size < head.length && head.length < DECLARATION_BYTES && !head.includes(LF); ) {
    size = head.length;
    head = await source.peek(size + 1);
  }
  const name = declared(head.subarray(0, DECLARATION_BYTES));
  if (name === undefined || encodingKey(name).startsWith('utf')) return undefined;
  if (isKnownEncoding(name)) return name;
  throw new RowraceError('UNSUPPORTED', `the declared character set ${quote(name)} is unknown; set option encoding`);
}

/** The code page of text that starts with a byte above 127, or undefined for UTF-8. */
async function detectCodePage(source: ByteSource): Promise<string | undefined> {
  let sample = await source.peek();
  for (let size = 0; size < sample.length && sample.length < SAMPLE_BYTES && sample.at(-1) !== LF; ) {
    if (looksLikeUtf8(sample)) return undefined;
    size = sample.length;
    sample = await source.peek(size + 1);
  }
  const text = sample.subarray(0, SAMPLE_BYTES);
  return looksLikeUtf8(text) ? undefined : guessCodePage(text);
}

/** Passes on the ASCII, which every code page shares, up to the word that holds the first other byte. */
async function* leadingAscii(source: ByteSource): AsyncGenerator<Uint8Array> {
  for (let bytes = await source.peek(); bytes.length > 0; bytes = await source.peek()) {
    if (!isAscii(bytes)) {
      const context = 16;
      const plain = bytes.findIndex((byte) => byte > 127) - context;
      if (plain > 0) yield await source.read(plain);
      return;
    }
    yield await source.read(bytes.length);
  }
}

async function* decodeAll(source: ByteSource, decoder: Decoder): AsyncGenerator<string> {
  for await (const chunk of source.rest()) {
    for (let at = 0; at < chunk.length; at += STEP_BYTES) yield decoder.write(chunk.subarray(at, at + STEP_BYTES));
  }
  yield decoder.end();
}

/** Bytes that mean nothing in `encoding` become 0xFF, so that the reader reports their record as it does in UTF-8. */
async function* transcode(source: ByteSource, encoding: string, request: CharsetRequest): AsyncGenerator<Uint8Array> {
  let warned = false;
  for await (const text of decodeAll(source, decoderFor(encoding))) {
    const parts = text.split(INVALID).map((part) => Buffer.from(part));
    if (parts.length === 1) {
      if (text !== '') yield parts[0];
      continue;
    }
    if (!warned) request.warn(`some bytes are not valid ${encoding}; if that is the wrong one, set option encoding`);
    warned = true;
    yield Buffer.concat(parts.flatMap((part) => [Buffer.of(0xff), part]).slice(1));
  }
}

/** UTF-8 passes through uncopied and unchecked. A byte order mark outranks any Unicode `encoding`. */
export function toUtf8(chunks: AsyncIterable<Uint8Array>, request: CharsetRequest): AsyncGenerator<Uint8Array> {
  return ByteSource.through('text', chunks, async function* (source) {
    let encoding = (await settleEncoding(source, request)) ?? (await declaredCodePage(source, request));
    if (encoding === undefined && request.detect) {
      yield* leadingAscii(source);
      encoding = (await source.atEnd()) ? undefined : await detectCodePage(source);
      if (encoding !== undefined) {
        request.chosen?.(encoding);
        request.warn(
          `the text is not UTF-8, so it is read as ${encoding}, a guess; settle it with option encoding=${encoding}`,
        );
      }
    }
    if (encoding === undefined || encodingKey(encoding) === 'utf8') yield* source.rest();
    else yield* transcode(source, encoding, request);
  });
}

/** As in Java, `UTF-16` is big-endian after a byte order mark, which is left out when `appending`. */
export async function* fromUtf8(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
  appending = false,
): AsyncGenerator<Uint8Array> {
  const key = encodingKey(encoding);
  if (key === 'utf8') return yield* chunks;
  const encode = encoderFor(encoding);
  const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const convert = (chunk?: Uint8Array): Uint8Array => {
    let text: string;
    try {
      text = utf8.decode(chunk, { stream: chunk !== undefined });
    } catch (cause) {
      const reason = `a string is not valid UTF-8, so it cannot be written as ${quote(encoding)}; read it as BINARY`;
      throw new RowraceError('BAD_VALUE', reason, { cause });
    }
    return encode(text);
  };
  yield* ByteSource.through('text', chunks, async function* (source) {
    // As in `compress`, nothing is given before the input has begun or ended.
    await source.peek();
    if (key === 'utf16' && !appending) yield encode('\ufeff');
    for await (const chunk of source.rest()) {
      for (let at = 0; at < chunk.length; at += STEP_BYTES) yield convert(chunk.subarray(at, at + STEP_BYTES));
    }
    convert();
  });
}
