// A file is the magic, the row groups with their bloom filters, the column indexes, the offset indexes, the footer,
// the footer's size and the magic again.
import { buffersOf, freeBuffers } from '../../../columns/buffers.js';
import { Output } from '../../columnar/output.js';
import type { EncodedGroup, FileAssembler } from '../../format.js';
import { ColumnChunk, FileMetadata, MAGIC, OffsetIndex, RowGroup } from '../metadata.js';
import { decode, encode, encodedStruct, encodeEach, list } from '../thrift.js';
import { ChunkSummary } from './chunk.js';

export const EncodedSummaries = list(encodedStruct);

export interface GroupSummary {
  rows: number;
  /** The bytes of the chunks, which the bloom filters follow. */
  compressedSize: number;
  /** A ChunkSummary for each leaf. As objects, those of a wide table would outweigh its data. */
  columns: Uint8Array;
}

export class ParquetAssembler implements FileAssembler<GroupSummary> {
  readonly #description: Omit<FileMetadata, 'rowGroups'>;
  /** Their index offsets count from the start of `#columnIndexes` and `#offsetIndexes`. */
  readonly #rowGroups: Uint8Array[] = [];
  readonly #columnIndexes = new Output();
  readonly #offsetIndexes = new Output();
  #position = MAGIC.length;
  #rows = 0;

  constructor(description: Omit<FileMetadata, 'rowGroups'>) {
    this.#description = description;
  }

  begin(): Uint8Array[] {
    return [new TextEncoder().encode(MAGIC)];
  }

  add({ chunks, summary: { rows, compressedSize, columns } }: EncodedGroup<GroupSummary>): Uint8Array[] {
    const offset = this.#position;
    let uncompressedSize = 0;
    const placed = encodeEach(ColumnChunk, decode(EncodedSummaries, columns), (encoded) => {
      const summary = decode(ChunkSummary, encoded);
      uncompressedSize += summary.metadata.uncompressedSize;
      return this.#place(summary, offset, offset + compressedSize);
    });
    this.#rowGroups.push(encode(RowGroup, { columns: placed, uncompressedSize, compressedSize, offset, rows }));
    this.#rows += rows;
    for (const chunk of chunks) this.#position += chunk.length;
    return chunks;
  }

  end(): Uint8Array[] {
    const rowGroups = this.#rowGroups.splice(0).map((encoded) => {
      const rowGroup = decode(RowGroup, encoded);
      const columns = encodeEach(ColumnChunk, rowGroup.columns, (bytes) => {
        const chunk = decode(ColumnChunk, bytes);
        chunk.columnIndexOffset = shift(chunk.columnIndexOffset, this.#position);
        chunk.offsetIndexOffset = shift(chunk.offsetIndexOffset, this.#position + this.#columnIndexes.size);
        return chunk;
      });
      freeBuffers(buffersOf([encoded]));
      return encode(RowGroup, { ...rowGroup, columns });
    });
    const footer = encode(FileMetadata, { ...this.#description, rows: this.#rows, rowGroups });
    freeBuffers(buffersOf(rowGroups));
    const tail = Buffer.alloc(8);
    tail.write(MAGIC, tail.writeUInt32LE(footer.length));
    return [...this.#columnIndexes.finish(), ...this.#offsetIndexes.finish(), footer, tail];
  }

  #place({ metadata, pages, columnIndex }: ChunkSummary, base: number, bloomFilterBase: number): ColumnChunk {
    metadata.dataOffset += base;
    metadata.dictionaryOffset = shift(metadata.dictionaryOffset, base);
    metadata.bloomFilterOffset = shift(metadata.bloomFilterOffset, bloomFilterBase);
    const chunk: ColumnChunk = { fileOffset: 0, metadata };
    if (columnIndex) {
      chunk.columnIndexOffset = this.#columnIndexes.size;
      chunk.columnIndexSize = columnIndex.length;
      this.#columnIndexes.write(columnIndex);
    }
    if (pages) {
      for (const page of pages) page.offset += base;
      const offsetIndex = encode(OffsetIndex, { pages });
      chunk.offsetIndexOffset = this.#offsetIndexes.size;
      chunk.offsetIndexSize = offsetIndex.length;
      this.#offsetIndexes.write(offsetIndex);
    }
    return chunk;
  }
}

function shift(offset: number | undefined, by: number): number | undefined {
  return offset === undefined ? undefined : offset + by;
}
