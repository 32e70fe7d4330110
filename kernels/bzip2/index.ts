export { beginBlock, blockChecksum, endPosition, expand, readSymbols } from './decode';
export { blockInputBytes, encodeBlock, inputChecksum } from './encode';
