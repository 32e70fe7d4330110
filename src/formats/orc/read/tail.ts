// Reads and checks the end of a file: the postscript and the footer.
import { RowraceError } from '../../../errors.js';
import type { ByteRanges } from '../../format.js';
import { corrupt } from '../errors.js';
import { MAX_BLOCK_BYTES, type OrcReadOptions } from '../format.js';
import { COMPRESSIONS, type FileFooter, FOOTER, MAGIC, POSTSCRIPT, type StripeInformation } from '../metadata.js';
import { decode } from '../protobuf.js';
import { type ChunkFormat, type Range, StreamSource } from './streams.js';

const DEFAULT_BLOCK_BYTES = 256 << 10;

export interface Tail {
  footer: FileFooter;
  rows: number;
  /** Those that hold rows, each with its position among all. */
  stripes: (StripeInformation & { index: number })[];
  chunks: ChunkFormat;
  source: StreamSource;
  /** Where the stripes' statistics lie. */
  metadata: Range;
  writerVersion: number;
}

const textOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes);

function readPostscript(file: ByteRanges): Uint8Array {
  const end = file.read(Math.max(0, file.size - 256), Math.min(file.size, 256));
  const length = end.at(-1) ?? 0;
  const postscript = end.subarray(Math.max(0, end.length - 1 - length), -1);
  const startsRight = file.size > MAGIC.length && textOf(file.read(0, MAGIC.length)) === MAGIC;
  // Hive 0.11 left the magic out of the postscript, which then starts with the footer's length.
  const endsRight = textOf(postscript).endsWith(MAGIC) || (startsRight && postscript[0] === 8 && length < 32);
  if (endsRight && postscript.length === length) return postscript;
  if (startsRight) throw corrupt('it has no footer, so it was cut short or is still being written');
  const what = file.size === 0 ? 'the file is empty' : 'this is not an ORC file';
  throw new RowraceError('CORRUPT_FILE', `${what}; if it is of another format, name that with .format()`);
}

function checkStripes(footer: FileFooter, contentEnd: number): Pick<Tail, 'stripes' | 'rows'> {
  let end = 0;
  let total = 0;
  const stripes = (footer.stripes ?? []).map((stored, index) => {
    const { offset = 0, indexLength = 0, dataLength = 0, footerLength = 0, rows = 0 } = stored;
    if (offset < end) throw corrupt('two stripes overlap');
    end = offset + indexLength + dataLength + footerLength;
    if (end > contentEnd) throw corrupt('a stripe lies outside the file');
    total += rows;
    return { offset, indexLength, dataLength, footerLength, rows, index };
  });
  if (total !== (footer.rows ?? total) || !Number.isSafeInteger(total))
    throw corrupt("its stripes' rows do not add up");
  return { stripes: stripes.filter(({ rows }) => rows > 0), rows: total };
}

export async function readTail(file: ByteRanges, options: OrcReadOptions): Promise<Tail> {
  const bytes = readPostscript(file);
  const postscript = decode(POSTSCRIPT, bytes, Number.POSITIVE_INFINITY);
  const { footerLength = 0, metadataLength = 0, version = [0, 11], writerVersion = 0 } = postscript;
  const compression = COMPRESSIONS[postscript.compression ?? 0];
  if (version[0] !== 0 || compression === undefined) {
    const what = compression ? `ORC format ${version.join('.')}` : `codec number ${postscript.compression}`;
    throw new RowraceError('UNSUPPORTED', `the file uses ${what}; have it written in format 0.12 with snappy or zstd`);
  }
  const blockSize = compression === 'none' ? DEFAULT_BLOCK_BYTES : postscript.blockSize || DEFAULT_BLOCK_BYTES;
  if (blockSize > MAX_BLOCK_BYTES + 1) throw corrupt('its compression blocks are larger than the format allows');
  const footerStart = file.size - 1 - bytes.length - footerLength;
  const metadata = { offset: footerStart - metadataLength, length: metadataLength };
  if (metadata.offset < 0) throw corrupt('its footer is longer than the file');

  const chunks = { compression, blockSize };
  const source = await StreamSource.open(file, chunks, options.maxFooterBytes);
  const footer = source.readMessage(FOOTER, { offset: footerStart, length: footerLength });
  if (footer.encryption?.variants) {
    throw new RowraceError('UNSUPPORTED', 'the file has encrypted columns; have it written without encryption');
  }
  return { footer, ...checkStripes(footer, metadata.offset), chunks, source, metadata, writerVersion };
}
