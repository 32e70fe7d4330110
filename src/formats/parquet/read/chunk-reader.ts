// Reads one column of one row group, a few rows at a time.
import type { DenseValues } from '../../columnar/dense.js';
import { overLimit } from '../../columnar/errors.js';
import type { PageDecompressor } from '../compression.js';
import { corrupt } from '../errors.js';
import { Codec, Encoding, type PageLocation, PageType, Physical } from '../metadata.js';
import { type DataPage, openDataPage } from './data-page.js';
import { type ColumnState, type Dictionary, STATE_BYTES } from './encodings.js';
import { readPageLocations } from './footer.js';
import { HugePages } from './huge-page.js';
import type { Leaf } from './leaf.js';
import { PageRoom, Region } from './memory.js';
import { loadPage, type Page, readPageHeader, type Workspace } from './pages.js';
import type { Chunk } from './plan.js';
import { ValueBuffer } from './value-buffer.js';

/** How far a repeated column reads ahead, since its rows have any number of entries. */
const MIN_LIST_STEP = 256;
const SKIP_STEP = { rows: 1 << 14, bytes: 1 << 20 };

/** Some whole rows of a leaf, in the kernel's memory. The levels are a byte for each entry, if the leaf has them. */
export interface Entries {
  leaf: Leaf;
  count: number;
  repetition: number;
  definition: number;
  values: DenseValues;
}

export class ChunkReader {
  readonly leaf: Leaf;
  readonly #workspace: Workspace;
  readonly #chunk: Chunk;
  readonly #codec: PageDecompressor;
  readonly #locations: PageLocation[];
  readonly #column: ColumnState;
  readonly #levelStates: number;
  readonly #dataRoom: PageRoom;
  readonly #dictionaryRoom: PageRoom;
  readonly #repetition: Region;
  readonly #definition: Region;
  #page?: DataPage;
  #hugePages?: HugePages;
  /** Where the next page starts in the file. */
  #position: number;
  #nextLocation = 0;
  /** At least as many entries as the pages from `#position` on hold. */
  #entriesAhead: number;
  /** The first row that is buffered, how many rows start in the buffer, and its entries. */
  #row = 0;
  #rowsStarted = 0;
  #entries = 0;

