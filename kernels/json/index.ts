// JSON to spans, for the parsers of kernels/parse to convert. src/formats/json/kernel.ts is the host's side.
export * from '../parse/index';
export { haltReason, openArena } from './arena';
export { extentEnd } from './extent';
export { countLines, setTerminator } from './frames';
export { addMember, newNode, resetNodes } from './nodes';
export { configureRecords, faultCount, lineCount, readRecords, recordCount, recordEntries } from './records';
export { configureRewrite } from './rewrite';
export { cellCount, hasSkippedValues, resetCells } from './shred';
export { decodeBase64, takeLoneSurrogates } from './strings';
export { hasMinusZero, keepStrings } from './survey';
export { configureTokens } from './tokens';
