// Walks the pages of a column chunk, and loads their bytes.
import { crc32 } from 'node:zlib';
import { overLimit } from '../../columnar/errors.js';
import type { ByteRanges } from '../../format.js';
import type { PageDecompressor } from '../compression.js';
import { corrupt } from '../errors.js';
import type { ParquetReadOptions } from '../format.js';
import type { ParquetKernel } from '../kernel.js';
import { PageHeader } from '../metadata.js';
import { ThriftReader } from '../thrift.js';
import type { PagePool, Region } from './memory.js';

/** A header does not say how long it is. Most fit this, unless they have long statistics. */
const LIKELY_HEADER_BYTES = 256;
/** Old versions of parquet-mr left the dictionary's header out of a chunk's size. */
const UNCOUNTED_BYTES = 100;

/** What the columns of one row group share. */
export interface Workspace {
  file: ByteRanges;
  options: ParquetReadOptions;
  kernel: ParquetKernel;
  pool: PagePool;
  /** Holds nothing from one step to the next. */
  scratch: Region;
}

export interface Page {
  header: PageHeader;
  /** Where its bytes lie in the file. */
  start: number;
  end: number;
}

export function readPageHeader({ file, options }: Workspace, offset: number, chunkEnd: number): Page {
  const limit = Math.min(file.size, chunkEnd + UNCOUNTED_BYTES);
  const longest = Math.min(limit - offset, options.maxFooterBytes);
  for (let size = LIKELY_HEADER_BYTES; ; size *= 16) {
    const input = new ThriftReader(file.read(offset, Math.min(size, longest)));
    let header: PageHeader;
    try {
      header = PageHeader.read(input);
    } catch (error) {
      if (input.exhausted && size < longest) continue;
      throw error;
    }
    const { compressedSize, uncompressedSize } = header;
    const start = offset + input.at;
    if (compressedSize < 0 || uncompressedSize < 0 || start + compressedSize > limit) {
      throw corrupt('a page lies outside its column chunk');
    }
    const bytes = Math.max(compressedSize, uncompressedSize);
    if (bytes > options.maxPageBytes)
      throw overLimit(`a page has ${bytes} bytes`, 'maxPageBytes', options.maxPageBytes);
    return { header, start, end: start + compressedSize };
  }
}

/** Writes the `uncompressedSize` bytes of a page at `address`, which has room for its `compressedSize` too. */
export function loadPage(
  { file, options, kernel, scratch }: Workspace,
  codec: PageDecompressor,
  page: Page,
  address: number,
): void {
  const { compressedSize, uncompressedSize, crc, dataV2 } = page.header;
  const storedAt = codec.worksInPlace ? address : scratch.reserve(compressedSize);
  const stored = kernel.bytes.subarray(storedAt, storedAt + compressedSize);
  file.readInto(stored, page.start);
  if (options.verifyChecksums && crc !== undefined && crc32(stored) !== crc >>> 0) {
    throw corrupt(`the page at byte ${page.start} fails its checksum`);
  }
  // In a version 2 page the levels are never compressed, and the values need not be.
  let plain = dataV2 ? dataV2.repetitionSize + dataV2.definitionSize : 0;
  if (dataV2?.isCompressed === false) plain = compressedSize;
  if (plain < 0 || plain > Math.min(compressedSize, uncompressedSize))
    throw corrupt('a page is shorter than its levels');
  kernel.bytes.copyWithin(address, storedAt, storedAt + plain);
  const output = kernel.bytes.subarray(address + plain, address + uncompressedSize);
  if (output.length > 0 && codec.decompress(stored.subarray(plain), output) !== output.length) {
    throw corrupt(`the page at byte ${page.start} is shorter than its header says`);
  }
}
