// The kernel memory in which one row group is read.
import type { ParquetKernel } from '../kernel.js';

/** Memory that lasts as long as the row group. The kernel's allocator is a stack, so a region grows by moving. */
export class Region {
  address = 0;
  capacity = -1;
  readonly #kernel: ParquetKernel;

  constructor(kernel: ParquetKernel) {
    this.#kernel = kernel;
  }

  /** Makes room for `size` bytes, of which the first `kept` stay as they are, and gives their address. */
  reserve(size: number, kept = 0): number {
    if (size > this.capacity) {
      const old = this.address;
      this.capacity = Math.max(size, 2 * this.capacity);
      this.address = this.#kernel.alloc(this.capacity);
      this.#kernel.bytes.copyWithin(this.address, old, old + kept);
    }
    return this.address;
  }

  /** Moves the bytes `from` up to `to` to the front. */
  shift(from: number, to: number): void {
    if (from < to) this.#kernel.bytes.copyWithin(this.address, this.address + from, this.address + to);
  }
}

/** Larger pages are never shared: a file has few columns of them, and they are slow to load again. */
const MAX_SHARED_BYTES = 2 << 20;

interface SharedRoom {
  address: number;
  holder?: PageRoom;
}

type Purpose = 'data' | 'dictionary';

/**
 * Every column of a row group is in the middle of a page, so thousands of columns hold more than memory should.
 * Past a budget, pages of about one size take turns in one room, and are loaded again when their turn comes.
 */
export class PagePool {
  /** The bytes of the current pages that take turns. */
  sharingBytes = 0;
  budget: number;
  readonly kernel: ParquetKernel;
  readonly #rooms: Record<Purpose, SharedRoom[]> = { data: [], dictionary: [] };

  constructor(kernel: ParquetKernel, budget: number) {
    this.kernel = kernel;
    this.budget = budget;
  }

  sharedRoom(purpose: Purpose, size: number): SharedRoom {
    const bits = 32 - Math.clz32(size);
    this.#rooms[purpose][bits] ??= { address: this.kernel.alloc(2 ** bits) };
    return this.#rooms[purpose][bits];
  }
}

/** Where one column keeps its data page, or its dictionary. */
export class PageRoom {
  readonly #pool: PagePool;
  readonly #purpose: Purpose;
  readonly #own: Region;
  #shared?: { room: SharedRoom; size: number; load(address: number): void };

  constructor(pool: PagePool, purpose: Purpose) {
    this.#pool = pool;
    this.#purpose = purpose;
    this.#own = new Region(pool.kernel);
  }

  /** Replaces the page by one that `load` writes, and gives its address, which stays the same until the next. */
  hold(size: number, load: (address: number) => void): number {
    const pool = this.#pool;
    pool.sharingBytes -= this.#shared?.size ?? 0;
    this.#shared = undefined;
    if (size > this.#own.capacity && size <= MAX_SHARED_BYTES) {
      if (size > pool.budget) {
        const room = pool.sharedRoom(this.#purpose, size);
        this.#shared = { room, size, load };
        pool.sharingBytes += size;
        room.holder = this;
        load(room.address);
        return room.address;
      }
      pool.budget -= size;
    }
    load(this.#own.reserve(size));
    return this.#own.address;
  }

  /** Loads the page again if another has taken its room. */
  restore(): void {
    if (!this.#shared || this.#shared.room.holder === this) return;
    this.#shared.room.holder = this;
    this.#shared.load(this.#shared.room.address);
  }
}
