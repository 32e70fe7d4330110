export { lz4Compress, lz4Decompress } from './lz4';
export { snappyCompress, snappyDecompress } from './snappy';
