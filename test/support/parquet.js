import fc from 'fast-check';
import { parquetFormat } from '#dist/formats/parquet/format.js';
import { ColumnChunk, FileMetadata, RowGroup } from '#dist/formats/parquet/metadata.js';
import { decode, encode } from '#dist/formats/parquet/thrift.js';
import { driveFormat } from './footer-formats.js';

/** Write options that cut even a small table into many pages and row groups. */
export function arbitraryLayout() {
  return fc.record({
    rowGroupRows: fc.integer({ min: 5, max: 80 }),
    pageRows: fc.integer({ min: 1, max: 30 }),
    pageBytes: fc.constantFrom(16, 200, 1 << 20),
    dictionaryBytes: fc.constantFrom(20, 1 << 20),
    compression: fc.constantFrom('none', 'snappy', 'lz4_raw'),
  });
}

export const {
  openWriter: parquetWriter,
  write: writeParquet,
  read: readParquet,
  readMatching,
} = driveFormat(parquetFormat);

/** A file's footer, with its row groups decoded. */
export function footerOf(bytes) {
  const footer = decode(FileMetadata, bytes.subarray(footerStart(bytes), -8));
  const rowGroups = footer.rowGroups.map((group) => decode(RowGroup, group));
  for (const group of rowGroups) group.columns = group.columns.map((chunk) => decode(ColumnChunk, chunk));
  return { ...footer, rowGroups };
}

/** The file with its footer as `change` leaves it. */
export function withFooter(bytes, change) {
  const footer = footerOf(bytes);
  change(footer);
  const encoded = encode(FileMetadata, {
    ...footer,
    rowGroups: footer.rowGroups.map((group) =>
      encode(RowGroup, { ...group, columns: group.columns.map((chunk) => encode(ColumnChunk, chunk)) }),
    ),
  });
  const size = new Uint8Array(Uint32Array.of(encoded.length).buffer);
  return Buffer.concat([bytes.subarray(0, footerStart(bytes)), encoded, size, bytes.subarray(-4)]);
}

function footerStart(bytes) {
  return bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
}
