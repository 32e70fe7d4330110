import fc from 'fast-check';
import { orcFormat } from '#dist/formats/orc/format.js';
import { driveFormat } from './footer-formats.js';

export const ORC_CODECS = ['none', 'snappy', 'zlib', 'zstd', 'lz4'];

/** Write options that cut even a small table into many stripes, row groups and chunks. */
export function arbitraryLayout() {
  return fc.record({
    stripeRows: fc.integer({ min: 10, max: 80 }),
    rowIndexStride: fc.integer({ min: 0, max: 20 }),
    compressionBlockSize: fc.constantFrom(64, 1000),
    dictionaryKeyThreshold: fc.constantFrom(0, 0.5, 1),
    compression: fc.constantFrom(...ORC_CODECS),
  });
}

export const { openWriter: orcWriter, write: writeOrc, read: readOrc, readMatching } = driveFormat(orcFormat);
