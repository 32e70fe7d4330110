// A file is the magic, the row groups with their bloom filters, the column indexes, the offset indexes, the footer,
// the footer's size and the magic again.
import { Output } from '../../columnar/output.js';
import type { EncodedGroup, FileAssembler } from '../../format.js';
import { type ColumnChunk, FileMetadata, MAGIC, OffsetIndex, RowGroup } from '../metadata.js';
import { decode, encode } from '../thrift.js';
import type { ChunkSummary } from './chunk.js';

export interface GroupSummary {
  rows: number;
  columns: ChunkSummary[];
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

  add({ chunks, summary: { rows, columns } }: EncodedGroup<GroupSummary>): Uint8Array[] {
    const rowGroup = {
      columns: columns.map((column) => this.#place(column)),
      uncompressedSize: columns.reduce((sum, { metadata }) => sum + metadata.uncompressedSize, 0),
      compressedSize: columns.reduce((sum, { metadata }) => sum + metadata.compressedSize, 0),
      offset: this.#position,
      rows,
    };
    this.#rowGroups.push(encode(RowGroup, rowGroup));
    this.#rows += rows;
    for (const chunk of chunks) this.#position += chunk.length;
    return chunks;
  }

  end(): Uint8Array[] {
    const rowGroups = this.#rowGroups.map((encoded) => {
      const rowGroup = decode(RowGroup, encoded);
      for (const chunk of rowGroup.columns) {
        chunk.columnIndexOffset = shift(chunk.columnIndexOffset, this.#position);
        chunk.offsetIndexOffset = shift(chunk.offsetIndexOffset, this.#position + this.#columnIndexes.size);
      }
      return encode(RowGroup, rowGroup);
    });
    const footer = encode(FileMetadata, { ...this.#description, rows: this.#rows, rowGroups });
    const tail = Buffer.alloc(8);
    tail.write(MAGIC, tail.writeUInt32LE(footer.length));
    return [...this.#columnIndexes.finish(), ...this.#offsetIndexes.finish(), footer, tail];
  }

  #place({ metadata, pages, columnIndex }: ChunkSummary): ColumnChunk {
    const base = this.#position;
    const chunk: ColumnChunk = {
      fileOffset: 0,
      metadata: {
        ...metadata,
        dataOffset: metadata.dataOffset + base,
        dictionaryOffset: shift(metadata.dictionaryOffset, base),
        bloomFilterOffset: shift(metadata.bloomFilterOffset, base),
      },
    };
    if (columnIndex) {
      chunk.columnIndexOffset = this.#columnIndexes.size;
      chunk.columnIndexSize = columnIndex.length;
      this.#columnIndexes.write(columnIndex);
    }
    if (pages) {
      const offsetIndex = encode(OffsetIndex, {
        pages: pages.map((page) => ({ ...page, offset: page.offset + base })),
      });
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
