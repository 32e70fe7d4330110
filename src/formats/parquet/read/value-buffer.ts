import type { DenseValues } from '../../columnar/dense.js';
import { overLimit } from '../../columnar/errors.js';
import { Region } from './memory.js';
import type { Workspace } from './pages.js';

/** The values of one column that are decoded but not yet in a batch, in their physical type. */
export class ValueBuffer {
  count = 0;
  bytes = 0;
  /** 0 for byte arrays. */
  readonly width: number;
  readonly #workspace: Workspace;
  readonly #data: Region;
  readonly #offsets: Region;

  constructor(workspace: Workspace, width: number) {
    this.width = width;
    this.#workspace = workspace;
    this.#data = new Region(workspace.kernel);
    this.#offsets = new Region(workspace.kernel);
    this.#data.reserve(0);
    this.nextOffsets(0);
  }

  /** The address that offsets count from. */
  get data(): number {
    return this.#data.address;
  }

  /** Where the offsets of `count` more values go. The first, which is the end of the last value, is set. */
  nextOffsets(count: number): number {
    const kept = this.width === 0 ? 4 * this.count : 0;
    const address = this.#offsets.reserve(kept + 4 * count + 4, kept) + kept;
    this.#workspace.kernel.int32s[address >>> 2] = this.bytes;
    return address;
  }

  /** Adds `count` values, and gives the address at which to write their bytes. */
  append(count: number, bytes = count * this.width): number {
    const { maxPageBytes } = this.#workspace.options;
    if (bytes > maxPageBytes) throw overLimit(`the values of a page take ${bytes} bytes`, 'maxPageBytes', maxPageBytes);
    const address = this.#data.reserve(this.bytes + bytes, this.bytes) + this.bytes;
    this.count += count;
    this.bytes += bytes;
    return address;
  }

  first(count: number): DenseValues {
    return { count, data: this.data, offsets: this.width === 0 ? this.#offsets.address : 0, width: this.width };
  }

  drop(count: number): void {
    const { kernel } = this.#workspace;
    let bytes = count * this.width;
    if (this.width === 0) {
      bytes = kernel.int32s[(this.#offsets.address >>> 2) + count];
      this.#offsets.shift(4 * count, 4 * this.count + 4);
      kernel.exports.shiftOffsets(this.#offsets.address, this.count - count + 1, -bytes);
    }
    this.#data.shift(bytes, this.bytes);
    this.count -= count;
    this.bytes -= bytes;
  }
}
