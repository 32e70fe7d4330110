const FIRST_SLAB_BYTES = 4096;
const MAX_SLAB_BYTES = 1 << 20;

/** Gathers many pieces of a file into a few buffers, each of which can be given away. */
export class Output {
  /** The bytes written so far. */
  size = 0;
  readonly #full: Uint8Array[] = [];
  #slab: Uint8Array = new Uint8Array(0);
  #used = 0;

  write(bytes: Uint8Array): void {
    const fitting = Math.min(bytes.length, this.#slab.length - this.#used);
    this.#slab.set(bytes.subarray(0, fitting), this.#used);
    this.#used += fitting;
    this.size += bytes.length;
    if (fitting === bytes.length) return;
    if (this.#used > 0) this.#full.push(this.#slab);
    this.#used = bytes.length - fitting;
    const size = Math.max(this.#used, FIRST_SLAB_BYTES, Math.min(this.size, MAX_SLAB_BYTES));
    this.#slab = new Uint8Array(Buffer.allocUnsafeSlow(size).buffer);
    this.#slab.set(bytes.subarray(fitting));
  }

  finish(): Uint8Array[] {
    return this.#used > 0 ? [...this.#full, this.#slab.slice(0, this.#used)] : this.#full;
  }
}
