// The framing of Zstandard (RFC 8878): a header, blocks of at most 128 KiB, and perhaps a checksum.
import { corrupt, needsDictionary } from './errors.js';
import type { CodecKernel } from './kernel.js';

const MAGIC = 0xfd2fb528;
const SINGLE_SEGMENT = 0x20;
const RESERVED = 0x08;
export const HAS_CHECKSUM = 0x04;
/** The position of the byte that holds those flags. */
export const DESCRIPTOR = 4;

export const MAX_BLOCK_BYTES = 128 << 10;
export const BLOCK_HEADER_BYTES = 3;
const RAW = 0;
const RUN = 1;
const COMPRESSED = 2;

interface FrameHeader {
  /** How far back a match may reach. */
  window: number;
  size?: number;
  hasChecksum: boolean;
}

interface BlockHeader {
  last: boolean;
  type: number;
  size: number;
  /** The bytes that follow the header. */
  bodyBytes: number;
}

function fieldSizes(descriptor: number): [window: number, dictionary: number, size: number] {
  const single = descriptor & SINGLE_SEGMENT ? 1 : 0;
  return [1 - single, [0, 1, 2, 4][descriptor & 3], [single, 2, 4, 8][descriptor >> 6]];
}

/** The length of the header that starts with these five bytes. */
export function frameHeaderBytes(head: Buffer): number {
  if (head.readUInt32LE() !== MAGIC || head[DESCRIPTOR] & RESERVED) throw corrupt('zstd', 'a frame has no header');
  return fieldSizes(head[DESCRIPTOR]).reduce((sum, size) => sum + size, DESCRIPTOR + 1);
}

export function parseFrameHeader(header: Buffer): FrameHeader {
  let at = DESCRIPTOR + 1;
  const lengths = fieldSizes(header[DESCRIPTOR]);
  const [code, dictionary, sizeField] = lengths.map((length) => {
    at += length;
    return header.subarray(at - length, at).reduceRight((value, byte) => value * 256 + byte, 0);
  });
  if (dictionary !== 0) throw needsDictionary('zstd');
  const size = lengths[2] === 0 ? undefined : sizeField + (lengths[2] === 2 ? 256 : 0);
  const window = lengths[0] === 0 ? Number.POSITIVE_INFINITY : 2 ** (7 + (code >> 3)) * (8 + (code & 7));
  return { window: Math.min(window, size ?? window), size, hasChecksum: (header[DESCRIPTOR] & HAS_CHECKSUM) !== 0 };
}

export function parseBlockHeader(header: Buffer): BlockHeader {
  const bits = header.readUIntLE(0, BLOCK_HEADER_BYTES);
  const [type, size] = [(bits >> 1) & 3, bits >> 3];
  if (type > COMPRESSED || size > MAX_BLOCK_BYTES) throw corrupt('zstd', "a block's header is wrong");
  return { last: (bits & 1) === 1, type, size, bodyBytes: type === RUN ? 1 : size };
}

/** Appends a block at `output`, and gives its length. */
export function decodeBlock(
  kernel: CodecKernel,
  { type, size }: BlockHeader,
  body: Uint8Array,
  output: number,
  capacity: number,
): number {
  if (type === COMPRESSED) {
    const top = kernel.top;
    const produced = kernel.exports.zstdBlock(kernel.put(body), size, output, Math.min(capacity, MAX_BLOCK_BYTES));
    kernel.top = top;
    if (produced < 0) throw corrupt('zstd');
    return produced;
  }
  if (size > capacity) throw corrupt('zstd', 'it is longer than declared');
  if (type === RAW) kernel.bytes.set(body, output);
  else kernel.bytes.fill(body[0], output, output + size);
  return size;
}

/** Checks a frame's length, and the checksum of what was given to `xxh64Add`. */
export function checkFrame(kernel: CodecKernel, frame: FrameHeader, produced: number, trailer: Buffer): void {
  if (frame.size !== undefined && frame.size !== produced) throw corrupt('zstd', 'a frame is not of its declared size');
  if (frame.hasChecksum && trailer.readInt32LE() !== kernel.exports.xxh64End()) {
    throw corrupt('zstd', 'a checksum is wrong');
  }
}
