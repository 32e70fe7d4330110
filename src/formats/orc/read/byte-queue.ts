/** Bytes that are added at one end and dropped at the other, in one buffer that is reused. */
export class ByteQueue {
  #bytes = new Uint8Array(0);
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  /** Valid until the next `append`. */
  view(): Uint8Array {
    return this.#bytes.subarray(this.#start, this.#end);
  }

  append(bytes: Uint8Array): void {
    if (this.#end + bytes.length > this.#bytes.length) {
      const held = this.view();
      const needed = held.length + bytes.length;
      if (needed > this.#bytes.length) this.#bytes = new Uint8Array(needed + held.length);
      this.#bytes.set(held);
      this.#start = 0;
      this.#end = held.length;
    }
    this.#bytes.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  drop(size: number): void {
    this.#start += size;
  }

  clear(): void {
    this.#start = this.#end;
  }
}
