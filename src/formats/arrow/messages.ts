// A stream is messages and then an end mark. A message is 0xFFFFFFFF (absent before Arrow 0.15), the 32-bit size of
// its metadata, the metadata and a body; the end mark is one of size 0. A file is the magic, a stream, a footer, the
// footer's 32-bit size and the magic again. Both are read from start to end, so that a pipe serves as well as a disk.
import { Footer } from 'apache-arrow/ipc/metadata/file';
import { Message } from 'apache-arrow/ipc/metadata/message';
import type { ByteSource } from '../../codecs/byte-source.js';
import { cutShort } from '../../codecs/errors.js';
import { RowraceError } from '../../errors.js';
import type { OptionValues } from '../../options/table.js';
import type { Input } from '../format.js';
import { checkSize, corrupt, guarded } from './errors.js';
import { FOOTER, MESSAGE, verifyFlatbuffer } from './flatbuffer.js';
import type { arrowReadOptions } from './format.js';

export type Limits = OptionValues<typeof arrowReadOptions>;

export interface Framed {
  message: Message;
  /** It has a buffer of its own, so that its values are aligned. */
  body: Uint8Array;
}

export const MAGIC = 'ARROW1';
export const CONTINUATION = -1;
const TRAILER_BYTES = 4 + MAGIC.length;
/** Writers pad the first magic and the footer to as many as 64 bytes. */
const MAX_PADDING = 64;

/** The messages of a file, or of one or more streams. The first is a schema. */
export async function* readMessages(source: ByteSource, limits: Limits, tail: Input['tail']): AsyncGenerator<Framed> {
  const head = await source.peek(12);
  if (head.toString('latin1', 0, MAGIC.length) === MAGIC) return yield* readFile(source, limits, tail);
  const isFeather1 = head.toString('latin1', 0, 4) === 'FEA1';
  if (isFeather1 || (head.length > 0 && !looksLikeStream(head))) {
    const advice = isFeather1 ? 'rewrite it as Feather version 2' : 'check .format()';
    throw new RowraceError('CORRUPT_FILE', `this is not an Arrow file or stream; ${advice}`);
  }
  while (!(await source.atEnd())) {
    const framed = await readMessage(source, limits);
    if (framed) yield framed;
  }
}

/** With no marker, a stream starts with the size of its schema and then a short offset within it. */
function looksLikeStream(head: Buffer): boolean {
  return head.length >= 8 && (head.readInt32LE() === CONTINUATION || head.readUInt32LE(4) < 256);
}

async function* readFile(source: ByteSource, limits: Limits, tail: Input['tail']): AsyncGenerator<Framed> {
  await source.skip(8);
  for (let at = 8; at < MAX_PADDING && (await source.require(8)).readBigInt64LE() === 0n; at += 8) source.consume(8);
  let framed = await readMessage(source, limits);
  if (!framed?.message.isSchema()) {
    // The files of Arrow's JavaScript library have their schema only in the footer.
    const footer = tail && footerAtEnd(tail, limits);
    if (!footer) return yield* waitForFooter(framed, source, limits);
    yield schemaIn(footer, limits);
  }
  for (; framed; framed = await readMessage(source, limits)) yield framed;
  await readFooter(source, limits);
}

function footerAtEnd(tail: (length: number) => Uint8Array, limits: Limits): Uint8Array | undefined {
  const size = footerSize(Buffer.from(tail(TRAILER_BYTES)));
  if (size === undefined) return undefined;
  checkSize('the footer', size, limits.maxMessageBytes);
  return tail(size + TRAILER_BYTES).subarray(0, size);
}

/** Holds every message of an input whose end cannot be read first. */
async function* waitForFooter(first: Framed | undefined, source: ByteSource, limits: Limits): AsyncGenerator<Framed> {
  const waiting: Framed[] = [];
  let size = 0;
  for (let framed = first; framed; framed = await readMessage(source, limits)) {
    size += framed.body.length;
    checkSize('a piped or compressed file with its schema only at its end', size, limits.maxMessageBytes);
    waiting.push(framed);
  }
  yield schemaIn(await readFooter(source, limits), limits);
  for (waiting.reverse(); waiting.length > 0; ) yield waiting.pop() as Framed;
}

/** Gives undefined at an end mark. */
async function readMessage(source: ByteSource, limits: Limits): Promise<Framed | undefined> {
  let size = (await source.read(4)).readInt32LE();
  if (size === CONTINUATION) size = (await source.read(4)).readInt32LE();
  if (size === 0) return undefined;
  checkSize("a message's metadata", size, limits.maxMessageBytes);
  const metadata = await readCopy(source, size);
  const message = guarded(() => {
    verifyFlatbuffer(metadata, MESSAGE, limits.maxNestingDepth);
    return Message.decode(metadata);
  });
  checkSize('a record batch', message.bodyLength, limits.maxMessageBytes);
  return { message, body: await readCopy(source, message.bodyLength) };
}

export function allocate(size: number): Uint8Array {
  try {
    return new Uint8Array(size);
  } catch (cause) {
    const reason = `there is no room for a record batch of ${size} bytes; write the data in smaller batches`;
    throw new RowraceError('LIMIT_EXCEEDED', reason, { cause });
  }
}

/** Pages that are never written take no memory, so a false size costs only what really arrives. */
async function readCopy(source: ByteSource, size: number): Promise<Uint8Array> {
  const copy = allocate(size);
  for (let filled = 0; filled < size; ) {
    const part = (await source.require(1)).subarray(0, size - filled);
    copy.set(part, filled);
    source.consume(part.length);
    filled += part.length;
  }
  return copy;
}

/** The size that the end of a file gives its footer, or undefined when `bytes` are not such an end. */
function footerSize(bytes: Buffer): number | undefined {
  const at = bytes.length - TRAILER_BYTES;
  return at >= 0 && bytes.toString('latin1', at + 4) === MAGIC ? bytes.readInt32LE(at) : undefined;
}

async function readFooter(source: ByteSource, limits: Limits): Promise<Uint8Array> {
  const rest = await source.peek(limits.maxMessageBytes + 1);
  checkSize('the footer', rest.length, limits.maxMessageBytes);
  const size = footerSize(rest);
  if (size === undefined) throw cutShort('Arrow');
  const start = rest.length - TRAILER_BYTES - size;
  if (size <= 0 || start < 0 || start > MAX_PADDING) throw corrupt('its footer does not follow its last batch');
  return rest.subarray(start, start + size);
}

function schemaIn(footer: Uint8Array, limits: Limits): Framed {
  return guarded(() => {
    verifyFlatbuffer(footer, FOOTER, limits.maxNestingDepth);
    return { message: Message.from(Footer.decode(new Uint8Array(footer)).schema), body: new Uint8Array(0) };
  });
}
