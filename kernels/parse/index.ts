// Text to values, a column at a time. A kernel that finds the spans itself adds these to its own exports with
// `export * from '../parse/index'`. Each parser fills `values` and gives the number of spans that it marked as failed.
export { parseBooleans } from './booleans';
export { classifySpans } from './classify';
export { parseDates, parseTimes, parseTimestamps } from './datetimes';
export { parseDecimals } from './decimals';
export { parseFloats } from './floats';
export { parseIntegers } from './integers';
export { packValidity, replaceWord } from './spans';
export { checkUtf8, gatherStrings, measureStrings, parseFixedBinaries, parseUuids } from './strings';
