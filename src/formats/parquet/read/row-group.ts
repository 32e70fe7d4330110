// Reads the columns of a row group in step, in batches of about one size.
import type { Batch } from '../../../columns/batch.js';
import { batchBytes as sizeOf } from '../../../columns/buffers.js';
import { locate } from '../../../errors.js';
import { byteWidth } from '../../../schema/types.js';
import { Kernel } from '../../../wasm/kernel.js';
import { BatchMemory } from '../../columnar/batch-memory.js';
import type { ByteRanges } from '../../format.js';
import { loadPageDecompressor, type PageDecompressor } from '../compression.js';
import type { ParquetReadOptions } from '../format.js';
import type { ParquetExports } from '../kernel.js';
import { assembleColumn } from './assemble.js';
import { ChunkReader } from './chunk-reader.js';
import { PagePool, Region } from './memory.js';
import type { Workspace } from './pages.js';
import type { Part } from './plan.js';
import { leavesOf } from './schema.js';

/** A batch costs a few objects for each column, so past this many columns it grows with their number, up to a point. */
const COLUMNS_PER_BATCH = 512;
const MAX_BATCH_GROWTH = 10;
/** Enough rows are buffered at once that a page that shares its room is loaded only about this often. */
const LOADS_PER_SHARED_PAGE = 16;
/** Each batch moves the rows that stay buffered, so their number is bounded too. */
const BATCHES_PER_FILL = 4;
/** What a string or a row with no columns is taken to need, until a batch has been seen. */
const GUESSED_BYTES = 16;

export async function* readRowGroup(
  file: ByteRanges,
  part: Part,
  batchBytes: number,
  options: ParquetReadOptions,
): AsyncGenerator<Batch> {
  const { leaves, chunks } = part;
  const codecs = new Map<number, PageDecompressor>();
  for (const { codec } of chunks) if (!codecs.has(codec)) codecs.set(codec, await loadPageDecompressor(codec));
  const kernel = Kernel.acquire<ParquetExports>('parquet');
  try {
    const pool = new PagePool(kernel, options.pageBufferBytes);
    const workspace = { file, options, kernel, pool, scratch: new Region(kernel) };
    const readers = chunks.map(
      (chunk, i) =>
        new ChunkReader(workspace, leaves[i], chunk, codecs.get(chunk.codec) as PageDecompressor, part.rows),
    );
    const positions = part.shapes.flatMap(leavesOf);
    const leastBytes = batchBytes * Math.min(Math.max(1, leaves.length / COLUMNS_PER_BATCH), MAX_BATCH_GROWTH);
    const guess = leaves.reduce(
      (sum, { type }, i) => sum + (byteWidth(type) || GUESSED_BYTES) * (chunks[i].entries / part.rows),
      0,
    );
    let rowBytes = guess || GUESSED_BYTES;
    for (const [start, end] of part.ranges) {
      forEach(readers, (reader) => reader.seek(start));
      for (let row = start, buffered = 0; row < end; ) {
        const fillBytes = Math.max(leastBytes, pool.sharingBytes / LOADS_PER_SHARED_PAGE);
        buffered ||= fill(readers, Math.min(end - row, Math.ceil(fillBytes / rowBytes)), fillBytes);
        const rows = Math.min(buffered, Math.ceil(Math.max(leastBytes, fillBytes / BATCHES_PER_FILL) / rowBytes));
        const batch = takeBatch(workspace, part, readers, positions, rows);
        // A boolean or a null takes a byte while it is read, though only a bit in the batch.
        if (leaves.length > 0) rowBytes = Math.max(leaves.length, sizeOf(batch) / rows);
        buffered -= rows;
        row += rows;
        if (row === part.rows) forEach(readers, (reader) => reader.finish());
        yield batch;
      }
    }
  } finally {
    kernel.release();
  }
}

function forEach(readers: ChunkReader[], work: (reader: ChunkReader) => void): void {
  for (const reader of readers) {
    try {
      work(reader);
    } catch (error) {
      throw locate(error, { column: reader.leaf.name });
    }
  }
}

/** Buffers `rows` rows in every column, or fewer when they turn out far larger than `bytes`, and gives their number. */
function fill(readers: ChunkReader[], rows: number, bytes: number): number {
  let allowance = 2 * bytes;
  forEach(readers, (reader) => {
    const before = reader.bufferedBytes;
    rows = reader.fill(rows, Math.max(allowance, bytes / readers.length));
    allowance -= reader.bufferedBytes - before;
  });
  return rows;
}

function takeBatch(
  workspace: Workspace,
  { fields, shapes }: Part,
  readers: ChunkReader[],
  positions: number[],
  rows: number,
): Batch {
  const { kernel } = workspace;
  const { top } = kernel;
  const entries = new Map(readers.map((reader, i) => [positions[i], reader.peek(rows)]));
  const assembly = { workspace, entries, memory: new BatchMemory(kernel) };
  const columns = fields.map((field, i) => {
    const column = assembleColumn(assembly, field, shapes[i]);
    kernel.top = top;
    return column;
  });
  for (const [i, reader] of readers.entries()) reader.drop(rows, entries.get(positions[i]));
  return { fields, columns, rows };
}
