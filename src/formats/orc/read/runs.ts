import { corrupt } from '../errors.js';
import { type OrcKernel, withScratch } from '../kernel.js';
import { ByteQueue } from './byte-queue.js';
import type { ByteStream, Positions } from './streams.js';

const MAX_RUN_VALUES = 512;
/** More than a run of any encoding takes. */
const MAX_RUN_BYTES = 4608;
/** The values decoded in one call, which keeps the kernel's work within the processor's cache. */
const STEP_VALUES = 8192;

/** How a stream's values are encoded, and the bytes that each is to have. Flags are bytes that are 0 or 1. */
type RunFormat = 'flags' | 'bytes' | { version: 1 | 2; signed: boolean; width: number };

/** The values of a run-length encoded stream. A view that it gives is valid until its next call. */
export class RunReader {
  readonly #kernel: OrcKernel;
  readonly #stream: ByteStream;
  readonly #format: RunFormat;
  readonly #width: number;
  readonly #decoded = new ByteQueue();
  /** The values that a seek passed over and that are still to be decoded. */
  #skipped = 0;

  constructor(kernel: OrcKernel, stream: ByteStream, format: RunFormat) {
    this.#kernel = kernel;
    this.#stream = stream;
    this.#format = format;
    this.#width = typeof format === 'string' ? 1 : format.width;
  }

  seek(positions: Positions): void {
    this.#stream.seek(positions);
    this.#decoded.clear();
    this.#skipped = this.#format === 'flags' ? positions() * 8 + positions() : positions();
    if (this.#skipped > 4 * MAX_RUN_VALUES) throw corrupt('a row index points outside its run');
  }

  peek(count: number): Uint8Array {
    if (count === 0) return new Uint8Array(0);
    const needed = (): number => this.#skipped + count - this.#decoded.length / this.#width;
    while (needed() > 0) withScratch(this.#kernel, () => this.#decode(Math.min(needed(), STEP_VALUES)));
    this.#decoded.drop(this.#skipped * this.#width);
    this.#skipped = 0;
    return this.#decoded.view().subarray(0, count * this.#width);
  }

  take(count: number): Uint8Array {
    const values = this.peek(count);
    this.#decoded.drop(values.length);
    return values;
  }

  #decode(wanted: number): void {
    const kernel = this.#kernel;
    const format = this.#format;
    const { exports } = kernel;
    const runValues = format === 'flags' ? Math.ceil(wanted / 8) : wanted;
    const bytes = this.#stream.peek(MAX_RUN_BYTES).subarray(0, MAX_RUN_BYTES + 4 * runValues);
    const input = kernel.put(bytes);
    let output = kernel.alloc(8 * (runValues + MAX_RUN_VALUES));
    const isBytes = typeof format === 'string';
    const decode = isBytes ? exports.decodeByteRuns : exports[`decodeIntegersV${format.version}`];
    let count = decode(input, input + bytes.length, runValues, output, !isBytes && format.signed);
    if (count <= 0) throw corrupt(count < 0 ? 'a run of integers is invalid' : 'a stream ends before its last value');
    this.#stream.consume(exports.inputPosition() - input);
    if (format === 'flags') {
      const packed = output;
      output = kernel.alloc(8 * count);
      exports.unpackFlags(packed, count, output);
      count *= 8;
    } else if (!isBytes && format.width < 8) {
      if (!exports.fitIntegers(output, count, format.width, format.signed)) throw corrupt('a number is out of range');
      exports.narrowIntegers(output, 8, count, output, format.width);
    }
    this.#decoded.append(kernel.bytes.subarray(output, output + count * this.#width));
  }
}

export function int32sOf(bytes: Uint8Array): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
}

export function sumOf(values: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function countOf(bytes: Uint8Array, value: number): number {
  let count = 0;
  for (let i = 0; i < bytes.length; i++) count += Number(bytes[i] === value);
  return count;
}

/** The `lengths.length + 1` offsets of values that follow one another. */
export function offsetsOf(lengths: Int32Array): Int32Array {
  const offsets = new Int32Array(lengths.length + 1);
  for (let i = 0, end = 0; i < lengths.length; i++) {
    end += lengths[i];
    offsets[i + 1] = end;
  }
  return offsets;
}
