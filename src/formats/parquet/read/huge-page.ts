// DuckDB puts a whole column in one page, of up to 100 MB. Such a page, if PLAIN and snappy, is read a piece at a time.
import { crc32 } from 'node:zlib';
import type { BlockDecompressor } from '../../../codecs/blocks.js';
import { corrupt } from '../errors.js';
import { Encoding, Physical } from '../metadata.js';
import { type DataPage, openDataPage } from './data-page.js';
import type { ColumnState, ValueDecoder } from './encodings.js';
import type { Leaf } from './leaf.js';
import { Region } from './memory.js';
import type { Page, Workspace } from './pages.js';

const HUGE_PAGE_BYTES = 4 << 20;
const PIECE_BYTES = 256 << 10;
/** As far back as the usual encoders copy from. A page that reaches further is loaded whole. */
const HISTORY_BYTES = 65_536;
const LONGEST_TAG_BYTES = 5;

/** Whole elements of a snappy block, by their place in the file, and the `size` of what they produce. */
interface Piece {
  start: number;
  end: number;
  size: number;
}

/** Gives undefined for a block that cannot be cut, or is damaged. kernels/codecs/snappy.ts describes the elements. */
function cutBlock({ file, options }: Workspace, page: Page): Piece[] | undefined {
  const buffer = Buffer.alloc(PIECE_BYTES + LONGEST_TAG_BYTES);
  const load = (offset: number): Buffer => {
    const bytes = buffer.subarray(0, Math.min(buffer.length, page.end - offset));
    file.readInto(bytes, offset);
    return bytes;
  };
  if (options.verifyChecksums && page.header.crc !== undefined) {
    let crc = 0;
    for (let offset = page.start; offset < page.end; offset += buffer.length) crc = crc32(load(offset), crc);
    if (crc !== page.header.crc >>> 0) return undefined;
  }
  const pieces: Piece[] = [];
  let start = page.start + load(page.start).findIndex((byte) => byte < 0x80) + 1;
  let produced = 0;
  while (start < page.end) {
    const limit = Math.min(PIECE_BYTES, load(start).length);
    let [at, size] = [0, 0];
    while (at < limit && size < PIECE_BYTES) {
      const tag = buffer[at++];
      const kind = tag & 3;
      const length = (tag >>> 2) + 1;
      if (kind === 3) return undefined;
      if (kind > 0) {
        size += kind === 1 ? ((tag >>> 2) & 7) + 4 : length;
        at += kind;
      } else {
        const literal = length > 60 ? buffer.readUIntLE(at, length - 60) + 1 : length;
        size += literal;
        at += literal + Math.max(0, length - 60);
      }
    }
    pieces.push({ start, end: start + at, size });
    start += at;
    produced += size;
  }
  return start === page.end && produced === page.header.uncompressedSize ? pieces : undefined;
}

/** The bytes `start` up to `end` of a page, in the kernel's memory. */
class Window {
  start = 0;
  end = 0;
  readonly #workspace: Workspace;
  readonly #codec: BlockDecompressor;
  readonly #pieces: Piece[];
  readonly #region: Region;
  readonly #history = new Uint8Array(HISTORY_BYTES);

  constructor(workspace: Workspace, codec: BlockDecompressor, pieces: Piece[], region: Region) {
    this.#workspace = workspace;
    this.#codec = codec;
    this.#pieces = pieces;
    this.#region = region;
  }

