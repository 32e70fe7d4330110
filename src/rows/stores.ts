// Where the values of a column that is not nested gather, in their final layout, until a batch is cut.
import type { Column } from '../columns/batch.js';
import { packBits } from '../columns/bitmap.js';
import { byteWidth, type DataType } from '../schema/types.js';
import { mixedText } from './inference.js';
import { type Writer, writerOf } from './writers.js';

export type Contents = Pick<Column, 'type' | 'values' | 'offsets' | 'children'>;

export interface Store {
  /** Appends a value that is not null, or gives false and appends nothing when it does not fit. */
  add(value: unknown): boolean;
  /** Appends the slot of a null. */
  skip(): void;
  /** Gives what was added, and starts again. */
  take(): Contents;
}

/** What the stores of one batch have gathered, roughly. */
export interface Tally {
  bytes: number;
}

/** Shorter ASCII is copied faster in a loop than by a call into Node. */
const SHORT_STRING = 24;

/**
 * A `declared` type is the caller's choice, so text is parsed and a FLOAT rounds. Any other type is a guess, and takes
 * only values that it can give back.
 */
export function scalarStore(type: DataType, declared: boolean, tally: Tally): Store {
  if (type.kind === 'string' || type.kind === 'binary') return new BytesStore(type, declared, tally);
  return new FixedStore(type, writerOf(type, declared), tally);
}

class FixedStore implements Store {
  readonly #type: DataType;
  readonly #write: Writer;
  readonly #tally: Tally;
  readonly #width: number;
  #view = new DataView(new ArrayBuffer(0));
  #capacity = 0;
  #size = 0;

  constructor(type: DataType, write: Writer, tally: Tally) {
    this.#type = type;
    this.#write = write;
    this.#tally = tally;
    this.#width = type.kind === 'boolean' ? 1 : byteWidth(type);
  }

  add(value: unknown): boolean {
    if (this.#size === this.#capacity) this.#grow();
    if (!this.#write(value, this.#view, this.#size)) return false;
    this.skip();
    return true;
  }

  skip(): void {
    if (this.#size === this.#capacity && this.#width > 0) this.#grow();
    this.#size += this.#width;
    this.#tally.bytes += this.#width;
  }

  #grow(): void {
    this.#capacity = 2 * this.#capacity + 4 * this.#width;
    const bytes = new Uint8Array(this.#capacity);
    bytes.set(new Uint8Array(this.#view.buffer));
    this.#view = new DataView(bytes.buffer);
  }

  take(): Contents {
    const bytes = new Uint8Array(this.#view.buffer, 0, this.#size);
    const values = this.#type.kind === 'boolean' ? packBits(bytes.length, (i) => bytes[i] === 1) : bytes.slice();
    bytes.fill(0);
    this.#size = 0;
    return { type: this.#type, values, offsets: null, children: [] };
  }
}

class BytesStore implements Store {
  readonly #type: DataType;
  readonly #declared: boolean;
  readonly #tally: Tally;
  #bytes = Buffer.alloc(0);
  #size = 0;
  #offsets = [0];

  constructor(type: DataType, declared: boolean, tally: Tally) {
    this.#type = type;
    this.#declared = declared;
    this.#tally = tally;
  }

  add(value: unknown): boolean {
    let length = -1;
    if (this.#type.kind === 'string') {
      const text = typeof value === 'string' || this.#declared ? value : mixedText(value);
      if (typeof text === 'string') length = this.#writeText(text);
    } else if (value instanceof Uint8Array) {
      length = value.length;
      this.#reserve(length).set(value, this.#size);
    }
    if (length < 0) return false;
    this.#size += length;
    this.#tally.bytes += length;
    this.skip();
    return true;
  }

  /** The bytes written, or -1 for text with half a surrogate pair, which UTF-8 cannot hold. */
  #writeText(text: string): number {
    const start = this.#size;
    const bytes = this.#reserve(text.length < 1 << 16 ? 3 * text.length : Buffer.byteLength(text));
    if (text.length <= SHORT_STRING) {
      let i = 0;
      for (; i < text.length && text.charCodeAt(i) < 0x80; i++) bytes[start + i] = text.charCodeAt(i);
      if (i === text.length) return i;
    }
    const length = bytes.write(text, start);
    return length !== text.length && /\p{Surrogate}/u.test(text) ? -1 : length;
  }

  #reserve(length: number): Buffer {
    if (this.#size + length > this.#bytes.length) {
      const bytes = Buffer.allocUnsafeSlow(2 * this.#size + length);
      this.#bytes.copy(bytes, 0, 0, this.#size);
      this.#bytes = bytes;
    }
    return this.#bytes;
  }

  skip(): void {
    this.#offsets.push(this.#size);
    this.#tally.bytes += 4;
  }

  take(): Contents {
    const values = new Uint8Array(this.#bytes.subarray(0, this.#size));
    const offsets = new Int32Array(this.#offsets);
    this.#size = 0;
    this.#offsets = [0];
    return { type: this.#type, values, offsets, children: [] };
  }
}
