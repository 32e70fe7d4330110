// Encodes one column of one row group.
import { crc32 } from 'node:zlib';
import type { BlockCodec } from '../../../codecs/blocks.js';
import type { Batch } from '../../../columns/batch.js';
import { findBounds } from '../../columnar/bounds.js';
import { buildDictionary, type Dictionary } from '../../columnar/dictionary.js';
import type { Output } from '../../columnar/output.js';
import type { ParquetWriteOptions } from '../format.js';
import type { ParquetKernel } from '../kernel.js';
import { Codec, ColumnIndex, ColumnMetadata, Encoding, PageHeader, PageLocation, PageType } from '../metadata.js';
import { binary, encode, list, struct, type ValueOf } from '../thrift.js';
import { bloomFilter } from './bloom-filter.js';
import { cutPages, dataPageBody, dictionaryPageBody } from './pages.js';
import type { Leaf } from './schema.js';
import { type Shredded, shred } from './shred.js';
import { chunkStatistics, columnIndex, type PageStatistics } from './statistics.js';

/** With fewer uses of each entry than this, a dictionary saves too little over compression to repay its time. */
const MIN_USES_PER_ENTRY = 4;
const MAX_DICTIONARY_ENTRIES = 1 << 24;

export interface ChunkSettings {
  options: ParquetWriteOptions;
  codec: BlockCodec;
  bloomFiltered: Set<Leaf>;
}

/** What the footer needs of a chunk. Offsets count from the start of the group's chunks, or of its bloom filters. */
export const ChunkSummary = struct({
  metadata: [1, ColumnMetadata, 'required'],
  pages: [2, list(PageLocation)],
  columnIndex: [3, binary],
});
export type ChunkSummary = ValueOf<typeof ChunkSummary>;

export function writeChunk(
  kernel: ParquetKernel,
  leaf: Leaf,
  batches: Batch[],
  { options, codec, bloomFiltered }: ChunkSettings,
  output: Output,
  bloomFilters: Output,
): ChunkSummary {
  const start = output.size;
  let uncompressedSize = 0;
  const writePage = (body: Uint8Array, details: Pick<PageHeader, 'type' | 'data' | 'dictionary'>): void => {
    const compressed = codec.compress(body);
    const crc = options.pageChecksums ? crc32(compressed) | 0 : undefined;
    const header = encode(PageHeader, {
      uncompressedSize: body.length,
      compressedSize: compressed.length,
      crc,
      ...details,
    });
    output.write(header);
    output.write(compressed);
    uncompressedSize += header.length + body.length;
  };

  const shredded = shred(kernel, leaf, batches);
  const dictionary = chooseDictionary(kernel, leaf, shredded, options);
  if (dictionary) {
    const details = { entries: dictionary.entries.count, encoding: Encoding.PLAIN };
    writePage(dictionaryPageBody(kernel, dictionary), { type: PageType.DICTIONARY, dictionary: details });
  }

  const encoding = dictionary ? Encoding.RLE_DICTIONARY : Encoding.PLAIN;
  const cuts = cutPages(kernel, shredded, dictionary, options);
  const pages: PageLocation[] = [];
  const statistics: PageStatistics[] = [];
  for (const [i, to] of cuts.slice(1).entries()) {
    const from = cuts[i];
    const entries = to.entry - from.entry;
    const count = to.value - from.value;
    const offset = output.size;
    const data = { entries, encoding, definitionEncoding: Encoding.RLE, repetitionEncoding: Encoding.RLE };
    writePage(dataPageBody(kernel, leaf, shredded, dictionary, from, to), { type: PageType.DATA, data });
    pages.push({ offset, size: output.size - offset, firstRow: from.row });
    const order = count > 0 ? leaf.order : undefined;
    const bounds = order && findBounds(kernel, shredded.values, order, from.value, to.value, dictionary);
    statistics.push({ nulls: entries - count, bounds });
  }

  const dictionaryPages = dictionary ? [{ type: PageType.DICTIONARY, encoding: Encoding.PLAIN, count: 1 }] : [];
  const metadata: ColumnMetadata = {
    physical: leaf.element.physical as number,
    encodings: [...new Set([Encoding.PLAIN, Encoding.RLE, encoding])],
    path: leaf.path,
    codec: Codec[options.compression],
    entries: cuts[cuts.length - 1].entry,
    uncompressedSize,
    compressedSize: output.size - start,
    dataOffset: pages[0].offset,
    dictionaryOffset: dictionary && start,
    statistics: chunkStatistics(leaf, statistics),
    pageCounts: [...dictionaryPages, { type: PageType.DATA, encoding, count: pages.length }],
  };
  if (bloomFiltered.has(leaf)) {
    const filter = bloomFilter(kernel, leaf, dictionary?.entries ?? shredded.values, options.bloomFilterFpp);
    metadata.bloomFilterOffset = bloomFilters.size;
    for (const bytes of filter) bloomFilters.write(bytes);
    metadata.bloomFilterSize = bloomFilters.size - metadata.bloomFilterOffset;
  }
  if (!options.pageIndex) return { metadata };
  const index = columnIndex(leaf, statistics);
  return { metadata, pages, columnIndex: index && encode(ColumnIndex, index) };
}

function chooseDictionary(
  kernel: ParquetKernel,
  { type, element }: Leaf,
  { values }: Shredded,
  options: ParquetWriteOptions,
): Dictionary | undefined {
  if (!options.dictionary || type.kind === 'boolean') return undefined;
  // @dsnp/parquetjs fails on a dictionary of decimals that are stored as integers.
  if (type.kind === 'decimal' && !element.length && !options.given.includes('dictionary')) return undefined;
  const entries = Math.min(values.count / MIN_USES_PER_ENTRY, MAX_DICTIONARY_ENTRIES);
  const dictionary = buildDictionary(kernel, values, { entries, bytes: options.dictionaryBytes });
  const isFloating = type.kind === 'float32' || type.kind === 'float64';
  return dictionary && isFloating && hasOnlyNegativeZero(kernel, dictionary) ? undefined : dictionary;
}

/** Spark skips a row group whose dictionary lacks the 0 that a filter asks for, though its -0 would match. */
function hasOnlyNegativeZero({ bytes }: ParquetKernel, { entries: { data, width, count } }: Dictionary): boolean {
  const floats = new (width === 4 ? Float32Array : Float64Array)(bytes.buffer as ArrayBuffer, data, count);
  const zero = floats.indexOf(0);
  return Object.is(floats[zero], -0) && !floats.includes(0, zero + 1);
}
