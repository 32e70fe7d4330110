import type { Output } from '../../columnar/output.js';
import { type OrcKernel, withScratch } from '../kernel.js';
import { Encoding, StreamKind, type StreamName } from '../metadata.js';
import { type Chunking, writeChunks } from './chunks.js';

/** Where each row group starts among a column's entries or values, and where the last one ends. */
export type Starts = number[];

/** Encodes the values `from` up to `to` at `out`, and gives the end of what it wrote. */
type Encode = (from: number, to: number, out: number) => number;

export interface StreamSettings extends Chunking {
  /** Whether integers are packed to widths that suit an entropy coder. */
  aligned: boolean;
}

/** Writes the streams of one column of a stripe. Each row group starts a new run, so none is entered halfway. */
export class ColumnStreams {
  readonly written: { kind: number; length: number }[] = [];
  /** For each row group, the positions in the streams so far. */
  readonly positions: number[][];
  encoding: { kind: number; dictionarySize?: number } = { kind: Encoding.direct };
  readonly #kernel: OrcKernel;
  readonly #output: Output;
  readonly #settings: StreamSettings;

  constructor(kernel: OrcKernel, output: Output, settings: StreamSettings, groups: number) {
    this.#kernel = kernel;
    this.#output = output;
    this.#settings = settings;
    this.positions = Array.from({ length: groups }, () => []);
  }

  /** `offsets` are in bytes. Unless `indexed`, the row index has no positions for the stream. */
  raw(name: StreamName, address: number, offsets: Starts, indexed = true): void {
    const before = this.#output.size;
    const bytes = this.#kernel.bytes.subarray(address, address + (offsets.at(-1) as number));
    const positions = writeChunks(this.#output, bytes, this.#settings, indexed ? offsets.slice(0, -1) : []);
    for (const [group, numbers] of positions.entries()) this.positions[group].push(...numbers);
    this.written.push({ kind: StreamKind[name], length: this.#output.size - before });
  }

  encoded(name: StreamName, starts: Starts, maxValueBytes: number, encode: Encode, indexed = true): void {
    withScratch(this.#kernel, () => {
      const out = this.#kernel.alloc(maxValueBytes * (starts.at(-1) as number));
      const offsets = [0];
      for (let i = 1; i < starts.length; i++)
        offsets.push(encode(starts[i - 1], starts[i], out + offsets[i - 1]) - out);
      this.raw(name, out, offsets, indexed);
    });
  }

  /** `values` are of 64 bits. */
  integers(name: StreamName, values: number, starts: Starts, { signed = false, indexed = true } = {}): void {
    const { encodeIntegers } = this.#kernel.exports;
    const { aligned } = this.#settings;
    const encode: Encode = (from, to, out) => encodeIntegers(values + 8 * from, to - from, out, signed, aligned);
    this.encoded(name, starts, 12, encode, indexed);
    if (indexed) this.#addPosition(() => 0);
    this.encoding = { kind: Encoding.directV2 };
  }

  /** The distances between 32-bit `offsets`. */
  lengths(offsets: number, starts: Starts, indexed = true): void {
    withScratch(this.#kernel, () => {
      const count = starts.at(-1) as number;
      const lengths = this.#kernel.alloc(8 * count);
      this.#kernel.exports.lengthsOf(offsets, count, lengths);
      this.integers('length', lengths, starts, { indexed });
    });
  }

  bytes(name: StreamName, values: number, starts: Starts): void {
    this.encoded(name, starts, 2, (from, to, out) =>
      this.#kernel.exports.encodeByteRuns(values + from, to - from, out),
    );
    this.#addPosition(() => 0);
  }

  /** `flags` are bytes that are 0 or 1. */
  flags(name: StreamName, flags: number, starts: Starts): void {
    const count = starts.at(-1) as number;
    const packed = this.#kernel.alloc(Math.ceil(count / 8));
    this.#kernel.exports.packFlags(flags, count, packed);
    this.bytes(name, packed, [...starts.slice(0, -1).map((start) => start >> 3), Math.ceil(count / 8)]);
    this.#addPosition((group) => starts[group] & 7);
  }

  #addPosition(of: (group: number) => number): void {
    for (const [group, numbers] of this.positions.entries()) numbers.push(of(group));
  }
}
