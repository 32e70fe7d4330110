// A bzip2 stream is "BZh" and a digit, blocks, and an end mark. Blocks and the end mark start at any bit, with 48
// bits of magic and a checksum.
import { RowraceError } from '../errors.js';
import { Kernel } from '../wasm/kernel.js';
import type { ByteSource } from './byte-source.js';
import { corrupt } from './errors.js';
import { withKernel } from './kernel.js';
import type { StreamCodec } from './streams.js';

/** See kernels/bzip2. */
interface Bzip2Exports {
  beginBlock(input: number, size: number, bit: number, workspace: number, capacity: number): number;
  readSymbols(input: number, size: number, bit: number): number;
  endPosition(): number;
  expand(output: number, room: number): number;
  blockChecksum(): number;
  encodeBlock(input: number, size: number, capacity: number, output: number, bit: number, workspace: number): number;
  blockInputBytes(): number;
  inputChecksum(): number;
}

const DAMAGED = -1;
const NEEDS_INPUT = 1;

const BLOCK_MAGIC = 0x314159265359n;
const END_MAGIC = 0x177245385090n;
const BYTES_PER_LEVEL = 100_000;
const MAX_BLOCK_BYTES = 9 * BYTES_PER_LEVEL;
/** More than a block's tables can take. */
const INPUT_BYTES = 64 << 10;
const OUTPUT_BYTES = 1 << 20;

function combine(streamChecksum: number, blockChecksum: number): number {
  return (((streamChecksum << 1) | (streamChecksum >>> 31)) ^ blockChecksum) >>> 0;
}

class Decoder {
  readonly #source: ByteSource;
  readonly #kernel: Kernel<Bzip2Exports>;
  readonly #input: number;
  readonly #output: number;
  readonly #workspace: number;
  /** The bits already read of the source's first byte. */
  #bit = 0;

  constructor(source: ByteSource, kernel: Kernel<Bzip2Exports>) {
    this.#source = source;
    this.#kernel = kernel;
    this.#input = kernel.alloc(INPUT_BYTES);
    this.#output = kernel.alloc(OUTPUT_BYTES);
    this.#workspace = kernel.alloc(4 * MAX_BLOCK_BYTES);
  }

  async *readStream(): AsyncGenerator<Uint8Array> {
    const level = /^BZh([1-9])$/.exec((await this.#source.read(4)).toString('latin1'))?.[1];
    if (level === undefined) throw corrupt('bzip2', 'a stream has no header');
    for (let checksum = 0; ; ) {
      const magic = await this.#readBits(48);
      const expected = Number(await this.#readBits(32));
      if (magic === END_MAGIC) {
        if (expected !== checksum) throw corrupt('bzip2', 'a checksum is wrong');
        await this.#readBits(-this.#bit & 7);
        return;
      }
      if (magic !== BLOCK_MAGIC) throw corrupt('bzip2', 'a block has no header');
      yield* this.#readBlock(Number(level) * BYTES_PER_LEVEL, expected);
      checksum = combine(checksum, expected);
    }
  }

  async *#readBlock(capacity: number, checksum: number): AsyncGenerator<Uint8Array> {
    const { beginBlock, readSymbols, endPosition, expand, blockChecksum } = this.#kernel.exports;
    if (await this.#readBits(1)) {
      throw new RowraceError('UNSUPPORTED', 'the bzip2 data is damaged, or from before 1999; try the bzip2 command');
    }
    let status = NEEDS_INPUT;
    for (let size = 0; status === NEEDS_INPUT; ) {
      size = await this.#load(size + 1);
      status = beginBlock(this.#input, size, this.#bit, this.#workspace, capacity);
    }
    if (status === DAMAGED) throw corrupt('bzip2');
    do {
      this.#advanceTo(endPosition());
      status = readSymbols(this.#input, await this.#load(4), this.#bit);
    } while (status === NEEDS_INPUT);
    if (status === DAMAGED) throw corrupt('bzip2');
    this.#advanceTo(endPosition());
    for (let size = expand(this.#output, OUTPUT_BYTES); size > 0; ) {
      // Looking ahead keeps a damaged block of ordinary size from being handed on.
      const bytes = this.#kernel.copyOut(this.#output, size);
      size = expand(this.#output, OUTPUT_BYTES);
      if (size === 0 && blockChecksum() >>> 0 !== checksum) throw corrupt('bzip2', 'a checksum is wrong');
      yield bytes;
    }
  }

  /** Copies at least `size` bytes to the kernel without consuming them, and gives their number. */
  async #load(size: number): Promise<number> {
    if (size > INPUT_BYTES) throw corrupt('bzip2');
    const bytes = (await this.#source.require(size)).subarray(0, INPUT_BYTES);
    this.#kernel.bytes.set(bytes, this.#input);
    return bytes.length;
  }

  async #readBits(count: number): Promise<bigint> {
    const end = this.#bit + count;
    const size = Math.ceil(end / 8);
    const value = BigInt(`0x0${(await this.#source.require(size)).toString('hex', 0, size)}`);
    this.#advanceTo(end);
    return BigInt.asUintN(count, value >> BigInt(-end & 7));
  }

  #advanceTo(position: number): void {
    this.#source.consume(position >> 3);
    this.#bit = position & 7;
  }
}

/** What a stream carries from block to block: its checksum, and a byte that has only its first `bits` bits. */
interface Tail {
  checksum: number;
  byte: number;
  bits: number;
}

/** Takes a kernel only while it runs, so that many files can be open at once. */
function encodeBlock(data: Uint8Array, tail: Tail): { bytes: Uint8Array; consumed: number; tail: Tail } {
  return Kernel.use('bzip2', (kernel: Kernel<Bzip2Exports>) => {
    const input = kernel.put(data);
    const output = kernel.alloc(3 * MAX_BLOCK_BYTES);
    const workspace = kernel.alloc(17 * MAX_BLOCK_BYTES);
    kernel.bytes[output] = tail.byte;
    const bits = kernel.exports.encodeBlock(input, data.length, MAX_BLOCK_BYTES, output, tail.bits, workspace);
    const checksum = combine(tail.checksum, kernel.exports.inputChecksum());
    return {
      bytes: kernel.copyOut(output, bits >> 3),
      consumed: kernel.exports.blockInputBytes(),
      tail: { checksum, byte: kernel.bytes[output + (bits >> 3)], bits: bits & 7 },
    };
  });
}

function endOfStream({ checksum, byte, bits }: Tail): Uint8Array {
  const mark = ((END_MAGIC << 32n) | BigInt(checksum)) << BigInt(8 - bits);
  const bytes = Buffer.from(mark.toString(16).padStart(22, '0'), 'hex');
  if (bits > 0) bytes[0] |= byte;
  return bytes.subarray(0, bits > 0 ? 11 : 10);
}

export const bzip2Stream: StreamCodec = {
  async *compress(source: ByteSource): AsyncGenerator<Uint8Array> {
    yield Buffer.from('BZh9');
    let tail: Tail = { checksum: 0, byte: 0, bits: 0 };
    while (!(await source.atEnd())) {
      const block = encodeBlock((await source.peek(MAX_BLOCK_BYTES)).subarray(0, MAX_BLOCK_BYTES), tail);
      source.consume(block.consumed);
      tail = block.tail;
      yield block.bytes;
    }
    yield endOfStream(tail);
  },
  decompress: (source: ByteSource) =>
    withKernel<Bzip2Exports>('bzip2', async function* (kernel) {
      const decoder = new Decoder(source, kernel);
      while (!(await source.atEnd())) yield* decoder.readStream();
    }),
};
