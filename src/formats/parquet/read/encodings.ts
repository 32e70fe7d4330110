// A decoder for each encoding of values. Each takes up where it stopped, so that a page can span batches.
import { RowraceError } from '../../../errors.js';
import { corrupt } from '../errors.js';
import type { ParquetKernel } from '../kernel.js';
import { Encoding, Physical } from '../metadata.js';
import type { Region } from './memory.js';
import type { ValueBuffer } from './value-buffer.js';

/** The size of the largest state of a kernel's decoder. */
export const STATE_BYTES = 64;

export interface ValueDecoder {
  /** What to expect one value to take: never too little by more than the page's own size allows. */
  valueBytes: number;
  /** Appends at least one value to the column's buffer. */
  read(count: number): void;
}

/** A dictionary page in the kernel's memory. Byte arrays stay as PLAIN has them, and have `offsets` beside. */
export interface Dictionary {
  count: number;
  page: number;
  offsets: number;
  longest: number;
}

/** What a column keeps from one page to the next. */
export interface ColumnState {
  kernel: ParquetKernel;
  physical: number;
  values: ValueBuffer;
  scratch: Region;
  /** Room for two decoder states. */
  state: number;
  /** The last value of DELTA_BYTE_ARRAY. */
  previous: Region;
  dictionary?: Dictionary;
}

/** The encoded values of a page, of which there are at most `entries`. */
interface Encoded {
  start: number;
  end: number;
  entries: number;
}

function checkValues(succeeded: boolean | number): void {
  if (!succeeded) throw corrupt('the values of a page are cut short or wrongly encoded');
}

export function valueDecoder(encoding: number, column: ColumnState, encoded: Encoded): ValueDecoder {
  const { physical } = column;
  const isBoolean = physical === Physical.BOOLEAN;
  // A page of nulls may have no bytes for its values, not even a header.
  if (encoded.start === encoded.end) return { valueBytes: 0, read: () => checkValues(false) };
  switch (encoding) {
    case Encoding.PLAIN:
      if (isBoolean) return plainBooleans(column, encoded);
      return physical === Physical.BYTE_ARRAY ? plainByteArrays(column, encoded) : plainFixed(column, encoded);
    case Encoding.PLAIN_DICTIONARY:
    case Encoding.RLE_DICTIONARY:
      return dictionaryIndexes(column, encoded);
    case Encoding.RLE:
      checkValues(isBoolean);
      return runLengthBooleans(column, encoded);
    case Encoding.DELTA_BINARY_PACKED:
      checkValues(physical === Physical.INT32 || physical === Physical.INT64);
      return deltaIntegers(column, encoded);
    case Encoding.DELTA_LENGTH_BYTE_ARRAY:
    case Encoding.DELTA_BYTE_ARRAY:
      checkValues(physical === Physical.BYTE_ARRAY || physical === Physical.FIXED_LEN_BYTE_ARRAY);
      return deltaByteArrays(column, encoded, encoding === Encoding.DELTA_BYTE_ARRAY);
    case Encoding.BYTE_STREAM_SPLIT:
      checkValues(!isBoolean && physical !== Physical.BYTE_ARRAY);
      return byteStreams(column, encoded);
    default:
      throw new RowraceError(
        'UNSUPPORTED',
        `a page has the unknown encoding ${encoding}; have the file written with a standard one`,
      );
  }
}

function plainFixed({ kernel, values }: ColumnState, { start, end }: Encoded): ValueDecoder {
  return {
    valueBytes: values.width,
    read(count) {
      const from = start;
      start += count * values.width;
      checkValues(start <= end);
      const target = values.append(count);
      kernel.bytes.copyWithin(target, from, start);
    },
  };
}

function plainByteArrays({ kernel: { exports }, values }: ColumnState, { start, end, entries }: Encoded): ValueDecoder {
  return {
    valueBytes: (end - start) / entries,
    read(count) {
      const offsets = values.nextOffsets(count);
      const bytes = exports.measureByteArrays(start, end, count, offsets);
      checkValues(bytes >= 0);
      values.append(count, bytes);
      exports.decodeByteArrays(start, count, offsets, values.data);
      start += bytes + 4 * count;
    },
  };
}

