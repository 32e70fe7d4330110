export { boundBytes, boundFloats, boundIntegers, distinctIndexes } from '../columns/bounds';
export { buildBytesDictionary, buildWordDictionary } from '../columns/dictionary';
export { narrowIntegers, widenToInt32, widenToInt128 } from '../columns/integers';
export { keepFixed, keepVariable, spreadFixed, spreadOffsets } from '../columns/nulls';
export { bitsToBytes, bytesToBits, shiftOffsets } from '../columns/values';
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
export { decodeIndexes, decodeLevels, encodeIndexes, encodeLevels, encodeRun } from './hybrid';
export { encodeByteArrays } from './plain';
export { indexRows, shredLists, shredNulls, startEntries } from './shred';
