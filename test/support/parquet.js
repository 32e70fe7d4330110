import fc from 'fast-check';
import { parquetFormat } from '#dist/formats/parquet/format.js';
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
