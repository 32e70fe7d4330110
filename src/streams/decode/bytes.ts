// From the bytes of a file or a pipe to the bytes that a format reads.
import { ByteSource } from '../../codecs/byte-source.js';
import { toUtf8 } from '../../codecs/charset.js';
import { type CodecName, codecOfBytes, codecOfPath } from '../../codecs/names.js';
import { decompress } from '../../codecs/streams.js';
import type { Format, Input, Warning } from '../../formats/format.js';
import type { DecodeOptions } from '../options.js';
import type { ChunkLender } from './buffers.js';
import type { TextRange } from './ranges.js';

const SIGNATURE_BYTES = 10;
const LF = 0x0a;

/** A file or a pipe, not yet read. */
export interface RawInput {
  path?: string;
  /** Known for a file. A pipe has none, and may fall silent for any time. */
  size?: number;
  tail?: Input['tail'];
  /** Set when `open` gives just this part of a file. */
  range?: TextRange;
  /** A file reads each chunk into the memory that `borrow` gives, if it gives any. */
  open(borrow?: () => Uint8Array | undefined): AsyncIterable<Uint8Array>;
}

export function totalSize(inputs: RawInput[]): number {
  return inputs.reduce((sum, { size = 0 }) => sum + size, 0);
}

/** Where a reader's remarks go. */
export interface Notes {
  warn(warning: Warning): void;
  detected(options: Record<string, string> | undefined): void;
}

/** No signature holds a line feed, so a short first line of a pipe need not wait for more. */
async function findCodec(source: ByteSource, path: string | undefined): Promise<CodecName | undefined> {
  let head = await source.peek();
  for (let size = 0; size < head.length && head.length < SIGNATURE_BYTES && !head.includes(LF); ) {
    size = head.length;
    head = await source.peek(size + 1);
  }
  return codecOfBytes(head) ?? (path === undefined ? undefined : codecOfPath(path)?.codec);
}

/** The input, decompressed if it is compressed. With a `lender`, the caller must be done with each chunk at once. */
export function plainBytes(
  input: RawInput,
  { compression, maxCompressionWindow }: Pick<DecodeOptions, 'compression' | 'maxCompressionWindow'>,
  lender?: ChunkLender,
): AsyncGenerator<Uint8Array> {
  let isPlain = false;
  const chunks = input.open(() => (isPlain ? lender?.lend() : undefined));
  return ByteSource.through('input', chunks, async function* (source) {
    const codec = compression ?? (await findCodec(source, input.path)) ?? 'none';
    isPlain = codec === 'none';
    yield* codec === 'none' ? source.rest() : decompress(codec, source.rest(), maxCompressionWindow);
  });
}

/** The input as UTF-8. */
export function textBytes(
  input: RawInput,
  options: DecodeOptions,
  notes: Notes,
  lender?: ChunkLender,
  declared?: Format['declaredEncoding'],
): AsyncGenerator<Uint8Array> {
  if (input.range) return plainBytes(input, { ...options, compression: 'none' }, lender);
  return toUtf8(plainBytes(input, options, lender), {
    encoding: options.encoding,
    detect: options.detect,
    declared,
    warn: (message) => notes.warn({ message, path: input.path }),
    chosen: (encoding) => notes.detected({ encoding }),
  });
}
