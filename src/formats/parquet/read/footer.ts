import { RowraceError } from '../../../errors.js';
import { overLimit } from '../../columnar/errors.js';
import type { ByteRanges } from '../../format.js';
import { corrupt, encrypted } from '../errors.js';
import type { ParquetReadOptions } from '../format.js';
import { ColumnChunk, FileMetadata, MAGIC, OffsetIndex, type PageLocation, RowGroup } from '../metadata.js';
import { decode, type Thrift } from '../thrift.js';

const ENCRYPTED_MAGIC = 'PARE';
/** The footer's size and the magic. */
const TAIL_BYTES = 8;

/** Some bytes of the file. */
export interface Extent {
  offset: number;
  size: number;
}

export function isInside(file: ByteRanges, { offset, size }: Extent): boolean {
  return offset >= 0 && size >= 0 && offset + size <= file.size;
}

function magicAt(file: ByteRanges, offset: number): string {
  return isInside(file, { offset, size: MAGIC.length }) ? String.fromCharCode(...file.read(offset, MAGIC.length)) : '';
}

export function readFooter(file: ByteRanges, options: ParquetReadOptions): FileMetadata {
  const ending = file.size >= MAGIC.length + TAIL_BYTES ? magicAt(file, file.size - MAGIC.length) : '';
  if (ending === ENCRYPTED_MAGIC) throw encrypted();
  if (ending !== MAGIC) {
    if (magicAt(file, 0) === MAGIC) throw corrupt('it has no footer, so it was cut short or is still being written');
    const reason = file.size === 0 ? 'it is empty' : `it does not start with ${MAGIC}`;
    throw new RowraceError('CORRUPT_FILE', `this is not a Parquet file: ${reason}; name its format with .format()`);
  }
  const size = Buffer.from(file.read(file.size - TAIL_BYTES, 4)).readUInt32LE();
  return readStructure(file, FileMetadata, 'its footer', { offset: file.size - TAIL_BYTES - size, size }, options);
}

export function readStructure<Value>(
  file: ByteRanges,
  type: Thrift<Value>,
  name: string,
  extent: Extent,
  { maxFooterBytes }: ParquetReadOptions,
): Value {
  if (!isInside(file, extent)) throw corrupt(`${name} lies outside the file`);
  if (extent.size > maxFooterBytes)
    throw overLimit(`${name} has ${extent.size} bytes`, 'maxFooterBytes', maxFooterBytes);
  return decode(type, file.read(extent.offset, extent.size), maxFooterBytes);
}

/** The extent of an index that a file may lack. */
export function extentOf(offset: number | undefined, size: number | undefined): Extent | undefined {
  return offset && size ? { offset, size } : undefined;
}

/** Where each data page of a chunk of `rows` rows is. */
export function readPageLocations(
  file: ByteRanges,
  index: Extent,
  rows: number,
  options: ParquetReadOptions,
): PageLocation[] {
  const { pages } = readStructure(file, OffsetIndex, 'a page index', index, options);
  const follows = (page: PageLocation, i: number): boolean =>
    i === 0 ? page.firstRow === 0 : page.firstRow >= pages[i - 1].firstRow && page.offset > pages[i - 1].offset;
  if (pages.length === 0 || !pages.every((page, i) => follows(page, i) && page.firstRow <= rows)) {
    throw corrupt('a page index is out of order');
  }
  return pages;
}

export interface StoredGroup {
  rows: number;
  chunkAt(position: number): ColumnChunk;
}

export function decodeRowGroup(encoded: Uint8Array, leaves: number, options: ParquetReadOptions): StoredGroup {
  const { rows, columns } = decode(RowGroup, encoded, options.maxFooterBytes);
  if (columns.length !== leaves) throw corrupt('a row group does not have the columns of the schema');
  return { rows, chunkAt: (position) => decode(ColumnChunk, columns[position], options.maxFooterBytes) };
}

/** The rows of a group, once its columns have been seen to hold them. */
export function countRows(encoded: Uint8Array, leaves: number, options: ParquetReadOptions): number {
  const { rows, chunkAt } = decodeRowGroup(encoded, leaves, options);
  let fits = rows >= 0 && Number.isSafeInteger(rows);
  for (let position = 0; fits && rows > 0 && position < leaves; position++) {
    fits = (chunkAt(position).metadata?.entries ?? rows) >= rows;
  }
  if (!fits) throw corrupt('a row group counts more rows than its columns hold');
  return rows;
}
