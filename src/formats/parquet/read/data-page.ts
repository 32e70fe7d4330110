// A data page is its repetition levels, its definition levels and its values.
import { corrupt } from '../errors.js';
import { bitWidthOf, type ParquetKernel } from '../kernel.js';
import { Encoding, type PageHeader } from '../metadata.js';
import { type ColumnState, STATE_BYTES, type ValueDecoder, valueDecoder } from './encodings.js';
import type { Leaf } from './leaf.js';

/** Writes the next `count` levels at `out`. */
type LevelDecoder = (count: number, out: number) => void;

export interface DataPage {
  /** The entries that are still to be read. */
  left: number;
  repetition?: LevelDecoder;
  definition?: LevelDecoder;
  values: ValueDecoder;
}

function checkLevels(succeeded: boolean | number): void {
  if (!succeeded) throw corrupt('the levels of a page are cut short or wrongly encoded');
}

/** Opens the page at `address`. `levelStates` is room for two decoder states. */
export function openDataPage(
  header: PageHeader,
  address: number,
  leaf: Leaf,
  column: ColumnState,
  levelStates: number,
): DataPage {
  const { kernel } = column;
  const { data, dataV2 } = header;
  const details = dataV2 ?? data;
  if (!details || details.entries < 0 || details.entries >= 2 ** 31) throw corrupt('a data page has no valid header');
  const { entries, encoding } = details;
  const end = address + header.uncompressedSize;
  let at = address;

  function levels(max: number, state: number, levelEncoding = Encoding.RLE, size?: number): LevelDecoder | undefined {
    if (max === 0) size ??= 0;
    else if (levelEncoding === Encoding.BIT_PACKED) size = Math.ceil((entries * bitWidthOf(max)) / 8);
    else if (size === undefined) {
      checkLevels(levelEncoding === Encoding.RLE);
      size = new DataView(kernel.bytes.buffer).getUint32(at, true);
      at += 4;
    }
    const start = at;
    at += size;
    checkLevels(size >= 0 && at <= end);
    if (max === 0) return undefined;
    return levelEncoding === Encoding.BIT_PACKED
      ? packedLevels(kernel, max, start)
      : hybridLevels(kernel, max, state, start, at);
  }

  const v1 = dataV2 ? undefined : data;
  const repetition = levels(leaf.maxRepetition, levelStates, v1?.repetitionEncoding, dataV2?.repetitionSize);
  const definition = levels(
    leaf.maxDefinition,
    levelStates + STATE_BYTES,
    v1?.definitionEncoding,
    dataV2?.definitionSize,
  );
  const values = valueDecoder(encoding, column, { start: at, end, entries });
  return { left: entries, repetition, definition, values };
}

function hybridLevels(
  { exports }: ParquetKernel,
  max: number,
  state: number,
  start: number,
  end: number,
): LevelDecoder {
  exports.startHybrid(state, start, end);
  return (count, out) => checkLevels(exports.decodeLevels(state, bitWidthOf(max), max + 1, count, out));
}

function packedLevels({ exports }: ParquetKernel, max: number, start: number): LevelDecoder {
  let taken = 0;
  return (count, out) => {
    checkLevels(exports.unpackLegacyLevels(start, taken, bitWidthOf(max), max + 1, count, out));
    taken += count;
  };
}
