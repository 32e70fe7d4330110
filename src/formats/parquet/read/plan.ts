// Turns a request into the byte ranges and row ranges that answer it.
import { RowraceError } from '../../../errors.js';
import type { Field } from '../../../schema/types.js';
import type { ByteRanges, FooterPlan, FooterRequest } from '../../format.js';
import { corrupt, encrypted } from '../errors.js';
import type { ColumnChunk } from '../metadata.js';
import { decodeRowGroup, type Extent, extentOf, isInside } from './footer.js';
import type { Leaf } from './leaf.js';
import { type OpenFile, Pruner, type RowRange } from './prune.js';
import { leavesOf, type Shape } from './schema.js';

/** One column of one row group. */
export interface Chunk extends Extent {
  codec: number;
  entries: number;
  /** Given only when some rows are skipped. */
  offsetIndex?: Extent;
}

/** The requested columns of one row group. `chunks` match `leaves`, which are those of `shapes` in order. */
export interface Part {
  fields: Field[];
  shapes: Shape[];
  leaves: Leaf[];
  chunks: Chunk[];
  rows: number;
  ranges: RowRange[];
}

export function planParts(source: OpenFile, { columns, filter }: FooterRequest): FooterPlan<Part> {
  const { file, metadata, schema } = source;
  const names = new Set(columns);
  const fields = schema.fields.filter(({ name }) => names.has(name));
  const shapes = schema.shapes.filter((_, i) => names.has(schema.fields[i].name));
  const positions = shapes.flatMap(leavesOf);
  const leaves = positions.map((position) => schema.leaves[position]);
  for (const { unsupported, name } of leaves) {
    if (unsupported)
      throw new RowraceError('UNSUPPORTED', `${unsupported}; leave it out with .select()`, { column: name });
  }

  const pruner = filter && new Pruner(source, filter);
  const groups = { skipped: 0, total: 0 };
  const parts: Part[] = [];
  for (const encoded of metadata.rowGroups) {
    const group = decodeRowGroup(encoded, schema.leaves.length, source.options);
    const { rows } = group;
    if (rows === 0) continue;
    groups.total++;
    const ranges = pruner?.rangesOf(group) ?? [[0, rows]];
    if (ranges.length === 0) {
      groups.skipped++;
      continue;
    }
    const skipsRows = ranges.length > 1 || ranges[0][0] > 0;
    const chunks = positions.map((position, i) => locateChunk(file, group.chunkAt(position), leaves[i], skipsRows));
    parts.push({ fields, shapes, leaves, chunks, rows, ranges });
  }
  return { parts, pruning: { 'row groups': groups, ...(pruner?.pages.total ? { pages: pruner.pages } : {}) } };
}

function locateChunk(file: ByteRanges, chunk: ColumnChunk, leaf: Leaf, skipsRows: boolean): Chunk {
  if (chunk.encryption) throw encrypted();
  if (chunk.filePath) {
    throw new RowraceError('UNSUPPORTED', 'this Parquet file only summarises others; read the files beside it');
  }
  if (chunk.metadata?.physical !== leaf.physical) throw corrupt('a column chunk does not have the type of its column');
  const { dataOffset, dictionaryOffset = 0, compressedSize: size, codec, entries } = chunk.metadata;
  // Some writers give 0 for a dictionary that is absent, or that lies at the offset of the data.
  const offset = dictionaryOffset > 0 ? Math.min(dictionaryOffset, dataOffset || dictionaryOffset) : dataOffset;
  if (!isInside(file, { offset, size })) throw corrupt('a column chunk lies outside the file');
  const offsetIndex = skipsRows ? extentOf(chunk.offsetIndexOffset, chunk.offsetIndexSize) : undefined;
  return { offset, size, codec, entries, offsetIndex };
}
