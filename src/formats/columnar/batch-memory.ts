import type { Column } from '../../columns/batch.js';
import { aligned } from '../../columns/buffers.js';
import type { Kernel } from '../../wasm/kernel.js';

const OWN_BUFFER_BYTES = 16 << 10;
const MAX_SLAB_BYTES = 1 << 20;

/**
 * Copies the buffers of one batch out of a kernel. Small ones share slabs, since thousands of ArrayBuffers are slow to
 * make, to send to another thread and to free.
 */
export class BatchMemory {
  readonly #kernel: Kernel<unknown>;
  #slab = new Uint8Array(0);
  #used = 0;

  constructor(kernel: Kernel<unknown>) {
    this.#kernel = kernel;
  }

  bytes(address: number, size: number): Uint8Array {
    if (size >= OWN_BUFFER_BYTES) return this.#kernel.copyOut(address, size);
    return this.#toSlab(this.#kernel.bytes.subarray(address, address + size));
  }

  /** The offsets of `length` values. */
  offsets(address: number, length: number): Int32Array {
    const { buffer, byteOffset } = this.bytes(address, 4 * length + 4);
    return new Int32Array(buffer, byteOffset, length + 1);
  }

  /** Moves the small buffers that a column has, its children's aside, into the slabs. */
  adopt(column: Column): Column {
    const { validity, values, offsets } = column;
    if (validity && validity.length < OWN_BUFFER_BYTES) column.validity = this.#toSlab(validity);
    if (values.length < OWN_BUFFER_BYTES) column.values = this.#toSlab(values);
    if (offsets && offsets.byteLength < OWN_BUFFER_BYTES) {
      const { buffer, byteOffset } = this.#toSlab(
        new Uint8Array(offsets.buffer, offsets.byteOffset, offsets.byteLength),
      );
      column.offsets = new Int32Array(buffer, byteOffset, offsets.length);
    }
    return column;
  }

  #toSlab(bytes: Uint8Array): Uint8Array {
    const room = aligned(bytes.length);
    if (this.#used + room > this.#slab.length) {
      this.#slab = new Uint8Array(Math.max(room, Math.min(2 * this.#slab.length, MAX_SLAB_BYTES)));
      this.#used = 0;
    }
    const copy = this.#slab.subarray(this.#used, this.#used + bytes.length);
    copy.set(bytes);
    this.#used += room;
    return copy;
  }
}