function booleans({ kernel, values, state }: ColumnState): ValueDecoder {
  return {
    valueBytes: 1,
    read: (count) => checkValues(kernel.exports.decodeLevels(state, 1, 2, count, values.append(count))),
  };
}

function plainBooleans(column: ColumnState, { start, end, entries }: Encoded): ValueDecoder {
  column.kernel.exports.startBits(column.state, start, Math.min(entries, 8 * (end - start)));
  return booleans(column);
}

function runLengthBooleans(column: ColumnState, { start, end }: Encoded): ValueDecoder {
  checkValues(start + 4 <= end);
  column.kernel.exports.startHybrid(column.state, start + 4, end);
  return booleans(column);
}

function dictionaryIndexes(
  { kernel, values, scratch, state, dictionary }: ColumnState,
  { start, end }: Encoded,
): ValueDecoder {
  if (!dictionary) throw corrupt('a page refers to a dictionary that is missing');
  const { exports } = kernel;
  const bitWidth = kernel.bytes[start];
  checkValues(bitWidth <= 32);
  exports.startHybrid(state, start + 1, end);
  return {
    valueBytes: dictionary.longest,
    read(count) {
      const indexes = scratch.reserve(4 * count);
      checkValues(exports.decodeIndexes(state, bitWidth, dictionary.count, count, indexes));
      if (values.width > 0) {
        exports.gatherFixed(dictionary.page, values.width, indexes, count, values.append(count));
        return;
      }
      const offsets = values.nextOffsets(count);
      values.append(count, exports.gatherOffsets(dictionary.offsets, indexes, count, offsets));
      exports.gatherByteArrays(dictionary.page, dictionary.offsets, indexes, count, offsets, values.data);
    },
  };
}

function deltaIntegers(
  { kernel: { exports }, values, state }: ColumnState,
  { start, end, entries }: Encoded,
): ValueDecoder {
  checkValues(exports.startDeltas(state, start, end, entries));
  return {
    valueBytes: values.width,
    read: (count) => checkValues(exports.decodeDeltas(state, values.width, count, values.append(count))),
  };
}

function deltaByteArrays(column: ColumnState, { start, end, entries }: Encoded, sharesPrefixes: boolean): ValueDecoder {
  const { kernel, values, scratch, previous, state: prefixState } = column;
  const { exports } = kernel;
  const suffixState = prefixState + STATE_BYTES;
  /** Starts a decoder of lengths, passes over them, and gives the greatest. */
  const startLengths = (state: number): number => {
    const result = scratch.reserve(4);
    checkValues(exports.startDeltas(state, start, end, entries));
    start = exports.scanLengths(state, result);
    checkValues(start);
    return kernel.int32s[result >>> 2];
  };
  const longestPrefix = sharesPrefixes ? startLengths(prefixState) : 0;
  startLengths(suffixState);
  let previousLength = 0;
  return {
    valueBytes: longestPrefix + (end - start) / entries,
    read(count) {
      const suffixes = scratch.reserve(8 * count);
      const prefixes = sharesPrefixes ? suffixes + 4 * count : 0;
      checkValues(exports.decodeDeltas(suffixState, 4, count, suffixes));
      if (prefixes) checkValues(exports.decodeDeltas(prefixState, 4, count, prefixes));
      const offsets = values.nextOffsets(count);
      const bytes = exports.measureSuffixed(
        prefixes,
        suffixes,
        count,
        previousLength,
        values.width,
        end - start,
        offsets,
      );
      checkValues(bytes >= 0);
      values.append(count, bytes);
      start = exports.joinSuffixed(prefixes, start, count, previous.address, offsets, values.data);
      if (!prefixes) return;
      const last = kernel.int32s[(offsets >>> 2) + count - 1];
      previousLength = values.bytes - last;
      previous.reserve(previousLength);
      kernel.bytes.copyWithin(previous.address, values.data + last, values.data + values.bytes);
    },
  };
}

function byteStreams({ kernel, values }: ColumnState, { start, end }: Encoded): ValueDecoder {
  const total = (end - start) / values.width;
  let taken = 0;
  return {
    valueBytes: values.width,
    read(count) {
      checkValues(Number.isInteger(total) && taken + count <= total);
      kernel.exports.joinByteStreams(start + taken, total, values.width, count, values.append(count));
      taken += count;
    },
  };
}