  /** Adds the next piece. It is made a block of its own, which starts with the history as a literal. */
  extend(): void {
    const piece = this.#pieces.shift();
    if (!piece) throw corrupt('the values of a page are cut short');
    const { file, kernel, scratch } = this.#workspace;
    const size = HISTORY_BYTES + piece.size;
    const head = [0, 7, 14, 21].map((shift) => (size >>> shift) | 0x80).concat(size >>> 28, 61 << 2, 0xff, 0xff);
    const blockSize = head.length + HISTORY_BYTES + piece.end - piece.start;
    const kept = this.end - this.start;
    this.#region.shift(this.start - this.#region.address, this.end - this.#region.address);
    this.start = this.#region.reserve(kept + piece.size, kept);
    this.end = this.start + kept + piece.size;
    const at = scratch.reserve(blockSize + size);
    const block = kernel.bytes.subarray(at, at + blockSize);
    const output = kernel.bytes.subarray(at + blockSize, at + blockSize + size);
    block.set(head);
    block.set(this.#history, head.length);
    file.readInto(block.subarray(head.length + HISTORY_BYTES), piece.start);
    this.#codec.decompress(block, output);
    kernel.bytes.set(output.subarray(HISTORY_BYTES), this.start + kept);
    this.#history.set(output.subarray(piece.size));
  }

  require(size: number): void {
    while (this.end - this.start < size) this.extend();
  }
}

function plainValues({ kernel, values, physical }: ColumnState, window: Window, valueBytes: number): ValueDecoder {
  function readFixed(count: number): void {
    window.require(count * values.width);
    const target = values.append(count);
    kernel.bytes.copyWithin(target, window.start, window.start + count * values.width);
    window.start += count * values.width;
  }
  function readByteArrays(count: number): void {
    const offsets = values.nextOffsets(count);
    const measure = (): number => kernel.exports.measureByteArrays(window.start, window.end, count, offsets);
    let bytes = measure();
    for (; bytes < 0; bytes = measure()) window.extend();
    values.append(count, bytes);
    kernel.exports.decodeByteArrays(window.start, count, offsets, values.data);
    window.start += bytes + 4 * count;
  }
  return physical === Physical.BYTE_ARRAY ? { valueBytes, read: readByteArrays } : { valueBytes, read: readFixed };
}

/** Opens a column's snappy pages, where they are huge and of a kind that can be read in pieces. */
export class HugePages {
  readonly #workspace: Workspace;
  readonly #codec: BlockDecompressor;
  readonly #levels: Region;
  readonly #values: Region;

  constructor(workspace: Workspace, codec: BlockDecompressor) {
    this.#workspace = workspace;
    this.#codec = codec;
    this.#levels = new Region(workspace.kernel);
    this.#values = new Region(workspace.kernel);
  }

  static suits({ header: { data, dataV2, uncompressedSize } }: Page, leaf: Leaf): boolean {
    if (!data || dataV2 || uncompressedSize < HUGE_PAGE_BYTES || leaf.physical === Physical.BOOLEAN) return false;
    const hasSizedLevels =
      (leaf.maxRepetition === 0 || data.repetitionEncoding === Encoding.RLE) &&
      (leaf.maxDefinition === 0 || data.definitionEncoding === Encoding.RLE);
    return data.encoding === Encoding.PLAIN && hasSizedLevels;
  }

  open(page: Page, leaf: Leaf, column: ColumnState, levelStates: number): DataPage | undefined {
    const { kernel } = this.#workspace;
    const pieces = cutBlock(this.#workspace, page);
    if (!pieces) return undefined;
    const window = new Window(this.#workspace, this.#codec, pieces, this.#values);
    let levelBytes = 0;
    for (const max of [leaf.maxRepetition, leaf.maxDefinition]) {
      if (max === 0) continue;
      window.require(levelBytes + 4);
      levelBytes += 4 + new DataView(kernel.bytes.buffer).getUint32(window.start + levelBytes, true);
    }
    window.require(levelBytes);
    const address = this.#levels.reserve(levelBytes);
    kernel.bytes.copyWithin(address, window.start, window.start + levelBytes);
    window.start += levelBytes;
    const opened = openDataPage({ ...page.header, uncompressedSize: levelBytes }, address, leaf, column, levelStates);
    return {
      ...opened,
      values: plainValues(column, window, (page.header.uncompressedSize - levelBytes) / opened.left),
    };
  }
}
