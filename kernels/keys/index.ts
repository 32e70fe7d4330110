export { encodeKeys } from './encode';
export { gatherBits, gatherFixed, gatherOffsets, gatherSpans } from './gather';
export { hashRows } from './murmur3';
export { sortKeys } from './sort';
export { identifyKeys, indexEntries } from './table';
