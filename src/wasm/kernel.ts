import { readFileSync } from 'node:fs';
import { RowraceError } from '../errors.js';

const PAGE_BYTES = 65_536;
/** Addresses stay below 2 GiB, so they are positive 32-bit integers on both sides. */
const MAX_ADDRESS = 2 ** 31 - PAGE_BYTES;
/** Slack after every allocation, so that a SIMD load or store may run past the last value. */
const PADDING_BYTES = 64;
/** Memory never shrinks, so an instance that one huge value has grown past this is left to the collector. */
const MAX_IDLE_BYTES = 256 << 20;

interface Runtime {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  heapBase(): number;
}

const modules = new Map<string, WebAssembly.Module>();
/** A kernel's memory never shrinks. So only the first few small instances are kept for good; the collector may take the rest. */
const idle = new Map<string, { deref(): Kernel<unknown> | undefined }[]>();
const [KEPT_INSTANCES, KEPT_BYTES] = [4, 64 << 20];

/**
 * An instance of `kernels/NAME/index.ts`, with a stack allocator over its memory.
 * `alloc` and `put` may grow the memory, which empties every view made before: read `bytes` and its kin afresh.
 */
export class Kernel<Exports> {
  readonly exports: Exports;
  bytes!: Uint8Array<ArrayBuffer>;
  int32s!: Int32Array<ArrayBuffer>;
  float64s!: Float64Array<ArrayBuffer>;
  /** The next free address. Save it and assign it back to free all that was allocated in between. */
  top: number;
  readonly #name: string;
  readonly #runtime: Runtime;

  private constructor(name: string) {
    let module = modules.get(name);
    if (!module) {
      module = new WebAssembly.Module(readFileSync(new URL(`./${name}.wasm`, import.meta.url)));
      modules.set(name, module);
    }
    const { exports } = new WebAssembly.Instance(module, {});
    this.#name = name;
    this.#runtime = exports as Runtime;
    this.exports = exports as Exports;
    this.top = this.#runtime.heapBase();
    this.#refreshViews();
  }

  /** Takes an idle instance, or makes one. Its memory holds whatever its last user left there. */
  static acquire<Exports>(name: string): Kernel<Exports> {
    for (const instances = idle.get(name) ?? []; instances.length > 0; ) {
      const kernel = instances.pop()?.deref();
      if (kernel) return kernel as Kernel<Exports>;
    }
    return new Kernel<Exports>(name);
  }

  /** Runs synchronous `work` on an instance of its own. */
  static use<Exports, Result>(name: string, work: (kernel: Kernel<Exports>) => Result): Result {
    const kernel = Kernel.acquire<Exports>(name);
    try {
      return work(kernel);
    } finally {
      kernel.release();
    }
  }

  /** Frees every allocation and hands the instance back. */
  release(): void {
    if (this.bytes.length > MAX_IDLE_BYTES) return;
    this.top = this.#runtime.heapBase();
    const instances = idle.get(this.#name) ?? [];
    const isKept = instances.length < KEPT_INSTANCES && this.bytes.length <= KEPT_BYTES;
    instances.push(isKept ? { deref: () => this } : new WeakRef(this));
    idle.set(this.#name, instances);
  }

  /** Reserves `size` bytes, aligned to 16 and not cleared. */
  alloc(size: number): number {
    const address = (this.top + 15) & ~15;
    const end = address + size + PADDING_BYTES;
    if (!(size >= 0 && end <= MAX_ADDRESS)) {
      throw new RowraceError('LIMIT_EXCEEDED', `${size} bytes are more than can be worked on at once (2 GiB)`);
    }
    if (end > this.bytes.length) {
      // Each growth costs a garbage collection, and untouched pages cost nothing, so grow generously.
      const target = Math.min(MAX_ADDRESS, Math.max(end * 1.5, 8 << 20));
      this.#runtime.memory.grow(Math.ceil((target - this.bytes.length) / PAGE_BYTES));
      this.#refreshViews();
    }
    this.top = end;
    return address;
  }

  allocZeroed(size: number): number {
    const address = this.alloc(size);
    this.bytes.fill(0, address, address + size);
    return address;
  }

  /** Copies `data` in, and gives its address. */
  put(data: ArrayBufferView): number {
    const address = this.alloc(data.byteLength);
    this.bytes.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), address);
    return address;
  }

  /** Copies bytes out, into a buffer of their own. */
  copyOut(address: number, size: number): Uint8Array<ArrayBuffer> {
    return this.bytes.slice(address, address + size);
  }

  #refreshViews(): void {
    const { buffer } = this.#runtime.memory;
    this.bytes = new Uint8Array(buffer);
    this.int32s = new Int32Array(buffer);
    this.float64s = new Float64Array(buffer);
  }
}