  constructor(workspace: Workspace, leaf: Leaf, chunk: Chunk, codec: PageDecompressor, rows: number) {
    const { file, options, kernel, pool, scratch } = workspace;
    this.leaf = leaf;
    this.#workspace = workspace;
    this.#chunk = chunk;
    this.#codec = codec;
    this.#locations = chunk.offsetIndex ? readPageLocations(file, chunk.offsetIndex, rows, options) : [];
    this.#levelStates = kernel.alloc(4 * STATE_BYTES);
    this.#column = {
      kernel,
      scratch,
      physical: leaf.physical,
      values: new ValueBuffer(workspace, leaf.width),
      state: this.#levelStates + 2 * STATE_BYTES,
      previous: new Region(kernel),
    };
    this.#dataRoom = new PageRoom(pool, 'data');
    this.#dictionaryRoom = new PageRoom(pool, 'dictionary');
    this.#repetition = new Region(kernel);
    this.#definition = new Region(kernel);
    this.#position = chunk.offset;
    this.#entriesAhead = chunk.entries;
  }

  /** About what the buffered entries will take in a batch. */
  get bufferedBytes(): number {
    const { width } = this.leaf;
    return width > 0 ? this.#entries * width : this.#entries * 4 + this.#column.values.bytes;
  }

  /** Buffers `rows` rows, or fewer if they take more than `maxBytes`, and gives their number, which is at least 1. */
  fill(rows: number, maxBytes: number): number {
    const { maxPageBytes } = this.#workspace.options;
    for (;;) {
      // A list may go on in the next entry, even in the next page.
      const whole = this.leaf.maxRepetition > 0 ? this.#rowsStarted - 1 : this.#rowsStarted;
      if (whole >= rows || (whole > 0 && this.bufferedBytes >= maxBytes)) return Math.min(whole, rows);
      if (whole <= 0 && this.bufferedBytes > maxPageBytes) {
        throw overLimit(`one row holds at least ${this.bufferedBytes} bytes`, 'maxPageBytes', maxPageBytes);
      }
      const page = this.#page?.left ? this.#page : this.#nextDataPage();
      if (!page) break;
      const wanted = this.leaf.maxRepetition > 0 ? Math.max(rows - whole, MIN_LIST_STEP) : rows - whole;
      const fitting = Math.ceil(Math.min(maxBytes, maxPageBytes / 2) / (this.leaf.width || page.values.valueBytes + 4));
      this.#decode(page, Math.min(page.left, wanted, fitting));
    }
    if (this.#rowsStarted === 0) throw corrupt('a column has fewer rows than its row group');
    return Math.min(this.#rowsStarted, rows);
  }

  /** The first `rows` rows that are buffered. They stay until they are dropped. */
  peek(rows: number): Entries {
    const { leaf } = this;
    const { exports } = this.#workspace.kernel;
    const repetition = this.#repetition.address;
    const definition = this.#definition.address;
    const count = leaf.maxRepetition > 0 ? exports.entriesOfRows(repetition, this.#entries, rows) : rows;
    const { values } = this.#column;
    const present = values.count - this.#valuesAmong(definition + count, this.#entries - count);
    return { leaf, count, repetition, definition, values: values.first(present) };
  }

  drop(rows: number, { count, values }: Entries = this.peek(rows)): void {
    if (this.leaf.maxRepetition > 0) this.#repetition.shift(count, this.#entries);
    if (this.leaf.maxDefinition > 0) this.#definition.shift(count, this.#entries);
    this.#column.values.drop(values.count);
    this.#entries -= count;
    this.#rowsStarted -= rows;
    this.#row += rows;
  }

  /** Moves on to `row`. With a page index, the pages in between are not read. */
  seek(row: number): void {
    const locations = this.#locations;
    while (locations[this.#nextLocation]?.firstRow <= row) this.#nextLocation++;
    const target = locations[this.#nextLocation - 1];
    if (target?.offset >= this.#position && target.firstRow > this.#row) {
      // Whatever precedes the first data page is the dictionary.
      if (this.#position < locations[0].offset) this.#nextPage();
      this.drop(this.#rowsStarted);
      this.#page = undefined;
      this.#position = target.offset;
      this.#row = target.firstRow;
    }
    while (this.#row < row) this.drop(this.fill(Math.min(row - this.#row, SKIP_STEP.rows), SKIP_STEP.bytes));
  }

  /** Checks, after the row group's last row, that the column has no more. */
  finish(): void {
    if (this.#entries > 0 || this.#page?.left) throw corrupt('a column has more rows than its row group');
  }

  #valuesAmong(definition: number, entries: number): number {
    const { maxDefinition } = this.leaf;
    return maxDefinition > 0 ? this.#workspace.kernel.exports.countLevel(definition, entries, maxDefinition) : entries;
  }

  #decode(page: DataPage, count: number): void {
    const { kernel } = this.#workspace;
    this.#dictionaryRoom.restore();
    this.#dataRoom.restore();
    const buffered = this.#entries;
    let rows = count;
    if (page.repetition) {
      const levels = this.#repetition.reserve(buffered + count, buffered);
      page.repetition(count, levels + buffered);
      if (kernel.bytes[levels] !== 0) throw corrupt('a column starts in the middle of a list');
      rows = kernel.exports.countLevel(levels + buffered, count, 0);
    }
    page.definition?.(count, this.#definition.reserve(buffered + count, buffered) + buffered);
    const present = this.#valuesAmong(this.#definition.address + buffered, count);
    if (present > 0) page.values.read(present);
    page.left -= count;
    this.#entries += count;
    this.#rowsStarted += rows;
  }

  #nextDataPage(): DataPage | undefined {
    while (this.#entriesAhead > 0 && this.#position < this.#chunk.offset + this.#chunk.size) {
      this.#nextPage();
      if (this.#page?.left) return this.#page;
    }
    return undefined;
  }

  /** Pages of other types than these may be passed over. */
  #nextPage(): void {
    const page = readPageHeader(this.#workspace, this.#position, this.#chunk.offset + this.#chunk.size);
    const { header } = page;
    this.#position = page.end;
    if (header.type === PageType.DICTIONARY) {
      this.#column.dictionary = this.#readDictionary(page);
    } else if (header.type === PageType.DATA || header.type === PageType.DATA_V2) {
      this.#page = this.#openInPieces(page) ?? this.#openWhole(page);
      this.#entriesAhead -= this.#page.left;
      if (this.#entriesAhead < 0) throw corrupt('a page has more values than its column chunk');
    }
  }

  #openInPieces(page: Page): DataPage | undefined {
    if (this.#chunk.codec !== Codec.snappy || !HugePages.suits(page, this.leaf)) return undefined;
    this.#hugePages ??= new HugePages(this.#workspace, this.#codec);
    return this.#hugePages.open(page, this.leaf, this.#column, this.#levelStates);
  }

  #openWhole(page: Page): DataPage {
    const load = (at: number): void => loadPage(this.#workspace, this.#codec, page, at);
    const { compressedSize, uncompressedSize } = page.header;
    const address = this.#dataRoom.hold(Math.max(compressedSize, uncompressedSize), load);
    return openDataPage(page.header, address, this.leaf, this.#column, this.#levelStates);
  }

  #readDictionary(page: Page): Dictionary {
    const { kernel } = this.#workspace;
    const { width, physical } = this.leaf;
    const { uncompressedSize: size, dictionary: { entries: count = -1, encoding } = {} } = page.header;
    const isPlain = encoding === Encoding.PLAIN || encoding === Encoding.PLAIN_DICTIONARY;
    if (!isPlain || physical === Physical.BOOLEAN || count < 0 || count * (width || 4) > size) {
      throw corrupt('a dictionary page has no valid header');
    }
    const offsetsAt = 4 * Math.ceil(size / 4);
    const room = Math.max(page.header.compressedSize, width > 0 ? size : offsetsAt + 4 * count + 4);
    const address = this.#dictionaryRoom.hold(room, (at) => {
      loadPage(this.#workspace, this.#codec, page, at);
      if (width > 0) return;
      kernel.int32s[(at + offsetsAt) >>> 2] = 0;
      if (kernel.exports.measureByteArrays(at, at + size, count, at + offsetsAt) < 0)
        throw corrupt('a dictionary is cut short');
    });
    const offsets = address + offsetsAt;
    return { count, page: address, offsets, longest: width || kernel.exports.longestValue(offsets, count) };
  }
}
