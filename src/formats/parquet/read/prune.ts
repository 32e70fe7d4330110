// Finds the rows of a row group that a filter might match: by its statistics, its bloom filters and its page index.
import { columnRefs } from '../../../filter/inspect.js';
import type { ColumnRef, ColumnStatistics, Predicate } from '../../../filter/predicate.js';
import { mightMatch } from '../../../filter/statistics.js';
import type { Field } from '../../../schema/types.js';
import type { ByteRanges } from '../../format.js';
import { corrupt } from '../errors.js';
import type { ParquetReadOptions } from '../format.js';
import { ColumnIndex, type FileMetadata } from '../metadata.js';
import { bloomFilterAt } from './bloom-filter.js';
import { extentOf, readPageLocations, readStructure, type StoredGroup } from './footer.js';
import type { Leaf } from './leaf.js';
import type { FileSchema, Shape } from './schema.js';
import { chunkStatistics, hasOrderedBounds, pageStatistics } from './statistics.js';

/** Rows `start` up to `end` of a row group. */
export type RowRange = [start: number, end: number];

export interface OpenFile {
  file: ByteRanges;
  metadata: FileMetadata;
  schema: FileSchema;
  options: ParquetReadOptions;
}

/** A leaf that the filter tests. */
interface Tested {
  leaf: Leaf;
  position: number;
  ordered: boolean;
}

interface Page {
  firstRow: number;
  statistics: ColumnStatistics;
  wanted: boolean;
}

export class Pruner {
  /** The pages of the filter's columns, in the row groups that were not skipped whole. */
  readonly pages = { skipped: 0, total: 0 };
  readonly #source: OpenFile;
  readonly #filter: Predicate;
  readonly #tested: Tested[] = [];
  /** Positions in `#tested`, by a column's path as JSON. */
  readonly #byPath = new Map<string, number>();

  constructor(source: OpenFile, filter: Predicate) {
    this.#source = source;
    this.#filter = filter;
    const { schema, metadata } = source;
    for (const { path } of columnRefs(filter)) {
      const position = findLeaf(schema.fields, schema.shapes, path);
      if (position === undefined) continue;
      const leaf = schema.leaves[position];
      this.#byPath.set(JSON.stringify(path), this.#tested.length);
      this.#tested.push({ leaf, position, ordered: hasOrderedBounds(metadata, leaf, position) });
    }
  }

  rangesOf(group: StoredGroup): RowRange[] {
    const chunks = this.#tested.map(({ position }) => group.chunkAt(position).metadata);
    const known = this.#tested.map(({ leaf, ordered }, i) =>
      chunkStatistics(leaf, ordered, chunks[i]?.statistics ?? {}, group.rows),
    );
    if (!this.#mightMatch(known)) return [];
    const withBloomFilters = this.#tested.map(({ leaf }, i) => {
      const offset = chunks[i]?.bloomFilterOffset;
      return offset ? { ...known[i], mightContain: bloomFilterAt(this.#source.file, offset, leaf) } : known[i];
    });
    return this.#mightMatch(withBloomFilters) ? this.#rangesByPages(group, known) : [];
  }

  #mightMatch(known: ColumnStatistics[]): boolean {
    return mightMatch(this.#filter, ({ path }: ColumnRef) => known[this.#byPath.get(JSON.stringify(path)) ?? -1]);
  }

  /** Tests each run of rows within which no column starts a page. */
  #rangesByPages(group: StoredGroup, known: ColumnStatistics[]): RowRange[] {
    const indexed = this.#tested.map((tested) => this.#readPages(group, tested));
    const borders = new Set([0, ...indexed.flat().map((page) => page.firstRow), group.rows]);
    const [, ...ends] = [...borders].sort((a, b) => a - b);
    const current = indexed.map(() => 0);
    const ranges: RowRange[] = [];
    for (const [i, end] of ends.entries()) {
      const start = ends[i - 1] ?? 0;
      const pages = indexed.map((all, column): Page | undefined => {
        while (all[current[column] + 1]?.firstRow <= start) current[column]++;
        return all[current[column]];
      });
      if (!this.#mightMatch(pages.map((page, column) => page?.statistics ?? known[column]))) continue;
      for (const page of pages) if (page) page.wanted = true;
      const last = ranges.at(-1);
      if (last?.[1] === start) last[1] = end;
      else ranges.push([start, end]);
    }
    for (const { wanted } of indexed.flat()) {
      this.pages.total++;
      if (!wanted) this.pages.skipped++;
    }
    return ranges;
  }

  /** None, when the chunk has no page index. */
  #readPages({ chunkAt, rows }: StoredGroup, { leaf, position, ordered }: Tested): Page[] {
    const { file, options } = this.#source;
    const chunk = chunkAt(position);
    const offsetIndex = extentOf(chunk.offsetIndexOffset, chunk.offsetIndexSize);
    const columnIndex = extentOf(chunk.columnIndexOffset, chunk.columnIndexSize);
    if (!offsetIndex || !columnIndex || chunk.encryption) return [];
    const locations = readPageLocations(file, offsetIndex, rows, options);
    const index = readStructure(file, ColumnIndex, 'a page index', columnIndex, options);
    if ([index.nullPages, index.mins, index.maxes].some(({ length }) => length !== locations.length)) {
      throw corrupt('the two page indexes of a column disagree');
    }
    return locations.map(({ firstRow }, page) => {
      const pageRows = (locations[page + 1]?.firstRow ?? rows) - firstRow;
      return { firstRow, statistics: pageStatistics(leaf, ordered, index, page, pageRows), wanted: false };
    });
  }
}

/** The position of the leaf that a path through structs leads to. */
function findLeaf(fields: Field[], shapes: Shape[], [name, ...rest]: string[]): number | undefined {
  const index = fields.findIndex((field) => field.name === name);
  if (index < 0) return undefined;
  const { type } = fields[index];
  const { leaf, children } = shapes[index];
  if (rest.length > 0) return type.kind === 'struct' ? findLeaf(type.fields, children, rest) : undefined;
  return children.length === 0 ? leaf : undefined;
}
