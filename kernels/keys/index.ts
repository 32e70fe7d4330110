export { encodeKeys } from './encode';
export { hashRows } from './murmur3';
export { sortKeys } from './sort';
export { identifyKeys, indexEntries } from './table';
