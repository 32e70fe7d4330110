export { boundBytes, boundFloats, boundIntegers, distinctIndexes } from '../columns/bounds';
export { buildBytesDictionary, buildWordDictionary, countRepeatedDraws } from '../columns/dictionary';
export { gatherFixed, gatherOffsets, longestValue } from '../columns/gather';
export { narrowIntegers, widenToInt32, widenToInt128 } from '../columns/integers';
export { keepFixed, keepVariable, spreadFixed, spreadOffsets } from '../columns/nulls';
export { bitsToBytes, bytesToBits, shiftOffsets, startOnCharacters } from '../columns/values';
export { countLevel, entriesOfRows, findOffsets, findSlots, unpackLegacyLevels } from './assemble';
export { bloomInsert, bloomLocate } from './bloom';
export {
  divideTimes,
  fromBigEndian,
  int96ToMicros,
  int96ToNanos,
  millisToMicros,
  toBigEndian,
  toInt96,
} from './convert';
export { decodeDeltas, joinSuffixed, measureSuffixed, scanLengths, startDeltas } from './delta';
export { decodeIndexes, decodeLevels, encodeIndexes, encodeLevels, encodeRun, startBits, startHybrid } from './hybrid';
export { decodeByteArrays, encodeByteArrays, gatherByteArrays, joinByteStreams, measureByteArrays } from './plain';
export { indexRows, shredLists, shredNulls, startEntries } from './shred';
