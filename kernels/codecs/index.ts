export { crc32c, xxh32, xxh32Add, xxh32Begin, xxh32End, xxh64Add, xxh64Begin, xxh64End } from './checksums';
export { lz4Compress, lz4Decompress } from './lz4';
export { lzoDecompress } from './lzo';
export { snappyCompress, snappyDecompress } from './snappy';
export { zstdBeginFrame, zstdBlock, zstdWrap } from './zstd/block';
