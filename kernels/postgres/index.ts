export { arrayCells, arrayOffsets, countElements } from './arrays';
export { cellValidity, indexRows, rowsIndexed } from './cells';
export { copyText, hexText, joinArrays } from './text';
export {
  readBooleans,
  readBytes,
  readDates,
  readDecimals,
  readFixed,
  readTimestamps,
  totalBytes,
} from './values';
